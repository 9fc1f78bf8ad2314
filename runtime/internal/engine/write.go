package engine

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Put makes row the one with its key, in an input or a component's state. Find sees it at once.
func (e *Engine) Put(id plan.TableID, row []value.Word) {
	t := e.Table(id)
	t.put(row)
	e.noteWrite(t)
}

// Delete removes the row with key, if there is one.
func (e *Engine) Delete(id plan.TableID, key []value.Word) {
	t := e.Table(id)
	t.delete(key)
	e.noteWrite(t)
}

// Reserve makes room for so many more rows.
func (e *Engine) Reserve(id plan.TableID, rows int) {
	t := e.Table(id)
	t.reserve(rows)
	t.touched = slices.Grow(t.touched, rows)
}

// Replace makes n flat rows the whole of an input. Only the difference travels. An empty table may take the slice over.
// It returns the index of a row that gives an earlier row's key other values, or plan.None.
func (e *Engine) Replace(id plan.TableID, rows []value.Word, n int) (duplicate int) {
	t := e.Table(id)
	e.noteWrite(t)
	if len(t.flags) == 0 && n > keptRows && t.adopt(rows[:n*t.width]) {
		return plan.None
	}
	e.Reserve(id, max(0, n-t.live))
	duplicate = plan.None
	for i := range n {
		row := rows[i*t.width : (i+1)*t.width]
		r := t.find(row[:t.keys], now)
		if r == NoRow || !slices.Equal(t.Row(r), row) {
			if r != NoRow && t.flags[r]&suspect != 0 && duplicate == plan.None {
				duplicate = i
			}
			r = t.put(row)
		}
		t.flags[r] |= suspect
	}
	for r, flags := range t.flags {
		if flags&suspect == 0 {
			t.hide(Row(r))
		}
		t.flags[r] &^= suspect
	}
	return duplicate
}

// adopt makes rows the memory of a table that has none, which spares a load a second copy of them. It reports false, and
// leaves the table as it was, if two of them share a key.
func (t *Table) adopt(rows []value.Word) bool {
	s, distinct := adoptStore(rows, t.width, t.keys, inUse|arrived|now|touched)
	if !distinct {
		return false
	}
	t.store, t.live, t.touched = s, s.used, make([]Row, s.used)
	t.engine.touched = append(t.engine.touched, t)
	t.engine.Work.Rows += s.used
	for r := range t.touched {
		t.touched[r] = Row(r)
	}
	for _, x := range t.indexes {
		if x.built {
			x.built = false
			x.build()
		}
	}
	return true
}

// noteWrite sees to it that t is published in the next round: by its operator, if that may write to it too.
func (e *Engine) noteWrite(t *Table) {
	if n := t.node; n != nil && n.Operator != plan.Feedback {
		if n.active {
			e.schedule(n)
		}
	} else if !t.written {
		t.written = true
		e.written = append(e.written, t)
	}
}

// Matching visits the rows that have words in columns, which are in rising order. The visitor must not write.
func (e *Engine) Matching(id plan.TableID, columns []int, words []value.Word, visit func(Row)) {
	t := e.Table(id)
	switch {
	case slices.Contains(words, value.Absent):
	case len(columns) == 0:
		for r := range t.All() {
			visit(r)
		}
	case t.keys == 0 || len(columns) >= t.keys && columns[t.keys-1] == t.keys-1:
		r := t.find(words[:t.keys], now)
		for i := t.keys; i < len(columns) && r != NoRow; i++ {
			if t.Row(r)[columns[i]] != words[i] {
				r = NoRow
			}
		}
		if r != NoRow {
			visit(r)
		}
	default:
		x := t.index(columns)
		x.build()
		x.pinned = true
		for r := x.first(words); r != NoRow; r = x.links[r].next {
			if t.flags[r]&now != 0 {
				visit(r)
			}
		}
	}
}

// Mount asks for the page: the next Propagate makes Main's copy and all those within it.
func (e *Engine) Mount() {
	if root := e.program.Root; root != plan.None && e.Table(root).live == 0 {
		e.Put(root, []value.Word{0, 0})
		e.Retain(e.program.Blocks[0].Copies)
	}
}

// Unmount is the reverse of Mount.
func (e *Engine) Unmount() {
	if root := e.program.Root; root != plan.None && e.Table(root).live > 0 {
		e.Delete(root, []value.Word{0, 0})
		e.Release(e.program.Blocks[0].Copies)
	}
}
