package tabular

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// maxTitleRows is how many rows may stand above the header.
const maxTitleRows = 100

func (s *sheet) readDelimited(text string) error {
	h, rows := findHeader(s.relation, text)
	if h.fault != nil {
		return errors.New(rows.place.String() + ": " + h.fault.Error())
	}
	if len(h.names) == 1 {
		rows.separator = 0
	}
	s.separator = rows.separator
	s.label(h)
	for rows.next() {
		if rows.fault != "" {
			return rows.errorIn(h, len(rows.fields)-1, rows.fault)
		}
		used := rows.used()
		if used > len(h.names) {
			return rows.errorIn(h, used-1, "the row has "+strconv.Itoa(used)+" cells, but the header has "+
				strconv.Itoa(len(h.names))+"; a cell that holds the separator must be in quotes")
		}
		if used > 0 {
			fill(s.addRow(rows.place), h.sources, rows.fields)
		}
	}
	return nil
}

func fill(row []cell, sources []int, fields []string) {
	for column, source := range sources {
		switch {
		case source == plan.None || source >= len(fields):
		case fields[source] == "":
			row[column].form = empty
		default:
			row[column] = cell{fields[source], written}
		}
	}
}

// findHeader settles the separator and the header together: they are the pair under which a row near the top names
// the most columns. The scanner that it gives stands just after that row.
func findHeader(relation *plan.Relation, text string) (header, scanner) {
	var best header
	var after scanner
	for _, separator := range []byte(",;\t|") {
		rows := scanner{rest: text, separator: separator}
		for rows.place.row <= maxTitleRows && rows.next() {
			if rows.fault != "" || rows.used() == 0 {
				continue
			}
			if h := matchHeader(relation, slices.Clone(rows.fields)); best.names == nil || h.beats(best) {
				best, after = h, rows
			}
		}
	}
	if best.names == nil {
		after.place.row, best.fault = 1, errors.New("there is no header that names the columns")
	}
	return best, after
}

// beats also prefers the wider of two equals, since a title may happen to be a column's name.
func (h header) beats(other header) bool {
	if h.found != other.found {
		return h.found > other.found
	}
	return len(h.names) > len(other.names) && (h.found > 0 || len(other.names) == 1)
}

// A scanner splits text into rows of fields. Space around a field is dropped, unless it is inside quotes.
type scanner struct {
	rest      string
	separator byte
	lines     int32 // the line ends passed so far

	place  place
	fields []string
	fault  string // what is wrong with the last of fields
}

func (s *scanner) next() bool {
	if s.rest == "" {
		return false
	}
	s.place = place{s.place.row + 1, s.lines + 1}
	s.fields, s.fault = s.fields[:0], ""
	for {
		s.fields = append(s.fields, s.field())
		if s.fault != "" {
			s.separatedBy(0)
		}
		if s.rest == "" || isLineEnd(s.rest[0]) {
			s.rest = strings.TrimPrefix(strings.TrimPrefix(s.rest, "\r"), "\n")
			s.lines++
			return true
		}
		s.rest = s.rest[1:]
	}
}

// used counts the fields up to the last that is not empty.
func (s *scanner) used() int {
	n := len(s.fields)
	for n > 0 && s.fields[n-1] == "" {
		n--
	}
	return n
}

func (s *scanner) field() string {
	s.rest = trimSpaces(s.rest)
	if s.rest != "" && s.rest[0] == '"' {
		text, fault := s.quoted()
		// Most programs that write tabs never quote, so there a stray quote is just text.
		if fault == "" || s.separator != '\t' {
			s.fault = fault
			return text
		}
	}
	return strings.TrimSpace(s.separatedBy(s.separator))
}

// separatedBy takes the text up to a separator or a line end.
func (s *scanner) separatedBy(separator byte) string {
	text, end := s.rest, 0
	for end < len(text) && !endsField(text[end], separator) {
		end++
	}
	s.rest = text[end:]
	return text[:end]
}

// quoted takes a field in quotes, or says why it cannot and takes nothing.
func (s *scanner) quoted() (text, fault string) {
	end, doubled := 1, false
	for {
		next := strings.IndexByte(s.rest[end:], '"')
		if next < 0 {
			return "", "a quote opens here and is never closed"
		}
		if end += next + 1; end == len(s.rest) || s.rest[end] != '"' {
			break
		}
		end, doubled = end+1, true
	}
	rest := trimSpaces(s.rest[end:])
	if rest != "" && !endsField(rest[0], s.separator) {
		return "", `text follows the closing quote; a quote inside quotes is written ""`
	}
	text, s.rest = s.rest[1:end-1], rest
	if doubled {
		text = strings.ReplaceAll(text, `""`, `"`)
	}
	if strings.IndexByte(text, '\r') >= 0 {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	}
	s.lines += int32(strings.Count(text, "\n"))
	return text, ""
}

func (s *scanner) errorIn(h header, field int, cause string) error {
	column := strconv.Itoa(field + 1)
	if field < len(h.names) {
		column = quote(h.names[field])
	}
	return errors.New(s.place.String() + ", column " + column + ": " + cause)
}

func trimSpaces(text string) string {
	for text != "" && text[0] == ' ' {
		text = text[1:]
	}
	return text
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func endsField(c, separator byte) bool { return c == separator && separator != 0 || isLineEnd(c) }
