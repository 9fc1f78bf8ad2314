package planner

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// maxBlocks limits the blocks of a page. Each use of a component gets blocks of its own, so nested uses multiply.
const maxBlocks = 20_000

// A block is a plan.Block that is still being built.
//
// Each copy has a row with every variable that the block reads, those of the blocks around it included, so a rule needs
// just one join to know them all. The columns are added as the block's content turns out to need them,
// which is why the rule that makes its copies is planned last.
type block struct {
	*planner
	plan.Block
	index  int
	name   string
	parent *block
	depth  int

	copy    *variable
	columns []*variable
	keys    int          // how many columns after the first tell the copies apart
	source  plan.TableID // the rows of copies, before they have numbers
	copies  plan.TableID
	rules   []plan.Rule // those that fill source

	labels    map[string]int
	holes     []pendingHole
	signature string // for a component: what it was specialised for
	use       *check.Use
	component *check.Component
	states    []stateTable // one for each state of the component
}

// A cursor is the position in a block at which the next markup is added.
type cursor struct {
	*block
	scope     *scope
	element   int // the index in Markup of the element around it, or plan.None
	namespace plan.Namespace
	inTag     bool
}

func (p *planner) newBlock(name, component string, parent *block, pos plan.Pos) *block {
	if len(p.out.Blocks) == maxBlocks {
		refuse(pos, "the page has more than "+strconv.Itoa(maxBlocks)+" blocks, counting those of a component at each of its uses",
			"draw repeated parts with @query")
	}
	b := &block{planner: p, index: len(p.out.Blocks), name: name, parent: parent, keys: 2, labels: map[string]int{}}
	b.source, b.copies = p.table(name+"·rows", nil, b.keys), p.table(name, nil, 1)
	b.Block = plan.Block{Name: name, Component: component, Copies: b.copies, Pos: pos}
	b.copy = b.own(p.variable("copy", value.Int, false))
	b.columns = []*variable{b.copy, p.variable("parent", value.Int, false), p.variable("slot", value.Int, false)}
	if parent != nil {
		b.depth, b.columns[plan.ParentColumn] = parent.depth+1, parent.copy
	}
	p.out.Blocks = append(p.out.Blocks, plan.Block{})
	return b
}

// child starts a block in a new slot, and returns it with the body of the rule that will make its copies.
func (at cursor) child(label string, pos plan.Pos) (*block, *body) {
	name := at.name + "/" + label + "#" + strconv.Itoa(at.labels[label])
	at.labels[label]++
	child := at.newBlock(name, at.Component, at.block, pos)
	child.InTag = at.inTag
	at.Needs = append(at.Needs, child.copies)
	b := at.rule(name, pos)
	child.columns[plan.SlotColumn] = at.slot(b, child.index, pos)
	return child, b
}

// slot adds a slot for a block, and returns the variable of b that holds its index.
func (at cursor) slot(b *body, block int, pos plan.Pos) *variable {
	at.Markup = append(at.Markup, plan.Markup{Kind: plan.Slot, Parent: at.element, Block: block, Pos: pos})
	slot := b.variable("slot", value.Int, false)
	slot.constant = true
	b.equate(slot, constant(value.OfInt(int64(len(at.Markup)-1))))
	return slot
}

// rule starts a rule that is joined with the block's copies.
func (b *block) rule(owner string, pos plan.Pos) *body {
	return b.body(setting{owner: owner, pos: pos, context: b})
}

func (b *block) own(v *variable) *variable {
	v.home = b
	return v
}

// provides reports whether v is bound by the block or by one around it.
func (b *block) provides(v *variable) bool {
	return b != nil && v != nil && v.home != nil && v.home.depth <= b.depth
}

// isSingle reports whether the block is not within any @query. A recursive component may still repeat it.
func (b *block) isSingle() bool { return b.loops() == 0 }

// loops counts the blocks that repeat their markup, among this one and those around it.
func (b *block) loops() int {
	if b == nil {
		return 0
	}
	return min(len(b.Identity), 1) + b.parent.loops()
}

func (b *block) column(v *variable) int {
	b.columns = including(b.columns, v)
	return slices.Index(b.columns, v)
}

// identify makes variables the identity of the block's copies. It comes before any other column.
func (b *block) identify(variables ...*variable) {
	for _, v := range variables {
		if !slices.Contains(b.columns, v) {
			b.Identity = append(b.Identity, b.column(v))
		}
	}
	b.keys = len(b.columns) - 1
}

