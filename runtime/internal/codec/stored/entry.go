// Package stored is the format of stored data: the entries of an app's log, and what they add up to.
// docs/storage.md describes it. An exported file is one such entry.
//
// Every entry names its columns and their types, so it means the same whatever program reads it.
package stored

import (
	"slices"
	"strconv"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/jsontext"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// Version is the version of the format that this package writes, and the highest that it reads.
const Version = 1

// Empty is the export of an app that stores nothing.
const Empty = `{"rowan":1,"snapshot":true,"last_id":0,"relations":[]}` + "\n"

// Entry is some transactions' change to the stored relations.
type Entry struct {
	Snapshot bool  // it starts from nothing, and not from the entries before it
	LastID   int64 // no id from fresh() in this entry or an earlier one is higher
	Sections []Section
	Notes    Notes
}

// Section is the change to one relation, deletes first. Even an empty one says that the relation has been created.
type Section struct {
	Name string
	Shape
	Delete seam.Rows // keys
	Put    seam.Rows // whole rows
}

// Shape is a declaration's columns.
type Shape struct {
	Columns []plan.Column // keys, then values
	Keys    int
}

// ShapeOf gives a relation's shape.
func ShapeOf(relation *plan.Relation) Shape { return Shape{relation.Columns, relation.Keys} }

// Equal reports whether a row of one shape is a row of the other, as it is. An enum is stored as a string, so
// it plays no part: see UnknownName.
func (s Shape) Equal(other Shape) bool {
	return s.Keys == other.Keys && slices.EqualFunc(s.Columns, other.Columns, func(a, b plan.Column) bool {
		return a.Name == b.Name && a.Type == b.Type && a.Optional == b.Optional
	})
}

// UnknownName describes the first cell of rows, or of keys, that is not among the names of its column's enum. It gives
// "" if there is none.
func (s Shape) UnknownName(rows seam.Rows) string {
	if !slices.ContainsFunc(s.Columns, func(c plan.Column) bool { return c.Enum.Name != "" }) {
		return ""
	}
	for column := 0; len(rows) > 0; column++ {
		var cell seam.Cell
		if cell, rows = rows.Next(); cell.Kind == seam.End {
			column = -1
		} else if c := &s.Columns[column]; cell.Kind == seam.String && c.Enum.Name != "" && !c.Enum.Has(cell.Text) {
			return describe(*c) + " is " + strconv.Quote(cell.Text) + ", which is no name of " + c.Enum.Describe()
		}
	}
	return ""
}

// Encode gives the entry as JSON, with each row on a line of its own.
func (e *Entry) Encode() []byte {
	out := strconv.AppendInt([]byte(`{"rowan":`), Version, 10)
	out = strconv.AppendBool(append(out, `,"snapshot":`...), e.Snapshot)
	out = strconv.AppendInt(append(out, `,"last_id":`...), e.LastID, 10)
	notes, sections := e.encodeNotes()
	out = append(append(out, notes...), `,"relations":[`...)
	for i, s := range sections {
		out = jsontext.AppendString(append(separate(out, i), "\n{\"name\":"...), s.Name)
		out = appendColumns(append(out, `,"keys":`...), s.Columns[:s.Keys])
		out = appendColumns(append(out, `,"values":`...), s.Columns[s.Keys:])
		if len(s.Delete) > 0 {
			out = appendRows(append(out, `,"delete":`...), s.Delete)
		}
		out = append(appendRows(append(out, `,"rows":`...), s.Put), '}')
	}
	return append(out, "]}\n"...)
}

// separate puts a comma before each item of a list but the first.
func separate(out []byte, item int) []byte {
	if item > 0 {
		return append(out, ',')
	}
	return out
}

func appendColumns(out []byte, columns []plan.Column) []byte {
	out = append(out, '[')
	for i, c := range columns {
		out = jsontext.AppendString(append(separate(out, i), '['), c.Name)
		out = append(jsontext.AppendString(append(out, ','), typeName(c)), ']')
	}
	return append(out, ']')
}

func typeName(c plan.Column) string {
	if c.Optional {
		return c.Type.String() + "?"
	}
	return c.Type.String()
}

func appendRows(out []byte, rows seam.Rows) []byte {
	out = append(slices.Grow(out, len(rows)), '[')
	var cells []seam.Cell
	for n := 0; len(rows) > 0; n++ {
		cells, rows = rows.NextRow(cells)
		out = append(separate(out, n), '\n', '[')
		for i, c := range cells {
			out = appendCell(separate(out, i), c)
		}
		out = append(out, ']')
	}
	return append(out, ']')
}

func appendCell(out []byte, c seam.Cell) []byte {
	switch c.Kind {
	case seam.Int, seam.Time:
		return strconv.AppendInt(out, c.Int, 10)
	case seam.Float:
		return strconv.AppendFloat(out, c.Float, 'g', -1, 64)
	case seam.String:
		return jsontext.AppendString(out, c.Text)
	case seam.True, seam.False:
		return strconv.AppendBool(out, c.Kind == seam.True)
	default:
		return append(out, "null"...)
	}
}
