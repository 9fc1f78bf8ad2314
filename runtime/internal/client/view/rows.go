package view

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// holeReader reads the values of holes from the engine's tables.
type holeReader struct {
	program *plan.Program
	engine  *engine.Engine
	key     [1]value.Word
}

// holeRow gives the row of c in a table of holes: nil if a failed first mount left it without one.
func (r *holeReader) holeRow(id plan.TableID, c copyID, committed bool) []value.Word {
	table := r.engine.Table(id)
	r.key[0] = value.Word(c)
	var row engine.Row
	if committed {
		row = table.FindCommitted(r.key[:])
	} else {
		row = table.Find(r.key[:])
	}
	if row == engine.NoRow {
		return nil
	}
	return table.Row(row)
}

// read gives the value of the hole's ith column.
func (r *holeReader) read(h *hole, row []value.Word, i int) value.Value {
	column := h.Columns[i]
	t := r.program.Tables[h.Table].Types[column]
	if row == nil {
		return value.None(t)
	}
	return r.engine.Strings.Unpack(t, row[column])
}

func (r *holeReader) settingOf(h *hole, row []value.Word) setting {
	s := setting{kind: h.Kind, name: h.Name, value: r.read(h, row, len(h.Columns)-1), hole: h}
	if h.Name == "" {
		name := r.read(h, row, 0)
		if s.name = name.Text; name.IsAbsent() {
			s.value = value.None(s.value.Type)
		}
	}
	return s
}
