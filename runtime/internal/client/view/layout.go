package view

// What can be decided about a block before it has a copy: which of its nodes ops refer to, and how each hole is
// written. A node is referred to if it is at the top, has a hole or a listener, or is the parent or a sibling of a slot
// or of a text hole. The siblings are anchors, and let a parent's children be restored after a translator's edits.

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

type block struct {
	*plan.Block
	index      int32
	spots      []spot  // by markup
	firstTop   int32   // the first of the nodes and slots that stand in the copy's place
	referenced []int32 // the markup of each of the first cells of a copy
	size       int
	holes      []hole
	listeners  []listener
	within     context // what any of its copies may be inside

	fills     []*hole // written by Create
	others    []*hole // written after it
	tag       *hole
	slots     []int32 // those inside its elements
	tagSlots  []int32 // those in its opening tags
	heads     []int32
	autofocus int32

	defined bool
	free    []patch.Node
	order   *engine.Ordered
	changes []engine.Change // of Copies, in the patch being written
}

// spot is the place of one markup node. Its links leave out <head> and the slots in opening tags.
type spot struct {
	parent, firstChild, next int32
	cell                     int32 // its offset in a copy's run of numbers
	slot                     bool
	referenced               bool
	within                   context
	element
}

// element is what an element, or a block in an opening tag, has beside its fixed attributes.
type element struct {
	holes     []*hole
	listeners []*listener
	tagSlots  []int32
}

// context is a set of elements whose content needs special care.
type context uint8

const (
	inPage context = 1 << iota
	inHead
	inSelect
	inScript
)

func contextOf(m *plan.Markup) context {
	if m.Kind != plan.Element {
		return 0
	}
	switch strings.ToLower(m.Text) {
	case "head":
		return inHead
	case "select":
		return inSelect
	case "script":
		return inScript
	}
	return 0
}

// layOut prepares each block of p, and one more for the page: an element with one slot.
func layOut(p *plan.Program) []block {
	blocks := make([]block, len(p.Blocks)+1)
	for i := range p.Blocks {
		blocks[i] = block{Block: &p.Blocks[i], index: int32(i)}
		blocks[i].linkMarkup(p)
	}
	spreadContext(blocks, 0, inPage)
	for i := range p.Blocks {
		blocks[i].attachHoles()
		blocks[i].number()
	}
	blocks[len(p.Blocks)] = pageBlock()
	return blocks
}

// rootSite is the element that Main mounts in. It comes second, since Main's row names slot 0.
var rootSite = site{page, 1}

func pageBlock() block {
	return block{
		Block: &plan.Block{Markup: []plan.Markup{{Kind: plan.Slot, Parent: 1}, {Text: "div", Parent: plan.None}}},
		spots: []spot{
			{parent: 1, firstChild: plan.None, next: plan.None, cell: 1, slot: true},
			{parent: plan.None, firstChild: 0, next: plan.None, cell: 0},
		},
		referenced: []int32{1},
		size:       2,
	}
}

func (b *block) linkMarkup(p *plan.Program) {
	b.spots = make([]spot, len(b.Markup))
	b.firstTop, b.autofocus = plan.None, plan.None
	for i, m := range b.Markup {
		b.spots[i] = spot{parent: int32(m.Parent), firstChild: plan.None, next: plan.None, cell: plan.None, slot: m.Kind == plan.Slot}
	}
	for i := int32(len(b.Markup)) - 1; i >= 0; i-- {
		m, first := &b.Markup[i], &b.firstTop
		if m.Parent != plan.None {
			first = &b.spots[m.Parent].firstChild
		}
		if _, ok := attribute(m, "autofocus"); ok {
			b.autofocus = i
		}
		switch {
		case contextOf(m) == inHead:
			b.heads = slices.Insert(b.heads, 0, i)
		case m.Kind == plan.Slot && p.Blocks[m.Block].InTag:
			b.tagSlots = slices.Insert(b.tagSlots, 0, i)
		case m.Kind == plan.Slot && m.Parent != plan.None:
			b.slots = slices.Insert(b.slots, 0, i)
			fallthrough
		default:
			b.spots[i].next, *first = *first, i
		}
	}
	for _, slot := range b.tagSlots {
		if parent := b.spots[slot].parent; parent != plan.None {
			b.spots[parent].tagSlots = append(b.spots[parent].tagSlots, slot)
		}
	}
}

