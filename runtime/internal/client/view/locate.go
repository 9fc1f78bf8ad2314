package view

import (
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// Place is where an element comes from.
type Place struct {
	Block  int // in the program
	Copy   int // the key of its row in the block's Copies
	Markup int // in the block
}

// Locate finds the origin of an element, given the nearest numbered node at or above it, and the position among
// its sibling elements of each element on the way down from there.
func (v *View) Locate(node patch.Node, path []int) (Place, bool) {
	s, ok := v.tree.siteOf(node)
	if !ok || s.copy == page {
		return Place{}, false
	}
	for _, position := range path {
		child := v.tree.childElement(s, position)
		if child == plan.None {
			break // a script made it
		}
		s.markup = child
	}
	return Place{Block: int(v.tree.copies[s.copy].block), Copy: int(s.copy), Markup: int(s.markup)}, true
}

func (t *tree) childElement(s site, position int) int32 {
	b := t.blockOf(s.copy)
	for m := b.spots[s.markup].firstChild; m != plan.None; m = b.spots[m].next {
		if b.Markup[m].Kind == plan.Element && !b.spots[m].referenced {
			if position == 0 {
				return m
			}
			position--
		}
	}
	return plan.None
}
