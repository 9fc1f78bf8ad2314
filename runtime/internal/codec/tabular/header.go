package tabular

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rowan-ui/rowan/runtime/internal/codec/jsontext"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// Names are compared in three spellings, and the strictest that matches counts.
const (
	exactly = iota
	plainly // without case, spaces, underscores and hyphens
	loosely // with only letters and digits
	spellings
)

func spell(name string) (spelled [spellings]string) {
	spelled[exactly] = name
	spelled[plainly] = strings.Map(func(r rune) rune {
		if r == '_' || r == '-' || r == '\uFEFF' || unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
	spelled[loosely] = strings.Map(func(r rune) rune {
		if strings.ContainsRune(`()[].,:/'"?!*#%$€£°`, r) {
			return -1
		}
		return r
	}, spelled[plainly])
	return spelled
}

func plainName(name string) string { return spell(name)[plainly] }

// A header is a list of names, matched to a relation's columns.
type header struct {
	names   []string
	sources []int    // for each column, its index in names, or plan.None
	paths   []string // for each column, the path on from that name, if it leads into a JSON value
	found   int      // how many columns are there by name
	missing int      // how many are not
	fault   error    // why it will not do
	level   int

	// What the shortcuts for ordinary rows need, once the header is adopted.
	readers []*column // by field; nil if a field is read twice, or through a path
	first   int       // the first column that has a source
	others  []int     // those that have none
}

// matchHeader matches the columns that lie so many levels above a JSON row: 0 for all but those from "../name".
func matchHeader(columns []column, names []string, level int, isJSON bool) *header {
	h := &header{level: level, names: slices.Clone(names), sources: make([]int, len(columns)), paths: make([]string, len(columns))}
	spelled := make([][spellings]string, len(names))
	for i, name := range names {
		spelled[i] = spell(name)
	}
	for i := range columns {
		h.sources[i] = plan.None
	}
	for spelling := range spellings {
		for i := range columns {
			if columns[i].level == level && h.sources[i] == plan.None {
				h.find(&columns[i], spelled, spelling)
			}
		}
		if spelling == exactly && isJSON {
			h.findPaths(columns, level)
		}
	}
	for i := range columns {
		if columns[i].level == level && h.sources[i] == plan.None {
			h.settleMissing(&columns[i], spelled, isJSON && (level > 0 || isNumbered(columns)))
		}
	}
	return h
}

func (h *header) find(c *column, spelled [][spellings]string, spelling int) {
	var matches []int
	for i := range spelled {
		if wanted := c.names[spelling]; wanted != "" && spelled[i][spelling] == wanted && (spelling < loosely || !slices.Contains(h.sources, i)) {
			matches = append(matches, i)
		}
	}
	if len(matches) == 0 || len(matches) > 1 && spelling == loosely {
		return
	}
	h.sources[c.index] = matches[0]
	h.found++
	if len(matches) > 1 {
		remedy := `; choose one with from "…"`
		if h.names[matches[0]] == h.names[matches[1]] {
			remedy = "; rename one"
		}
		h.fault = errors.New("the columns " + quote(h.names[matches[0]]) + " and " + quote(h.names[matches[1]]) +
			" both match " + c.names[exactly] + remedy)
	}
}

func (h *header) findPaths(columns []column, level int) {
	for i := range columns {
		c := &columns[i]
		for j := 0; j < len(h.names) && c.level == level && h.sources[i] == plan.None; j++ {
			if rest, found := jsontext.CutName(c.names[exactly], h.names[j]); found {
				h.sources[i], h.paths[i] = j, rest
				h.found++
			}
		}
	}
}

// settleMissing deals with a column that no name matches. A sparse JSON row may lack every optional column.
func (h *header) settleMissing(c *column, spelled [][spellings]string, sparse bool) {
	if c.Name == "" {
		if h.sources[c.index] = h.spare(spelled); h.sources[c.index] != plan.None {
			return
		}
	}
	if h.missing++; h.fault == nil && (!c.Optional || h.found == 0 && !sparse) {
		h.fault = errors.New("there is no column " + quote(c.names[exactly]) + "; the columns are " + quoteAll(h.names) +
			`; if it has another name, give that with from "…"`)
	}
}

// spare picks the source of an unnamed value: the name "value", or the only name that no column took.
func (h *header) spare(spelled [][spellings]string) int {
	spare, spares := plan.None, 0
	for i, name := range spelled {
		switch {
		case name[plainly] == "" || slices.Contains(h.sources, i):
		case name[plainly] == "value":
			return i
		default:
			spare, spares = i, spares+1
		}
	}
	if spares != 1 {
		return plan.None
	}
	return spare
}

func (h *header) readsAny() bool {
	return slices.ContainsFunc(h.sources, func(source int) bool { return source != plan.None })
}

// byField gives the column that reads each name, or nil. It is itself nil if one is read twice, or through a path.
func (h *header) byField(columns []column) []*column {
	readers := make([]*column, len(h.names))
	for i, source := range h.sources {
		if source == plan.None {
			continue
		}
		if readers[source] != nil || h.paths[i] != "" {
			return nil
		}
		readers[source] = &columns[i]
	}
	return readers
}

// adopt notes how a header spells each column, and which of its names no column reads.
func (r *Reader) adopt(h *header) {
	const mostNoted = 100
	h.readers = h.byField(r.columns)
	for i, source := range h.sources {
		switch c := &r.columns[i]; {
		case source == plan.None:
			h.others = append(h.others, i)
		case h.paths[i] == "":
			c.label, c.matched = h.names[source], true
		}
		if len(h.others) == i+1 {
			h.first = i + 1
		}
	}
	for i, name := range h.names {
		if name != "" && len(r.unused) < mostNoted && !slices.Contains(h.sources, i) && !slices.Contains(r.unused, name) {
			r.unused = append(r.unused, name)
		}
	}
}

// warnOfUnmatched points out the optional columns that are absent throughout, when the file may have them elsewhere.
func (r *Reader) warnOfUnmatched() {
	for i := range r.columns {
		switch c := &r.columns[i]; {
		case c.matched || c.level == rowNumber || r.rows == 0:
		case len(r.unused) > 0:
			r.warn("nothing matches the column " + quote(c.label) + ", so it is absent in every row, while " + quoteAll(r.unused) +
				` went unused; name a header or a dotted path with from "…"`)
		case c.passedThrough:
			r.warn("no row has the path " + quote(c.label) + ", so that column is absent in every row")
		}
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
