package random

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// compareWith adds one or two inequalities between variables that q's atoms bound and some of others. They make running
// totals, ranks and joins with periods, which plain conditions seldom happen to do.
func (q *query) compareWith(own, others []field) (key field, ok bool) {
	hasPeer := func(f field) bool {
		return slices.ContainsFunc(others, func(other field) bool { return other.kind == f.kind })
	}
	if key, ok = some(q.dice, own, func(f field) bool { return f.kind != value.Bool && f.kind != parameterType && hasPeer(f) }); !ok {
		return key, false
	}
	isPeer := func(f field) bool { return f.kind == key.kind }
	bound, _ := some(q.dice, others, isPeer)
	directions := pick(q.dice, "<>", "><")
	q.add(q.inequality(key, directions[:1], bound))
	if q.chance(40) {
		second := key
		if q.chance(40) {
			second, _ = some(q.dice, own, isPeer)
		}
		if q.chance(40) {
			bound, _ = some(q.dice, others, isPeer)
		}
		q.add(q.inequality(second, pick(q.dice, directions[1:], directions[1:], directions[1:], directions[:1]), bound))
	}
	return key, true
}

func (q *query) inequality(left field, direction string, right field) string {
	return q.mayShift(left, 10) + " " + direction + pick(q.dice, " ", "= ") + q.mayShift(right, 35)
}

func (q *query) mayShift(f field, percent int) string {
	if f.kind != value.Int && f.kind != value.Float && f.kind != value.Time || !q.chance(percent) {
		return f.name
	}
	return f.name + pick(q.dice, " + 1", " - 1", " + 2", " - 2")
}

// rangeJoin writes an atom, and joins it by inequalities with the variables that were there before it.
func (q *query) rangeJoin() string {
	others, matched := q.scope.variables, len(q.matched)
	q.add(q.atom(q.anyRelation()))
	q.compareWith(q.matched[matched:], others)
	last := q.clauses[len(q.clauses)-1]
	q.clauses = q.clauses[:len(q.clauses)-1]
	return last
}

// mayRange ties q, by chance, to the variables around it by inequalities. It may then keep only the nearest row.
func (q *query) mayRange(percent int) {
	if !q.chance(percent) {
		return
	}
	if key, ok := q.compareWith(q.matched, q.outer.variables); ok && q.chance(15) {
		q.tail, q.limited = " order by "+key.name+pick(q.dice, "", " desc")+" limit 1", true
	}
}
