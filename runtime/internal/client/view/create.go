package view

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// creator makes the nodes of new copies, off the page.
type creator struct {
	*tree
	rows       *holeReader
	out        *output
	attributes *attributeWriter
	head       *headWriter
}

// define sends a block's template, the first time that it has a copy.
func (cr *creator) define(b *block) {
	b.defined = true
	for i := range b.listeners {
		cr.out.Listen(b.listeners[i].Event, b.listeners[i].prevent)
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
		node := cr.templateNode(b, i)
		if s.parent != plan.None && !slices.Contains(b.heads, int32(i)) {
			node.Parent = position[s.parent]
		}
		position[i] = len(t.Nodes)
		t.Nodes = append(t.Nodes, node)
	}
	for _, h := range b.fills {
		t.Fills = append(t.Fills, patch.Fill{Part: h.part, Ref: int(h.cell), Name: h.Name})
	}
	cr.out.Define(int(b.index), &t)
}

func (cr *creator) templateNode(b *block, i int) patch.Markup {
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
			node.Attributes = append(node.Attributes, patch.Attribute{Name: a.Name, Value: cr.out.underBase(a.Name, a.Value)})
		}
	}
	return node
}

// create makes the nodes of c and fills its holes. Its slots stay empty, but for those in opening tags.
func (cr *creator) create(c copyID) {
	b := cr.blockOf(c)
	cr.out.work.Created++
	cr.copies[c].flags |= built
	if !b.defined {
		cr.define(b)
	}
	if len(b.referenced) > 0 {
		cr.out.Create(int(b.index), cr.copies[c].base, len(b.fills))
		var row []value.Word
		for i, h := range b.fills {
			if i == 0 || h.Table != b.fills[i-1].Table {
				row = cr.rows.holeRow(h.Table, c, false)
			}
			cr.out.Fill(cr.out.show(h, cr.rows.read(h, row, 0)))
		}
	}
	if b.tag != nil || len(b.others)+len(b.tagSlots) > 0 {
		cr.complete(c, b)
	}
	for _, head := range b.heads {
		cr.head.heads = append(cr.head.heads, site{c, head})
		cr.head.changed = true
	}
	if b.autofocus != plan.None {
		cr.out.askFocus(cr.node(site{c, b.autofocus}))
	}
}

// complete writes what a clone cannot bring along, while the nodes are still off the page.
func (cr *creator) complete(c copyID, b *block) {
	mark := len(cr.attributes.touches)
	if b.tag != nil {
		cr.retag(c, b.tag)
	}
	for _, h := range b.others {
		cr.attributes.touchHole(c, h, cr.rows.holeRow(h.Table, c, false))
	}
	for _, slot := range b.tagSlots {
		for inner := cr.firstIn(site{c, slot}); inner != noCopy; inner = cr.copies[inner].next {
			cr.create(inner)
		}
	}
	// The touches of a copy in an opening tag wait for those of its element, which may not be new.
	if !b.InTag {
		cr.attributes.writeTouches(mark, true)
	}
}

// retag gives an element the tag that its data names.
func (cr *creator) retag(c copyID, h *hole) {
	s := site{c, int32(h.Node)}
	tag := cr.rows.read(h, cr.rows.holeRow(h.Table, c, false), 0)
	if problem := refuseTag(tag.Text); problem != "" {
		if !tag.IsAbsent() {
			cr.out.report(h.Pos, problem)
		}
		cr.copies[c].flags |= refused
		return
	}
	name, namespace := tag.Text, patch.Namespace(cr.markup(s).Namespace)
	if outer := cr.container(c); cr.markup(outer).Text == "" {
		namespace = cr.copies[outer.copy].content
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
		cr.copies[c].content = namespace
	}
	cr.out.Retag(cr.node(s), namespace, name)
	for _, a := range cr.markup(s).Attributes {
		cr.attributes.touches = append(cr.attributes.touches, touch{s, plan.AttributeHole, a.Name})
	}
}
