package engine

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// totals keeps the count and the sum of each subtree of a tree. The last column of a row says how many times it counts.
//
// An exact sum of floats is large, so only the rows of high priority have one. The subtree of any other row is small,
// and is added up when it is needed.
type totals struct {
	*tree
	term    int // the column to add up, if any
	isFloat bool
	counts  []int64      // by row
	sums    []value.Word // by row, when the terms are ints
	exact   []exactSum   // by row / highShare, when they are floats
}

// A total is the count and the sum of some terms.
type total struct {
	count int64
	sum   value.Word
	exact exactSum
}

// noTerm is the term of totals that only count.
const noTerm = -1

func newTotals(t *tree, term int) *totals {
	s := &totals{tree: t, term: term, isFloat: term != noTerm && t.table.types[term] == value.Float}
	t.totals = s
	return s
}

func (s *totals) reset() {
	s.clear()
	s.counts, s.sums, s.exact = nil, nil, nil
}

func (s *totals) times(r Row) int64 { return s.table.Row(r)[s.table.Width-1].Int() }

// count is the number of terms in a piece.
func (s *totals) count(p piece) int64 {
	switch {
	case p.row == NoRow:
		return 0
	case p.whole:
		return s.counts[p.row]
	}
	return s.times(p.row)
}

func (s *totals) summarize(r Row) {
	left, right := piece{s.children[r][0], true}, piece{s.children[r][1], true}
	s.counts = table.Covering(s.counts, r, &s.table.Store)
	s.counts[r] = s.count(left) + s.times(r) + s.count(right)
	if s.term == noTerm || s.isFloat && !isHigh(r) {
		return
	}
	var t total
	s.add(&t, left)
	s.addRow(&t, r, 1)
	s.add(&t, right)
	if s.isFloat {
		s.exact = append(s.exact, make([]exactSum, max(0, int(r/highShare)+1-len(s.exact)))...)
		s.exact[r/highShare] = t.exact
	} else {
		s.sums = table.Covering(s.sums, r, &s.table.Store)
		s.sums[r] = t.sum
	}
}

// addRow adds a row's terms to t, or with a sign of -1, takes them away.
func (s *totals) addRow(t *total, r Row, sign int64) {
	times := sign * s.times(r)
	t.count += times
	if s.isFloat {
		wide(t.exact[:]).addFloat(s.table.Row(r)[s.term], times)
	} else if s.term != noTerm {
		t.sum += s.table.Row(r)[s.term] * value.Word(times)
	}
}

func (s *totals) add(t *total, p piece) {
	switch r := p.row; {
	case r == NoRow:
	case !p.whole:
		s.addRow(t, r, 1)
	case s.isFloat && !isHigh(r):
		s.table.engine.Work.Rows++
		s.add(t, piece{s.children[r][0], true})
		s.addRow(t, r, 1)
		s.add(t, piece{s.children[r][1], true})
	default:
		if t.count += s.counts[r]; s.isFloat {
			wide(t.exact[:]).add(s.exact[r/highShare][:])
		} else if s.term != noTerm {
			t.sum += s.sums[r]
		}
	}
}

// nth returns the row that holds a position among the terms of some pieces, counting from 0.
func (s *totals) nth(pieces []piece, position int64) Row {
	for _, p := range pieces {
		s.table.engine.Work.Rows++
		switch count := s.count(p); {
		case position >= count:
			position -= count
		case p.whole:
			return s.nth([]piece{{s.children[p.row][0], true}, {p.row, false}, {s.children[p.row][1], true}}, position)
		default:
			return p.row
		}
	}
	return NoRow
}
