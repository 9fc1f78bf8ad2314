package tabular

// The shortcuts for ordinary rows. In WebAssembly a call or a turn of a loop costs several nanoseconds, so these look
// at eight bytes at a time. They give up on a row at the first doubt, and the careful way then reads it from its start.

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const ones, highs = 0x0101010101010101, 0x8080808080808080

// matches has a high bit in the first byte of eight that is b. Bits in later bytes mean nothing.
func matches(eight uint64, b byte) uint64 {
	differs := eight ^ uint64(b)*ones
	return (differs - ones) &^ differs & highs
}

// findAny gives the offset of the first a, b or c from at on, or -1 if it comes too near the end of text.
func findAny(text string, at int, a, b, c byte) int {
	for ; at+2*8 <= len(text); at += 8 {
		eight := value.Leading(text[at:])
		if hits := matches(eight, a) | matches(eight, b) | matches(eight, c); hits != 0 {
			return at + bits.TrailingZeros64(hits)/8
		}
	}
	return -1
}

// An internedText remembers the word of a string of up to seven bytes, which the key holds with its length.
type internedText struct {
	key  uint64
	word value.Word
}

// quickCell converts a cell that is not empty, and whose first eight bytes, or the text there, are head.
func (r *Reader) quickCell(c *column, text string, head uint64, f form) (w value.Word, ok bool) {
	size := uint(len(text))
	switch {
	case size > 7:
	case c.isText:
		key := head<<(64-8*size) | uint64(size)
		known := &r.interned[key*0x9E3779B97F4A7C15>>40&uint64(len(r.interned)-1)]
		if known.key != key {
			*known = internedText{key, r.readText(c, text, f)}
		}
		return known.word, true
	case c.Type == value.Int:
		sign := uint64(1)
		if byte(head) == '-' && size > 1 {
			head, size, sign = head>>8, size-1, ^uint64(0)
		}
		// The digits move to the high end, where they follow zeros, and are joined in pairs, fours and eights.
		digits := (head ^ '0'*ones) << (64 - 8*size)
		if (digits|(digits+0x76*ones))&highs == 0 {
			digits = (digits*10 + digits>>8) & 0x00FF00FF00FF00FF
			digits = (digits*100 + digits>>16) & 0x0000FFFF0000FFFF
			c.shown.whole = true
			return value.Word((digits*10000 + digits>>32) & 0xFFFFFFFF * sign), true
		}
	}
	if c.Type == value.Float && isDigit(text[size-1]) {
		if w, fault := r.readNumber(c, text, f); fault == "" {
			return w, true
		}
	}
	w, fault := r.convert(c, cell{text, f})
	return w, fault == ""
}

func (r *Reader) prepareShortcuts() {
	if r.interned == nil {
		r.interned = make([]internedText, 1<<min(bits.Len(uint(len(r.text)>>8)), 12))
	}
}

// fillOthers gives a row its number, and the absence of the columns that the header lacks.
func (r *Reader) fillOthers(row []value.Word, others []int) {
	for _, i := range others {
		if row[i] = value.Absent; r.columns[i].level == rowNumber {
			row[i] = value.Word(r.rows + 1)
		}
	}
}

// quickRows reads rows that start before until, for as long as they are ordinary.
func (d *delimited) quickRows(until int) {
	const carefulTail = 256 // bytes, since totals and footers come last
	at, until := len(d.text)-len(d.rest), min(until, len(d.text)-carefulTail)
	if at >= until {
		return
	}
	d.prepareShortcuts()
	d.at = place{d.place.row + 1, d.lines + 1}
	d.notePlace()
	for at < until && (d.rows+1)*d.width <= len(d.words) {
		row := d.row(d.rows)
		end := d.quickRow(row, at)
		if end < 0 || d.labels != nil && slices.Contains(d.labels, row[d.header.first]) {
			break
		}
		if d.header.others != nil {
			d.fillOthers(row, d.header.others)
		}
		at, d.rows, d.at = end, d.rows+1, d.at.plus(1)
	}
	d.rest, d.place.row, d.lines = d.text[at:], d.at.row-1, d.at.line-1
}

