package tabular

// Finding a file's table when there is no relation to look for. No app links this: it serves to write a declaration.

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/codec/jsontext"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// Outline is where a file's table is, and what it calls its columns.
type Outline struct {
	Options plan.FileOptions
	Names   []string // headers or dotted paths
	Skipped []string // those that no column can read: they come twice, or hold arrays
}

var errNoTable = errors.New("the file holds no table: no rows under a header, and no array of objects")

// OutlineOf looks at input's Name, Data and Workbook.
func OutlineOf(input Input) (o Outline, err error) {
	text, err := Decode(input.Data)
	switch start := strings.TrimSpace(text); {
	case err != nil:
		return o, err
	case input.Workbook != nil:
		o.fromWorkbook(input.Workbook)
	case start != "" && isJSON(input.Name, start):
		err = o.fromJSON(text)
	case !strings.HasPrefix(start, "<"):
		o.fromDelimited(text, ",;\t|")
	}
	if err == nil && len(o.Names) == 0 {
		err = errNoTable
	}
	return o, err
}

// fromWorkbook takes the longest sheet.
func (o *Outline) fromWorkbook(sheets []Sheet) {
	longest := slices.MaxFunc(sheets, func(a, b Sheet) int { return cmp.Compare(len(a.Text), len(b.Text)) })
	if o.fromDelimited(longest.Text, "\t"); len(sheets) > 1 {
		o.Options.Sheet = longest.Name
	}
}

// fromDelimited takes the separator under which the most rows near the top are as wide as their header.
func (o *Outline) fromDelimited(text, separators string) {
	var best []string
	bestRows := -1
	for _, separator := range []byte(separators) {
		names, rows := likelyHeader(scanner{rest: text, separator: separator})
		if len(names) < 2 {
			rows = 0
		}
		if rows > bestRows || rows == bestRows && len(names) > len(best) {
			best, bestRows = names, rows
		}
	}
	for i, name := range best {
		switch {
		case name == "" || slices.Contains(o.Skipped, name):
		case slices.Contains(best[i+1:], name):
			o.Skipped = append(o.Skipped, name)
		default:
			o.Names = append(o.Names, name)
		}
	}
}

// likelyHeader gives the first row that fills the commonest width, and the number of rows that fit under it.
func likelyHeader(s scanner) (names []string, fitting int) {
	var rows [][]string
	widths, commonest := map[int]int{}, 0
	for len(rows) < 2*maxTitleRows && s.next() {
		if used := s.used(); used > 0 && s.fault == "" {
			rows = append(rows, slices.Clone(s.fields[:used]))
			if widths[used]++; widths[used] > widths[commonest] || widths[used] == widths[commonest] && used > commonest {
				commonest = used
			}
		}
	}
	for i, row := range rows {
		filled := len(slices.DeleteFunc(slices.Clone(row), func(cell string) bool { return cell == "" }))
		if len(row) < commonest || filled*4 < len(row)*3 && filled < len(row)-1 {
			continue
		}
		for _, below := range rows[i+1:] {
			if len(below) <= len(row) && (len(below) > 1 || len(row) == 1) {
				fitting++
			}
		}
		return row, fitting
	}
	return nil, 0
}

func (o *Outline) fromJSON(text string) error {
	whole := jsontext.NewReader(text)
	kind, _ := whole.Value()
	if whole.Err() != nil {
		return whole.Err()
	}
	paths := &pathSet{flat: map[string]bool{}}
	switch r := jsontext.NewReader(text); {
	case whole.More():
		for r.More() {
			paths.addRow(r)
		}
	case kind == jsontext.Object:
		o.Options.At, text = longestTable(text, "")
		r = jsontext.NewReader(text)
		fallthrough
	default:
		r.Array(func() { paths.addRow(r) })
	}
	for _, path := range paths.order {
		if paths.flat[path] {
			o.Names = append(o.Names, path)
		} else if !slices.ContainsFunc(paths.order, func(other string) bool { return strings.HasPrefix(other, path+".") }) {
			o.Skipped = append(o.Skipped, path)
		}
	}
	return nil
}

// maxPathDepth is how many objects deep a table, or a column within its row, is looked for.
const maxPathDepth = 3

// longestTable finds the longest array of objects, or of arrays that start with a string, within an object.
func longestTable(object, prefix string) (path, array string) {
	r := jsontext.NewReader(object)
	r.Object(func(name string) {
		found, raw := prefix+name, r.Raw()
		switch inner := strings.TrimSpace(raw[min(1, len(raw)):]); {
		case strings.HasPrefix(raw, "{") && strings.Count(prefix, ".") < maxPathDepth:
			found, raw = longestTable(raw, found+".")
		case !strings.HasPrefix(raw, "[") || !strings.HasPrefix(inner, "{") && !strings.HasPrefix(inner, `["`):
			raw = ""
		}
		if len(raw) > len(array) {
			path, array = found, raw
		}
	})
	return path, array
}

// A pathSet gathers the members of a table's rows.
type pathSet struct {
	order []string
	flat  map[string]bool // it has never held an array or an object
}

func (p *pathSet) addRow(r *jsontext.Reader) {
	switch {
	case r.Peek() == jsontext.Object:
		p.addMembers(r, "")
	case r.Peek() == jsontext.Array && p.order == nil:
		p.addPositions(r)
	default:
		r.Raw()
	}
}

func (p *pathSet) add(path string, isFlat bool) {
	const most = 1000
	wasFlat, known := p.flat[path]
	if !known && len(p.order) < most {
		p.order, wasFlat = append(p.order, path), true
	}
	p.flat[path] = wasFlat && isFlat
}

func (p *pathSet) addMembers(r *jsontext.Reader, prefix string) {
	r.Object(func(name string) {
		kind := r.Peek()
		if p.add(prefix+name, kind < jsontext.Array && name != ""); kind == jsontext.Object && strings.Count(prefix, ".") < maxPathDepth {
			p.addMembers(r, prefix+name+".")
		} else {
			r.Raw()
		}
	})
}

// addPositions names the values of the first array after themselves, if they are all strings, or else by number.
func (p *pathSet) addPositions(r *jsontext.Reader) {
	var cells []cell
	r.Array(func() { cells = append(cells, readCell(r)) })
	isHeader := !slices.ContainsFunc(cells, func(c cell) bool { return c.form != written || c.text == "" })
	for i, c := range cells {
		if !isHeader {
			c.text = "column " + strconv.Itoa(i+1)
		}
		p.add(c.text, true)
	}
}
