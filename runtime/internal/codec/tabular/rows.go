package tabular

import (
	"errors"
	"slices"
	"strconv"

	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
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

func (p place) plus(rows int) place { return place{p.row + int32(rows), p.line + int32(rows)} }

// A rowList holds the rows that a pass has read.
type rowList struct {
	words   []value.Word // with room for more
	width   int
	rows    int
	reached int   // the offset in the text
	at      place // of the row that is being read
	jumps   []jump
}

// A jump gives the place of a row that does not directly follow the one before. Other places are worked out.
type jump struct {
	index int32
	at    place
}

func (l *rowList) row(index int) []value.Word { return l.words[index*l.width:][:l.width] }

// nextRow gives the words of the row that endRow will add.
func (l *rowList) nextRow() ([]value.Word, error) {
	if end := (l.rows + 1) * l.width; end > len(l.words) {
		if end > MaxCells {
			return nil, errors.New("the file has more than " + strconv.Itoa(MaxCells/1e6) + " million values; declare fewer columns, or split it")
		}
		l.resize(end + end/2 + 256)
	}
	return l.row(l.rows), nil
}

func (l *rowList) endRow() {
	l.notePlace()
	l.rows++
}

// notePlace records that the next row is at l.at.
func (l *rowList) notePlace() {
	if last := len(l.jumps) - 1; last < 0 || l.jumps[last].at.plus(l.rows-int(l.jumps[last].index)) != l.at {
		l.jumps = append(l.jumps, jump{int32(l.rows), l.at})
	}
}

func (l *rowList) placeOf(index int) place {
	last := len(l.jumps) - 1
	for int(l.jumps[last].index) > index {
		last--
	}
	return l.jumps[last].at.plus(index - int(l.jumps[last].index))
}

// reserve makes room for all rows of a text, if the rest of it is like what has been read.
func (l *rowList) reserve(textLength int) {
	if likely := int(float64(l.rows*l.width) * float64(textLength) / float64(l.reached)); likely > len(l.words) {
		l.resize(max(likely+likely/16, len(l.words)+len(l.words)/4))
	}
}

func (l *rowList) resize(size int) {
	words := make([]value.Word, min(size, MaxCells))
	copy(words, l.words[:l.rows*l.width])
	l.words = words
}

// A keyCheck finds rows that share a key. It moves the others together as it goes.
type keyCheck struct {
	slots   []int32 // open addressing over the rows that are kept, from 1
	origins []int32 // the index that each of those had
	next    int
	repeats int
	warning string // about the first repeat
}

func (r *Reader) newKeyCheck() *keyCheck {
	if r.hasRisingKey() {
		return &keyCheck{next: r.rows}
	}
	size := 2
	for size < r.rows+r.rows/2 {
		size *= 2
	}
	return &keyCheck{slots: make([]int32, size), origins: make([]int32, 0, r.rows)}
}

// hasRisingKey reports whether some key column only rises, as ids and row numbers do. Then no key comes twice.
func (r *Reader) hasRisingKey() bool {
	words, width := r.words[:r.rows*r.width], r.width
	for key := range r.Relation.Keys {
		at := key + width
		for at < len(words) && words[at-width] < words[at] {
			at += width
		}
		if at >= len(words) {
			return true
		}
	}
	return false
}

// checkKeys refuses two different rows with one key, and drops a row that repeats another.
func (r *Reader) checkKeys() (done bool, err error) {
	const rowsInStep = 20_000
	k := r.keys
	for end := min(k.next+rowsInStep, r.rows); k.next < end; k.next++ {
		row := r.row(k.next)
		switch slot := r.slotOf(row[:r.Relation.Keys]); {
		case *slot == 0:
			if k.repeats > 0 {
				copy(r.row(len(k.origins)), row)
			}
			k.origins = append(k.origins, int32(k.next))
			*slot = int32(len(k.origins))
		case !slices.Equal(row, r.row(int(*slot-1))):
			return true, r.clash(k.next, int(k.origins[*slot-1]))
		case k.repeats == 0:
			k.warning = r.placeOf(k.next).String() + " repeats " + r.placeOf(int(k.origins[*slot-1])).String() +
				" in the declared columns" + r.clockChange(row)
			fallthrough
		default:
			k.repeats++
		}
	}
	if k.next < r.rows {
		return false, nil
	}
	if k.repeats > 0 {
		r.warn(k.warning + ", so " + strconv.Itoa(r.rows) + " rows became " + strconv.Itoa(r.rows-k.repeats) + "; " + numberTheRows)
	}
	r.rows, r.progress = r.rows-k.repeats, 1
	return true, nil
}

const numberTheRows = "to keep every row, give the relation the key n: int from row"

// slotOf finds the slot of the kept row that has key, or else the empty one for it.
func (r *Reader) slotOf(key []value.Word) *int32 {
	var hash uint64
	for _, w := range key {
		hash = value.Mix(hash, w)
	}
	for slots := r.keys.slots; ; hash++ {
		slot := &slots[hash&uint64(len(slots)-1)]
		if *slot == 0 || slices.Equal(key, r.row(int(*slot - 1))[:len(key)]) {
			return slot
		}
	}
}

func (r *Reader) clash(later, earlier int) error {
	at, row := r.placeOf(later).String(), r.row(later)
	if r.Relation.Keys == 0 {
		return errors.New(at + ": " + r.Relation.Name + " has no key, so it holds only one row")
	}
	var labels, texts []string
	for i := range r.Relation.Keys {
		labels = append(labels, r.columns[i].label)
		texts = append(texts, string(library.AppendText(nil, r.Env, r.Strings.Unpack(r.columns[i].Type, row[i]))))
	}
	return errors.New(at + ", column " + quoteAll(labels) + ": " + r.placeOf(earlier).String() + " has the same key, " +
		quoteAll(texts) + ", with other values" + r.clockChange(row) + "; " + numberTheRows)
}

// clockChange explains a repeated key that has a time within two hours of a change of the zone's offset.
func (r *Reader) clockChange(row []value.Word) string {
	const margin = 2 * 60 * 60 * 1000
	for i, w := range row[:r.Relation.Keys] {
		if r.columns[i].Type == value.Time && r.Env != nil && r.Env.Offset != nil && r.Env.Offset(w.Int()-margin) != r.Env.Offset(w.Int()+margin) {
			return ` (the clocks change then for daylight saving; if the file's do not, state its zone, as in zone "UTC")`
		}
	}
	return ""
}
