package batch

import (
	"math"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const absent = value.Absent

type kind uint8

// The kinds before encoding are computed from their arguments alone, so they can be computed for each code.
const (
	constant  kind = iota
	column         // the table's column with that number
	operation      // op, of the arguments
	same           // whether two words are equal, absence included
	find           // the row of another table that has the arguments as its key; number is that table's version
	cell           // a column of the row that its argument finds
	digest         // a word that sorts as its argument does; see order.go
	within         // whether a digest lies from number to upper
	limb           // some bits of a float as an int; see fold.go

	encoding  // a code for each different list of its arguments
	part      // an argument of an encoding, by code
	member    // the rows whose code in an encoding passes a test; name has a byte for each code
	haystack  // a copy of its argument's text, made ready to be searched
	expansion // its argument, which is known by code, written out for each row
	tally     // the totals of all rows by the codes of its first argument, for the terms that follow
	extent    // the places of the lowest and the highest bit among its argument's floats
)

// Expr has a value for each row of a table. It never changes its meaning, so two that are the same object are equal.
type Expr struct {
	kind          kind
	op            plan.Op
	typ           value.Type
	volatile      bool // it holds a state's value, so it will be replaced when that changes
	number, upper uint64
	name          string
	table         Table
	args          []*Expr

	columns         *Columns
	serial          int
	identity        string
	marked, evicted bool

	word   value.Word   // a constant's value, or what an operation on constants gave
	domain *Expr        // the encoding through which alone it depends on the row, if there is one
	byCode []value.Word // its value for each code of the domain
	keeps  bool         // it fills byRow, and is not computed again each time
	byRow  []value.Word
	known  coverage // the rows for which byRow, a dictionary, a haystack or an extent is up to date
	holds  Bitmap   // the rows for which it is true, among those in tested
	tested coverage

	membership     *Expr // the same test, as a set of codes
	membershipSize int   // the codes that there were when it was made

	dictionary *dictionary
	texts      *texts
	bits       bitRange
	totals     []groupTotal
	prefix     *string // what a digest of strings leaves out
	function   *rowFunction
	buffer     []value.Word
}

// Constant returns a value that the program has written out.
func (c *Columns) Constant(t value.Type, w value.Word) *Expr { return c.constant(t, w, false) }

// Current returns a value that was read from a table, and may be another the next time.
func (c *Columns) Current(t value.Type, w value.Word) *Expr { return c.constant(t, w, true) }

// Bool returns true or false.
func (c *Columns) Bool(b bool) *Expr { return c.Constant(value.Bool, value.BoolWord(b)) }

func (c *Columns) constant(t value.Type, w value.Word, volatile bool) *Expr {
	return c.intern(Expr{kind: constant, typ: t, number: uint64(w), word: w, volatile: volatile})
}

// Column returns a column of the table.
func (c *Columns) Column(t value.Type, number int) *Expr {
	return c.intern(Expr{kind: column, typ: t, number: uint64(number)})
}

// Value returns the value that e has for all rows, if it is a constant.
func (e *Expr) Value() (w value.Word, isConstant bool) { return e.word, e.kind == constant }

// IsColumn reports whether e is the table's column with that number.
func (e *Expr) IsColumn(number int) bool { return e.kind == column && e.number == uint64(number) }

// Type is the type of e's values.
func (e *Expr) Type() value.Type { return e.typ }

func (e *Expr) isByRow() bool { return e.kind != constant && e.domain == nil }

func (e *Expr) is(op plan.Op) bool { return e.kind == operation && e.op == op }

// makesText is true of what builds a new string, which is best not interned for every row.
func (e *Expr) makesText() bool {
	return e.typ == value.String && e.domain == nil && (e.is(plan.Concat) || e.is(plan.Function))
}

// sharedDomain returns the encoding on which all of args depend that depend on the row, if there is one.
func sharedDomain(args []*Expr) (domain *Expr) {
	for _, arg := range args {
		if arg.kind == constant {
			continue
		}
		if arg.domain == nil || domain != nil && arg.domain != domain {
			return nil
		}
		domain = arg.domain
	}
	return domain
}

// Find returns the number of the row that has keys in another table, or absence.
func (c *Columns) Find(t Table, keys []*Expr) *Expr {
	if _, encoded := c.encode(keys, smallDomain); encoded != nil {
		keys = encoded
	}
	return c.FindByRow(t, keys)
}

// FindByRow is Find with no attempt to encode the keys, for those that are known to differ in every row.
func (c *Columns) FindByRow(t Table, keys []*Expr) *Expr {
	e := c.intern(Expr{kind: find, typ: value.Int, table: t, number: t.Version()}, keys...)
	e.keeps = e.domain == nil
	return e
}

// Cell returns a column of the row that Find has found.
func (c *Columns) Cell(found *Expr, t value.Type, number int) *Expr {
	return c.intern(Expr{kind: cell, typ: t, number: uint64(number)}, found)
}

// Same compares two words as a join does, so that absence equals absence.
func (c *Columns) Same(a, b *Expr) *Expr {
	if a == b {
		return c.Bool(true)
	}
	return c.combine(Expr{kind: same, typ: value.Bool}, a, b)
}

// Test returns an operation that gives a bool.
func (c *Columns) Test(op plan.Op, args ...*Expr) *Expr { return c.Apply(op, value.Bool, "", args...) }

// Apply returns an operation of a plan, or the simpler expression that its constant arguments leave of it.
func (c *Columns) Apply(op plan.Op, t value.Type, name string, args ...*Expr) *Expr {
	if simpler := c.simplify(op, args); simpler != nil {
		return simpler
	}
	e := c.combine(Expr{kind: operation, op: op, typ: t, name: name}, args...)
	if e.isByRow() && (op == plan.Less || op == plan.LessOrEqual) {
		return c.asRange(e)
	}
	return e
}

func (c *Columns) simplify(op plan.Op, args []*Expr) *Expr {
	switch op {
	case plan.Choose:
		if args[0].kind == constant && args[0].word == value.True {
			return args[1]
		} else if args[0].kind == constant || args[1] == args[2] {
			return args[2]
		}
	case plan.Coalesce:
		if args[0].kind == constant && args[0].word == absent {
			return args[1]
		} else if args[0].kind == constant {
			return args[0]
		}
	case plan.And, plan.Or:
		for i, arg := range args {
			if arg.kind != constant {
				continue
			}
			if isTrue := arg.word == value.True; isTrue == (op == plan.Or) {
				return c.Bool(isTrue)
			}
			if other := args[1-i]; other.isNeverAbsent() {
				return other
			}
		}
	}
	return nil
}

func (e *Expr) isNeverAbsent() bool {
	return e.kind == same || e.kind == within || e.is(plan.Not) || e.is(plan.Present) || e.kind == operation && e.op >= plan.Equal && e.op <= plan.Or
}

// combine interns e over args. It encodes the arguments that deserve it, and works out an operation on constants.
func (c *Columns) combine(like Expr, args ...*Expr) *Expr {
	varying, volatile := 0, false
	for _, arg := range args {
		volatile = volatile || arg.volatile
		if arg.kind != constant {
			varying++
		}
	}
	args = append([]*Expr(nil), args...)
	for i, arg := range args {
		if !arg.isByRow() || arg.volatile || arg.makesText() || arg.typ == value.Bool && arg.kind != column {
			continue
		}
		if varying == 1 || arg.kind == column {
			if _, encoded := c.encode(args[i:i+1], 0); encoded != nil {
				args[i] = encoded[0]
				continue
			}
		}
		// What does not depend on a state is computed once, for all the values that the state will take.
		arg.keeps = arg.keeps || volatile && arg.kind != column && like.op != plan.Less && like.op != plan.LessOrEqual
	}
	e := c.intern(like, args...)
	if varying > 0 {
		return e
	}
	if e.buffer == nil {
		e.buffer = make([]value.Word, 1)
		e.compute(e.buffer, func(arg *Expr) []value.Word { return []value.Word{arg.word} })
		e.word = e.buffer[0]
	}
	return c.constant(e.typ, e.word, e.volatile)
}

// asRange turns the comparison of a number with a constant into a range of digests, which one loop tests for all types.
func (c *Columns) asRange(e *Expr) *Expr {
	operand, limit, isUpper := e.args[0], e.args[1], true
	if operand.kind == constant {
		operand, limit, isUpper = limit, operand, false
	}
	if limit.kind != constant || limit.typ == value.String {
		return e
	}
	if limit.word == absent {
		return c.Bool(false)
	}
	edge, strict := numberDigest(limit.typ, limit.word), uint64(value.BoolWord(e.op == plan.Less))
	switch {
	case edge == 0 || edge >= lastDigest:
		return e
	case isUpper:
		return c.within(c.digest(operand), 0, edge-strict, limit.volatile)
	}
	return c.within(c.digest(operand), edge+strict, math.MaxUint64-1, limit.volatile)
}

func (c *Columns) within(digests *Expr, from, to uint64, volatile bool) *Expr {
	if from > to {
		return c.Bool(false)
	}
	return c.intern(Expr{kind: within, typ: value.Bool, number: from, upper: to, volatile: volatile}, digests)
}
