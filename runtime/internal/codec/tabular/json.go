package tabular

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/codec/jsontext"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// jsonRows is a pass over rows that are objects, arrays or lone values.
type jsonRows struct {
	*Reader
	envelope
	reader *jsontext.Reader
	inList bool // the first of lists has been entered

	headers []*header // for the latest lists of names, which later objects nearly always repeat
	header  *header   // of the last row
	arrays  *header   // names the values of rows that are arrays; nil for the declared order
	names   []string
	values  []cell
	cells   []cell

	// The last row as quickRow needs it: the text before each value and after the last, and who reads each value.
	between []string
	readers []*column
	mark    int // the end of the last value or row
}

func (r *Reader) openJSON() (source, error) {
	j := &jsonRows{Reader: r, reader: jsontext.NewReader(r.text), cells: make([]cell, r.width)}
	if err := j.findRows(); err != nil {
		return nil, err
	}
	return j, nil
}

func (j *jsonRows) read(until int) (reached int, done bool, err error) {
	for len(j.lists) > 0 && err == nil && j.reader.Err() == nil {
		if j.inList && j.reader.Offset() >= until {
			return j.reader.Offset(), false, nil
		}
		if j.inList {
			j.quickRows(until)
		}
		j.mark = j.reader.Offset()
		if first := !j.inList; j.nextRowFollows(&err) && err == nil {
			err = j.row(first)
		}
	}
	if j.reader.Err() != nil {
		return 0, true, j.reader.Err()
	}
	return len(j.text), true, j.finish(err)
}

// nextRowFollows moves to the next row of the first list, or else drops that list.
func (j *jsonRows) nextRowFollows(err *error) (follows bool) {
	list, r := j.lists[0], j.reader
	switch {
	case !j.inList:
		*err = j.inherit(int(list.parent))
		j.mark = int(list.start)
		r.MoveTo(j.mark)
		follows = list.kind != inArray || r.Need('[') && !r.Take(']')
	case list.kind == inArray:
		if follows = r.Take(','); !follows && r.Need(']') && list.start == j.documentStart && r.More() {
			r.Fail("this is not valid JSON: more follows the array")
		}
	case list.kind == inLines:
		follows = r.More()
	}
	if j.inList = follows; !follows {
		j.lists, j.readers = j.lists[1:], nil
	}
	return follows
}

func (j *jsonRows) quickRows(until int) {
	if j.readers == nil || j.careful || j.surveying {
		return
	}
	j.prepareShortcuts()
	at := j.reader.Offset()
	for at < until && (j.rows+1)*j.width <= len(j.words) {
		row := j.Reader.row(j.rows)
		j.at = place{int32(j.rows + 1), int32(j.rows + 1)}
		end := j.quickRow(row, at)
		if end < 0 {
			break
		}
		if j.header.others != nil {
			j.fillOthers(row, j.header.others)
		}
		at, j.rows = end, j.rows+1
	}
	j.reader.MoveTo(at)
}

// row reads the next row. The first of a list has no comma before it, so it is no pattern for the others.
func (j *jsonRows) row(first bool) error {
	j.at = place{row: int32(j.rows + 1), line: int32(j.rows + 1)}
	h, err := j.readValues(0)
	if err != nil || h == nil {
		return err
	}
	j.header, j.readers = h, nil
	if !first && len(j.parents) == 0 && len(j.values) == len(h.names) {
		j.readers = h.readers
	}
	j.pick(h, 0)
	for field := 0; j.surveying && field < len(j.values); field++ {
		if reader := slices.Index(h.sources, field); j.values[field].form == written && (reader < 0 || j.columns[reader].Type == value.String) {
			j.survey(field, j.values[field].text)
		}
	}
	return j.addRow(j.cells)
}

// readValues reads a row, or an object so many levels above one, and gives the header for its values.
// That is nil for a first row that only names the columns.
func (j *jsonRows) readValues(level int) (h *header, err error) {
	j.names, j.values, j.between = j.names[:0], j.values[:0], j.between[:0]
	kind := j.reader.Peek()
	switch kind {
	case jsontext.Object:
		j.reader.Object(func(name string) {
			j.names = append(j.names, name)
			j.value()
		})
	case jsontext.Array:
		j.reader.Array(j.value)
	default:
		j.value()
	}
	j.between = append(j.between, j.text[j.mark:j.reader.Offset()])
	if kind == jsontext.Object {
		h = j.headerFor(j.names, level)
	} else if h = j.positions(); h == nil {
		return nil, nil
	}
	if h.fault != nil {
		return nil, errors.New(j.at.String() + ": " + h.fault.Error())
	}
	return h, nil
}

