package engine

// The engine's side of package batch: its settings, and the cache of columns that a large table has.

import (
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/rowan-ui/rowan/runtime/internal/engine/batch"
	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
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

	queried     []*rule     // those that have the result of a query to remember
	hasQueried  bool        // since the last commit
	transient   []*relation // virtual or replaced tables with something to forget at the end of the round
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
func (t *relation) freshColumns() *batch.Columns {
	t.engine.hasQueried = true
	if t.columns == nil {
		t.columns = &columns{Columns: batch.NewColumns(&t.engine.env, t)}
	} else if t.columns.version == t.version {
		return t.columns.Columns
	}
	live, arrivals := batch.NewBitmap(len(t.Flags)), batch.NewBitmap(len(t.Flags))
	flags := unsafe.Slice((*byte)(unsafe.SliceData(t.Flags)), len(t.Flags))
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
		if found := flagBits(eight / uint64(table.Arrived)); found != 0 {
			arrivals[at/64] |= found << (at & 63)
			for r := at; r < min(at+8, len(flags)); r++ {
				t.Flags[r] &^= table.Arrived
			}
		}
	}
	t.engine.Work.Rows += len(flags) / 8
	t.columns.version = t.version
	t.columns.Refresh(live, arrivals, cap(t.Flags))
	return t.columns.Columns
}

// flagBits gathers the lowest bit of each of eight bytes into one byte.
func flagBits(eight uint64) uint64 { return eight & 0x0101010101010101 * 0x0102040810204080 >> 56 }

// Cells implements batch.Table.
func (t *relation) Cells() (words []value.Word, width int) { return t.Words, t.Width }

// Version implements batch.Table.
func (t *relation) Version() uint64 { return uint64(t.ID)<<32 | uint64(t.version) }

// FindAll implements batch.Table.
func (t *relation) FindAll(keys [][]value.Word, rows []value.Word) {
	findAll(keys, rows, t.Find)
}

func findAll(keys [][]value.Word, rows []value.Word, find func(key []value.Word) Row) {
	key := make([]value.Word, len(keys))
	for i := range rows {
		for column, words := range keys {
			key[column] = words[i]
		}
		rows[i] = absent
		if r := find(key); r != NoRow {
			rows[i] = value.Word(r)
		}
	}
}

// A uniqueIndex is a batch.Table whose rows are found by an index in which no two of them agree.
type uniqueIndex struct {
	*relation
	index *index
}

func (u uniqueIndex) Version() uint64 {
	return u.relation.Version() | uint64(1+slices.Index(u.Indexes, u.index))<<56
}

func (u uniqueIndex) FindAll(keys [][]value.Word, rows []value.Word) {
	findAll(keys, rows, u.index.FirstPresent)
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
			inUse[q.base.ID], kept = true, append(kept, r)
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
