package tabular

import (
	"errors"
	"slices"
	"strconv"

	"github.com/rowan-ui/rowan/runtime/internal/codec/jsontext"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// jsonRows reads rows that are objects, arrays or lone values.
type jsonRows struct {
	*sheet
	reader *jsontext.Reader
	header header // for the names of the last object, which the next one nearly always repeats
	names  []string
	values []cell
}

// readJSON takes an array of rows, an object that wraps such an array, or rows one after another (JSON Lines).
func (s *sheet) readJSON(text string) error {
	j := &jsonRows{sheet: s, reader: jsontext.NewReader(text)}
	s.json = true
	s.label(header{})
	whole := *j.reader
	kind, _ := whole.Value()
	if whole.Err() != nil {
		return whole.Err()
	}
	var err error
	switch {
	case whole.More():
		for err == nil && j.reader.More() {
			err = j.row()
		}
	case kind == jsontext.Array:
		err = j.list()
	case kind == jsontext.Object:
		err = j.wrapper()
	default:
		err = j.row()
	}
	if j.reader.Err() != nil {
		return j.reader.Err()
	}
	return err
}

func (j *jsonRows) list() (err error) {
	j.reader.Array(func() {
		if err == nil {
			err = j.row()
		} else {
			j.reader.Value()
		}
	})
	return err
}

// wrapper reads an object that stands alone. The rows are its array that has the relation's name; or else it is one
// row itself; or else they are its only array.
func (j *jsonRows) wrapper() error {
	var names, listNames []string
	var lists []jsontext.Reader
	ahead := *j.reader
	ahead.Object(func(name string) {
		if ahead.Peek() == jsontext.Array {
			listNames, lists = append(listNames, name), append(lists, ahead)
		} else {
			names = append(names, name)
		}
		ahead.Value()
	})
	chosen := slices.IndexFunc(listNames, func(name string) bool { return plainName(name) == plainName(j.relation.Name) })
	switch {
	case chosen >= 0:
	case len(lists) == 0 || matchHeader(j.relation, names).fault == nil:
		return j.row()
	case len(lists) == 1:
		chosen = 0
	default:
		return errors.New("the rows could be in any of the arrays " + quoteAll(listNames) +
			"; give the relation the name of one")
	}
	j.reader = &lists[chosen]
	return j.list()
}

func (j *jsonRows) row() error {
	at := place{row: int32(len(j.places) + 1)}
	row := j.addRow(at)
	j.names, j.values = j.names[:0], j.values[:0]
	switch j.reader.Peek() {
	case jsontext.Object:
		return j.object(at, row)
	case jsontext.Array:
		j.reader.Array(j.value)
	default:
		j.value()
	}
	if len(j.values) != len(row) {
		return errors.New(at.String() + ": expected " + strconv.Itoa(len(row)) + " values, for " +
			quoteAll(j.labels) + ", found " + strconv.Itoa(len(j.values)))
	}
	copy(row, j.values)
	return nil
}

func (j *jsonRows) object(at place, row []cell) error {
	j.reader.Object(func(name string) {
		j.names = append(j.names, name)
		j.value()
	})
	if j.header.sources == nil || !slices.Equal(j.names, j.header.names) {
		j.header = matchHeader(j.relation, slices.Clone(j.names))
	}
	if j.header.fault != nil {
		return errors.New(at.String() + ": " + j.header.fault.Error())
	}
	for column, source := range j.header.sources {
		if source != plan.None {
			row[column] = j.values[source]
		}
	}
	return nil
}

func (j *jsonRows) value() {
	kind, text := j.reader.Value()
	c := cell{text, written}
	switch kind {
	case jsontext.Null:
		c.form = missing
	case jsontext.Number:
		c.form = number
	case jsontext.Array, jsontext.Object:
		c.form = nested
	default:
	}
	j.values = append(j.values, c)
}