// fill lowers a block's content.
func (b *block) fill(nodes []check.Node, s *scope, namespace plan.Namespace) {
	cursor{b, s, plan.None, namespace, b.InTag}.markup(nodes)
}

// finish completes a block whose copies are the rows of source, which binds head: the block's columns after the first.
func (b *block) finish(source *body, head func() []*variable) {
	b.planHoles()
	r := source.rule(b.source, head())
	types := typesOf(b.columns)
	b.out.Tables[b.copies].Types = types
	b.out.Tables[b.source].Types, b.out.Tables[b.source].Keys = types[1:], b.keys
	b.addNode(plan.Node{Operator: plan.Join, Out: b.source, Rules: append(b.rules, r), Pos: b.Pos})
	b.addNode(plan.Node{Operator: plan.NumberCopies, From: b.source, Out: b.copies, Index: b.index, Pos: b.Pos})
	b.out.Blocks[b.index] = b.Block
}

func (b *block) ownColumns() []*variable { return b.columns[1:] }

// show names a variable of the block for the inspector.
func (b *block) show(v *variable) {
	if b.Debug && v.name != "_" {
		b.Variables = append(b.Variables, plan.Variable{Name: v.name, Column: b.column(v)})
	}
}

func (at cursor) directive(source *check.Block) {
	child, b := at.child(label(source), source.Pos)
	s := at.scope.inner()
	switch {
	case !source.Once:
		child.repeat(source.Query, b, s)
	case hasOneRowAtMost(source.Query):
		b.query(source.Query, s, []*variable{at.copy}, false)
	default:
		b.require(b.any(source.Query, s))
	}
	if at.Debug && source.Directive == "query" {
		child.Probes = at.probes(source.Query, child.name)
	}
	child.fill(source.Body, s, at.namespace)
	child.finish(b, child.ownColumns)
	if len(source.Else) > 0 {
		at.otherwise(source, child)
	}
}

// label names a block by its first relation, so that adding another block beside it changes no name.
func label(source *check.Block) string {
	var m mentions
	m.query(source.Query)
	if len(m.relations) == 0 {
		return "@" + source.Directive
	}
	return "@" + source.Directive + " " + m.relations[0].Name
}

func hasOneRowAtMost(q *check.Query) bool {
	return !slices.ContainsFunc(q.Clauses, func(c *check.Clause) bool {
		if c.Kind == check.Atom {
			return slices.ContainsFunc(c.Args[:c.Relation.Keys], func(arg check.Arg) bool { return arg.Match == nil })
		}
		return c.Kind == check.Range || c.Kind == check.Split
	})
}

// repeat gives the block a copy for each row of q.
func (b *block) repeat(q *check.Query, source *body, s *scope) {
	r := source.query(q, s, []*variable{b.parent.copy}, true)
	b.identify(append(slices.Clone(r.identity), source.names(q.Reset, s)...)...)
	if len(r.identity) > 0 {
		order := r.fullOrder()
		for _, key := range order {
			b.column(key.variable)
		}
		b.Order = sortKeys(order, b.columns)
	}
	for _, v := range r.variables {
		b.show(b.own(v))
	}
}

// otherwise adds the @else of a block: one copy wherever that block has none.
func (at cursor) otherwise(source *check.Block, shown *block) {
	child, b := at.child("@else"+strings.TrimPrefix(label(source), "@"+source.Directive), source.Pos)
	key := []*variable{at.copy, b.name(constant(value.OfInt(int64(len(at.Markup) - 2))))}
	table := shown.source
	if shown.keys > len(key) {
		parents := at.body(setting{owner: shown.name, pos: source.Pos})
		key = key[:1]
		parents.add(at.match(shown.source, key...))
		table = parents.project("any", key, len(key))
	}
	b.require(test(plan.Not, b.lookup(table, key).target.term()))
	child.fill(source.Else, at.scope, at.namespace)
	child.finish(b, child.ownColumns)
}

// maxProbes keeps the probes of a very long query from growing with the square of its length.
const maxProbes = 16

func (at cursor) probes(q *check.Query, owner string) (probes []plan.Probe) {
	for i, clause := range q.Clauses[:min(len(q.Clauses), maxProbes)] {
		b := at.rule(owner+probeMark, clause.Pos)
		b.once = true
		b.clauses(q.Clauses[:i+1], at.scope.inner())
		probes = append(probes, plan.Probe{Clause: clause.Source, Table: b.project("", []*variable{at.copy}, 1), Pos: clause.Pos})
	}
	return probes
}

// probeMark is in the name of every table that serves a probe, with which the inspector explains an empty @query.
const probeMark = "·probe"
