package batch

// An expression is evaluated in two stages. prepare fills whatever is kept, for a whole bitmap. values then gives a batch
// of rows, by reading what is kept and computing the rest.

import (
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Each calls visit with the values of exprs for each of some rows. The visitor must not use c.
func (c *Columns) Each(rows Bitmap, exprs []*Expr, visit func(values []value.Word)) {
	for _, e := range exprs {
		e.prepare(rows)
	}
	var batch []value.Word
	width := len(exprs)
	for k := c.cursor(rows); k.next(); {
		if size := len(k.rows) * width; size > len(batch) {
			batch = make([]value.Word, size)
		}
		for column, e := range exprs {
			for i, w := range e.values(k.rows) {
				batch[i*width+column] = w
			}
		}
		for i := range k.rows {
			visit(batch[i*width:][:width])
		}
	}
}

// Rows returns the values of exprs for a few rows, one row after the other.
func (c *Columns) Rows(rows []int32, exprs []*Expr) (words []value.Word) {
	wanted := c.blank()
	for _, r := range rows {
		wanted[r/64] |= 1 << (r % 64)
	}
	for _, e := range exprs {
		e.prepare(wanted)
	}
	for i := range rows {
		for _, e := range exprs {
			words = append(words, e.values(rows[i : i+1])[0])
		}
	}
	return words
}

func (e *Expr) prepare(rows Bitmap) {
	switch c := e.columns; {
	case e.isExtended():
	case e.domain != nil && 8*rows.Count() >= e.domain.dictionary.size-len(e.byCode):
		e.extend()
	case e.domain != nil || !e.keeps: // a few rows cost less to compute than all the codes
		e.prepareArguments(rows)
	default:
		missing := c.missing(&e.known, rows)
		if missing == nil {
			return
		}
		e.prepareArguments(missing)
		e.byRow = sized(c, e.byRow)
		for k := c.cursor(missing); k.next(); {
			for i, w := range e.computeRows(k.rows) {
				e.byRow[k.rows[i]] = w
			}
		}
	}
}

func (e *Expr) prepareArguments(rows Bitmap) {
	args := e.args
	if e.function != nil {
		args = e.function.inputs
	}
	for _, arg := range args {
		arg.prepare(rows)
	}
}

func (e *Expr) isExtended() bool { return e.domain != nil && len(e.byCode) == e.domain.dictionary.size }

// extend computes e for the codes that its domain has gained, if it has one.
func (e *Expr) extend() {
	if e.domain == nil || e.isExtended() {
		return
	}
	for _, arg := range e.args {
		arg.extend()
	}
	env, from, size := e.columns.env, len(e.byCode), e.domain.dictionary.size
	*env.Work += size - from
	e.byCode = append(e.byCode, make([]value.Word, size-from)...)
	for ; from < size; from += env.Size {
		out := e.byCode[from:min(from+env.Size, size)]
		e.compute(out, func(arg *Expr) []value.Word {
			if arg.kind == constant {
				return arg.repeated(len(out))
			}
			return arg.byCode[from:]
		})
	}
}

// room returns e's buffer for one batch, which the next batch overwrites.
func (e *Expr) room(n int) []value.Word {
	if cap(e.buffer) < n {
		e.buffer = make([]value.Word, 0, min(2*n, e.columns.env.Size))
	}
	return e.buffer[:n]
}

func (e *Expr) repeated(n int) []value.Word {
	if len(e.buffer) < n {
		e.buffer = e.room(n)
		for i := range e.buffer {
			e.buffer[i] = e.word
		}
	}
	return e.buffer[:n]
}

// values returns e for a batch of rows that it has been prepared for.
func (e *Expr) values(rows []int32) []value.Word {
	switch {
	case e.kind == constant:
		return e.repeated(len(rows))
	case e.isExtended():
		return gatherByCode(e.room(len(rows)), e.byCode, e.domain.dictionary.codes, rows)
	case e.keeps:
		return gather(e.room(len(rows)), e.byRow, 1, rows)
	}
	return e.computeRows(rows)
}

func (e *Expr) computeRows(rows []int32) []value.Word {
	out := e.room(len(rows))
	if e.kind == column {
		words, width := e.columns.table.Cells()
		return gather(out, words[e.number:], width, rows)
	}
	e.compute(out, func(arg *Expr) []value.Word { return arg.values(rows) })
	return out
}

// at returns the value for one row of a column, or of what is kept by code or by row.
func (e *Expr) at(r int32) value.Word {
	switch {
	case e.domain != nil:
		return e.byCode[e.domain.dictionary.codes[r]]
	case e.keeps:
		return e.byRow[r]
	}
	words, width := e.columns.table.Cells()
	return words[int(r)*width+int(e.number)]
}

func gather(out, words []value.Word, width int, rows []int32) []value.Word {
	out = out[:len(rows)]
	for i, r := range rows {
		out[i] = words[int(r)*width]
	}
	return out
}

func gatherByCode(out, byCode []value.Word, codes []uint16, rows []int32) []value.Word {
	out = out[:len(rows)]
	for i, r := range rows {
		out[i] = byCode[codes[r]]
	}
	return out
}

// compute fills out, given a way to get as many values of any other expression.
func (e *Expr) compute(out []value.Word, valuesOf func(*Expr) []value.Word) {
	if e.kind == operation && !hasLoop(e) {
		f := e.rowFunction()
		f.load(valuesOf)
		for i := range out {
			f.choose(i)
			out[i] = f.word()
		}
		return
	}
	in := make([][]value.Word, len(e.args))
	for i, arg := range e.args {
		in[i] = valuesOf(arg)[:len(out)]
	}
	switch e.kind {
	case find:
		e.table.FindAll(in, out)
	case cell:
		words, width := e.args[0].table.Cells()
		for i, r := range in[0] {
			if out[i] = absent; r != absent {
				out[i] = words[int(r)*width+int(e.number)]
			}
		}
	case expansion:
		copy(out, in[0])
	case digest:
		e.digests(out, in[0])
	case limb:
		limbs(out, in[0], int(e.number), uint(e.upper))
	case within:
		for i, w := range in[0] {
			out[i] = value.BoolWord(uint64(w)-e.number <= e.upper-e.number)
		}
	case same:
		for i, w := range in[0] {
			out[i] = value.BoolWord(w == in[1][i])
		}
	default:
		operate(e, out, in)
	}
}

// A rowFunction runs the engine's own code for an operation, one row at a time. Text that is made on the way stays in a
// buffer, so the operations that make it are compiled along with it.
type rowFunction struct {
	inputs    []*Expr
	batch     [][]value.Word
	registers []value.Word
	word      func() value.Word
}

func (e *Expr) rowFunction() *rowFunction {
	if e.function == nil {
		e.function = new(rowFunction)
		x := e.function.describe(e, true)
		e.function.word = e.columns.env.Word(&x, e.function.registers)
	}
	return e.function
}

// describe writes e as the expression of a plan, with a register for each input.
func (f *rowFunction) describe(e *Expr, isRoot bool) plan.Expr {
	if !isRoot && (!e.makesText() || e.keeps) {
		f.inputs, f.batch, f.registers = append(f.inputs, e), append(f.batch, nil), append(f.registers, 0)
		return plan.Expr{Op: plan.Register, Type: e.typ, Register: len(f.inputs) - 1}
	}
	x := plan.Expr{Op: e.op, Type: e.typ, Name: e.name}
	for _, arg := range e.args {
		x.Args = append(x.Args, f.describe(arg, false))
	}
	return x
}

func (f *rowFunction) load(valuesOf func(*Expr) []value.Word) {
	for i, input := range f.inputs {
		f.batch[i] = valuesOf(input)
	}
}

func (f *rowFunction) choose(row int) {
	for i, values := range f.batch {
		f.registers[i] = values[row]
	}
}
