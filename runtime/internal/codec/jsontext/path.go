package jsontext

import (
	"strconv"
	"strings"
)

// Offset is how many bytes of the text have been read.
func (r *Reader) Offset() int { return r.at }

// MoveTo goes on from another offset, which must lie between two tokens.
func (r *Reader) MoveTo(offset int) { r.at = offset }

// Raw passes the next value and gives its own text. Within an array or an object it only matches the brackets, so it
// is much quicker than Value and finds fewer faults.
func (r *Reader) Raw() string {
	kind, start := r.Peek(), r.at
	if kind == Array || kind == Object {
		if end := closingBracket(r.text, start); end > 0 {
			r.at = end
			return r.text[start:end]
		}
	}
	r.Value()
	return r.text[start:r.at]
}

// closingBracket gives the offset just after the bracket that closes the one at start, or 0.
func closingBracket(text string, start int) int {
	depth := 0
	for at := start; at < len(text); at++ {
		switch c := text[at]; {
		case c == '"':
			for at++; at < len(text) && text[at] != '"'; at++ {
				if text[at] == '\\' {
					at++
				}
			}
		case c|0x20 == '{': // or [
			depth++
		case c|0x20 == '}':
			if depth--; depth == 0 {
				return at + 1
			}
		}
	}
	return 0
}

// Seek moves to the value at a dotted path within the next value, and reports whether there is one. A number in the
// path indexes an array, from 0. A member whose name has dots in it is found too.
func (r *Reader) Seek(path string) bool {
	for path != "" {
		var found bool
		if path, found = r.Enter(path); !found {
			return false
		}
	}
	return r.More()
}

// Enter is one step of Seek. It gives what is left of the path.
func (r *Reader) Enter(path string) (rest string, found bool) {
	kind := r.Peek()
	if kind != Array && kind != Object {
		return path, false
	}
	r.at++
	for i := 0; r.Peek() != Invalid; i++ {
		var name string
		if kind == Array {
			name = strconv.Itoa(i)
		} else if name = r.Text(); !r.Need(':') {
			break
		}
		if rest, found := CutName(path, name); found {
			return rest, true
		}
		if r.Raw(); !r.Take(',') {
			break
		}
	}
	return path, false
}

// CutName takes name off the start of a dotted path, if it is there.
func CutName(path, name string) (rest string, found bool) {
	rest, found = strings.CutPrefix(path, name)
	if !found || rest == "" {
		return rest, found
	}
	return strings.CutPrefix(rest, ".")
}
