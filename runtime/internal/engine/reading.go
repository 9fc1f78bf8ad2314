package engine

import (
	"iter"

	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Table is a table as code outside the engine sees it: to be read, and written only through the Engine.
type Table struct {
	t *relation
}

type (
	// Row is a row's place in its table.
	Row = table.Row
	// Change is what happened to one key.
	Change = table.Change
)

// NoRow is the place of a row that is not there.
const NoRow = table.NoRow

// Table returns a table. A derived one has rows only while Retain or the page asks for them.
func (e *Engine) Table(id plan.TableID) *Table { return &e.tables[id].public }

// Len is the number of rows.
func (t *Table) Len() int { return t.t.Live }

// Row returns a row's words, without copying them.
func (t *Table) Row(r Row) []value.Word { return t.t.Row(r) }

// Find returns the row that has key now.
func (t *Table) Find(key []value.Word) Row { return t.t.FindIn(key, now) }

// FindCommitted returns the row that had key at the last commit.
func (t *Table) FindCommitted(key []value.Word) Row { return t.t.FindIn(key, committed) }

// All yields the rows in no meaningful order.
func (t *Table) All() iter.Seq[Row] { return t.t.All() }

// Sorted returns the rows by key.
func (t *Table) Sorted() []Row { return t.t.sortedBy(t.keyOrder()) }

// Net returns the change since the last commit. It holds after Propagate, until the next write or Commit.
func (t *Table) Net() []Change { return t.t.Net() }

// Committed returns the rows as they were at the last commit. It holds even when a panic has cut a round short.
func (t *Table) Committed() []Row { return t.t.CommittedRows() }

// SortByKey sorts some of the table's rows, old ones included.
func (t *Table) SortByKey(rows []Row) { t.t.sortRows(rows, t.keyOrder()) }

func (t *Table) keyOrder() []plan.SortKey {
	order := make([]plan.SortKey, t.t.Keys)
	for i := range order {
		order[i].Column = i
	}
	return order
}
