package core

import (
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// An encoded Intent is one row of cells, in which each list starts with its length. A HandlerCall in it names its
// handler, blocks and tables by number, so it means something only to the plan that it was made under.

// Encode gives the intent as bytes, for DecodeIntent.
func (in *Intent) Encode() seam.Rows {
	var out seam.Rows
	in.transcribe(&transcriber{out: &out})
	return out.EndRow()
}

// DecodeIntent is the reverse of Encode.
func DecodeIntent(data seam.Rows) (in Intent, err error) {
	if count, err := data.Count(); err != nil || count != 1 {
		return in, seam.ErrDamaged
	}
	t := &transcriber{in: data}
	if in.transcribe(t); t.damaged || len(t.in) != 1 {
		return Intent{}, seam.ErrDamaged
	}
	return in, nil
}

// transcribe lists the fields once, for both directions.
func (in *Intent) transcribe(t *transcriber) {
	in.Session, in.Now, in.Seed = t.integer(in.Session), t.integer(in.Now), uint64(t.integer(int64(in.Seed)))
	for i := range transcribeLength(t, &in.IDs) {
		in.IDs[i] = t.integer(in.IDs[i])
	}
	for i := range transcribeLength(t, &in.Context) {
		table := &in.Context[i]
		table.Name, table.Rows = t.text(table.Name), t.rows(table.Rows)
		table.Builtin = t.cell(seam.Bool(table.Builtin)).Kind == seam.True
	}
	for i := range transcribeLength(t, &in.Actions) {
		a := &in.Actions[i]
		a.Verb, a.Name, a.Rows = min(Verb(t.number(int(a.Verb))), Handle), t.text(a.Name), t.rows(a.Rows)
		if a.Verb == Handle {
			if a.Call == nil {
				a.Call = &HandlerCall{}
			}
			a.Call.transcribe(t)
		}
	}
}

func (call *HandlerCall) transcribe(t *transcriber) {
	call.handler = t.number(call.handler)
	t.values(&call.input)
	for i := range transcribeLength(t, &call.path) {
		id := &call.path[i]
		id.Block, id.Slot = t.number(id.Block), value.Word(t.integer(id.Slot.Int()))
		t.values(&id.Identity)
		t.values(&id.States)
	}
	for i := range transcribeLength(t, &call.snapshot) {
		row := &call.snapshot[i]
		row.table = plan.TableID(t.number(int(row.table)))
		t.values(&row.values)
	}
}

// A transcriber writes to out, or if that is nil, reads from in. Each method takes what to write, and gives that back or
// gives what it has read.
type transcriber struct {
	out     *seam.Rows
	in      seam.Rows
	damaged bool
}

func (t *transcriber) cell(c seam.Cell) seam.Cell {
	switch {
	case t.out != nil:
		*t.out = t.out.Append(c)
	case len(t.in) > 1:
		c, t.in = t.in.Next()
	default:
		t.damaged = true
	}
	return c
}

func (t *transcriber) integer(i int64) int64 { return t.cell(seam.Integer(i)).Int }
func (t *transcriber) number(n int) int      { return int(t.integer(int64(n))) }
func (t *transcriber) text(s string) string  { return t.cell(seam.Text(s)).Text }

func (t *transcriber) rows(rows seam.Rows) seam.Rows {
	text := t.text(string(rows))
	if t.out != nil {
		return rows
	}
	_, err := seam.Rows(text).Count()
	t.damaged = t.damaged || err != nil
	return seam.Rows(text)
}

func (t *transcriber) values(values *[]value.Value) {
	for i := range transcribeLength(t, values) {
		v := &(*values)[i]
		kind := value.Type(t.number(int(v.Type)))
		if cell := t.cell(CellOf(*v)); t.out == nil {
			*v, _ = ValueOf(cell, kind)
		}
	}
}

// transcribeLength writes a list's length, or reads it and makes the list that long.
func transcribeLength[T any](t *transcriber, list *[]T) int {
	length := t.number(len(*list))
	if t.out != nil {
		return length
	}
	if length < 0 || length > len(t.in) {
		length, t.damaged = 0, true
	}
	*list = make([]T, length)
	return length
}
