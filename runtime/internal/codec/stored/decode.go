package stored

import (
	"errors"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/jsontext"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Decode reads an entry, and checks each row against its section's columns. Members may come in any order.
func Decode(text string) (*Entry, error) {
	r := jsontext.NewReader(text)
	if err := checkVersion(*r); err != nil {
		return nil, err
	}
	e := &Entry{}
	r.Object(func(name string) {
		switch name {
		case "snapshot":
			e.Snapshot = readCell(r, plan.Column{Name: name, Type: value.Bool}).Kind == seam.True
		case "last_id":
			e.LastID = readCell(r, plan.Column{Name: name, Type: value.Int}).Int
		case "relations":
			r.Array(func() { e.addSection(readSection(r)) })
		case "notes":
			r.Object(func(name string) {
				e.Notes = e.Notes.With(Note{strings.Clone(name), readCell(r, plan.Column{Name: name, Type: value.Int}).Int})
			})
		default:
			r.Value()
		}
	})
	if r.More() {
		r.Fail("text follows the end of the data")
	}
	return e, r.Err()
}

// checkVersion looks ahead for the version, since nothing else in a later format can be trusted.
func checkVersion(r jsontext.Reader) error {
	version := ""
	r.Object(func(name string) {
		if _, text := r.Value(); name == "rowan" {
			version = text
			r.Fail("") // no need to read on
		}
	})
	switch version {
	case strconv.Itoa(Version):
		return nil
	case "":
		return errors.New("this is not data from a Rowan app")
	}
	return errors.New("the data has format version " + version + ", and this version of the app reads only " +
		strconv.Itoa(Version))
}

func readSection(r *jsontext.Reader) Section {
	var s Section
	var keys, values []plan.Column
	var deleted, put *jsontext.Reader // where they start, to be read once the columns are known
	r.Object(func(name string) {
		start := *r
		switch name {
		case "name":
			s.Name = r.Text()
			return
		case "keys":
			keys = readColumns(r)
			return
		case "values":
			values = readColumns(r)
			return
		case "delete":
			deleted = &start
		case "rows":
			put = &start
		}
		r.Value()
	})
	if s.Name == "" || put == nil {
		r.Fail("a relation needs a name and rows")
	}
	s.Shape = Shape{append(keys, values...), len(keys)}
	s.Delete, s.Put = readRows(r, deleted, keys), readRows(r, put, s.Columns)
	return s
}

func readColumns(r *jsontext.Reader) (columns []plan.Column) {
	r.Array(func() {
		var pair []string
		r.Array(func() { pair = append(pair, r.Text()) })
		for t := value.Int; t <= value.Time && len(pair) == 2; t++ {
			if name, optional := strings.CutSuffix(pair[1], "?"); name == t.String() {
				columns = append(columns, plan.Column{Name: pair[0], Type: t, Optional: optional})
				return
			}
		}
		r.Fail("a column must be a name and a type")
	})
	return columns
}

// readRows reads the rows at start, if any. A fault there becomes r's own.
func readRows(r, start *jsontext.Reader, columns []plan.Column) (rows seam.Rows) {
	if start == nil || r.Err() != nil {
		return nil
	}
	start.Array(func() {
		n := 0
		start.Array(func() {
			if n++; n <= len(columns) {
				rows = rows.Append(readCell(start, columns[n-1]))
			} else {
				start.Value()
			}
		})
		if n != len(columns) {
			start.Fail("the row has " + strconv.Itoa(n) + " values for " + strconv.Itoa(len(columns)) + " columns")
		}
		rows = rows.EndRow()
	})
	if start.Err() != nil {
		*r = *start
	}
	return rows
}

func readCell(r *jsontext.Reader, column plan.Column) seam.Cell {
	switch kind, text := r.Value(); {
	case kind == jsontext.Null && column.Optional:
		return seam.Cell{Kind: seam.Absent}
	case kind == jsontext.String && column.Type == value.String:
		return seam.Text(text)
	case kind == jsontext.Bool && column.Type == value.Bool:
		return seam.Bool(text == "true")
	case kind == jsontext.Number:
		if c, ok := readNumber(text, column.Type); ok {
			return c
		}
	}
	r.Fail("the value of " + strconv.Quote(column.Name) + " is not of type " + typeName(column))
	return seam.Cell{Kind: seam.Absent}
}

func readNumber(text string, t value.Type) (c seam.Cell, ok bool) {
	if t == value.Float {
		f, err := strconv.ParseFloat(text, 64)
		return seam.Cell{Kind: seam.Float, Float: f}, err == nil
	}
	i, err := strconv.ParseInt(text, 10, 64)
	if t == value.Time {
		return seam.Cell{Kind: seam.Time, Int: i}, err == nil && value.TimeWord(i) != value.Absent
	}
	return seam.Integer(i), err == nil && t == value.Int && value.Word(i) != value.Absent
}