func spreadContext(blocks []block, index int, within context) {
	b := &blocks[index]
	if b.within&within == within {
		return
	}
	b.within |= within
	for i, m := range b.Markup {
		s := &b.spots[i]
		s.within = b.within
		if m.Parent != plan.None {
			s.within = b.spots[m.Parent].within | contextOf(&b.Markup[m.Parent])
		}
		if m.Kind == plan.Slot {
			spreadContext(blocks, m.Block, s.within)
		}
	}
}

func (b *block) attachHoles() {
	b.holes = make([]hole, len(b.Holes))
	for i := range b.Holes {
		h := &b.holes[i]
		h.Hole = &b.Holes[i]
		if h.Node != plan.None {
			b.spots[h.Node].holes = append(b.spots[h.Node].holes, h)
		}
	}
	for i := range b.holes {
		h := &b.holes[i]
		b.classify(h)
		switch h.route {
		case direct:
			b.fills = append(b.fills, h)
		case asTag:
			b.tag = h
		default:
			b.others = append(b.others, h)
		}
	}
	b.listeners = make([]listener, len(b.Listeners))
	for i := range b.Listeners {
		l := &b.listeners[i]
		*l = newListener(&b.Listeners[i])
		if l.Node != plan.None {
			b.spots[l.Node].listeners = append(b.spots[l.Node].listeners, l)
		}
	}
}

// fillsParent reports whether markup i is a text hole that is all of its element. It then has no node in the template.
func (b *block) fillsParent(i int32) bool {
	s := &b.spots[i]
	return b.Markup[i].Kind == plan.TextHole && s.parent != plan.None &&
		b.spots[s.parent].firstChild == i && s.next == plan.None
}

func (b *block) markReferenced() {
	mixed := make([]bool, len(b.spots))
	for i, s := range b.spots {
		varies := s.slot && !slices.Contains(b.tagSlots, int32(i)) || b.Markup[i].Kind == plan.TextHole
		if varies && s.parent != plan.None {
			mixed[s.parent] = true
		}
	}
	for i := range b.spots {
		s, at := &b.spots[i], int32(i)
		needed := s.parent == plan.None || mixed[i] || mixed[s.parent] || at == b.autofocus ||
			len(s.holes)+len(s.listeners)+len(s.tagSlots) > 0 || slices.Contains(b.heads, at)
		s.referenced = needed && !s.slot && !b.fillsParent(at)
	}
}

// number gives out the cells of a copy: first those that have a DOM node.
func (b *block) number() {
	b.markReferenced()
	claim := func() int32 {
		b.size++
		return int32(b.size - 1)
	}
	for i := range b.spots {
		if b.spots[i].referenced {
			b.spots[i].cell = claim()
			b.referenced = append(b.referenced, int32(i))
		}
	}
	for i := range b.spots {
		if b.spots[i].slot {
			b.spots[i].cell = claim()
		}
	}
	for i := range b.holes {
		switch h := &b.holes[i]; {
		case h.route == asAction:
			h.cell = claim()
		case h.route == direct && h.part == patch.Content:
			h.cell = b.spots[b.spots[h.Node].parent].cell
		case h.route == direct:
			h.cell = b.spots[h.Node].cell
		}
	}
	for i := range b.listeners {
		if b.listeners[i].once {
			b.listeners[i].cell = claim()
		}
	}
}

// attribute gives one of an element's fixed attributes.
func attribute(m *plan.Markup, name string) (string, bool) {
	for _, a := range m.Attributes {
		if strings.EqualFold(a.Name, name) {
			return a.Value, true
		}
	}
	return "", false
}
