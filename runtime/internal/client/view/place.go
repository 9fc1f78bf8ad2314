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

// placer inserts and moves the nodes of copies.
type placer struct {
	*tree
	out        *output
	attributes *attributeWriter
	creator    *creator
	content    *contentWatcher
	unplaced   []copyID
	run        []copyID // the copies that go before one node
}

// markUnplaced notes a copy that is new or has moved. One whose parent is new too is made along with that.
func (p *placer) markUnplaced(c copyID) {
	if p.is(p.copies[c].parent, built) {
		p.copies[c].flags |= unplaced
		p.unplaced = append(p.unplaced, c)
	}
}

func (p *placer) placeCopies() {
	for _, c := range p.unplaced {
		switch {
		case !p.is(c, unplaced):
		case p.blockOf(c).InTag:
			p.placeInTag(c)
		default:
			p.placeRun(p.outermostUnplaced(c))
		}
	}
	p.unplaced = p.unplaced[:0]
}

// outermostUnplaced gives the copy that takes c along when it is placed.
func (p *placer) outermostUnplaced(c copyID) copyID {
	for outer := c; p.spot(p.slotOf(outer)).parent == plan.None; {
		if outer = p.copies[outer].parent; p.is(outer, unplaced) {
			c = outer
		}
	}
	return c
}

func (p *placer) placeRun(first copyID) {
	p.run = append(p.run[:0], first)
	before := p.placedAfter(first)
	container := p.container(first)
	parent := p.node(container)
	for _, c := range p.run {
		p.place(c, parent, before)
	}
	p.content.contentChanged(container, p.blockOf(first).within)
}

// placedAfter gives the first placed node after c in its element. The unplaced copies before that join p.run.
func (p *placer) placedAfter(c copyID) patch.Node {
	for {
		if node := p.placedAmong(p.copies[c].next); node != patch.NoNode {
			return node
		}
		slot := p.slotOf(c)
		if node := p.placedFrom(slot.copy, p.spot(slot).next); node != patch.NoNode {
			return node
		}
		if p.spot(slot).parent != plan.None {
			return patch.NoNode
		}
		c = slot.copy
	}
}

// placedAmong looks through c and its later siblings.
func (p *placer) placedAmong(c copyID) patch.Node {
	for ; c != noCopy; c = p.copies[c].next {
		if p.is(c, unplaced) {
			p.run = append(p.run, c)
		} else if node := p.placedFrom(c, p.firstTop(c)); node != patch.NoNode {
			return node
		}
	}
	return patch.NoNode
}

// placedFrom looks through markup m of c and its later siblings.
func (p *placer) placedFrom(c copyID, m int32) patch.Node {
	for spots := p.blockOf(c).spots; m != plan.None; m = spots[m].next {
		if !spots[m].slot {
			return p.node(site{c, m})
		}
		if node := p.placedAmong(p.firstIn(site{c, m})); node != patch.NoNode {
			return node
		}
	}
	return patch.NoNode
}

// place puts the top nodes of c in parent. A new copy is first completed off the page.
func (p *placer) place(c copyID, parent, before patch.Node) {
	b, isNew := p.blockOf(c), !p.is(c, built)
	p.copies[c].flags &^= unplaced
	if isNew {
		p.creator.create(c)
		for _, slot := range b.slots {
			element, anchor := p.node(site{c, b.spots[slot].parent}), p.fixedAfter(site{c, slot})
			for inner := p.firstIn(site{c, slot}); inner != noCopy; inner = p.copies[inner].next {
				p.place(inner, element, anchor)
			}
		}
	}
	for m := p.firstTop(c); m != plan.None; m = b.spots[m].next {
		switch s := (site{c, m}); {
		case b.spots[m].slot:
			for inner := p.firstIn(s); inner != noCopy; inner = p.copies[inner].next {
				p.place(inner, parent, before)
			}
		case isNew:
			p.out.Insert(parent, before, p.node(s))
		default:
			p.out.Move(parent, before, p.node(s))
		}
	}
}

// placeInTag applies a copy in an opening tag. Its place matters where two copies name one attribute.
func (p *placer) placeInTag(c copyID) {
	p.copies[c].flags &^= unplaced
	if !p.is(c, built) {
		p.creator.create(c)
		return
	}
	p.attributes.touchCopy(c, false)
}
