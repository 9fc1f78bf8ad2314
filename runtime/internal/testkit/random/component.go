package random

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A component's signature is settled before any body is written, so that components can use each other in any order.
// Each has a depth parameter, which falls with every use that may be recursive.
type component struct {
	name     string
	order    int
	depth    string
	params   []parameter
	key      string // its last parameter, if that has the type K
	children bool
	hands    string // the name of the int that its @children hands over, if any
}

// A parameter is a value, or one of relation and event.
type parameter struct {
	field
	relation *relation
	event    *callable
	fallback string
}

func (w *writer) page(s scope) {
	for order := range w.between(0, 3) {
		c := &component{name: w.name("C"), order: order, depth: w.name("depth"), children: w.chance(50)}
		if c.children && w.chance(50) {
			c.hands = w.name("h")
		}
		for range w.between(0, 3) {
			c.params = append(c.params, w.parameter(s))
		}
		if w.chance(40) {
			w.makeGeneric(c, s)
		}
		w.components = append(w.components, c)
	}
	for _, c := range w.components {
		params := append([]string{c.depth + ": int"}, each(c.params, parameter.declaration)...)
		name := c.name
		if c.key != "" {
			name += "[K]"
		}
		w.component(c, call(name, params...), c.scope(s))
	}
	w.component(&component{order: len(w.components), depth: pick(w.dice, "1", "2")}, "Main()", s)
}

// parameter models those that are passed by name on something in s, so that there is always one to pass.
func (w *writer) parameter(s scope) parameter {
	p := parameter{field: field{name: w.name("a"), kind: w.anyType()}}
	switch kind := w.IntN(10); {
	case kind < 2:
		model, _ := some(w.dice, s.relations, func(r *relation) bool { return r.writable && !r.named })
		p.relation = &relation{name: p.name, keys: model.keys, values: model.values, state: model.state}
	case kind < 3:
		model, _ := some(w.dice, s.relations, func(r *relation) bool { return r.state })
		p.relation = &relation{name: p.name, values: model.values, state: true}
	case kind < 4:
		p.event, p.optional = &callable{name: p.name, params: pick(w.dice, s.events...).params}, w.chance(30)
	case kind < 6:
		p.optional = true
	case kind < 7:
		p.fallback = w.constant(p.kind)
	}
	return p
}

func (p parameter) declaration() string {
	switch {
	case p.relation != nil:
		return p.name + ": " + p.relation.signature()
	case p.event != nil && p.optional:
		return p.name + ": " + p.event.signature() + "?"
	case p.event != nil:
		return p.name + ": " + p.event.signature()
	case p.fallback != "":
		return p.field.declaration() + " = " + p.fallback
	}
	return p.field.declaration()
}

func (r *relation) signature() string {
	if r.state {
		return "state " + r.values[0].typeName()
	}
	return "relation" + strings.TrimPrefix(r.spell(each(r.keys, field.typeName), each(r.values, field.typeName)), r.name)
}

func (e *callable) signature() string { return call("event", each(e.params, field.typeName)...) }

func (c *component) scope(s scope) scope {
	s = s.with(field{name: c.depth, kind: value.Int})
	for _, p := range c.params {
		switch {
		case p.relation != nil:
			s = s.withRelation(p.relation)
		case p.event != nil:
			s.events = append(slices.Clip(s.events), p.event)
		default:
			s = s.with(p.field)
		}
	}
	return s
}

func (w *writer) component(c *component, head string, s scope) {
	w.key = c.key
	w.line("component ", head, " {")
	for w.chance(50) {
		s = s.withRelation(w.state(s.atDepth(1), "  "))
	}
	body := markup{writer: w, within: c, scope: s, indent: "  ", levels: 3}
	body.nodes(w.between(2, 3))
	if c.children {
		body.inside(s).children()
	}
	for _, used := range w.components {
		if c.name == "" {
			body.block(func(m markup) { m.use(used) })
		}
	}
	w.line("}")
}

func (m markup) use(c *component) {
	depth := m.within.depth
	if c.order >= m.within.order {
		m.put("@if ", depth, " > 0 {")
		defer m.put("}")
		m, depth = m.inside(m.scope), depth+" - 1"
	}
	tag := "<" + c.name + " " + c.depth + "={" + depth + "}"
	for _, p := range m.instantiate(c) {
		if omissible := p.optional || p.fallback != ""; !omissible || m.chance(70) {
			tag += " " + p.name + "={" + m.argumentFor(p) + "}"
		}
	}
	if !c.children || m.chance(20) {
		m.put(tag, "/>")
		return
	}
	s := m.scope
	if handed := (field{name: c.hands, kind: value.Int}); c.hands != "" && !slices.Contains(s.variables, handed) {
		tag, s = tag+" let:"+c.hands, s.with(handed)
	}
	m.put(tag, ">")
	m.inside(s).childrenOf(c)
	m.put("</", c.name, ">")
}

// childrenOf writes the markup within a use of c. A recursion may pass its @children on, but may not wrap them.
func (m markup) childrenOf(c *component) {
	switch {
	case c == m.within && c.hands == "" && m.chance(30):
		m.put("@children")
		return
	case c == m.within && c.hands != "" && m.chance(30):
		m.put("@children(", c.hands, ": ", c.hands, ")")
		return
	case c.order >= m.within.order:
		childless := *m.within
		childless.children = false
		m.within = &childless
	}
	m.nodes(m.between(1, 2))
}

func (m markup) argumentFor(p parameter) string {
	switch {
	case p.event != nil:
		e, _ := some(m.dice, m.scope.events, func(e *callable) bool { return e.signature() == p.event.signature() })
		return e.name
	case p.relation == nil:
		return m.expr(m.scope, p.kind)
	case p.relation.state && m.chance(50):
		return m.place(p.relation.values[0].kind)
	}
	r, _ := some(m.dice, m.scope.relations, func(r *relation) bool { return r.signature() == p.relation.signature() })
	return r.name
}

// place is something that can be read and written, or "".
func (m markup) place(t value.Type) string {
	writable := slices.DeleteFunc(slices.Clone(m.scope.relations), func(r *relation) bool { return !r.writable && !r.state })
	return m.lookup(m.scope.atDepth(0), t, writable)
}

func (m markup) children() {
	if m.within.hands == "" {
		m.put("@children")
	} else {
		m.put("@children(", m.within.hands, ": ", m.expr(m.scope, value.Int), ")")
	}
}