func (j *jsonRows) value() {
	j.reader.More()
	j.between = append(j.between, j.text[j.mark:j.reader.Offset()])
	j.values = append(j.values, readCell(j.reader))
	j.mark = j.reader.Offset()
}

func readCell(r *jsontext.Reader) cell {
	switch r.Peek() {
	case jsontext.String:
		return cell{r.Text(), written}
	case jsontext.Array, jsontext.Object:
		return cell{r.Raw(), nested}
	case jsontext.Number:
		return cell{r.Raw(), typed}
	case jsontext.Bool:
		return cell{r.Raw(), written}
	default:
		r.Raw()
		return cell{}
	}
}

func (j *jsonRows) headerFor(names []string, level int) *header {
	const mostKept = 32
	for i := len(j.headers) - 1; i >= 0; i-- {
		if h := j.headers[i]; h.level == level && slices.Equal(h.names, names) {
			return h
		}
	}
	h := matchHeader(j.columns, names, level, true)
	if h.fault == nil && level == 0 {
		j.adopt(h)
	}
	j.headers = append(j.headers[max(0, len(j.headers)-mostKept):], h)
	return h
}

// positions gives the header for a row that is an array or a lone value.
func (j *jsonRows) positions() *header {
	if j.arrays == nil {
		if j.arrays = j.namedPositions(); j.arrays != nil && j.columnNames == nil {
			return nil
		}
	}
	if j.arrays == nil {
		var names []string
		for i := range j.columns {
			if j.columns[i].level == 0 {
				names = append(names, j.columns[i].names[exactly])
			}
		}
		j.arrays = j.headerFor(names, 0)
		j.inOrder = true
	}
	if wanted := len(j.arrays.names); len(j.values) > wanted || len(j.values) < wanted && j.inOrder {
		return &header{fault: errors.New("expected " + strconv.Itoa(wanted) + " values, for " + quoteAll(j.arrays.names) +
			", found " + strconv.Itoa(len(j.values)))}
	}
	return j.arrays
}

// namedPositions matches the names that the file gives the values of its arrays: beside the rows, or as the first.
func (j *jsonRows) namedPositions() *header {
	names := j.columnNames
	if names == nil {
		for _, v := range j.values {
			names = append(names, v.text)
		}
	}
	h := matchHeader(j.columns, names, 0, true)
	if h.fault == nil && h.found > 0 && (j.columnNames != nil || h.found > 1 && !j.namesAreData(names)) {
		j.adopt(h)
		return h
	}
	if j.columnNames != nil {
		j.warn("the file's columns are " + quoteAll(names) + `, which do not match, so values were read in the declared order; name them with from "…"`)
	}
	return nil
}

// namesAreData reports whether a first array that has the columns' names is likelier a row, as the edge ["a", "b"] is in
// a graph of a, b and c: it fits the declared columns, and each of its texts comes again. It warns if so.
func (j *jsonRows) namesAreData(names []string) bool {
	isStated := func(s plan.Source) bool { return s != plan.Source{} }
	if len(names) != len(j.columns) || slices.ContainsFunc(j.Relation.Sources, isStated) {
		return false
	}
	for i, name := range names {
		if j.columns[i].Type != value.String || !strings.Contains(j.text[j.reader.Offset():], `"`+name+`"`) {
			return false
		}
	}
	j.warn(`row 1 has the names of the columns, and was read as data; if it is a header, name the columns with from "…"`)
	return true
}

// pick fills the cells of the columns at a level from the values that were just read.
func (j *jsonRows) pick(h *header, level int) {
	for i, source := range h.sources {
		switch c := &j.columns[i]; {
		case c.level != level:
		case source == plan.None || source >= len(j.values):
			j.cells[i] = cell{}
		case h.paths[i] == "":
			j.cells[i], c.matched = j.values[source], true
		default:
			j.cells[i] = c.descend(j.values[source], h.paths[i])
		}
	}
}

// descend follows the rest of a column's path within a value.
func (c *column) descend(outer cell, path string) cell {
	if outer.form != nested {
		return cell{}
	}
	c.passedThrough = true
	r := jsontext.NewReader(outer.text)
	if !r.Seek(path) {
		return cell{}
	}
	c.matched = true
	return readCell(r)
}

// inherit fills the cells that the rows of a list take from the objects around it, the nearest of which is parent.
func (j *jsonRows) inherit(parent int) error {
	j.at = place{row: int32(j.rows + 1)}
	for level := 1; level <= j.deepest; level++ {
		if parent == plan.None {
			return errors.New(`a column's path starts with "../", but no object lies that far above the rows`)
		}
		j.mark = int(j.parents[parent].start)
		j.reader.MoveTo(j.mark)
		h, err := j.readValues(level)
		if err != nil {
			return err
		}
		j.pick(h, level)
		parent = int(j.parents[parent].parent)
	}
	return nil
}
