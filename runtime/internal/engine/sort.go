package engine

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A collation orders the rows of a table. It sums up a row's first keys in two words that order as the row does,
// so that most comparisons touch neither the table nor its strings.
type collation struct {
	table *relation
	keys  []plan.SortKey
}

type entry struct {
	high, low uint64
	rest      uint32 // a coarse digest of the third key, in what would be padding
	row       Row
}

const signBit = 1 << 63

// entry sums up a row's first three keys, or as much of them as fits.
func (c *collation) entry(r Row) (e entry) {
	e.row = r
	if len(c.keys) == 0 {
		return e
	}
	row := c.table.Words[int(r)*c.table.Width:]
	var whole bool
	if e.high, e.low, whole = c.digest(row, c.keys[0]); whole && len(c.keys) > 1 {
		if e.low, _, whole = c.digest(row, c.keys[1]); whole && len(c.keys) > 2 {
			third, _, _ := c.digest(row, c.keys[2])
			e.rest = uint32(min(max(third, signBit-1<<31), signBit+1<<31-1) - (signBit - 1<<31))
		}
	}
	return e
}

// digest maps a key to two words that keep its order. When whole, the first alone tells it from every other value.
func (c *collation) digest(row []value.Word, key plan.SortKey) (high, low uint64, whole bool) {
	w := row[key.Column]
	if w == value.Absent {
		return math.MaxUint64, math.MaxUint64, false
	}
	var flip uint64
	if key.Desc {
		flip = math.MaxUint64
	}
	switch t := c.table.types[key.Column]; {
	case t == value.String:
		text := c.table.engine.Strings.Text(w)
		return leadingBytes(text, 0) ^ flip, leadingBytes(text, 8) ^ flip, false
	case t == value.Float && w&signBit != 0:
		high = ^uint64(w) ^ flip
	default:
		high = uint64(w) ^ signBit ^ flip
	}
	return high, 0, high != math.MaxUint64
}

// leadingBytes gives eight bytes of text, padded with zeros, as a number that orders as they do.
func leadingBytes(text string, from int) (word uint64) {
	switch {
	case len(text) >= from+8:
		return bits.ReverseBytes64(value.Leading(text[from:]))
	case len(text) >= 8:
		return bits.ReverseBytes64(value.Leading(text[len(text)-8:])) << uint(8*(from+8-len(text)))
	}
	for i := from; i < len(text); i++ {
		word |= uint64(text[i]) << uint(56-8*i)
	}
	return word
}

func (c *collation) less(a, b *entry) bool {
	if a.high != b.high {
		return a.high < b.high
	}
	if a.low != b.low {
		return a.low < b.low
	}
	if a.rest != b.rest {
		return a.rest < b.rest
	}
	if a.row == b.row {
		return false
	}
	return c.compare(c.table.Row(a.row), c.table.Row(b.row), len(c.keys)) < 0
}

// compare orders two rows by their first n keys.
func (c *collation) compare(a, b []value.Word, n int) int {
	for _, key := range c.keys[:n] {
		x, y := a[key.Column], b[key.Column]
		var order int
		switch t := c.table.types[key.Column]; {
		case x == y:
			continue
		case x == value.Absent:
			return 1
		case y == value.Absent:
			return -1
		case t == value.String:
			text := c.table.engine.Strings
			order = strings.Compare(text.Text(x), text.Text(y))
		case t == value.Float:
			order = cmp.Compare(x.Float(), y.Float())
		default:
			order = cmp.Compare(x.Int(), y.Int())
		}
		if key.Desc {
			return -order
		}
		return order
	}
	return 0
}

// sort is a merge sort, which takes linear time on rows that arrive in order.
func (c *collation) sort(entries []entry) {
	const run = 8
	for start := 0; start < len(entries); start += run {
		c.insertionSort(entries[start:min(start+run, len(entries))])
	}
	var spare []entry
	for size := run; size < len(entries); size *= 2 {
		for start := 0; start+size < len(entries); start += 2 * size {
			both := entries[start:min(start+2*size, len(entries))]
			if c.less(&both[size], &both[size-1]) {
				if spare == nil {
					spare = make([]entry, len(entries)/2)
				}
				c.merge(both, spare[:copy(spare, both[size:])])
			}
		}
	}
}

func (c *collation) insertionSort(entries []entry) {
	for i := 1; i < len(entries); i++ {
		for j := i; j > 0 && c.less(&entries[j], &entries[j-1]); j-- {
			entries[j], entries[j-1] = entries[j-1], entries[j]
		}
	}
}

// merge joins the sorted start of all with right, which has room waiting for it at the end of all.
func (c *collation) merge(all, right []entry) {
	i, j := len(all)-len(right)-1, len(right)-1
	for i >= 0 && j >= 0 {
		a, b := &all[i], &right[j]
		if b.high < a.high || b.high == a.high && (b.low < a.low || b.low == a.low && c.less(b, a)) {
			all[i+j+1] = *a
			i--
		} else {
			all[i+j+1] = *b
			j--
		}
	}
	copy(all, right[:j+1])
}

func (t *relation) sortedBy(order []plan.SortKey) []Row {
	rows := slices.AppendSeq(make([]Row, 0, t.Live), t.All())
	t.sortRows(rows, order)
	return rows
}

func (t *relation) sortRows(rows []Row, order []plan.SortKey) {
	if len(rows) < 2 {
		return
	}
	c, entries := collation{t, order}, make([]entry, len(rows))
	for i, r := range rows {
		entries[i] = c.entry(r)
	}
	c.sort(entries)
	for i := range entries {
		rows[i] = entries[i].row
	}
}
