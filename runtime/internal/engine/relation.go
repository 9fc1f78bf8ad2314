package engine

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A relation is a table together with its place among the operators.
type relation struct {
	table.Table
	types   []value.Type
	engine  *Engine
	node    *node // nil for an input
	readers []*node
	public  Table

	written  bool // in Engine.written
	retained int  // the reasons to maintain it that do not come from another table
	watchers int  // those of them that read its rows

	version     uint32 // counts the rounds in which it has changed
	generation  uint32 // counts the times that it has changed by too much for its annotations to follow
	annotations []*annotation
	columns     *columns // what batches have computed from its rows, if anything
	virtual     *virtual // set while it is a view that keeps no rows of its own
	// replaced says that it has changed in this round by too many rows to list. Its readers must read it all again.
	replaced bool
	// skipped is the number of rows that a cutoff has left out before its first one.
	skipped int
}

// Short names for what nearly every line of an operator mentions.
type (
	store = table.Store
	index = table.Index
	flag  = table.Flag
)

const (
	inUse     = table.InUse
	now       = table.Now
	before    = table.Before
	committed = table.Committed
	touched   = table.Touched
	suspect   = table.Suspect
)

// clear empties all three versions, with no change for anyone to see, and forgets what was computed from them.
func (t *relation) clear() {
	t.Clear()
	t.columns, t.virtual = nil, nil
	t.version++
	t.generation++
}

// coveringWord returns side, a slice with an item for each interned string, made long enough to hold the item for w.
func coveringWord[T any](side []T, w value.Word) []T {
	return append(side, make([]T, max(0, int(w)+1-len(side)))...)
}
