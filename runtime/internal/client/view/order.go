package view

// Keeping the copies of a block in their order.
//
// One counted, sorted set holds all the copies of a block, grouped by parent. A patch takes the ranks of the rows that
// leave their place (departures) before it updates the set, and those of the rows that take a place (arrivals) after.
// A row whose sort key changed is both. The cost is O(k log n) for k such rows.

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// scanShare is the share of a set, as 1 in so many, above which one pass finds ranks sooner than a search for each.
const scanShare = 16

// ranked is a copy and its rank, packed so as to sort by rank.
type ranked uint64

func rank(position int, c copyID) ranked { return ranked(position)<<32 | ranked(c) }

func (r ranked) position() int { return int(r >> 32) }

func (r ranked) copy() copyID { return copyID(r) }

// reorder is the change of one block's order.
type reorder struct {
	removed, added       []engine.Row
	departures, arrivals []ranked
	moves                movePlanner
}

// addCopies records the new copies, and links them and the moved ones to their siblings.
func (v *View) addCopies() {
	// A slot's list lives with its parent, which may be new too and belong to any block.
	for _, b := range v.changed {
		table := v.engine.Table(b.Copies)
		for _, change := range b.changes {
			if change.Old == engine.NoRow {
				v.admit(b, table.Row(change.New))
			}
		}
	}
	for _, b := range v.changed {
		if len(b.Order) > 0 {
			v.linkInOrder(b)
		} else {
			v.linkAlone(b)
		}
		b.changes = nil
	}
}

func (v *View) linkAlone(b *block) {
	table := v.engine.Table(b.Copies)
	for _, change := range b.changes {
		if change.Old == engine.NoRow {
			c := copyOf(table.Row(change.New))
			v.link(c, noCopy)
			v.markUnplaced(c)
		}
	}
}

func (v *View) linkInOrder(b *block) {
	r := &v.reorder
	rekeyed := v.splitChanges(b)
	if rekeyed {
		r.departures = v.ranks(b, r.removed, r.departures[:0])
	}
	b.order.Update(r.removed, r.added)
	r.arrivals = v.ranks(b, r.added, r.arrivals[:0])
	for _, arrival := range r.arrivals {
		if v.is(arrival.copy(), built) {
			v.unlink(arrival.copy())
		}
	}
	for i, arrival := range r.arrivals {
		c := arrival.copy()
		v.link(c, v.siblingBefore(b, i))
		if !v.is(c, built) {
			v.markUnplaced(c)
		}
	}
	if rekeyed {
		v.markMoves(b)
	}
}

// splitChanges sorts the block's changes into rows to remove and to add, and reports whether any sort key changed.
func (v *View) splitChanges(b *block) (rekeyed bool) {
	if b.order == nil {
		b.order = engine.NewOrdered(v.engine.Table(b.Copies), plan.ParentColumn, 1, b.Order)
	}
	r := &v.reorder
	r.removed, r.added = r.removed[:0], r.added[:0]
	for _, change := range b.changes {
		switch {
		case change.Old == engine.NoRow:
			r.added = append(r.added, change.New)
		case change.New == engine.NoRow:
			r.removed = append(r.removed, change.Old)
		case b.order.SameKey(change.Old, change.New):
			b.order.Swap(change.Old, change.New)
		default:
			r.removed, r.added = append(r.removed, change.Old), append(r.added, change.New)
			rekeyed = true
		}
	}
	return rekeyed
}

// ranks appends the ranks of rows that are in the block's set, in rising order.
func (v *View) ranks(b *block, rows []engine.Row, ranks []ranked) []ranked {
	table := v.engine.Table(b.Copies)
	if len(rows)*scanShare <= b.order.Len() {
		for _, row := range rows {
			ranks = append(ranks, rank(b.order.Rank(row), copyOf(table.Row(row))))
		}
		slices.Sort(ranks)
		return ranks
	}
	for _, row := range rows {
		v.copies[copyOf(table.Row(row))].flags |= sought
	}
	position := 0
	for row := range b.order.Between(0, b.order.Len()) {
		if c := copyOf(table.Row(row)); v.is(c, sought) {
			v.copies[c].flags &^= sought
			ranks = append(ranks, rank(position, c))
		}
		position++
	}
	return ranks
}

func (v *View) copyAt(b *block, position int) copyID {
	return copyOf(v.engine.Table(b.Copies).Row(b.order.At(position)))
}

// siblingBefore gives the copy that the ith arrival follows in its slot.
func (v *View) siblingBefore(b *block, i int) copyID {
	arrivals := v.reorder.arrivals
	var prev copyID
	switch position := arrivals[i].position(); {
	case position == 0:
		return noCopy
	case i > 0 && arrivals[i-1].position() == position-1:
		prev = arrivals[i-1].copy()
	default:
		prev = v.copyAt(b, position-1)
	}
	if v.copies[prev].parent != v.copies[arrivals[i].copy()].parent {
		return noCopy
	}
	return prev
}

// markMoves marks the fewest copies whose moving gives the new order.
func (v *View) markMoves(b *block) {
	r := &v.reorder
	r.moves.plan(r.departures, r.arrivals, b.order.Len(), func(position int, c copyID) {
		if c == noCopy {
			c = v.copyAt(b, position)
		}
		v.Work.Moved++
		v.markUnplaced(c)
	})
}
