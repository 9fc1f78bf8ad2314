package random

import (
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A markup is a place in a template.
type markup struct {
	*writer
	within *component
	scope  scope
	indent string
	levels int // how much deeper markup may nest
}

func (m markup) put(parts ...string) { m.line(m.indent, strings.Join(parts, "")) }

func (m markup) inside(s scope) markup {
	m.scope, m.indent, m.levels = s, m.indent+"  ", m.levels-1
	return m
}

func (m markup) nodes(n int) {
	for range n {
		m.node()
	}
}

func (m markup) node() {
	fill := func(m markup) { m.nodes(m.between(1, 2)) }
	switch kind := m.IntN(20); {
	case kind < 3:
		m.control()
	case kind < 7 || m.levels <= 0:
		m.put(pick(m.dice, "<i>", "<i>t "), "{", m.shown(m.scope), "}</i>", pick(m.dice, "", "", "{"+m.shown(m.scope.atDepth(0))+"}"))
	case kind < 10:
		m.element()
	case kind < 12 && len(m.components) > 0:
		m.use(pick(m.dice, m.components...))
	case kind < 13 && m.within.children:
		m.children()
	default:
		m.block(fill)
	}
}

// control is an element that writes. It has no children, so an event on it reaches one handler.
func (m markup) control() {
	if place := m.place(value.String); place != "" && m.chance(25) {
		m.put("<input bind:value={", place, "}/>")
		return
	}
	listener := "on:click={" + m.statements(m.scope) + "}"
	if m.chance(10) {
		listener = "@if " + m.query(m.scope, 1).closed("") + " { " + listener + " }"
	}
	m.put("<button ", listener, "></button>")
}

func (m markup) element() {
	open := pick(m.dice, "div", "span", "ul")
	end := open
	if m.chance(20) {
		open, end = "{"+m.condition(m.scope)+` ? "p" : `+pick(m.dice, `"b"`, `"b"`, "none")+"}", ""
	}
	m.put("<", open, m.attributes(), ">")
	m.inside(m.scope).nodes(m.between(1, 2))
	m.put("</", end, ">")
}

// attributes never gives one name twice.
func (m markup) attributes() (text string) {
	s := m.scope
	for _, attribute := range []func() string{
		func() string { return "title={" + m.shown(s) + "}" },
		func() string { return `data-x="a {` + m.shown(s) + `}"` },
		func() string { return "hidden={" + m.condition(s) + "}" },
		func() string { return "class:on={" + m.condition(s) + "}" },
		func() string { return "prop:note={" + m.expr(s, value.String) + "}" },
		func() string {
			return "@if " + m.query(s, 1).closed("") + " { lang={" + m.shown(s) + `} } @else { lang="en" }`
		},
		func() string {
			q := m.query(s, 0)
			key := q.bind(value.Int).name
			return "@query " + key + " in range(0, 3), " + m.condition(q.scope) + ` { {"data-k{` + key + `}"}={` + m.shown(q.scope) + "} }"
		},
	} {
		if m.chance(20) {
			text += " " + attribute()
		}
	}
	return text
}

func (m markup) block(fill func(markup)) {
	q := m.query(m.scope, pick(m.dice, 1, 1, 1, 2, 2, 3))
	if m.chance(30) {
		q.mayWindow(8)
		m.put("@if ", q.closed(""), " {")
		fill(m.inside(m.scope))
	} else {
		if q.mayWindow(30); q.tail == "" && m.chance(50) {
			q.order()
		}
		s := q.open()
		if len(s.variables) > 0 && m.chance(15) {
			q.tail += " reset on " + pick(m.dice, s.variables...).name
		}
		m.put("@query ", q.text(), " {")
		fill(m.inside(s))
	}
	if m.chance(10) {
		m.put("} @else @if ", m.query(m.scope, 1).closed(""), " {")
		m.inside(m.scope).node()
	}
	if m.chance(30) {
		m.put("} @else {")
		m.inside(m.scope).node()
	}
	m.put("}")
}
