package engine

// An annotation is a table that a rule looks up by the key of its base, such as the edits or the stars of single rows.
// A change to any other table that is looked up makes new expressions, which are computed afresh for all rows. A change to
// an annotation names the rows of the base that it bears on, so only those are computed again.

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/engine/batch"
	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// An annotation is a batch.Table whose version outlasts small changes.
type annotation struct {
	*relation
	base    *relation
	columns []int // its column for each key column of the base
}

func (a *annotation) Version() uint64 { return 1<<63 | uint64(a.ID)<<32 | uint64(a.generation) }

// annotating returns t as an annotation of base, if key includes the key of the base's row. Otherwise it returns nil.
func (t *relation) annotating(base *relation, key []*batch.Expr) *annotation {
	columns := make([]int, base.Keys)
	for i := range columns {
		if columns[i] = slices.IndexFunc(key, func(e *batch.Expr) bool { return e.IsColumn(i) }); columns[i] < 0 {
			return nil
		}
	}
	for _, a := range t.annotations {
		if a.base == base && slices.Equal(a.columns, columns) {
			return a
		}
	}
	t.annotations = append(t.annotations, &annotation{t, base, columns})
	return t.annotations[len(t.annotations)-1]
}

// markAnnotated has batches take the rows that this round's changes bear on as new.
func (t *relation) markAnnotated() {
	for _, a := range t.annotations {
		if a.base.columns == nil {
			continue
		}
		if len(t.Changes) > 1+a.base.Live/batchSpeed {
			t.generation++
			return
		}
		a.base.version++
		key := make([]value.Word, len(a.columns))
		for _, c := range t.Changes {
			for i, column := range a.columns {
				key[i] = t.Row(c.Latest())[column]
			}
			// A rollback can bring an old version of the row back, with whatever was computed for it.
			for _, version := range [...]flag{now, before, committed} {
				if r := a.base.FindIn(key, version); r != NoRow {
					a.base.Flags[r] |= table.Arrived
				}
			}
		}
	}
}
