package planner

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Each use of a component gets blocks of its own, specialised for its namespace, its children and whatever it is given
// by name. Only values are passed when the page runs. A use that matches one around it in all that is the recursion:
// it adds its copies to that one's block.
//
// A recursion that passes its own state down would never match, if each level kept its state in a new table. So such a
// use shares the tables of the use around it.

// maxUnrolling limits how many levels of a recursive component are specialised before one must match an enclosing use.
const maxUnrolling = 8

func (p *planner) page(main *check.Component) {
	b := p.newBlock(main.Name, main.Name, nil, main.Pos)
	p.out.Root = p.table("·root", []value.Type{value.Int, value.Int}, 2)
	source := p.body(setting{owner: main.Name, pos: main.Pos})
	source.add(p.match(p.out.Root, b.ownColumns()...))
	c := newCall(main, plan.HTML)
	b.instantiate(c, source, slices.Clone(b.ownColumns()))
	p.readSnapshots()
}

// A call is a use of a component, split into what is known when compiling and what is passed at run time.
type call struct {
	component *check.Component
	namespace plan.Namespace
	scope     *scope          // the component's own
	signature strings.Builder // equal for calls whose scopes have one shape
	arguments []*variable     // the caller's
	params    []*variable     // the component's, one for each argument
	shown     []*variable     // the parameters that have a name in the component
	owners    []*block        // of the component states that it is given
}

func newCall(component *check.Component, namespace plan.Namespace) *call {
	c := &call{component: component, namespace: namespace, scope: emptyScope()}
	fmt.Fprintf(&c.signature, "%p %d", component, namespace)
	return c
}

func emptyScope() *scope {
	return &scope{relations: map[*check.Relation]*reference{}, events: map[*check.Event]*check.Event{}}
}

func (at cursor) component(use *check.Use) {
	c, b := newCall(use.Component, at.namespace), at.rule(at.name+"/"+use.Component.Name, use.Pos)
	for i, param := range use.Component.Params {
		c.give(b, param, use.Args[i], at.scope)
	}
	c.scope.children = c.capture(b, forwarded(use, at.scope))

	rounds := 0
	for outer := at.block; outer != nil; outer = outer.parent {
		if outer.signature == c.signature.String() {
			at.recur(outer, c, b, use.Pos)
			return
		}
		if outer.use == use {
			rounds++
		}
	}
	if rounds == maxUnrolling {
		refuse(use.Pos, use.Component.Name+" wraps its own @children in more markup at each level of its recursion",
			"pass @children on as it is, and put the markup around it where it is placed")
	}
	child, source := at.child(use.Component.Name, use.Pos)
	child.Component, child.use = use.Component.Name, use
	source.items = append(source.items, b.items...)
	where, arguments := slices.Clone(child.ownColumns()), c.arguments
	if outer := at.sharesStateWith(c); outer != nil {
		// Whether there is a copy may depend on the shared state, which has a row for each copy. Feedback breaks that cycle.
		child.states = outer.states
		source, where = at.returned(child, c, source, where[1], use.Pos)
		arguments = c.params
	}
	child.instantiate(c, source, append(where, arguments...))
}

// sharesStateWith finds the enclosing use of c's component whose state, or that of a component within it, c is given.
func (at cursor) sharesStateWith(c *call) *block {
	for outer := at.block; outer != nil; outer = outer.parent {
		if outer.component == c.component && slices.ContainsFunc(c.owners, func(owner *block) bool { return owner.depth >= outer.depth }) {
			return outer
		}
	}
	return nil
}

func (c *call) give(b *body, param check.Param, arg check.Argument, s *scope) {
	switch {
	case param.Var != nil:
		v := b.name(b.term(arg.Value, s))
		if !param.Var.Optional {
			b.filter(present(v.term()))
		}
		c.shown = append(c.shown, c.scope.define(param.Var, c.pass(b, v, param.Name, param.Var.Optional)))
	case param.Event != nil:
		c.passEvent(c.scope, param.Event, s.event(arg.Event))
	case arg.Place != nil:
		ref := *b.reference(s, arg.Place.Relation)
		if !ref.narrow {
			ref.narrow, ref.keys, ref.column = true, b.names(arg.Place.Keys, s), arg.Place.Column
		}
		ref.clearable = ref.clearable || arg.Place.IsClearable()
		c.scope.relations[param.Relation] = c.passReference(b, ref)
	default:
		c.scope.relations[param.Relation] = c.passReference(b, *b.reference(s, arg.Relation))
	}
}

func (c *call) pass(b *body, argument *variable, name string, optional bool) *variable {
	param := b.variable(name, argument.typ, optional)
	param.fixed = b.isFixed(argument)
	c.arguments, c.params = append(c.arguments, argument), append(c.params, param)
	fmt.Fprint(&c.signature, " ", optional)
	return param
}

func (c *call) passEvent(s *scope, param, event *check.Event) {
	s.events[param] = event
	fmt.Fprintf(&c.signature, " %p", event)
}

func (c *call) passReference(b *body, ref reference) *reference {
	fmt.Fprint(&c.signature, " ", ref.table, ref.narrow, ref.column, ref.clearable)
	if ref.isLocal() {
		c.owners = append(c.owners, ref.owner)
	}
	ref.keys = slices.Clone(ref.keys)
	for i, key := range ref.keys {
		ref.keys[i] = c.pass(b, key, key.name, key.optional)
	}
	return &ref
}

