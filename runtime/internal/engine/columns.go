package engine

// The engine's side of package batch: its settings, and the cache of columns that a large table has.

import (
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/rowan-ui/rowan/runtime/internal/engine/batch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Tuning lets a test take the choice between rows and batches out of the engine's hands.
type Tuning struct {
	// InBatches, unless it is nil, is asked each time that a rule could go either way.
	InBatches func() bool
	// BatchSize, unless it is 0, is the rows in a batch: a multiple of 64. Other sizes and margins shrink with it.
	BatchSize int
}

// Tune applies to all that is computed from now on. It must come before the first batch.
func (e *Engine) Tune(t Tuning) {
	if e.inBatches = t.InBatches; t.InBatches != nil {
		e.largeTable = 0
	}
	if t.BatchSize > 0 {
		e.env.Size = t.BatchSize
	}
}

const (
	batchSize  = 1024
	largeTable = 2048 // below this many rows, setting a batch up costs more than it saves
)

// batches is the engine's state for running rules in batches.
type batches struct {
	env        batch.Env
	largeTable int
	inBatches  func() bool

	queried     []*rule  // those that have the result of a query to remember
	hasQueried  bool     // since the last commit
	transient   []*Table // virtual or replaced tables with something to forget at the end of the round
	storesViews bool
}

func (e *Engine) startBatches() {
	e.largeTable = largeTable
	e.env = batch.Env{
		Strings: e.Strings, Size: batchSize, Work: &e.Work.Rows,
		Word: func(x *plan.Expr, registers []value.Word) func() value.Word {
			return (&rule{engine: e, registers: registers}).word(x)
		},
		Text: func(x *plan.Expr, registers []value.Word) func() (string, bool) {
			return (&rule{engine: e, registers: registers, internsNothing: true}).text(x)
		},
	}
}

type columns struct {
	*batch.Columns
	version uint32 // of the table, when it was last refreshed
}

// freshColumns returns the cache of a table that stores its rows.
func (t *Table) freshColumns() *batch.Columns {
	t.engine.hasQueried = true
	if t.columns == nil {
		t.columns = &columns{Columns: batch.NewColumns(&t.engine.env, t)}
	} else if t.columns.version == t.version {
		return t.columns.Columns
	}
	live, arrivals := batch.NewBitmap(len(t.flags)), batch.NewBitmap(len(t.flags))
	flags := unsafe.Slice((*byte)(unsafe.SliceData(t.flags)), len(t.flags))
	for at := 0; at < len(flags); at += 8 {
		var eight uint64
		if at+8 <= len(flags) {
			eight = binary.LittleEndian.Uint64(flags[at:])
		} else {
			for i, f := range flags[at:] {
				eight |= uint64(f) << (8 * i)
			}
		}
		live[at/64] |= flagBits(eight/uint64(now)) << (at & 63)
		if found := flagBits(eight / uint64(arrived)); found != 0 {
			arrivals[at/64] |= found << (at & 63)
			for r := at; r < min(at+8, len(flags)); r++ {
				t.flags[r] &^= arrived
			}
		}
	}
	t.engine.Work.Rows += len(flags) / 8
	t.columns.version = t.version
	t.columns.Refresh(live, arrivals, cap(t.flags))
	return t.columns.Columns
}

// flagBits gathers the lowest bit of each of eight bytes into one byte.
func flagBits(eight uint64) uint64 { return eight & 0x0101010101010101 * 0x0102040810204080 >> 56 }

// Words implements batch.Table.
func (t *Table) Words() (words []value.Word, width int) { return t.words, t.width }

// Version implements batch.Table.
func (t *Table) Version() uint64 { return uint64(t.id)<<32 | uint64(t.version) }

// FindAll implements batch.Table.
func (t *Table) FindAll(keys [][]value.Word, rows []value.Word) {
	key := make([]value.Word, len(keys))
	for i := range rows {
		for column, words := range keys {
			key[column] = words[i]
		}
		if rows[i] = absent; *t.bucket(key) != NoRow {
			if r := t.find(key, now); r != NoRow {
				rows[i] = value.Word(r)
			}
		}
	}
}

// isUnique reports whether no two of the table's present rows are in one group.
func (x *index) isUnique() bool {
	for i := 0; i < len(x.heads) && x.groups < x.table.used; i++ {
		if r := x.present(x.heads[i]); r != NoRow && x.present(x.links[r].next) != NoRow {
			return false
		}
	}
	return true
}

// present returns the first row of a group, from r on, that is in the table now.
func (x *index) present(r Row) Row {
	for r != NoRow && x.table.flags[r]&now == 0 {
		r = x.links[r].next
	}
	return r
}

// Words implements batch.Table, for an index in which no two rows agree.
func (x *index) Words() (words []value.Word, width int) { return x.table.Words() }

// Version implements batch.Table.
func (x *index) Version() uint64 {
	return x.table.Version() | uint64(1+slices.Index(x.table.indexes, x))<<56
}

// FindAll implements batch.Table.
func (x *index) FindAll(keys [][]value.Word, rows []value.Word) {
	for i := range rows {
		for column, words := range keys {
			x.keyScratch[column] = words[i]
		}
		rows[i] = absent
		if r := x.present(x.first(x.keyScratch)); r != NoRow {
			rows[i] = value.Word(r)
		}
	}
}

// evictColumns drops what no maintained rule has a use for, from the caches of all tables.
func (e *Engine) evictColumns() {
	if !e.hasQueried {
		return
	}
	e.hasQueried = false
	inUse, kept := make([]bool, len(e.tables)), e.queried[:0]
	for _, r := range e.queried {
		if q := r.bulk.last; r.node.active {
			batch.Keep(q.used)
			inUse[q.base.id], kept = true, append(kept, r)
		} else {
			r.bulk.last, r.bulk.spare = nil, nil
		}
	}
	e.queried = kept
	for i := range e.tables {
		if t := &e.tables[i]; !inUse[i] {
			t.columns = nil
		} else if t.columns != nil {
			t.columns.Evict()
		}
	}
}
