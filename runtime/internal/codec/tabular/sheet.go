package tabular

import (
	"errors"
	"strconv"
	"strings"
	"unicode"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// A sheet is the part of a file that a relation needs, as text.
type sheet struct {
	relation  *plan.Relation
	json      bool
	separator byte     // 0 for JSON, and for a file of one column
	labels    []string // each column's name as the file spells it
	cells     []cell   // row by row, in the order of the relation's columns
	places    []place  // one for each row
}

type cell struct {
	text string
	form form
}

// form is how a file gives a cell.
type form uint8

const (
	missing form = iota // the row has no such cell, or it is null
	empty               // nothing between two separators, which may mean "" or absence
	written             // text, in whatever way people write its type
	number              // a JSON number
	nested              // a JSON array or object
)

// A place is a row's number as a spreadsheet shows it. A cell of several lines puts the line further on.
type place struct {
	row, line int32
}

func (p place) String() string {
	text := "row " + strconv.Itoa(int(p.row))
	if p.line > p.row {
		text += " (line " + strconv.Itoa(int(p.line)) + ")"
	}
	return text
}

// addRow gives the cells of a new row, all missing.
func (s *sheet) addRow(at place) []cell {
	start := len(s.cells)
	s.cells = append(s.cells, make([]cell, len(s.relation.Columns))...)
	s.places = append(s.places, at)
	return s.cells[start:]
}

// columnName is a column's own name, or the relation's for its one unnamed value.
func columnName(relation *plan.Relation, column int) string {
	if name := relation.Columns[column].Name; name != "" {
		return name
	}
	return relation.Name[strings.LastIndexByte(relation.Name, '.')+1:]
}

// plainName is a name without the differences that matching ignores.
func plainName(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == '-' || r == '\uFEFF' || unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// A header is a list of names, matched to a relation's columns.
type header struct {
	names   []string
	sources []int // for each column, its index in names, or plan.None
	found   int   // how many columns are there by name
	fault   error // why it will not do
}

func matchHeader(relation *plan.Relation, names []string) header {
	h := header{names: names, sources: make([]int, len(relation.Columns))}
	plain := make([]string, len(names))
	for i, name := range names {
		plain[i] = plainName(name)
	}
	for column := range relation.Columns {
		h.find(column, columnName(relation, column), plain)
	}
	for column, c := range relation.Columns {
		if c.Name == "" && h.sources[column] == plan.None {
			h.sources[column] = h.spare(plain)
		}
		if h.fault == nil && h.sources[column] == plan.None && (!c.Optional || h.found == 0) {
			h.fault = errors.New("there is no column " + quote(columnName(relation, column)) +
				"; the columns are " + quoteAll(names))
		}
	}
	return h
}

func (h *header) find(column int, name string, plain []string) {
	h.sources[column] = plan.None
	wanted := plainName(name)
	for i := range plain {
		switch {
		case plain[i] != wanted:
		case h.sources[column] == plan.None:
			h.sources[column] = i
			h.found++
		default:
			h.fault = errors.New("the columns " + quote(h.names[h.sources[column]]) + " and " + quote(h.names[i]) +
				" both match " + name + "; rename one")
		}
	}
}

// spare picks the source of an unnamed value: the name "value", or the only name that no column took.
func (h *header) spare(plain []string) int {
	for _, source := range h.sources {
		if source != plan.None {
			plain[source] = ""
		}
	}
	spare, spares := plan.None, 0
	for i, name := range plain {
		if name == "value" {
			return i
		}
		if name != "" {
			spare, spares = i, spares+1
		}
	}
	if spares != 1 {
		return plan.None
	}
	return spare
}

// label notes how the file spells each column, for messages.
func (s *sheet) label(h header) {
	for column := range s.relation.Columns {
		name := columnName(s.relation, column)
		if h.sources != nil && h.sources[column] != plan.None {
			name = h.names[h.sources[column]]
		}
		s.labels = append(s.labels, name)
	}
}

// quote shows a piece of the file in a message, cut short if it is long.
func quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return strconv.Quote(text)
}

func quoteAll(names []string) string {
	const most = 30
	quoted := make([]string, 0, most+1)
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
