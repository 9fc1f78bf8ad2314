package planner

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A subquery becomes a table keyed by the outer variables that it reads, its group, in which its rule looks it up.
// As a rule it is computed only for a seed: the groups that the outer query has.

// subquery lowers q to a body of its own, and returns that with q's scope and group.
func (b *body) subquery(q *check.Query, term *check.Expr, s *scope, counted bool) (sub *body, inner *scope, group []*variable) {
	group, inner = s.outerVariables(q, term), s.inner()
	sub = b.aside()
	sub.context, sub.cycle, sub.counted = nil, nil, counted
	if len(group) > 0 && (!b.whole || !bindsOwnGroups(q, term, s, group)) {
		sub.whole = false
		sub.add(b.lead(b.seed(group, always), group...))
	}
	sub.query(q, inner, group, false)
	return sub, inner, group
}

// bindsOwnGroups reports whether q is better computed for all groups at once, with no seed and no index by group.
// That is so when its atoms bind the group, and follow by key from one of them, so that it has no more rows than that one.
func bindsOwnGroups(q *check.Query, term *check.Expr, s *scope, group []*variable) bool {
	m := mentionsOf(term)
	m.query(q)
	if m.nests || q.Windowed() {
		return false
	}
	var atoms []*check.Clause
	var matched []*variable
	for _, c := range q.Clauses {
		if c.Kind == check.Atom {
			atoms = append(atoms, c)
			for _, arg := range c.Args {
				matched = including(matched, s.lookup(plainVariable(arg)))
			}
		}
	}
	return setOf(matched).hasAll(group) && slices.ContainsFunc(atoms, func(root *check.Clause) bool { return followByKey(root, atoms) })
}

func plainVariable(arg check.Arg) *check.Var {
	if arg.Match != nil && arg.Match.Kind == check.Variable {
		return arg.Match.Var
	}
	return arg.Bind
}

func followByKey(root *check.Clause, atoms []*check.Clause) bool {
	known := map[*check.Var]bool{}
	for waiting, size := slices.Clone(atoms), -1; size != len(waiting); {
		size = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(c *check.Clause) bool {
			unknown := func(arg check.Arg) bool { return plainVariable(arg) == nil || !known[plainVariable(arg)] }
			if c != root && slices.ContainsFunc(c.Args[:c.Relation.Keys], unknown) {
				return false
			}
			for _, arg := range c.Args {
				known[plainVariable(arg)] = true
			}
			return true
		})
		if len(waiting) == 0 {
			return true
		}
	}
	return false
}

// seed returns a table that has at least the values that columns take in those rows of b that meet a condition.
func (b *body) seed(columns []*variable, condition *term) plan.TableID {
	wanted := including(columns, condition.reads...)
	source := b.aside()
	source.items = b.suppliers(wanted, slices.DeleteFunc(slices.Clone(b.items), b.cycle.isReadBy))
	if source.items == nil {
		source.items = []*item{b.feedback(including(columns), condition)}
		condition = source.items[0].columns[0].term()
	}
	source.require(condition)
	return source.project("groups", columns, len(columns))
}

// suppliers picks the items that bear on the values of wanted. It returns nil when they cannot bind them all.
func (b *body) suppliers(wanted []*variable, items []*item) []*item {
	var outer []*variable
	for _, it := range append(slices.Clone(items), &item{columns: wanted}) {
		for _, v := range it.variables() {
			if b.context.provides(v) {
				outer = including(outer, v, b.context.copy)
			}
		}
	}
	context := &item{kind: plan.Match, keys: 1, columns: outer}
	items, bound := runnable(append([]*item{context}, items...))
	if !bound.hasAll(wanted) {
		return nil
	}
	linked := connected(items, wanted)
	if setOf(outer).hasAll(wanted) && len(wanted) > 0 && !b.once {
		linked = nil // the copies have them all, and joining more would cost more than it could spare
	}
	// A condition on states alone may switch the whole query off, and costs next to nothing.
	switches, _ := runnable(slices.DeleteFunc(slices.Clone(items), (*item).loops))
	chosen, _ := runnable(slices.DeleteFunc(items, func(it *item) bool {
		return it != context && !slices.Contains(linked, it) && !slices.Contains(switches, it)
	}))
	return chosen[1:] // the rule adds its own join with the copies
}

