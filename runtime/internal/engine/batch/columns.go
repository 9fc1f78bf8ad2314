// Package batch evaluates expressions over many rows of one table at a time.
//
// The engine turns a rule into expressions over the columns of its largest table, with the present value of every state
// written in as a constant. Equal expressions are one object, and an object keeps what it has computed. So rules share
// their work, and when one filter changes, only that filter is a new expression and has to be tested.
//
// A column with few different values is dictionary-encoded, and whatever depends on that column alone is computed once
// for each value. That covers a function of a string, a lookup in a small table, and a test on the row that it finds.
//
// Nothing here writes a table, or knows of operators. All that is kept can be dropped and computed again.
package batch

import (
	"encoding/binary"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Table is what batches read of a table.
type Table interface {
	// Cells returns the rows, one after the other. A row keeps its number and its words for as long as it is there.
	Cells() (words []value.Word, width int)
	// Version tells this table, with the rows that it has now, from every other.
	Version() uint64
	// FindAll takes a slice for each key column, and gives the number of each row, or absence.
	FindAll(keys [][]value.Word, rows []value.Word)
}

// Env is what batches need from the engine.
type Env struct {
	Strings *value.Strings
	Size    int  // the most rows in one batch; a multiple of 64
	Work    *int // counts the rows that are read
	// Word and Text compile an expression that has no loop of its own here, to be run for one row at a time.
	Word func(x *plan.Expr, registers []value.Word) func() value.Word
	Text func(x *plan.Expr, registers []value.Word) func() (text string, present bool)

	truth *[maxCodes]byte // room for a test's result for each code, large enough to need no bounds check
}

// Columns holds the expressions over one table, and what they have computed.
type Columns struct {
	env   *Env
	table Table
	live  Bitmap
	count int // of live rows
	room  int // the rows to allocate for, so that a growing table seldom moves its columns

	byIdentity map[string]*Expr
	exprs      []*Expr // each after its arguments
	made       int     // numbers the expressions
	used       []*Expr // since the last call of Finish
	turnover   int     // rows that have arrived since the expressions were last dropped
	identity   []byte
	rows       []int32
	pool       []Bitmap
	lent       int // how many of the pool are in use
}

// NewColumns returns an empty cache. Refresh must be called before it is used.
func NewColumns(env *Env, table Table) *Columns {
	return &Columns{env: env, table: table, byIdentity: map[string]*Expr{}, rows: make([]int32, env.Size+64)}
}

// Refresh takes in the table's present rows, and those whose numbers have been given to new rows since the last call.
func (c *Columns) Refresh(live, arrived Bitmap, room int) {
	c.live, c.count, c.room = live, live.Count(), (room+255)&^255
	if c.turnover += arrived.Count(); 2*c.turnover > c.count {
		// Dictionaries and search texts never shrink, so they start again once most of their rows may be gone.
		c.exprs, c.turnover = nil, 0
		clear(c.byIdentity)
	}
	for _, e := range c.exprs {
		e.known.forget(arrived)
		e.tested.forget(arrived)
		e.totals = nil
	}
}

// Finish ends the life of the bitmaps that have been made since it was last called, and returns the expressions that have
// been asked for.
func (c *Columns) Finish() []*Expr {
	used := c.used
	c.used, c.lent = make([]*Expr, 0, len(used)), 0
	return used
}

// intern returns the one expression that is like e.
func (c *Columns) intern(e Expr, args ...*Expr) *Expr {
	id := c.identity[:0]
	id = append(id, byte(e.kind), byte(e.op), byte(e.typ), byte(value.BoolWord(e.volatile)), byte(len(args)))
	id = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(id, e.number), e.upper)
	for _, arg := range args {
		id = binary.LittleEndian.AppendUint32(id, uint32(arg.serial))
	}
	id = append(id, e.name...)
	c.identity = id
	found := c.byIdentity[string(c.identity)]
	if found == nil {
		found = c.add(e, args)
	}
	c.used = append(c.used, found)
	return found
}

func (c *Columns) add(like Expr, args []*Expr) *Expr {
	e := new(Expr)
	*e = like
	c.made++
	e.columns, e.serial, e.identity, e.args = c, c.made, string(c.identity), append(e.args, args...)
	for _, arg := range args {
		e.volatile = e.volatile || arg.volatile
	}
	if e.kind < encoding {
		e.domain = sharedDomain(args)
	}
	c.byIdentity[e.identity], c.exprs = e, append(c.exprs, e)
	return e
}

// Keep spares some expressions, and those that they rest on, from the next Evict.
func Keep(exprs []*Expr) {
	for _, e := range exprs {
		if !e.marked {
			e.marked = true
			Keep(e.args)
		}
	}
}

// Evict drops the expressions that nothing keeps and that are unlikely to be asked for again: those that hold an old
// value of a state, or look into an old version of a table.
func (c *Columns) Evict() {
	for _, e := range c.exprs {
		if t := e.texts; t != nil && t.previous != nil && e.marked {
			Keep([]*Expr{t.previous})
		} else if t != nil {
			t.previous = nil
		}
	}
	kept := c.exprs[:0]
	for _, e := range c.exprs {
		e.evicted = !e.marked && (e.volatile || e.kind == find && e.number != e.table.Version() || c.byIdentity[e.identity] != e)
		for _, arg := range e.args {
			e.evicted = e.evicted || arg.evicted
		}
		if e.marked = false; !e.evicted {
			kept = append(kept, e)
		} else if c.byIdentity[e.identity] == e {
			delete(c.byIdentity, e.identity)
		}
	}
	clear(c.exprs[len(kept):])
	c.exprs, c.used, c.lent = kept, nil, 0
}

// MarkStrings keeps, through a sweep, every string that an expression holds.
func (c *Columns) MarkStrings() {
	for _, e := range c.exprs {
		if e.typ != value.String {
			continue
		}
		c.env.Strings.Mark(e.word)
		for _, w := range e.byCode {
			c.env.Strings.Mark(w)
		}
		for _, w := range e.byRow {
			c.env.Strings.Mark(w)
		}
	}
}

// sized returns list with an item for each row number.
func sized[T any](c *Columns, list []T) []T {
	n := 64 * len(c.live)
	if n > cap(list) {
		list = append(make([]T, 0, max(n, c.room)), list...)
	}
	return list[:n]
}