// quickRow reads the line that starts at an offset, and gives the start of the next, or -1.
func (d *delimited) quickRow(row []value.Word, at int) int {
	text, separator, filled := d.text, d.scanner.separator, false
	for field, c := range d.readers {
		start, end, next := fieldAt(text, at, separator)
		if last := field == len(d.readers)-1; next < 0 || isLineEnd(text[next]) != last {
			return -1
		}
		head, f := value.Leading(text[start:]), written
		if d.Workbook != nil && start == at {
			f = typed
		}
		if !filled && end > start && mayBeTotal(head) {
			return -1
		}
		at, filled = next+1, filled || end > start
		if d.surveying && f == written && (c == nil || c.Type == value.String) {
			d.survey(field, text[start:end])
		}
		ok := true
		switch {
		case c == nil:
		case end > start:
			row[c.index], ok = d.quickCell(c, text[start:end], head, f)
		case c.Optional:
			row[c.index] = value.Absent
		default:
			row[c.index], ok = 0, c.isText
		}
		if !ok {
			return -1
		}
	}
	if !filled {
		return -1
	}
	if text[at-1] == '\r' && text[at] == '\n' {
		at++
	}
	return at
}

// fieldAt gives the bounds of a field's text, and the offset of the separator or line end after it. That is -1 unless
// the text can be taken as it stands.
func fieldAt(text string, at int, separator byte) (start, end, next int) {
	if at+2*8 > len(text) {
		return 0, 0, -1
	}
	if separator == 0 {
		separator = '\n'
	}
	head := value.Leading(text[at:])
	if byte(head) == '"' {
		end = findAny(text, at+1, '"', '\n', '\r')
		if end < 0 || text[end] != '"' || !endsField(text[end+1], separator) {
			return 0, 0, -1
		}
		return at + 1, end, end + 1
	}
	if hits := matches(head, separator) | matches(head, '\n') | matches(head, '\r'); hits != 0 {
		end = at + bits.TrailingZeros64(hits)/8
	} else {
		end = findAny(text, at+8, separator, '\n', '\r')
	}
	if end > at && (byte(head)-'!' > '~'-'!' || text[end-1]-'!' > '~'-'!') && !isTrimmed(text[at:end]) {
		return 0, 0, -1
	}
	return at, end, end
}

func isTrimmed(text string) bool {
	return len(strings.TrimSpace(text)) == len(text) && !strings.HasPrefix(text, byteOrderMark)
}

// quickRow reads a JSON row that has the same text between its values as the last one, from the end of that one on.
// It gives the offset after it, or -1.
func (j *jsonRows) quickRow(row []value.Word, at int) int {
	text := j.text
	for field, between := range j.between {
		if at+len(between)+2*8 > len(text) || !hasAt(text, at, between) {
			return -1
		}
		if at += len(between); field == len(j.readers) {
			break
		}
		head, start, f := value.Leading(text[at:]), at, typed
		switch first := byte(head); {
		case first == '"':
			if at = findAny(text, at+1, '"', '\\', '\n'); at < 0 || text[at] != '"' {
				return -1
			}
			start, f = start+1, written
			head = value.Leading(text[start:])
		case isDigit(first) || first == '-':
			if at = numberEnd(text, at); at < 0 {
				return -1
			}
		case uint32(head) == 'n'|'u'<<8|'l'<<16|'l'<<24:
			at, f = at+len("null"), missing
		case uint32(head) == 't'|'r'<<8|'u'<<16|'e'<<24:
			at, f = at+len("true"), written
		case hasAt(text, at, "false"):
			at, f = at+len("false"), written
		default:
			return -1
		}
		ok, c := true, j.readers[field]
		switch {
		case c == nil:
		case f == missing:
			row[c.index], ok = value.Absent, c.Optional
		case at == start:
			w, fault := j.convert(c, cell{"", written})
			row[c.index], ok = w, fault == ""
		default:
			row[c.index], ok = j.quickCell(c, text[start:at], head, f)
		}
		if !ok {
			return -1
		}
		if f == written && text[start-1] == '"' {
			at++
		}
	}
	return at
}

// hasAt reports whether part stands at an offset of text, which is long enough for it.
func hasAt(text string, at int, part string) bool {
	last := len(part) - 8
	if last < 0 {
		return text[at:at+len(part)] == part
	}
	for i := 0; i < last; i += 8 {
		if value.Leading(text[at+i:]) != value.Leading(part[i:]) {
			return false
		}
	}
	return value.Leading(text[at+last:]) == value.Leading(part[last:])
}

// numberEnd gives the end of a JSON number that has no exponent, or -1.
func numberEnd(text string, at int) int {
	if text[at] == '-' {
		at++
	}
	for pointed, start := false, at; at+8 <= len(text); {
		digits := value.Leading(text[at:]) ^ '0'*ones
		others := (digits | (digits&^highs + 0x76*ones)) & highs
		if at += bits.TrailingZeros64(others) / 8; others == 0 {
			continue
		}
		if at == start {
			break
		}
		if pointed || text[at] != '.' {
			return at
		}
		at++
		pointed, start = true, at
	}
	return -1
}
