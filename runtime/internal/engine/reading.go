package engine

import "github.com/rowan-ui/rowan/runtime/internal/model/plan"

// Committed returns the rows as they were at the last commit, in no meaningful order. It reads only their flags, so it
// holds even when a panic has cut a round short.
func (t *Table) Committed() (rows []Row) {
	for r, flags := range t.flags {
		if flags&committed != 0 {
			rows = append(rows, Row(r))
		}
	}
	return rows
}

// SortByKey sorts some of the table's rows, old ones included.
func (t *Table) SortByKey(rows []Row) { t.sortRows(rows, t.keyOrder()) }

func (t *Table) keyOrder() []plan.SortKey {
	order := make([]plan.SortKey, t.keys)
	for i := range order {
		order[i].Column = i
	}
	return order
}
