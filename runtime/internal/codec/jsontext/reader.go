// Package jsontext reads and writes JSON a token at a time. It stands in for encoding/json, which is too large for
// the browser binary, and it keeps a number's own digits, so that no int is rounded through a float.
package jsontext

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// MaxDepth is how deeply arrays and objects may nest.
const MaxDepth = 200

// Kind is the kind of a JSON value.
type Kind uint8

// The kinds of value. Invalid also stands for the end of the text.
const (
	Invalid Kind = iota
	Null
	Bool
	Number
	String
	Array
	Object
)

// Reader is a place in a JSON text. After the first fault every method does nothing, so callers check Err once.
// A copy of a Reader reads on from the same place.
type Reader struct {
	text  string
	at    int
	depth int
	err   error
}

// NewReader starts at the beginning of text. The strings that it gives may alias text.
func NewReader(text string) *Reader { return &Reader{text: text} }

// Err is the first fault, with its line and column.
func (r *Reader) Err() error { return r.err }

// Fail records a fault at the present place, unless there is one already.
func (r *Reader) Fail(cause string) {
	if r.err != nil {
		return
	}
	before := r.text[:r.at]
	line := strings.Count(before, "\n") + 1
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	r.err = errors.New("line " + strconv.Itoa(line) + ", column " + strconv.Itoa(column) + ": " + cause)
}

func (r *Reader) expected(what string) {
	found := "the end of the text"
	if r.at < len(r.text) {
		next, _ := utf8.DecodeRuneInString(r.text[r.at:])
		found = strconv.Quote(string(next))
	}
	r.Fail("this is not valid JSON: expected " + what + ", found " + found)
}

// More passes white space, and reports whether anything is left to read.
func (r *Reader) More() bool {
	for ; r.err == nil && r.at < len(r.text); r.at++ {
		if c := r.text[r.at]; c != ' ' && c != '\n' && c != '\r' && c != '\t' {
			return true
		}
	}
	return false
}

// Peek tells the kind of the next value from its first character.
func (r *Reader) Peek() Kind {
	if !r.More() {
		return Invalid
	}
	switch c := r.text[r.at]; {
	case c == '"':
		return String
	case c == '-' || '0' <= c && c <= '9':
		return Number
	case c == '[':
		return Array
	case c == '{':
		return Object
	case c == 't' || c == 'f':
		return Bool
	case c == 'n':
		return Null
	}
	return Invalid
}

// Value reads any value. The text is a string's content, the spelling of another scalar, or empty for an array or
// an object, whose content is passed over.
func (r *Reader) Value() (Kind, string) {
	kind := r.Peek()
	switch kind {
	case String:
		return kind, r.Text()
	case Array:
		r.Array(func() { r.Value() })
	case Object:
		r.Object(func(string) { r.Value() })
	default:
		return kind, r.word(kind)
	}
	return kind, ""
}

// Array reads an array. item must read one value each time that it is called.
func (r *Reader) Array(item func()) { r.list('[', ']', item) }

// Object reads an object. member must read one value each time that it is called.
func (r *Reader) Object(member func(name string)) {
	r.list('{', '}', func() {
		name := r.Text()
		if r.Need(':') {
			member(name)
		}
	})
}

func (r *Reader) list(open, end byte, item func()) {
	if r.depth == MaxDepth {
		r.Fail("arrays and objects nest more than " + strconv.Itoa(MaxDepth) + " deep")
	}
	if !r.Need(open) || r.Take(end) {
		return
	}
	r.depth++
	item()
	for r.Take(',') {
		item()
	}
	r.depth--
	r.Need(end)
}

// Take passes the punctuation c, and reports whether that was next.
func (r *Reader) Take(c byte) bool {
	if !r.More() || r.text[r.at] != c {
		return false
	}
	r.at++
	return true
}

// Need is Take for punctuation that must be there.
func (r *Reader) Need(c byte) bool {
	if r.Take(c) {
		return true
	}
	r.expected(strconv.Quote(string(c)))
	return false
}

// word reads a number, true, false or null.
func (r *Reader) word(kind Kind) string {
	end := r.at
	for end < len(r.text) && inWord(r.text[end]) {
		end++
	}
	word := r.text[r.at:end]
	if kind == Number && isNumber(word) || word == "true" || word == "false" || word == "null" {
		r.at = end
		return word
	}
	r.expected("a value")
	return ""
}

func inWord(c byte) bool {
	return '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || c == '.' || c == '-' || c == '+' || c == 'E'
}

func isNumber(word string) bool {
	rest, ok := cutDigits(strings.TrimPrefix(word, "-"))
	if ok && rest != "" && rest[0] == '.' {
		rest, ok = cutDigits(rest[1:])
	}
	if ok && len(rest) > 1 && rest[0]|0x20 == 'e' {
		if rest = rest[1:]; rest[0] == '+' || rest[0] == '-' {
			rest = rest[1:]
		}
		rest, ok = cutDigits(rest)
	}
	return ok && rest == ""
}

func cutDigits(s string) (rest string, found bool) {
	n := 0
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return s[n:], n > 0
}

// Text reads a string.
func (r *Reader) Text() string {
	if !r.Need('"') {
		return ""
	}
	var decoded []byte
	for start := r.at; r.err == nil && r.at < len(r.text) && r.text[r.at] != '\n'; {
		switch r.text[r.at] {
		case '"':
			plain := r.text[start:r.at]
			r.at++
			if decoded == nil {
				return plain
			}
			return string(append(decoded, plain...))
		case '\\':
			decoded = append(decoded, r.text[start:r.at]...)
			decoded = utf8.AppendRune(decoded, r.escape())
			start = r.at
		default:
			r.at++
		}
	}
	r.expected("a closing quote")
	return ""
}

func (r *Reader) escape() rune {
	if unit, ok := r.unit(); ok {
		if ahead := *r; utf16.IsSurrogate(unit) {
			if low, ok := ahead.unit(); ok && utf16.DecodeRune(unit, low) != utf8.RuneError {
				*r = ahead
				return utf16.DecodeRune(unit, low)
			}
		}
		return unit
	}
	if r.at++; r.at < len(r.text) {
		if i := strings.IndexByte(`"\/bfnrt`, r.text[r.at]); i >= 0 {
			r.at++
			return rune("\"\\/\b\f\n\r\t"[i])
		}
	}
	r.expected("an escape after the backslash")
	return utf8.RuneError
}

// unit reads \uXXXX, if that is next.
func (r *Reader) unit() (rune, bool) {
	rest := r.text[r.at:]
	if len(rest) < 6 || rest[:2] != `\u` {
		return 0, false
	}
	unit, err := strconv.ParseUint(rest[2:6], 16, 16)
	if err != nil {
		return 0, false
	}
	r.at += 6
	return rune(unit), true
}
