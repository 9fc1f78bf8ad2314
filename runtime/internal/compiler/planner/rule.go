package planner

import (
	"slices"
	"strconv"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// maxItems bounds the size of one rule, whose plans take cubic time to order.
const maxItems = 300

// A cycle gathers the rules of views that read each other.
type cycle struct {
	node    int // in Program.Nodes
	members map[*check.Relation]plan.TableID
	tables  map[plan.TableID]bool
}

func (c *cycle) isReadBy(it *item) bool { return c != nil && it.isAtom() && c.tables[it.table] }

// rule plans b's items as a rule that derives head into out.
func (b *body) rule(out plan.TableID, head []*variable) plan.Rule {
	items := b.itemsWithContext(head)
	for {
		items = simplify(items, b.mustKeep(items, head))
		if len(items) > maxItems && !b.once && !b.recurs {
			refuse(b.pos, "this query has more than "+strconv.Itoa(maxItems)+" parts, once its funcs and lookups are written out",
				"move some of them into a view")
		}
		if narrowed := b.narrow(items, head); narrowed != nil {
			items = narrowed
			continue
		}
		f := &frame{items: items, registers: map[*variable]int{}, fixed: b.fixedIn(items), once: b.once}
		r := b.order(f, out, head)
		if len(f.unnamed) > 0 {
			items = b.nameSide(items, f.unnamed[0])
			continue
		}
		staged := b.stageAny(items, f.unindexed, head)
		if staged == nil {
			return r
		}
		items = staged
	}
}

// mustKeep lists the variables that a rule needs even if no other item has them. Keys tell derivations apart.
func (b *body) mustKeep(items []*item, head []*variable) []*variable {
	for _, it := range items {
		if b.counted && it.kind == plan.Match {
			head = including(head, it.columns[:it.keys]...)
		}
	}
	return head
}

// itemsWithContext adds the join with the copies of the enclosing block, if the rule reads any of their variables.
func (b *body) itemsWithContext(head []*variable) []*item {
	if b.context == nil {
		return b.items
	}
	used := head
	for _, it := range b.items {
		used = including(used, it.variables()...)
	}
	var columns []*variable
	for _, v := range used {
		if b.context.provides(v) {
			column := b.context.column(v)
			columns = append(columns, make([]*variable, max(0, column+1-len(columns)))...)
			columns[column] = v
		}
	}
	if columns == nil {
		return b.items
	}
	columns[plan.CopyColumn] = b.context.copy
	copies := b.lead(b.context.copies, columns...)
	copies.single = b.context.isSingle()
	return append([]*item{copies}, b.items...)
}

func (b *body) order(f *frame, out plan.TableID, head []*variable) plan.Rule {
	full := f.ordering(nil)
	full.scanFirst = !b.once
	r := plan.Rule{Out: out, Full: full.complete(), Pos: b.pos}
	for _, it := range f.items {
		if it.isAtom() && !b.once {
			r.Deltas = append(r.Deltas, f.ordering(nil).from(it).complete())
		}
	}
	if b.cycle != nil && b.cycle.tables[out] {
		derive := f.ordering(head)
		derive.derives = true
		r.Derive = derive.complete()
	}
	for _, v := range head {
		r.Head = append(r.Head, f.register(v))
	}
	r.Registers = f.names
	return r
}

// stageAny speeds up a join on a computed value, such as a(x), b(x / 2), where a change to b would have to search all of a.
// It moves the computation and what it reads into a table of their own, which can be indexed by the result.
// It returns the items that remain, or nil when there is no such join.
func (b *body) stageAny(items, unindexed []*item, head []*variable) []*item {
	for _, computation := range unindexed {
		moved := append(support(items, computation), computation)
		_, bound := runnable(moved)
		var rest []*item
		for _, it := range items {
			switch {
			case slices.Contains(moved, it):
			case it.kind == plan.Filter && bound.hasAll(it.inputs()):
				moved = append(moved, it)
			default:
				rest = append(rest, it)
			}
		}
		// A cycle's stage keeps the inputs of its computation, since it must be able to derive each of its rows again.
		columns := carried(moved, rest, head, b.counted || b.withinCycle && slices.ContainsFunc(moved, b.cycle.isReadBy))
		if isProduct(moved) || len(rest) == 0 && setOf(head).hasAll(columns) {
			continue
		}
		stage := &body{planner: b.planner, setting: b.setting, items: moved}
		stage.context = nil
		return append([]*item{stage.materialize(columns)}, rest...)
	}
	return nil
}

// carried lists the variables of a stage that the rest of its rule needs, or else all of them.
func carried(moved, rest []*item, head []*variable, all bool) (columns []*variable) {
	uses := countUses(rest, head)
	for _, it := range moved {
		for _, v := range it.variables() {
			if all || uses[v] > 0 {
				columns = including(columns, v)
			}
		}
	}
	return columns
}

// materialize gives b's rows a table, within b's cycle if they depend on it, and returns the atom that reads it.
func (b *body) materialize(columns []*variable) *item {
	table := b.helper("join", columns, len(columns))
	if slices.ContainsFunc(b.items, b.cycle.isReadBy) && b.withinCycle {
		b.cycle.tables[table] = true
		b.addToCycle(table, columns)
	} else {
		b.withinCycle = false
		b.fill(plan.Join, table, columns)
	}
	return b.match(table, columns...)
}

func (b *body) addToCycle(table plan.TableID, head []*variable) {
	r := b.rule(table, head)
	n := &b.out.Nodes[b.cycle.node]
	n.Rules = append(n.Rules, r)
	drawn := variableSet{}
	for _, it := range b.items {
		if it.isAtom() || len(it.inputs()) == 0 {
			drawn.add(it.outputs())
		}
	}
	n.Invents = n.Invents || !drawn.hasAll(head)
}

// support returns a few items that together bind the inputs of computation without help from its result,
// or nil if there are none.
func support(items []*item, computation *item) (chosen []*item) {
	results := setOf(computation.outputs())
	candidates, _ := runnable(slices.DeleteFunc(slices.Clone(items), func(it *item) bool { return results.hasAny(it.variables()) }))
	for wanted := computation.inputs(); ; {
		_, bound := runnable(chosen)
		missing := slices.DeleteFunc(slices.Clone(wanted), func(v *variable) bool { return bound[v] })
		if len(missing) == 0 {
			return chosen
		}
		next := bestBinder(candidates, chosen, setOf(missing))
		if next == nil {
			return nil
		}
		chosen, wanted = append(chosen, next), including(wanted, next.inputs()...)
	}
}

func bestBinder(candidates, chosen []*item, missing variableSet) (best *item) {
	most := 0
	for _, it := range candidates {
		binds := it.outputs()
		if it.alias() != nil {
			binds = it.variables()
		}
		count := len(slices.DeleteFunc(binds, func(v *variable) bool { return !missing[v] }))
		if count > most && !slices.Contains(chosen, it) {
			best, most = it, count
		}
	}
	return best
}

// isProduct reports whether items pair up the rows of tables that only a computation links.
func isProduct(items []*item) bool {
	atoms := slices.DeleteFunc(slices.Clone(items), func(it *item) bool { return it.kind != plan.Match || it.keys == 0 })
	if len(atoms) == 0 {
		return false
	}
	links := slices.DeleteFunc(slices.Clone(items), func(it *item) bool {
		return it.kind == plan.Filter || it.kind == plan.Assign && len(it.inputs()) > 1
	})
	linked := connected(links, atoms[0].variables())
	return slices.ContainsFunc(atoms, func(it *item) bool { return !slices.Contains(linked, it) })
}
