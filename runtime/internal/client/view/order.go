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

// sorter links new and moved copies to their siblings, and tells the placer which must be placed.
type sorter struct {
	*tree
	engine *engine.Engine
	placer *placer
	work   *Work

	// These describe the change of the block that is being sorted.
	removed, added       []engine.Row
	departures, arrivals []ranked
	moves                movePlanner
}

// addCopies records the new copies, and links them and the moved ones to their siblings.
func (s *sorter) addCopies(changed []*block) {
	// A slot's list lives with its parent, which may be new too and belong to any block.
	for _, b := range changed {
		table := s.engine.Table(b.Copies)
		for _, change := range b.changes {
			if change.Old == engine.NoRow {
				s.admit(b, table.Row(change.New))
			}
		}
	}
	for _, b := range changed {
		if len(b.Order) > 0 {
			s.linkInOrder(b)
		} else {
			s.linkAlone(b)
		}
		b.changes = nil
	}
}

func (s *sorter) linkAlone(b *block) {
	table := s.engine.Table(b.Copies)
	for _, change := range b.changes {
		if change.Old == engine.NoRow {
			c := copyOf(table.Row(change.New))
			s.link(c, noCopy)
			s.placer.markUnplaced(c)
		}
	}
}

func (s *sorter) linkInOrder(b *block) {
	rekeyed := s.splitChanges(b)
	if rekeyed {
		s.departures = s.ranks(b, s.removed, s.departures[:0])
	}
	b.order.Update(s.removed, s.added)
	s.arrivals = s.ranks(b, s.added, s.arrivals[:0])
	for _, arrival := range s.arrivals {
		if s.is(arrival.copy(), built) {
			s.unlink(arrival.copy())
		}
	}
	for i, arrival := range s.arrivals {
		c := arrival.copy()
		s.link(c, s.siblingBefore(b, i))
		if !s.is(c, built) {
			s.placer.markUnplaced(c)
		}
	}
	if rekeyed {
		s.markMoves(b)
	}
}

// splitChanges sorts the block's changes into rows to remove and to add, and reports whether any sort key changed.
func (s *sorter) splitChanges(b *block) (rekeyed bool) {
	if b.order == nil {
		b.order = engine.NewOrdered(s.engine.Table(b.Copies), plan.ParentColumn, 1, b.Order)
	}
	s.removed, s.added = s.removed[:0], s.added[:0]
	for _, change := range b.changes {
		switch {
		case change.Old == engine.NoRow:
			s.added = append(s.added, change.New)
		case change.New == engine.NoRow:
			s.removed = append(s.removed, change.Old)
		case b.order.SameKey(change.Old, change.New):
			b.order.Swap(change.Old, change.New)
		default:
			s.removed, s.added = append(s.removed, change.Old), append(s.added, change.New)
			rekeyed = true
		}
	}
	return rekeyed
}

// ranks appends the ranks of rows that are in the block's set, in rising order.
func (s *sorter) ranks(b *block, rows []engine.Row, ranks []ranked) []ranked {
	table := s.engine.Table(b.Copies)
	if len(rows)*scanShare <= b.order.Len() {
		for _, row := range rows {
			ranks = append(ranks, rank(b.order.Rank(row), copyOf(table.Row(row))))
		}
		slices.Sort(ranks)
		return ranks
	}
	for _, row := range rows {
		s.copies[copyOf(table.Row(row))].flags |= sought
	}
	position := 0
	for row := range b.order.Between(0, b.order.Len()) {
		if c := copyOf(table.Row(row)); s.is(c, sought) {
			s.copies[c].flags &^= sought
			ranks = append(ranks, rank(position, c))
		}
		position++
	}
	return ranks
}

func (s *sorter) copyAt(b *block, position int) copyID {
	return copyOf(s.engine.Table(b.Copies).Row(b.order.At(position)))
}

// siblingBefore gives the copy that the ith arrival follows in its slot.
func (s *sorter) siblingBefore(b *block, i int) copyID {
	arrivals := s.arrivals
	var prev copyID
	switch position := arrivals[i].position(); {
	case position == 0:
		return noCopy
	case i > 0 && arrivals[i-1].position() == position-1:
		prev = arrivals[i-1].copy()
	default:
		prev = s.copyAt(b, position-1)
	}
	if s.copies[prev].parent != s.copies[arrivals[i].copy()].parent {
		return noCopy
	}
	return prev
}

// markMoves marks the fewest copies whose moving gives the new order.
func (s *sorter) markMoves(b *block) {
	s.moves.plan(s.departures, s.arrivals, b.order.Len(), func(position int, c copyID) {
		if c == noCopy {
			c = s.copyAt(b, position)
		}
		s.work.Moved++
		s.placer.markUnplaced(c)
	})
}
