package batch

import (
	"math/bits"
	"unsafe"
)

// Bitmap is a set of row numbers. Where two differ in length, the shorter one holds none of the further rows.
// Its length is a multiple of four, so that its loops can be unrolled.
type Bitmap []uint64

// NewBitmap returns an empty bitmap with a place for so many rows.
func NewBitmap(rows int) Bitmap { return make(Bitmap, (rows+255)/256*4) }

// Count is the number of rows.
func (b Bitmap) Count() (n int) {
	for i := 0; i < len(b); i += 4 {
		x := (*[4]uint64)(b[i:])
		n += bits.OnesCount64(x[0]) + bits.OnesCount64(x[1]) + bits.OnesCount64(x[2]) + bits.OnesCount64(x[3])
	}
	return n
}

// Remove takes other's rows out of b.
func (b Bitmap) Remove(other Bitmap) {
	for i := 0; i < min(len(b), len(other)); i += 4 {
		x, y := (*[4]uint64)(b[i:]), (*[4]uint64)(other[i:])
		x[0], x[1], x[2], x[3] = x[0]&^y[0], x[1]&^y[1], x[2]&^y[2], x[3]&^y[3]
	}
}

// blank returns an empty bitmap. Like all those that the methods of Columns make, it lasts until the next call of Finish.
// They are reused because a dashboard would otherwise leave megabytes of garbage at each click.
func (c *Columns) blank() Bitmap {
	b := c.borrow()
	clear(b)
	return b
}

func (c *Columns) borrow() Bitmap {
	if c.lent == len(c.pool) {
		c.pool = append(c.pool, nil)
	}
	if cap(c.pool[c.lent]) < len(c.live) {
		c.pool[c.lent] = make(Bitmap, max(len(c.live), c.room/64))
	}
	c.lent++
	return c.pool[c.lent-1][:len(c.live)]
}

// Without returns the rows of b that other lacks. b has a place for each row of the table, and other may be nil.
func (c *Columns) Without(b, other Bitmap) Bitmap {
	rest := c.borrow()
	copy(rest, b)
	rest.Remove(other)
	return rest
}

// intersect keeps the rows that other has too. It is at least as long as b.
func (b Bitmap) intersect(other Bitmap) {
	for i := 0; i < len(b) && &b[0] != &other[0]; i += 4 {
		x, y := (*[4]uint64)(b[i:]), (*[4]uint64)(other[i:])
		x[0], x[1], x[2], x[3] = x[0]&y[0], x[1]&y[1], x[2]&y[2], x[3]&y[3]
	}
}

// union returns b with other's rows added.
func (b Bitmap) union(other Bitmap) Bitmap {
	b = append(b, make(Bitmap, max(0, len(other)-len(b)))...)
	for i, w := range other {
		b[i] |= w
	}
	return b
}

// A coverage is the rows for which something has been worked out.
type coverage struct {
	rows Bitmap
	all  bool // it has every live row, which spares a look at the bitmap
}

// missing returns the rows of want that are not covered, or nil if there are none, and counts them as covered from now on.
func (c *Columns) missing(covered *coverage, want Bitmap) Bitmap {
	if covered.all || len(want) == 0 {
		return nil
	}
	covered.all = &want[0] == &c.live[0]
	for i, w := range want {
		if i < len(covered.rows) {
			w &^= covered.rows[i]
		}
		if w != 0 {
			rows := c.Without(want, covered.rows)
			covered.rows = covered.rows.union(rows)
			return rows
		}
	}
	return nil
}

func (covered *coverage) forget(rows Bitmap) {
	covered.rows.Remove(rows)
	covered.all = false
}

// A cursor hands out the rows of a bitmap, a batch at a time. A batch lasts until the next one over the same table.
type cursor struct {
	columns *Columns
	bitmap  Bitmap
	at      int
	rows    []int32
}

func (c *Columns) cursor(b Bitmap) cursor { return cursor{columns: c, bitmap: b} }

func (k *cursor) next() bool {
	rows, bitmap, at, n := k.columns.rows, k.bitmap, k.at, 0
	for limit := k.columns.env.Size - 64; at < len(bitmap) && n <= limit; at++ {
		w, first := bitmap[at], int32(at*64)
		if w == 0 {
			continue
		}
		count := bits.OnesCount64(w)
		// Rows are written four at a time, past the word's last if need be, since a loop's turn is dear in WebAssembly.
		for i := n; w != 0; i += 4 {
			four := (*[4]int32)(rows[i:])
			four[0] = first + int32(bits.TrailingZeros64(w))
			w &= w - 1
			four[1] = first + int32(bits.TrailingZeros64(w))
			w &= w - 1
			four[2] = first + int32(bits.TrailingZeros64(w))
			w &= w - 1
			four[3] = first + int32(bits.TrailingZeros64(w))
			w &= w - 1
		}
		n += count
	}
	k.at, k.rows = at, rows[:n]
	*k.columns.env.Work += n
	return n > 0
}

// sample returns about n of the bitmap's count rows, evenly spread, or all of them if there are no more than n.
func (b Bitmap) sample(count, n int) (rows []int32) {
	rows = make([]int32, 0, n)
	stride, skip := (count+n-1)/n, 0
	for i, w := range b {
		for left := bits.OnesCount64(w); ; skip = stride {
			if skip >= left {
				skip -= left
				break
			}
			for range skip {
				w &= w - 1
			}
			left -= skip
			rows = append(rows, int32(i*64+bits.TrailingZeros64(w)))
		}
	}
	return rows
}

// bit gives 1 for true and 0 for false. An if statement would do the same, but in WebAssembly it stays a branch.
func bit(b bool) uint64 { return uint64(*(*uint8)(unsafe.Pointer(&b))) }
