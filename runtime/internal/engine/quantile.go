package engine

import (
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A quantile keeps each group's terms in a counted tree, and answers for each fraction that is asked of the group.
// A changed term costs O(log n) for each of its group's fractions, and so does a new fraction.
type quantile struct {
	stage
	bounds    *relation
	terms     *span
	totals    *totals
	fractions *span
}

func newQuantile(e *Engine, n *node) *quantile {
	q, group := &quantile{stage: e.stage(n), bounds: e.relation(n.Bounds)}, leadingColumns(n.Group)
	q.terms = newSpan(newTree(q.from, group, plan.SortKey{Column: n.Group}), n.Group, nil)
	q.totals = newTotals(q.terms.tree, noTerm)
	q.fractions = newSpan(newTree(q.bounds, group), n.Group, nil)
	return q
}

func (q *quantile) reset() {
	q.totals.reset()
	q.fractions.clear()
}

func (q *quantile) update(fresh bool) {
	refilled := q.terms.follow(fresh)
	q.fractions.follow(fresh)
	for _, c := range q.bounds.Changes {
		if c.New == NoRow {
			q.out.Delete(q.bounds.Row(c.Old))
		}
	}
	if !refilled {
		q.terms.eachChangedGroup(false, func(group []value.Word) {
			q.fractions.setGroup(group)
			q.fractions.walk(q.answer)
		})
	}
	for _, c := range q.bounds.News(refilled) {
		if c.New != NoRow {
			q.answer(c.New)
		}
	}
}

// eachChangedGroup visits once each group in which a row came or went.
func (s *span) eachChangedGroup(fresh bool, visit func(group []value.Word)) {
	changed := s.changedRows(fresh)
	for i, r := range changed {
		if !s.sharesGroupWithNext(changed, i, s.groupKeys) {
			visit(s.table.Row(r)[:s.groupKeys])
		}
	}
}

// answer writes the result for one row of the bounds. It returns true, so that a walk goes on.
func (q *quantile) answer(at Row) bool {
	key := q.row[:copy(q.row, q.bounds.Row(at))]
	q.terms.setGroup(key)
	if q.row[len(key)] = q.interpolate(q.terms.cover(), key[q.Group].Float()); q.row[len(key)] == absent {
		q.out.Delete(key)
	} else {
		q.out.Put(q.row)
	}
	return true
}

func (q *quantile) interpolate(pieces []piece, fraction float64) value.Word {
	var count int64
	for _, p := range pieces {
		count += q.totals.count(p)
	}
	if isFraction := fraction >= 0 && fraction <= 1; count == 0 || !isFraction { // Absence is a NaN, which is no fraction.
		return absent
	}
	term := func(position int64) float64 { return q.from.Row(q.totals.nth(pieces, position))[q.Group].Float() }
	// The conversions forbid fused operations, which some processors would round differently.
	position := float64(fraction * float64(count-1))
	low, part := term(int64(position)), position-float64(int64(position))
	if part == 0 {
		return value.FloatWord(low)
	}
	high := term(int64(position) + 1)
	if result := value.FloatWord(low + float64((high-low)*part)); result != absent {
		return result
	}
	return value.FloatWord(float64(low*(1-part)) + float64(high*part)) // The distance between the two overflowed.
}

func (q *quantile) premises(row []value.Word, limit int) []Premise {
	q.terms.setGroup(row)
	return q.terms.premises(limit)
}
