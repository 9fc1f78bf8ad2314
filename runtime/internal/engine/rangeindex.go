package engine

// A range index serves a join on < or >. It is an index whose rows are in a tree, sorted by the columns that must be
// equal and then by the column that is limited. With a limit on a second column it is an interval tree, which finds
// the k periods that hold a time in O((k + 1) log n).
//
// Many a range index is seldom searched: the sales that are joined to a few price bands need theirs only when a band
// changes. So the tree is built only once scans have cost as much as sorting will, and it is dropped again when many
// rows change with no search between them.

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A rangeTree is the tree of a range index.
type rangeTree struct {
	*tree
	isCurrent bool // Otherwise the tree is empty, and searches scan the table.
	scans     int  // since it was last current
	edits     int  // since the last search
}

// scansPerSort is about how many passes over a table cost as much as sorting it.
const scansPerSort = 8

func (t *rangeTree) Clear() {
	t.clear()
	t.isCurrent, t.scans = false, 0
}

// takesEdit reports whether the tree is to follow a row that comes or goes.
func (t *rangeTree) takesEdit() bool {
	if t.edits++; t.isCurrent && t.edits > t.size/scansPerSort+16 {
		t.Clear()
	}
	return t.isCurrent
}

func (t *rangeTree) Link(r Row) {
	if t.takesEdit() {
		t.link(r)
	}
}

func (t *rangeTree) Unlink(r Row) {
	if t.takesEdit() {
		t.unlink(r)
	}
}

// find visits the rows of a span, in all versions.
func (t *rangeTree) find(s *span, visit func(Row) bool) {
	if t.edits = 0; !t.isCurrent && t.scans == scansPerSort {
		t.fill(inUse)
		t.isCurrent = true
	}
	if t.isCurrent {
		s.walk(visit)
		return
	}
	t.scans++
	t.table.engine.Work.Rows += t.table.Used
	for r, flags := range t.table.Flags {
		if flags&inUse != 0 && s.holds(Row(r)) {
			visit(Row(r))
		}
	}
}

// rangeIndex returns the index for a step that has limits. It may not be built yet.
func (t *relation) rangeIndex(step *plan.Step) *index {
	sorted := newTree(t, columnsOf(step.Probe), plan.SortKey{Column: step.Limits[0].Column})
	if last := step.Limits[len(step.Limits)-1]; last.Column != step.Limits[0].Column {
		sorted.rival = rivalOrder(t, last)
	}
	for _, x := range t.Indexes {
		if other, ok := x.Sorted.(*rangeTree); ok && other.sortsLike(sorted) {
			return x
		}
	}
	return t.AddOrder(&rangeTree{tree: sorted})
}

func (t *tree) sortsLike(other *tree) bool {
	return slices.Equal(t.keys, other.keys) && (t.rival == nil) == (other.rival == nil) &&
		(t.rival == nil || t.rival.keys[0] == other.rival.keys[0])
}

// search compiles a Match that has limits.
func (m *matcher) search(step *plan.Step, version *flag, test wordFunc, next func()) func() {
	x, e := m.table.rangeIndex(step), m.engine
	sorted := x.Sorted.(*rangeTree)
	s, group := newSpan(sorted.tree, len(step.Probe), step.Limits), make([]value.Word, len(step.Probe))
	var found []Row // The rows are collected first, because a fixpoint adds to the tree while it reads it.
	collect := func(r Row) bool {
		if m.table.Flags[r]&*version != 0 {
			found = append(found, r)
		}
		return true
	}
	return func() {
		if !x.Built || e.temporary != nil {
			e.use(x)
		}
		if v := m.table.virtual; v != nil {
			v.store() // Fetching all its rows for one search would cost as much.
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
		sorted.find(s, collect)
		for i := 0; i < len(found) && !m.stopped; i++ {
			if m.load(found[i]); (!m.checks || m.accepts(found[i])) && (test == nil || test() == value.True) {
				next()
			}
		}
		found = table.Emptied(found)
	}
}