// capture passes all that the caller's markup reads, and returns that markup as the component sees it.
func (c *call) capture(b *body, outer *closure) *closure {
	if outer == nil {
		return nil
	}
	fmt.Fprintf(&c.signature, " %p", outer.use)
	var m mentions
	m.markup(outer.use.Children)
	s := emptyScope()
	for _, source := range m.variables {
		if v := outer.scope.lookup(source); v != nil {
			s.define(source, c.pass(b, v, v.name, v.optional))
		}
	}
	for _, r := range m.relations {
		if ref := outer.scope.relations[r]; ref != nil {
			s.relations[r] = c.passReference(b, *ref)
		}
	}
	for _, e := range m.events {
		c.passEvent(s, e, outer.scope.event(e))
	}
	if m.children {
		s.children = c.capture(b, outer.scope.children)
	}
	return &closure{outer.use, s}
}

// forwarded returns the children of use. When those are just the caller's own @children, with its values handed on
// under their own names, it returns the caller's, so that a recursion which passes them down has a fixed shape.
func forwarded(use *check.Use, s *scope) *closure {
	if len(use.Children) == 0 {
		return nil
	}
	inner, ok := use.Children[0].(*check.Children)
	if !ok || len(use.Children) > 1 {
		return &closure{use, s}
	}
	if s.children == nil {
		return nil
	}
	for _, wanted := range s.children.use.Lets {
		if !slices.ContainsFunc(inner.Values, func(h check.Handed) bool {
			return h.Name == wanted.Name && slices.Contains(use.Lets, check.Let{Name: h.Name, Var: h.Expr.Var})
		}) {
			return &closure{use, s}
		}
	}
	return s.children
}

// instantiate makes b the block of a call. source binds head: the copy's parent and slot, and the call's arguments.
func (b *block) instantiate(c *call, source *body, head []*variable) {
	b.signature, b.component = c.signature.String(), c.component
	c.scope.define(c.component.Copy, b.copy)
	for _, param := range c.params {
		b.column(b.own(param))
	}
	for _, param := range c.shown {
		b.show(param)
	}
	for _, state := range c.component.States {
		b.state(state, c.scope)
	}
	b.fill(c.component.Body, c.scope, c.namespace)
	b.finish(source, func() []*variable { return head })
}

// recur adds copies to the block of an enclosing use.
func (at cursor) recur(outer *block, c *call, b *body, pos plan.Pos) {
	source, where := at.returned(outer, c, b, at.slot(b, outer.index, pos), pos)
	outer.rules = append(outer.rules, source.rule(outer.source, append(where, c.params...)))
}

// returned sends the copies that b asks of a block through a Feedback. It returns a body that has them one round later,
// and binds the call's parameters and where, each copy's parent and slot.
func (at cursor) returned(target *block, c *call, b *body, slot *variable, pos plan.Pos) (source *body, where []*variable) {
	head := append([]*variable{at.copy, slot}, c.arguments...)
	n := plan.Node{Operator: plan.Feedback, From: b.project("recursion", head, 2), Out: b.helper("returned", head, 2), Index: target.index, Pos: pos}
	at.addNode(n)
	at.Needs = append(at.Needs, n.Out)

	source, where = at.body(setting{owner: target.name, pos: pos}), []*variable{at.copy, at.variable("slot", value.Int, false)}
	source.add(at.match(n.Out, slices.Concat(where, c.params)...))
	return source, where
}

// A stateTable holds one state of a component, for the copies of a block and of those that share with it.
type stateTable struct {
	table plan.TableID
	first int // in Program.Nodes: the Join that gives each copy its first value
	owner *block
}

func (b *block) state(r *check.Relation, s *scope) {
	rule, typ := b.rule(b.name+"/"+r.Name, r.Pos), r.Columns[0].Type
	first := constant(value.None(typ))
	if r.First != nil {
		first = rule.term(r.First, s)
	}
	columns := []*variable{b.copy, rule.name(first)}
	for _, param := range r.Restart {
		columns = append(columns, s.lookup(param))
	}
	if at := len(b.States); at < len(b.states) {
		planned := rule.rule(b.out.Nodes[b.states[at].first].Out, columns)
		shared := &b.out.Nodes[b.states[at].first]
		shared.Rules = append(shared.Rules, planned)
	} else {
		n := plan.Node{Operator: plan.Latch, From: rule.project("first", columns, 1), Out: b.table(rule.owner, typesOf(columns), 1), Pos: r.Pos}
		b.states = append(b.states, stateTable{n.Out, len(b.out.Nodes) - 1, b})
		b.addNode(n)
	}
	state := b.states[len(b.States)]
	b.States, b.Needs = append(b.States, plan.LocalState{Name: r.Name, Type: typ, Table: state.table}), append(b.Needs, state.table)
	s.relations[r] = &reference{table: state.table, owner: state.owner, narrow: true, keys: []*variable{b.copy}, column: 1}
}

// children places the caller's markup. It needs a block of its own only to hold the values that it is handed.
func (at cursor) children(n *check.Children) {
	given := at.scope.children
	if given == nil {
		return
	}
	if len(given.use.Lets) == 0 {
		at.scope = given.scope
		at.markup(given.use.Children)
		return
	}
	child, b := at.child("@children", n.Pos)
	s := given.scope.inner()
	for _, let := range given.use.Lets {
		handed := constant(value.None(let.Var.Type))
		if i := slices.IndexFunc(n.Values, func(h check.Handed) bool { return h.Name == let.Name }); i >= 0 {
			handed = b.term(n.Values[i].Expr, at.scope)
		}
		v := child.own(b.declareVariable(s, let.Var))
		v.optional = v.optional || handed.optional
		b.add(&item{kind: plan.Assign, target: v, terms: []*term{handed}})
		child.show(v)
	}
	child.fill(given.use.Children, s, at.namespace)
	child.finish(b, child.ownColumns)
}
