package view

// The tree of copies, in two flat slices with no pointers, so that the collector never scans it.
//
// Each copy owns a run of node numbers, as long as its block's size. A number in the run stands for a DOM node that
// ops refer to, or for something that has no node: a slot, an action, a .once listener. A slot's cell holds the
// doubly linked list of its copies, in page order. Runs are reused within their block.

import (
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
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

func copyOf(row []value.Word) copyID { return copyID(row[plan.CopyColumn]) }

func (v *View) blockOf(c copyID) *block { return &v.blocks[v.copies[c].block] }

func (v *View) is(c copyID, f flags) bool { return int(c) < len(v.copies) && v.copies[c].flags&f != 0 }

func (v *View) spot(s site) *spot { return &v.blockOf(s.copy).spots[s.markup] }

func (v *View) markup(s site) *plan.Markup { return &v.blockOf(s.copy).Markup[s.markup] }

func (v *View) node(s site) patch.Node { return v.copies[s.copy].base + patch.Node(v.spot(s).cell) }

// firstIn gives the first copy in a slot.
func (v *View) firstIn(slot site) copyID { return v.cells[v.node(slot)].first }

func (v *View) slotOf(c copyID) site { return site{v.copies[c].parent, v.copies[c].slot} }

// enclosing gives the element that holds s, which must not be the page's own.
func (v *View) enclosing(s site) site {
	for {
		if parent := v.spot(s).parent; parent != plan.None {
			return site{s.copy, parent}
		}
		s = v.slotOf(s.copy)
	}
}

// container gives the element that holds the top nodes of c, or whose opening tag c stands in.
func (v *View) container(c copyID) site { return v.enclosing(v.slotOf(c)) }

// siteOf gives the markup that a node number stands for.
func (v *View) siteOf(node patch.Node) (site, bool) {
	if node < patch.Root || int(node) >= len(v.cells) {
		return site{}, false
	}
	c := v.cells[node].owner
	b, offset := v.blockOf(c), int(node)-int(v.copies[c].base)
	if !v.is(c, alive) || offset < 0 || offset >= len(b.referenced) {
		return site{}, false
	}
	return site{c, b.referenced[offset]}, true
}

// admit records a new row of b.Copies, not yet linked to its siblings.
func (v *View) admit(b *block, row []value.Word) {
	c := copyOf(row)
	for int(c) >= len(v.copies) {
		v.copies = append(v.copies, copyState{})
	}
	base := patch.Node(len(v.cells))
	if n := len(b.free); n > 0 {
		base, b.free = b.free[n-1], b.free[:n-1]
	} else {
		v.cells = append(v.cells, make([]cell, b.size)...)
	}
	for i := range b.size {
		v.cells[int(base)+i] = cell{owner: c}
	}
	v.births++
	v.copies[c] = copyState{
		block: b.index, parent: copyID(row[plan.ParentColumn]), slot: int32(row[plan.SlotColumn]),
		base: base, birth: v.births, flags: alive,
	}
}

// link puts c after prev, or first in its slot when prev is noCopy.
func (v *View) link(c, prev copyID) {
	before := &v.copies[prev].next
	if prev == noCopy {
		before = &v.cells[v.node(v.slotOf(c))].first
	}
	next := *before
	*before, v.copies[c].prev, v.copies[c].next = c, prev, next
	if next != noCopy {
		v.copies[next].prev = c
	}
}

func (v *View) unlink(c copyID) {
	prev, next := v.copies[c].prev, v.copies[c].next
	if prev == noCopy {
		v.cells[v.node(v.slotOf(c))].first = next
	} else {
		v.copies[prev].next = next
	}
	if next != noCopy {
		v.copies[next].prev = prev
	}
}

// holeRow gives the row of c in a table of holes: nil if a failed first mount left it without one.
func (v *View) holeRow(id plan.TableID, c copyID, committed bool) []value.Word {
	table := v.engine.Table(id)
	v.key[0] = value.Word(c)
	var row engine.Row
	if committed {
		row = table.FindCommitted(v.key[:])
	} else {
		row = table.Find(v.key[:])
	}
	if row == engine.NoRow {
		return nil
	}
	return table.Row(row)
}

// read gives the value of the hole's ith column.
func (v *View) read(h *hole, row []value.Word, i int) value.Value {
	column := h.Columns[i]
	t := v.program.Tables[h.Table].Types[column]
	if row == nil {
		return value.None(t)
	}
	return v.engine.Strings.Unpack(t, row[column])
}
