package batch

// A window shows a few rows of an order, so those are found without sorting the rest.

import (
	"math"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// NoRow stands for an edge that leaves no row out.
const NoRow = -1

// Band is a run of consecutive rows in an order.
type Band struct {
	Rows    Bitmap
	Skipped int   // the rows before it
	Floor   int32 // the last of those, or NoRow
	Last    int32 // its last row, or NoRow if no rows follow
}

const samples = 256

// Between returns a band that holds the rows from one position up to another, and not many more. No two rows may sort
// alike. It is a quickselect whose pivots come from a sample, so the first pass leaves about a hundredth of the rows.
func (c *Columns) Between(rows Bitmap, keys []SortKey, from, to int) Band {
	b, o := Band{Rows: rows, Floor: NoRow, Last: NoRow}, c.order(keys, rows)
	for count, misses := rows.Count(), 0; o.digests != nil && misses < 3 && count > (to-from)*9/8; {
		sample := b.Rows.sample(count, min(samples, c.env.Size/4))
		low, high := pivotPlaces(from-b.Skipped, to-b.Skipped, count, len(sample), misses)
		sorted := make([]int32, 0, min(high+1, len(sample)))
		for _, r := range sample {
			sorted = o.insert(sorted, r)
		}
		before := count
		if high < len(sorted) {
			if upTo, n := o.upTo(b.Rows, count, sorted[high]); b.Skipped+n >= to {
				b.Rows, b.Last, count = upTo, sorted[high], n
			}
		}
		if low >= 0 {
			pivot := sorted[min(low, len(sorted)-1)]
			if upTo, n := o.upTo(b.Rows, count, pivot); b.Skipped+n <= from {
				b.Rows, b.Floor, b.Skipped, count = c.Without(b.Rows, upTo), pivot, b.Skipped+n, count-n
			}
		}
		if 8*count > 7*before {
			misses++
		}
	}
	return b
}

// pivotPlaces gives the places in a sorted sample of n rows that very likely lie just outside from and to.
func pivotPlaces(from, to, count, n, misses int) (low, high int) {
	if n == count {
		return from - 1, max(0, to-1)
	}
	place := func(position int, side float64) int {
		share := min(1, float64(position)/float64(count))
		return int(share*float64(n) + side*float64(misses+1)*(1.5+2*math.Sqrt(share*(1-share)*float64(n))))
	}
	return place(from, -1) - 1, place(to, 1)
}

// upTo returns those of count rows that do not sort after pivot, and how many they are.
func (o *order) upTo(rows Bitmap, count int, pivot int32) (kept Bitmap, n int) {
	c, edge := o.columns, o.rank(o.digests.at(pivot))
	if 8*count > c.count {
		*c.env.Work += count
		rows = o.rankedUpTo(rows, edge)
	}
	kept = c.blank()
	for k := c.cursor(rows); k.next(); {
		for i, digest := range o.digests.values(k.rows) {
			if r, rank := k.rows[i], o.rank(digest); rank < edge || rank == edge && o.compareKeys(r, pivot) <= 0 {
				kept[r/64] |= 1 << (r & 63)
				n++
			}
		}
	}
	return kept, n
}

// rankedUpTo tests only the first key's digests, 64 rows at a time.
func (o *order) rankedUpTo(rows Bitmap, edge value.Word) Bitmap {
	c, d := o.columns, o.digests
	passed := c.blank()
	switch {
	case d.domain != nil:
		truth := c.env.truthTable()
		for code, digest := range d.byCode {
			truth[code] = byte(bit(o.rank(digest) <= edge))
		}
		testCodes(passed, rows, d.domain.dictionary.codes, truth)
	case o.flip == 0:
		testRange(passed, rows, sized(c, d.byRow), 0, edge)
	default:
		testRange(passed, rows, sized(c, d.byRow), o.rank(edge), edge)
	}
	return passed
}

// Leaders returns the rows that take the first depth places of their groups, where rows that sort alike share a place.
// It also gives the last such row of each group that fills all its places. It reports false if that would spare little.
func (c *Columns) Leaders(rows Bitmap, group []*Expr, keys []SortKey, depth int) (leaders Bitmap, lasts []int32, ok bool) {
	size, codes := 1, []uint16(nil)
	if len(group) > 0 {
		domain, _ := c.encode(group, 0)
		if domain == nil {
			return nil, nil, false
		}
		size, codes = domain.dictionary.size, domain.dictionary.codes
	}
	if depth > samples || size*depth > max(c.count/2, c.env.Size) {
		return nil, nil, false
	}
	r := race{order: c.order(keys, rows), codes: codes, depth: depth}
	if r.digests == nil {
		return nil, nil, false
	}
	r.places, r.groups = make([]int32, size*depth), make([]standing, size)
	for code := range r.groups {
		r.groups[code].edge = math.MaxUint64
	}
	// Rows that are stored in the reverse of the order would each take the lead in turn. A sample sets the pace first.
	for _, row := range rows.sample(rows.Count(), 4*samples) {
		r.enter(row)
	}
	leaders = r.run(r.run(rows))
	for code, g := range r.groups {
		if g.filled == depth {
			lasts = append(lasts, r.places[(code+1)*depth-1])
		}
	}
	return leaders, lasts, true
}

// A race keeps the best rows so far of each group.
type race struct {
	*order
	codes  []uint16
	depth  int
	places []int32 // depth for each group
	groups []standing
}

type standing struct {
	edge   value.Word // the rank of the row in the last place, once there is one
	filled int
}

// run enters rows, and returns those that had a place at the time. A second run of those gives the final ones.
func (r *race) run(rows Bitmap) Bitmap {
	placed := r.columns.blank()
	for k := r.columns.cursor(rows); k.next(); {
		for i, digest := range r.digests.values(k.rows) {
			row, code := k.rows[i], uint16(0)
			if r.codes != nil {
				code = r.codes[row]
			}
			if r.rank(digest) <= r.groups[code].edge && r.enter(row) {
				placed[row/64] |= 1 << (row & 63)
			}
		}
	}
	return placed
}

func (r *race) enter(row int32) (hasPlace bool) {
	code := 0
	if r.codes != nil {
		code = int(r.codes[row])
	}
	g, start := &r.groups[code], code*r.depth
	list := r.insert(r.places[start:start+g.filled:start+r.depth], row)
	if g.filled = len(list); g.filled < r.depth {
		return true
	}
	g.edge = r.rank(r.digests.at(list[r.depth-1]))
	return r.compare(row, list[r.depth-1]) <= 0
}
