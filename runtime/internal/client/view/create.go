package view

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// define sends a block's template, the first time that it has a copy.
func (v *View) define(b *block) {
	b.defined = true
	for i := range b.listeners {
		v.out.Listen(b.listeners[i].Event, b.listeners[i].prevent)
	}
	if len(b.referenced) == 0 {
		return
	}
	var t patch.Template
	position := make([]int, len(b.Markup))
	for i, s := range b.spots {
		if s.slot || b.fillsParent(int32(i)) {
			continue
		}
		node := v.templateNode(b, i)
		if s.parent != plan.None && !slices.Contains(b.heads, int32(i)) {
			node.Parent = position[s.parent]
		}
		position[i] = len(t.Nodes)
		t.Nodes = append(t.Nodes, node)
	}
	for _, h := range b.fills {
		t.Fills = append(t.Fills, patch.Fill{Part: h.part, Ref: int(h.cell), Name: h.Name})
	}
	v.out.Define(int(b.index), &t)
}

func (v *View) templateNode(b *block, i int) patch.Markup {
	m, s := &b.Markup[i], &b.spots[i]
	node := patch.Markup{
		Parent: patch.None, Namespace: patch.Namespace(m.Namespace), Text: m.Text, Ref: int(s.cell),
		Listens: len(s.listeners)+len(s.tagSlots) > 0, Names: m.Names,
	}
	switch {
	case m.Kind != plan.Element:
		node.Kind = patch.Text
	case m.Text == "":
		node.Text = "span" // holds the children until Retag
	default:
		for _, a := range m.Attributes {
			node.Attributes = append(node.Attributes, patch.Attribute{Name: a.Name, Value: v.underBase(a.Name, a.Value)})
		}
	}
	return node
}

// create makes the nodes of c and fills its holes. Its slots stay empty, but for those in opening tags.
func (v *View) create(c copyID) {
	b := v.blockOf(c)
	v.Work.Created++
	v.copies[c].flags |= built
	if !b.defined {
		v.define(b)
	}
	if len(b.referenced) > 0 {
		v.out.Create(int(b.index), v.copies[c].base, len(b.fills))
		var row []value.Word
		for i, h := range b.fills {
			if i == 0 || h.Table != b.fills[i-1].Table {
				row = v.holeRow(h.Table, c, false)
			}
			v.out.Fill(v.show(h, row))
		}
	}
	if b.tag != nil || len(b.others)+len(b.tagSlots) > 0 {
		v.dress(c, b)
	}
	for _, head := range b.heads {
		v.heads = append(v.heads, site{c, head})
		v.headChanged = true
	}
	if b.autofocus != plan.None {
		v.askFocus(site{c, b.autofocus})
	}
}

// dress writes what a clone cannot bring along, while the nodes are still off the page.
func (v *View) dress(c copyID, b *block) {
	mark := len(v.touches)
	if b.tag != nil {
		v.retag(c, b.tag)
	}
	for _, h := range b.others {
		v.touchHole(c, h, v.holeRow(h.Table, c, false))
	}
	for _, slot := range b.tagSlots {
		for inner := v.firstIn(site{c, slot}); inner != noCopy; inner = v.copies[inner].next {
			v.create(inner)
		}
	}
	// The touches of a copy in an opening tag wait for those of its element, which may not be new.
	if !b.InTag {
		v.writeTouches(mark, true)
	}
}

// askFocus gives the focus to the first element of a patch that asks for it.
func (v *View) askFocus(s site) {
	if v.focus == patch.NoNode {
		v.focus = v.node(s)
	}
}

// retag gives an element the tag that its data names.
func (v *View) retag(c copyID, h *hole) {
	s := site{c, int32(h.Node)}
	tag := v.read(h, v.holeRow(h.Table, c, false), 0)
	if problem := refuseTag(tag.Text); problem != "" {
		if !tag.IsAbsent() {
			v.report(h.Pos, problem)
		}
		v.copies[c].flags |= refused
		return
	}
	name, namespace := tag.Text, patch.Namespace(v.markup(s).Namespace)
	if outer := v.container(c); v.markup(outer).Text == "" {
		namespace = v.copies[outer.copy].content
	}
	switch lower := strings.ToLower(name); {
	case lower == "svg":
		name, namespace = lower, patch.SVG
	case lower == "math":
		name, namespace = lower, patch.MathML
	case namespace == patch.HTML:
		name = lower
	}
	if name != "foreignObject" {
		v.copies[c].content = namespace
	}
	v.out.Retag(v.node(s), namespace, name)
	for _, a := range v.markup(s).Attributes {
		v.touches = append(v.touches, touch{s, plan.AttributeHole, a.Name})
	}
}

// tagOf gives an element's tag in lower case.
func (v *View) tagOf(s site) string {
	tag := v.markup(s).Text
	if h := v.blockOf(s.copy).tag; tag == "" && h != nil {
		tag = v.read(h, v.holeRow(h.Table, s.copy, false), 0).Text
	}
	return strings.ToLower(tag)
}
