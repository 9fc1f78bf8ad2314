package engine

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A running operator folds the terms that lie in each of many ranges: a running total, a rank, the previous row.
//
// The terms are in a tree by key, so one range costs O(log n) however many it holds. The ranges are in a tree by the
// end that they all have, so a changed term finds the ranges that hold it. Each of those is folded again once in a
// round. Where ranges have just one end, they nest, and those whose result cannot have changed are passed over.
type running struct {
	stage
	bounds *relation
	terms  *span
	totals *totals // nil when the first term is wanted
	ranges *span
}

func newRunning(e *Engine, n *node) *running {
	r := &running{stage: e.stage(n), bounds: e.relation(n.Bounds)}
	group, end := leadingColumns(n.Group), n.Limits[0]
	terms := newTree(r.from, group, plan.SortKey{Column: end.Column, Desc: !end.Upper})
	switch n.Fold {
	case plan.Count:
		r.totals = newTotals(terms, noTerm)
	case plan.Least:
		terms.rival = &collation{r.from, n.Order}
	default:
		r.totals = newTotals(terms, n.Group+1)
	}
	r.terms = newSpan(terms, n.Group, n.Limits)

	// These limits pick the ranges whose end reaches one key but not the next, and whose start is not beyond the first.
	ranges := newTree(r.bounds, group, plan.SortKey{Column: end.Register, Desc: !end.Upper})
	limits := []plan.Limit{
		{Column: end.Register, Upper: !end.Upper, Strict: end.Strict},
		{Column: end.Register, Upper: end.Upper, Strict: !end.Strict},
	}
	for _, start := range n.Limits[1:] {
		limits = append(limits, plan.Limit{Column: start.Register, Upper: !start.Upper, Strict: start.Strict})
		ranges.rival = rivalOrder(r.bounds, limits[2])
	}
	r.ranges = newSpan(ranges, n.Group, limits)
	return r
}

func (r *running) reset() {
	r.terms.clear()
	r.ranges.clear()
	if r.totals != nil {
		r.totals.reset()
	}
}

func (r *running) update(fresh bool) {
	refilled := r.terms.follow(fresh)
	r.ranges.follow(fresh)
	for _, c := range r.bounds.Changes {
		if c.New == NoRow {
			r.out.Delete(r.bounds.Row(c.Old))
		}
	}
	if !refilled {
		r.revisit(r.terms.changedRows(false))
	}
	for _, c := range r.bounds.News(refilled) {
		if c.New != NoRow {
			r.fold(c.New)
		}
	}
}

// revisit folds again the old ranges that hold any of the changed terms, which are in order. A range is found from the
// last of them that its end reaches.
func (r *running) revisit(changed []Row) {
	nested := len(r.Limits) == 1
	var difference total // of the group's changed terms so far
	for i, term := range changed {
		nextKey := absent
		if r.terms.sharesGroupWithNext(changed, i, r.Group) {
			nextKey = r.from.Row(changed[i+1])[r.Group]
		}
		if r.totals != nil {
			r.totals.addRow(&difference, term, signOf(r.from, term))
		}
		if cancels := nested && r.totals != nil && difference == (total{}); !cancels {
			r.aimAtRanges(r.from.Row(term), nextKey)
			r.ranges.walk(func(at Row) bool {
				// Once a range has the first term that it had, so have the wider ones that hold no further change.
				return r.bounds.Flags[at]&before == 0 || r.fold(at) || !nested || r.totals != nil
			})
		}
		if nextKey == absent {
			difference = total{}
		}
	}
}

// signOf is 1 for a changed row that came, and -1 for one that went.
func signOf(t *relation, changed Row) int64 {
	if t.Flags[changed]&now == 0 {
		return -1
	}
	return 1
}

func (r *running) aimAtRanges(term []value.Word, nextKey value.Word) {
	r.ranges.setGroup(term)
	for i := range r.ranges.limits {
		r.ranges.setLimit(i, term[r.Group])
	}
	r.ranges.setLimit(1, nextKey)
}

// aimAtTerms makes r.terms the terms in a range. It reports false for a range with an absent end, which holds none.
func (r *running) aimAtTerms(bounds []value.Word) bool {
	r.terms.setGroup(bounds)
	for i, limit := range r.Limits {
		if bounds[limit.Register] == absent {
			return false
		}
		r.terms.setLimit(i, bounds[limit.Register])
	}
	return true
}

// fold writes the result for one range, and reports whether that differs from what it was.
func (r *running) fold(at Row) (changed bool) {
	key := r.row[:copy(r.row, r.bounds.Row(at))]
	old, found := r.out.Find(key), false
	if result := r.row[len(key):]; r.aimAtTerms(key) {
		if r.totals == nil {
			found = r.first(result)
		} else {
			found = r.total(result)
		}
	}
	if !found {
		r.out.Delete(key)
		return old != NoRow
	}
	if old != NoRow && slices.Equal(r.out.Row(old), r.row) {
		return false
	}
	r.out.Put(r.row)
	return true
}

func (r *running) first(result []value.Word) (found bool) {
	first := NoRow
	for _, p := range r.terms.cover() {
		if p.whole {
			p.row = r.terms.best[p.row]
		}
		first = r.terms.firstOf(first, p.row)
	}
	if first != NoRow {
		copy(result, r.from.Row(first)[r.Group+1:])
	}
	return first != NoRow
}

func (r *running) total(result []value.Word) (found bool) {
	var t total
	for _, p := range r.terms.cover() {
		r.totals.add(&t, p)
	}
	switch {
	case r.Fold == plan.Count:
		result[0] = value.Word(t.count)
	case r.Fold == plan.Average:
		result[0] = value.FloatWord(t.exact.rounded() / float64(t.count))
	case r.totals.isFloat:
		result[0] = value.FloatWord(t.exact.rounded())
	default:
		result[0] = t.sum
	}
	return t.count > 0
}

func (r *running) premises(row []value.Word, limit int) []Premise {
	if !r.aimAtTerms(row) {
		return nil
	}
	return r.terms.premises(limit)
}