// feedback serves a seed that depends on b's own recursion. The subquery is no part of that fixpoint, so it gets the
// groups one round late, and b waits for each of them. It returns an atom over (condition, columns…).
func (b *body) feedback(columns []*variable, condition *term) *item {
	source := b.fork()
	source.withinCycle = false
	holds := b.variable("", value.Bool, false)
	columns = append([]*variable{holds}, columns...)
	define := &item{kind: plan.Assign, target: holds, terms: []*term{test(plan.Equal, condition, always)}}
	source.items = b.suppliers(columns, append(source.items, define))
	n := plan.Node{Operator: plan.Feedback, Pull: true, From: source.project("asked", columns, len(columns)), Pos: b.pos}
	n.Out = b.helper("answered", columns, len(columns))
	b.addNode(n)
	b.add(define)
	b.add(b.match(n.Out, columns...))
	return b.match(n.Out, columns...)
}

// any tests whether q has a row.
func (b *body) any(q *check.Query, s *scope) *term {
	if isTest(q, s) {
		return b.test(q, s)
	}
	sub, _, group := b.subquery(q, nil, s, false)
	return b.lookup(sub.project("any", group, len(group)), group).target.term()
}

// isTest reports whether q only tests what is known already, and so needs no table.
func isTest(q *check.Query, s *scope) bool {
	return !q.Windowed() && len(q.Vars) == 0 && !slices.ContainsFunc(q.Clauses, func(c *check.Clause) bool {
		if c.Kind != check.Atom {
			return c.Kind != check.Condition && c.Kind != check.Negation
		}
		for i, arg := range c.Args {
			isKey := i < c.Relation.Keys
			if arg.Missing || isKey && arg.Match == nil || !isKey && arg.Match != nil && mayBeAbsent(arg.Match, s) {
				return true
			}
		}
		return false
	})
}

// mayBeAbsent also knows that a func's required parameter may be given absence once the func is inlined.
func mayBeAbsent(e *check.Expr, s *scope) bool {
	return e.Optional || slices.ContainsFunc(mentionsOf(e).variables, func(source *check.Var) bool {
		v := s.lookup(source)
		return v != nil && v.optional
	})
}

func (b *body) test(q *check.Query, s *scope) *term {
	outer, holds := b.guard, always
	for _, c := range q.Clauses {
		b.guard = both(outer, holds)
		switch c.Kind {
		case check.Atom:
			holds = both(holds, b.exists(b.reference(s, c.Relation), b.names(expressionsOf(c), s)))
		case check.Negation:
			holds = both(holds, test(plan.Not, b.any(c.Query, s)))
		default:
			holds = both(holds, isTrue(b.term(c.Exprs[0], s)))
		}
	}
	b.guard = outer
	return holds
}

// isTrue takes absence as false.
func isTrue(t *term) *term {
	if !t.optional {
		return t
	}
	return test(plan.And, t, always)
}

func (b *body) aggregate(e *check.Expr, s *scope) *term {
	if e.Fold == check.Any {
		return b.any(e.Query, s)
	}
	var operand *check.Expr
	if e.Fold != check.Count {
		operand = e.Args[0]
	}
	sub, inner, group := b.subquery(e.Query, operand, s, e.Fold == check.Count || e.Fold == check.Sum || e.Fold == check.Avg)
	head := slices.Clone(group)
	if operand != nil {
		head = append(head, sub.name(sub.term(operand, inner)))
		sub.filter(present(head[len(group)].term()))
	}
	name := [...]string{"count", "sum", "min", "max", "avg", "count"}[e.Fold]
	out := b.helper(name, append(slices.Clone(group), &variable{typ: e.Type}), len(group))
	sub.fold(e, out, head)

	found := b.lookup(out, group)
	result := b.result(found, len(group), name)
	if e.Fold == check.Min || e.Fold == check.Max || e.Fold == check.Avg {
		return result
	}
	total := choose(found.target.term(), result, constant(value.Value{Type: e.Type}))
	total.optional = e.Type == value.Float
	return total
}

// fold fills out with the aggregate of b's rows, whose head is the group and then the term, if there is one.
func (b *body) fold(e *check.Expr, out plan.TableID, head []*variable) {
	switch group := b.keys(out); e.Fold {
	case check.Count:
		b.fill(plan.Count, out, head)
	case check.Sum:
		b.fill(plan.Sum, out, head)
	case check.Avg:
		b.fill(plan.Average, out, head)
	case check.CountDistinct:
		distinct := b.aside()
		distinct.add(b.match(b.project("distinct", head, len(head)), head...))
		distinct.fill(plan.Count, out, head[:group])
	default:
		n := plan.Node{
			Operator: plan.Window, Out: out, Group: group, Bounds: plan.None,
			OnlyFirst: true, Order: []plan.SortKey{{Column: group, Desc: e.Fold == check.Max}}, Pos: e.Pos,
		}
		if b.once {
			b.fill(map[check.Fold]plan.Operator{check.Min: plan.Least, check.Max: plan.Greatest}[e.Fold], out, head)
			return
		}
		n.From = b.feed(n, "values", head, len(head))
		b.addNode(n)
	}
}
