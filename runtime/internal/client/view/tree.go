package view

// The tree of copies, in two flat slices with no pointers, so that the collector never scans it.
//
// Each copy owns a run of node numbers, as long as its block's size. A number in the run stands for a DOM node that
// ops refer to, or for something that has no node: a slot, an action, a .once listener. A slot's cell holds the
// doubly linked list of its copies, in page order. Runs are reused within their block.

import (
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// copyID is the engine's number for a copy.
type copyID int32

const (
	page   copyID = 0 // stands for the element that Main mounts in
	noCopy copyID = 0 // ends a list of siblings, which the page is never in
)

type flags uint8

const (
	alive    flags = 1 << iota
	built          // its nodes exist
	unplaced       // it is new or has moved, and its nodes are not yet where they belong
	refused        // its tag was refused, so its element stays off the page
	sought         // ranks is looking for it
)

type copyState struct {
	block      int32
	parent     copyID
	slot       int32 // in the parent's markup
	prev, next copyID
	base       patch.Node
	birth      uint32 // tells it from earlier copies with its number
	flags      flags
	content    patch.Namespace // for an element whose tag is data: the namespace of its children
}

type cell struct {
	owner   copyID
	first   copyID // of a slot
	leaving int32  // of an element: how many copies it loses in this patch
	spent   bool   // of a .once listener
}

// site is one markup node of one copy.
type site struct {
	copy   copyID
	markup int32
}

// tree holds the copies that exist, and the node numbers that each owns.
type tree struct {
	blocks []block     // those of the program, then the one that stands for the page
	copies []copyState // by copy number
	cells  []cell      // by node number
	births uint32      // how many copies there have been
}

func newTree(p *plan.Program) *tree {
	blocks, last := layOut(p), len(p.Blocks)
	return &tree{
		blocks: blocks,
		copies: []copyState{page: {block: int32(last), base: patch.Root, flags: alive | built}},
		cells:  make([]cell, int(patch.Root)+blocks[last].size),
	}
}

func copyOf(row []value.Word) copyID { return copyID(row[plan.CopyColumn]) }

func (t *tree) blockOf(c copyID) *block { return &t.blocks[t.copies[c].block] }

func (t *tree) is(c copyID, f flags) bool { return int(c) < len(t.copies) && t.copies[c].flags&f != 0 }

func (t *tree) spot(s site) *spot { return &t.blockOf(s.copy).spots[s.markup] }

func (t *tree) markup(s site) *plan.Markup { return &t.blockOf(s.copy).Markup[s.markup] }

func (t *tree) node(s site) patch.Node { return t.copies[s.copy].base + patch.Node(t.spot(s).cell) }

// firstIn gives the first copy in a slot.
func (t *tree) firstIn(slot site) copyID { return t.cells[t.node(slot)].first }

func (t *tree) slotOf(c copyID) site { return site{t.copies[c].parent, t.copies[c].slot} }

// enclosing gives the element that holds s, which must not be the page's own.
func (t *tree) enclosing(s site) site {
	for {
		if parent := t.spot(s).parent; parent != plan.None {
			return site{s.copy, parent}
		}
		s = t.slotOf(s.copy)
	}
}

// container gives the element that holds the top nodes of c, or whose opening tag c stands in.
func (t *tree) container(c copyID) site { return t.enclosing(t.slotOf(c)) }

// siteOf gives the markup that a node number stands for.
func (t *tree) siteOf(node patch.Node) (site, bool) {
	if node < patch.Root || int(node) >= len(t.cells) {
		return site{}, false
	}
	c := t.cells[node].owner
	b, offset := t.blockOf(c), int(node)-int(t.copies[c].base)
	if !t.is(c, alive) || offset < 0 || offset >= len(b.referenced) {
		return site{}, false
	}
	return site{c, b.referenced[offset]}, true
}

// admit records a new row of b.Copies, not yet linked to its siblings.
func (t *tree) admit(b *block, row []value.Word) {
	c := copyOf(row)
	for int(c) >= len(t.copies) {
		t.copies = append(t.copies, copyState{})
	}
	base := patch.Node(len(t.cells))
	if n := len(b.free); n > 0 {
		base, b.free = b.free[n-1], b.free[:n-1]
	} else {
		t.cells = append(t.cells, make([]cell, b.size)...)
	}
	for i := range b.size {
		t.cells[int(base)+i] = cell{owner: c}
	}
	t.births++
	t.copies[c] = copyState{
		block: b.index, parent: copyID(row[plan.ParentColumn]), slot: int32(row[plan.SlotColumn]),
		base: base, birth: t.births, flags: alive,
	}
}

// link puts c after prev, or first in its slot when prev is noCopy.
func (t *tree) link(c, prev copyID) {
	before := &t.copies[prev].next
	if prev == noCopy {
		before = &t.cells[t.node(t.slotOf(c))].first
	}
	next := *before
	*before, t.copies[c].prev, t.copies[c].next = c, prev, next
	if next != noCopy {
		t.copies[next].prev = c
	}
}

func (t *tree) unlink(c copyID) {
	prev, next := t.copies[c].prev, t.copies[c].next
	if prev == noCopy {
		t.cells[t.node(t.slotOf(c))].first = next
	} else {
		t.copies[prev].next = next
	}
	if next != noCopy {
		t.copies[next].prev = prev
	}
}

func (t *tree) firstTop(c copyID) int32 {
	if t.is(c, refused) {
		return plan.None
	}
	return t.blockOf(c).firstTop
}

// fixedAfter gives the first node after a slot that is the copy's own.
func (t *tree) fixedAfter(s site) patch.Node {
	for ; s.markup != plan.None; s.markup = t.spot(s).next {
		if !t.spot(s).slot {
			return t.node(s)
		}
	}
	return patch.NoNode
}

// appendNodes lists the DOM nodes that markup m of c and its later siblings stand for.
func (t *tree) appendNodes(nodes []patch.Node, c copyID, m int32) []patch.Node {
	for spots := t.blockOf(c).spots; m != plan.None; m = spots[m].next {
		if !spots[m].slot {
			nodes = append(nodes, t.node(site{c, m}))
			continue
		}
		for inner := t.firstIn(site{c, m}); inner != noCopy; inner = t.copies[inner].next {
			nodes = t.appendNodes(nodes, inner, t.firstTop(inner))
		}
	}
	return nodes
}

// eachInTag visits the copies in some slots of an opening tag, and those within them.
func (t *tree) eachInTag(c copyID, slots []int32, visit func(copyID)) {
	for _, slot := range slots {
		for inner := t.firstIn(site{c, slot}); inner != noCopy; inner = t.copies[inner].next {
			visit(inner)
			t.eachInTag(inner, t.blockOf(inner).tagSlots, visit)
		}
	}
}

func (t *tree) depth(c copyID) (depth int) {
	for ; c != page; c = t.copies[c].parent {
		depth++
	}
	return depth
}

func (t *tree) siteOfHole(c copyID, h *hole) site {
	if h.Node == plan.None {
		return t.container(c)
	}
	return site{c, int32(h.Node)}
}

// hasNodes reports whether markup m of c, or any of its later siblings, stands for a DOM node.
func (t *tree) hasNodes(c copyID, m int32) bool {
	for spots := t.blockOf(c).spots; m != plan.None; m = spots[m].next {
		if !spots[m].slot {
			return true
		}
		for inner := t.firstIn(site{c, m}); inner != noCopy; inner = t.copies[inner].next {
			if t.hasNodes(inner, t.firstTop(inner)) {
				return true
			}
		}
	}
	return false
}
