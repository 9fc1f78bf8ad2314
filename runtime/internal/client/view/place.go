package view

// Putting new and moved copies where they belong, with no marker nodes.
//
// Invariant: the nodes of the copies that are not marked unplaced stand in the right order. So an unplaced copy goes
// before the next such node, which a walk along the tree of copies finds. The walk gathers every unplaced copy that it
// passes, and all of them are placed at once. It is short unless many copies in a row show nothing, and one patch
// passes each of those once. Recursion is as deep as the tree of copies, and no deeper.

import (
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// markUnplaced notes a copy that is new or has moved. One whose parent is new too is made along with that.
func (v *View) markUnplaced(c copyID) {
	if v.is(v.copies[c].parent, built) {
		v.copies[c].flags |= unplaced
		v.unplaced = append(v.unplaced, c)
	}
}

func (v *View) placeCopies() {
	for _, c := range v.unplaced {
		switch {
		case !v.is(c, unplaced):
		case v.blockOf(c).InTag:
			v.placeInTag(c)
		default:
			v.placeRun(v.outermostUnplaced(c))
		}
	}
	v.unplaced = v.unplaced[:0]
}

// outermostUnplaced gives the copy that takes c along when it is placed.
func (v *View) outermostUnplaced(c copyID) copyID {
	for outer := c; v.spot(v.slotOf(outer)).parent == plan.None; {
		if outer = v.copies[outer].parent; v.is(outer, unplaced) {
			c = outer
		}
	}
	return c
}

func (v *View) placeRun(first copyID) {
	v.run = append(v.run[:0], first)
	before := v.placedAfter(first)
	container := v.container(first)
	parent := v.node(container)
	for _, c := range v.run {
		v.place(c, parent, before)
	}
	v.contentChanged(container, v.blockOf(first).within)
}

// placedAfter gives the first placed node after c in its element. The unplaced copies before that join v.run.
func (v *View) placedAfter(c copyID) patch.Node {
	for {
		if node := v.placedAmong(v.copies[c].next); node != patch.NoNode {
			return node
		}
		slot := v.slotOf(c)
		if node := v.placedFrom(slot.copy, v.spot(slot).next); node != patch.NoNode {
			return node
		}
		if v.spot(slot).parent != plan.None {
			return patch.NoNode
		}
		c = slot.copy
	}
}

// placedAmong looks through c and its later siblings.
func (v *View) placedAmong(c copyID) patch.Node {
	for ; c != noCopy; c = v.copies[c].next {
		if v.is(c, unplaced) {
			v.run = append(v.run, c)
		} else if node := v.placedFrom(c, v.firstTop(c)); node != patch.NoNode {
			return node
		}
	}
	return patch.NoNode
}

// placedFrom looks through markup m of c and its later siblings.
func (v *View) placedFrom(c copyID, m int32) patch.Node {
	for spots := v.blockOf(c).spots; m != plan.None; m = spots[m].next {
		if !spots[m].slot {
			return v.node(site{c, m})
		}
		if node := v.placedAmong(v.firstIn(site{c, m})); node != patch.NoNode {
			return node
		}
	}
	return patch.NoNode
}

func (v *View) firstTop(c copyID) int32 {
	if v.is(c, refused) {
		return plan.None
	}
	return v.blockOf(c).firstTop
}

// place puts the top nodes of c in parent. A new copy is first completed off the page.
func (v *View) place(c copyID, parent, before patch.Node) {
	b, isNew := v.blockOf(c), !v.is(c, built)
	v.copies[c].flags &^= unplaced
	if isNew {
		v.create(c)
		for _, slot := range b.slots {
			element, anchor := v.node(site{c, b.spots[slot].parent}), v.fixedAfter(site{c, slot})
			for inner := v.firstIn(site{c, slot}); inner != noCopy; inner = v.copies[inner].next {
				v.place(inner, element, anchor)
			}
		}
	}
	for m := v.firstTop(c); m != plan.None; m = b.spots[m].next {
		switch s := (site{c, m}); {
		case b.spots[m].slot:
			for inner := v.firstIn(s); inner != noCopy; inner = v.copies[inner].next {
				v.place(inner, parent, before)
			}
		case isNew:
			v.out.Insert(parent, before, v.node(s))
		default:
			v.out.Move(parent, before, v.node(s))
		}
	}
}

// fixedAfter gives the first node after a slot that is the copy's own.
func (v *View) fixedAfter(s site) patch.Node {
	for ; s.markup != plan.None; s.markup = v.spot(s).next {
		if !v.spot(s).slot {
			return v.node(s)
		}
	}
	return patch.NoNode
}

// placeInTag applies a copy in an opening tag. Its place matters where two copies name one attribute.
func (v *View) placeInTag(c copyID) {
	v.copies[c].flags &^= unplaced
	if !v.is(c, built) {
		v.create(c)
		return
	}
	for _, h := range v.blockOf(c).others {
		if h.route == merged {
			v.touchHole(c, h, v.holeRow(h.Table, c, false))
		}
	}
}

// appendNodes lists the DOM nodes that markup m of c and its later siblings stand for.
func (v *View) appendNodes(nodes []patch.Node, c copyID, m int32) []patch.Node {
	for spots := v.blockOf(c).spots; m != plan.None; m = spots[m].next {
		if !spots[m].slot {
			nodes = append(nodes, v.node(site{c, m}))
			continue
		}
		for inner := v.firstIn(site{c, m}); inner != noCopy; inner = v.copies[inner].next {
			nodes = v.appendNodes(nodes, inner, v.firstTop(inner))
		}
	}
	return nodes
}

// contentChanged follows up on a change at or within s, which lies in the given context.
func (v *View) contentChanged(s site, within context) {
	if within&inHead != 0 {
		v.headChanged = true
	}
	if within&inSelect == 0 {
		return
	}
	// A select forgets its value when the option for it comes, goes or changes.
	for ; s != rootSite; s = v.enclosing(s) {
		if contextOf(v.markup(s)) == inSelect {
			v.checkControl(s)
			return
		}
	}
}
