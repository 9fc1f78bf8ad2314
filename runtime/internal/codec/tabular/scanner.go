package tabular

import (
	"cmp"
	"strings"
)

// A scanner splits text into rows of fields. Space around a field is dropped, unless it is inside quotes.
type scanner struct {
	rest      string
	separator byte
	lines     int32 // the line ends passed so far
	lineless  bool  // the text stands for a sheet, in which only rows have numbers
	literal   bool  // quotes are text like any other

	place  place
	fields []string
	quotes []bool // which of them were in quotes
	fault  string // what is wrong with the last of fields
}

func (s *scanner) next() bool {
	if s.rest == "" {
		return false
	}
	s.place = place{s.place.row + 1, s.lines + 1}
	s.fields, s.quotes, s.fault = s.fields[:0], s.quotes[:0], ""
	for {
		text, quoted := s.field()
		s.fields, s.quotes = append(s.fields, text), append(s.quotes, quoted)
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

// lead is the first field that is not empty.
func (s *scanner) lead() string { return cmp.Or(s.fields...) }

// used counts the fields up to the last that is not empty.
func (s *scanner) used() int {
	n := len(s.fields)
	for n > 0 && s.fields[n-1] == "" {
		n--
	}
	return n
}

func (s *scanner) field() (text string, quoted bool) {
	s.rest = trimSpaces(s.rest)
	if s.rest != "" && s.rest[0] == '"' && !s.literal {
		text, fault := s.quoted()
		// Most programs that write tabs never quote, so there a stray quote is just text.
		if fault == "" || s.separator != '\t' {
			s.fault = fault
			return text, true
		}
	}
	return strings.TrimSpace(s.separatedBy(s.separator)), false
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
	if !s.lineless {
		s.lines += int32(strings.Count(text, "\n"))
	}
	return text, ""
}

func trimSpaces(text string) string {
	for text != "" && text[0] == ' ' {
		text = text[1:]
	}
	return text
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func endsField(c, separator byte) bool { return c == separator && separator != 0 || isLineEnd(c) }

// fork gives a scanner that reads on from the same place, and leaves this one's fields alone.
func (s *scanner) fork() scanner {
	return scanner{rest: s.rest, separator: s.separator, lines: s.lines, lineless: s.lineless, place: s.place}
}
