package stored

import (
	"math"
	"slices"
	"strconv"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Misfits tells of the rows that a declaration cannot show.
type Misfits struct {
	Count int
	Cause string // why the first does not fit
}

// Rows gives the stored rows that fit a declaration, in its columns.
func (m *Image) Rows(declared *plan.Relation) (rows seam.Rows, hidden Misfits) {
	r := m.find(declared.Name)
	if r == nil {
		return nil, hidden
	}
	projections := make([]projection, len(r.shapes))
	for i, shape := range r.shapes {
		projections[i] = project(shape, ShapeOf(declared))
	}
	for _, rec := range r.records {
		if rec.row == nil {
			continue
		}
		longer, cause := projections[rec.shape].appendRow(rows, rec.row)
		if cause == "" {
			cause = ShapeOf(declared).UnknownName(longer[len(rows):])
		}
		if cause == "" {
			rows = longer
		} else if hidden.Count++; hidden.Count == 1 {
			hidden.Cause = cause
		}
	}
	return rows, hidden
}

// A projection reads rows of one shape as rows of another.
type projection struct {
	from, to Shape
	same     bool
	sources  []int  // for each column of to, the column of from, or plan.None
	cause    string // why no row fits
	cells    []seam.Cell
}

func project(from, to Shape) projection {
	p := projection{from: from, to: to, same: from.Equal(to)}
	for i, c := range to.Columns {
		first, end := from.Keys, len(from.Columns)
		if i < to.Keys {
			first, end = 0, from.Keys
		}
		source := from.column(c, first, end, true)
		if source == plan.None {
			source = from.column(c, first, end, false)
		}
		p.sources = append(p.sources, source)
		if from.Keys != to.Keys || i < to.Keys && source == plan.None {
			p.cause = "the keys were " + string(appendColumns(nil, from.Columns[:from.Keys]))
		}
	}
	return p
}

func (p *projection) appendRow(rows, row seam.Rows) (longer seam.Rows, cause string) {
	if p.same || p.cause != "" {
		return append(rows, row...), p.cause
	}
	p.cells, _ = row.NextRow(p.cells)
	for i, column := range p.to.Columns {
		source := p.sources[i]
		if source == plan.None || p.cells[source].Kind == seam.Absent {
			if !column.Optional {
				return nil, describe(column) + " has no value; a column that may lack one needs a ? after its type"
			}
			rows = rows.Append(seam.Cell{Kind: seam.Absent})
			continue
		}
		c, ok := p.cells[source], p.from.Columns[source].Type == column.Type
		if !ok {
			if c, ok = convert(c, column.Type); !ok {
				return nil, describe(column) + " was stored as " + p.from.Columns[source].Type.String()
			}
		}
		rows = rows.Append(c)
	}
	return rows.EndRow(), ""
}

func describe(c plan.Column) string {
	if c.Name == "" {
		return "the value"
	}
	return "the column " + strconv.Quote(c.Name)
}

// convert turns an int into a float or a float into an int, if that loses nothing.
func convert(c seam.Cell, t value.Type) (converted seam.Cell, ok bool) {
	const exact = 1 << 53
	switch {
	case c.Kind == seam.Int && t == value.Float:
		return seam.Cell{Kind: seam.Float, Float: float64(c.Int)}, -exact <= c.Int && c.Int <= exact
	case c.Kind == seam.Float && t == value.Int:
		return seam.Integer(int64(c.Float)), c.Float == math.Trunc(c.Float) && math.Abs(c.Float) <= exact
	}
	return c, false
}

// Created reports whether a declaration's first rows have been applied. For a state, that was under its present type: one
// that has been stored only as another starts from its first value, and the old value stays in the row, hidden.
func (m *Image) Created(declared *plan.Relation) bool {
	r := m.find(declared.Name)
	if r == nil || !declared.State {
		return r != nil
	}
	column := declared.Columns[0]
	holds := func(shape Shape) int {
		if shape.Keys > 0 {
			return plan.None
		}
		return shape.column(column, 0, len(shape.Columns), true)
	}
	at, isSet := r.byKey[""]
	if !isSet {
		return slices.ContainsFunc(r.shapes, func(shape Shape) bool { return holds(shape) != plan.None })
	}
	cells, _ := r.records[at].row.NextRow(nil)
	source := holds(r.shapes[r.records[at].shape])
	return source != plan.None && canHold(column, cells[source])
}
