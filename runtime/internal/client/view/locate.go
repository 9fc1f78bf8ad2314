package view

import (
	"slices"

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
	s, ok := v.siteOf(node)
	if !ok || s.copy == page {
		return Place{}, false
	}
	for _, position := range path {
		child := v.childElement(s, position)
		if child == plan.None {
			break // a script made it
		}
		s.markup = child
	}
	return Place{Block: int(v.copies[s.copy].block), Copy: int(s.copy), Markup: int(s.markup)}, true
}

func (v *View) childElement(s site, position int) int32 {
	b := v.blockOf(s.copy)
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

// noteLost takes the page's word that these text nodes, or some in these elements, have been taken out.
func (v *View) noteLost(nodes []patch.Node) {
	for _, node := range nodes {
		s, ok := v.siteOf(node)
		if ok && v.markup(s).Kind != plan.Element {
			s = v.enclosing(s)
		}
		if ok && !slices.Contains(v.damaged, s) {
			v.damaged = append(v.damaged, s)
		}
	}
}

func (v *View) restoreDamaged() {
	for _, s := range v.damaged {
		if v.is(s.copy, built) {
			v.nodes = v.appendNodes(v.nodes[:0], s.copy, v.spot(s).firstChild)
			v.out.Restore(v.node(s), v.nodes)
		}
	}
	v.damaged = v.damaged[:0]
}
