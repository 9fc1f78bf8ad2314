package engine

// A range index serves a join on < or >. It is an index whose rows are in a tree, sorted by the columns that must be
// equal and then by the column that is limited. With a limit on a second column it is an interval tree, which finds
// the k periods that hold a time in O((k + 1) log n).

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// rangeIndex returns the index for a step that has limits. It may not be built yet.
func (t *Table) rangeIndex(step *plan.Step) *index {
	sorted := newTree(t, columnsOf(step.Probe), plan.SortKey{Column: step.Limits[0].Column})
	if last := step.Limits[len(step.Limits)-1]; last.Column != step.Limits[0].Column {
		sorted.rival = rivalOrder(t, last)
	}
	for _, x := range t.indexes {
		if x.sorted != nil && x.sorted.sortsLike(sorted) {
			return x
		}
	}
	x := &index{table: t, sorted: sorted}
	t.indexes = append(t.indexes, x)
	return x
}

func (t *tree) sortsLike(other *tree) bool {
	return slices.Equal(t.keys, other.keys) && (t.rival == nil) == (other.rival == nil) &&
		(t.rival == nil || t.rival.keys[0] == other.rival.keys[0])
}

// search compiles a Match that has limits.
func (m *matcher) search(step *plan.Step, version *flag, test wordFunc, next func()) func() {
	x, e := m.table.rangeIndex(step), m.engine
	s, group := newSpan(x.sorted, len(step.Probe), step.Limits), make([]value.Word, len(step.Probe))
	var found []Row // The rows are collected first, because a fixpoint adds to the tree while it reads it.
	collect := func(r Row) bool {
		if m.table.flags[r]&*version != 0 {
			found = append(found, r)
		}
		return true
	}
	return func() {
		if !x.built || e.borrowed != nil {
			e.use(x)
		}
		if v := m.table.virtual; v != nil {
			v.fetchGroup(nil, nil)
		}
		for i, cell := range step.Probe {
			group[i] = m.registers[cell.Register]
		}
		s.setGroup(group)
		for i, limit := range step.Limits {
			if m.registers[limit.Register] == absent {
				return
			}
			s.setLimit(i, m.registers[limit.Register])
		}
		s.walk(collect)
		for i := 0; i < len(found) && !m.stopped; i++ {
			if m.load(found[i]); (!m.checks || m.accepts(found[i])) && (test == nil || test() == value.True) {
				next()
			}
		}
		found = emptied(found)
	}
}
