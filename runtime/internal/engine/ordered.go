package engine

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Ordered keeps some rows of a table sorted by group and then by an order, and finds them by rank.
//
// Entries sit in fixed-size leaves within one slice, and a Fenwick tree over the leaves' sizes gives ranks. Each
// operation is O(log n); the tree is rebuilt only when a leaf comes or goes. The order must tell all rows apart, and a
// row must stay readable while it is in the set.
type Ordered struct {
	collation
	groupKeys int
	entries   []entry
	leaves    []leaf  // in order; none is empty
	sums      []int32 // the Fenwick tree, from index 1
	spare     []int32 // the starts of unused leaves
	size      int
	probe     []value.Word
}

type leaf struct {
	start, size int32
}

const (
	leafSize = 128
	leafFill = leafSize * 3 / 4
)

// NewOrdered returns an empty set whose groups are groupColumns columns of a table, starting at column group.
func NewOrdered(of *Table, group, groupColumns int, order []plan.SortKey) *Ordered {
	t := of.t
	keys := make([]plan.SortKey, groupColumns, groupColumns+len(order))
	for i := range keys {
		keys[i].Column = group + i
	}
	return &Ordered{collation: collation{t, append(keys, order...)}, groupKeys: groupColumns, probe: make([]value.Word, t.Width)}
}

// Len is the number of rows in all groups.
func (o *Ordered) Len() int { return o.size }

// Clear removes every row.
func (o *Ordered) Clear() {
	o.entries, o.leaves, o.sums, o.spare, o.size = table.Emptied(o.entries), o.leaves[:0], o.sums[:0], o.spare[:0], 0
}

// SameKey reports whether two rows sort alike.
func (o *Ordered) SameKey(a, b Row) bool {
	x, y := o.table.Row(a), o.table.Row(b)
	for _, key := range o.keys {
		if x[key.Column] != y[key.Column] {
			return false
		}
	}
	return true
}

// Rank is the number of rows that sort before r, which need not be in the set.
func (o *Ordered) Rank(r Row) int {
	e := o.entry(r)
	at, offset := o.locate(&e)
	return o.rowsBefore(at) + offset
}

// At returns the row of a rank.
func (o *Ordered) At(rank int) Row {
	at, offset := o.seek(rank)
	return o.leaf(at)[offset].row
}

// Between yields the rows from one rank up to another.
func (o *Ordered) Between(from, to int) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		if from >= to {
			return
		}
		at, offset := o.seek(from)
		for range to - from {
			if offset == int(o.leaves[at].size) {
				at, offset = at+1, 0
			}
			if !yield(o.leaf(at)[offset].row) {
				return
			}
			offset++
		}
	}
}

// Span returns the ranks that a group takes up.
func (o *Ordered) Span(group []value.Word) (from, to int) {
	if o.groupKeys == 0 || o.size == 0 {
		return 0, o.size
	}
	for i, w := range group {
		o.probe[o.keys[i].Column] = w
	}
	high, _, _ := o.digest(o.probe, o.keys[0])
	return o.groupEdge(high, 0), o.groupEdge(high, 1)
}

// groupEdge counts the rows whose group compares with the probe's as less than limit.
func (o *Ordered) groupEdge(high uint64, limit int) int {
	below := func(e *entry) bool {
		if e.high != high {
			return e.high < high
		}
		return o.compare(o.table.Row(e.row), o.probe, o.groupKeys) < limit
	}
	at, offset := o.search(below)
	return o.rowsBefore(at) + offset
}

// Insert adds r and returns its rank.
func (o *Ordered) Insert(r Row) (rank int) {
	e := o.entry(r)
	if o.size == 0 {
		o.rebuild([]entry{e})
		return 0
	}
	at, offset := o.locate(&e)
	rank = o.rowsBefore(at) + offset
	if o.leaves[at].size == leafSize {
		o.split(at)
		if offset > leafSize/2 {
			at, offset = at+1, offset-leafSize/2
		}
	}
	o.resize(at, 1)
	entries := o.leaf(at)
	copy(entries[offset+1:], entries[offset:])
	entries[offset] = e
	return rank
}

// Remove takes out r, which is in the set, and returns the rank that it had.
func (o *Ordered) Remove(r Row) (rank int) {
	e := o.entry(r)
	at, offset := o.locate(&e)
	rank = o.rowsBefore(at) + offset
	entries := o.leaf(at)
	copy(entries[offset:], entries[offset+1:])
	o.resize(at, -1)
	switch {
	case len(o.entries) > 8*(o.size+leafSize):
		o.rebuild(o.gather(nil, 0))
	case o.leaves[at].size == 0:
		o.spare = append(o.spare, o.leaves[at].start)
		o.leaves = slices.Delete(o.leaves, at, at+1)
		o.recount()
	}
	return rank
}

// Swap puts a row in the place of one that sorts alike.
func (o *Ordered) Swap(old, replacement Row) {
	e := o.entry(old)
	at, offset := o.locate(&e)
	o.leaf(at)[offset].row = replacement
}

// prefersBulk reports whether one pass over the whole set is cheaper than so many single changes.
func (o *Ordered) prefersBulk(changes int) bool { return changes >= 16 && changes*8 > o.size }

// Update removes and adds many rows at once.
func (o *Ordered) Update(removed, added []Row) {
	if !o.prefersBulk(len(removed) + len(added)) {
		for _, r := range removed {
			o.Remove(r)
		}
		for _, r := range added {
			o.Insert(r)
		}
		return
	}
	o.table.engine.Work.Rows += len(removed) + len(added)
	arrivals := make([]entry, len(added))
	for i, r := range added {
		arrivals[i] = o.entry(r)
	}
	o.sort(arrivals)
	if len(removed) == o.size {
		o.rebuild(arrivals)
		return
	}
	all := o.gather(removed, len(added))
	all = all[:len(all)+len(added)]
	o.merge(all, arrivals)
	o.rebuild(all)
}

// gather returns all entries but those of some rows, in a slice with room for more.
func (o *Ordered) gather(except []Row, room int) []entry {
	flags := o.table.Flags
	for _, r := range except {
		flags[r] |= suspect
	}
	all := make([]entry, 0, o.size-len(except)+room)
	for at := range o.leaves {
		for _, e := range o.leaf(at) {
			if flags[e.row]&suspect == 0 {
				all = append(all, e)
			}
			flags[e.row] &^= suspect
		}
	}
	return all
}

func (o *Ordered) rebuild(sorted []entry) {
	need := (len(sorted) + leafFill - 1) / leafFill * leafSize
	if cap(o.entries) < need || cap(o.entries) > 4*(need+leafSize) {
		o.entries = make([]entry, need)
	}
	o.entries, o.leaves, o.spare, o.size = o.entries[:need], o.leaves[:0], o.spare[:0], len(sorted)
	for start := 0; start < need; start += leafSize {
		size := copy(o.entries[start:start+leafFill], sorted)
		o.leaves, sorted = append(o.leaves, leaf{int32(start), int32(size)}), sorted[size:]
	}
	o.recount()
}

func (o *Ordered) split(at int) {
	start := int32(len(o.entries))
	if last := len(o.spare) - 1; last >= 0 {
		start, o.spare = o.spare[last], o.spare[:last]
	} else {
		o.entries = append(o.entries, make([]entry, leafSize)...)
	}
	copy(o.entries[start:], o.leaf(at)[leafSize/2:])
	o.leaves[at].size = leafSize / 2
	o.leaves = append(o.leaves, leaf{})
	copy(o.leaves[at+2:], o.leaves[at+1:])
	o.leaves[at+1] = leaf{start, leafSize / 2}
	o.recount()
}

func (o *Ordered) leaf(at int) []entry {
	l := o.leaves[at]
	return o.entries[l.start : l.start+l.size]
}

// locate returns the place of the first entry that does not sort before e.
func (o *Ordered) locate(e *entry) (at, offset int) {
	o.table.engine.Work.Rows++
	if o.size == 0 {
		return 0, 0
	}
	// This is search, written out: a call for each comparison would double its cost in WebAssembly.
	for end := len(o.leaves) - 1; at < end; {
		middle := (at + end) >> 1
		l := o.leaves[middle]
		if other := &o.entries[l.start+l.size-1]; other.high < e.high || other.high == e.high && (other.low < e.low || other.low == e.low && o.less(other, e)) {
			at = middle + 1
		} else {
			end = middle
		}
	}
	entries := o.leaf(at)
	for end := len(entries); offset < end; {
		middle := (offset + end) >> 1
		if other := &entries[middle]; other.high < e.high || other.high == e.high && (other.low < e.low || other.low == e.low && o.less(other, e)) {
			offset = middle + 1
		} else {
			end = middle
		}
	}
	return at, offset
}

// search returns the place of the first entry that is not below, or the end of the last leaf.
func (o *Ordered) search(below func(*entry) bool) (at, offset int) {
	if o.size == 0 {
		return 0, 0
	}
	for end := len(o.leaves) - 1; at < end; {
		middle := (at + end) >> 1
		if l := o.leaves[middle]; below(&o.entries[l.start+l.size-1]) {
			at = middle + 1
		} else {
			end = middle
		}
	}
	entries := o.leaf(at)
	for end := len(entries); offset < end; {
		if middle := (offset + end) >> 1; below(&entries[middle]) {
			offset = middle + 1
		} else {
			end = middle
		}
	}
	return at, offset
}

func (o *Ordered) recount() {
	o.sums = append(o.sums[:0], 0)
	for _, l := range o.leaves {
		o.sums = append(o.sums, l.size)
	}
	for i := 1; i < len(o.sums); i++ {
		if parent := i + i&-i; parent < len(o.sums) {
			o.sums[parent] += o.sums[i]
		}
	}
}

func (o *Ordered) resize(at int, by int32) {
	o.leaves[at].size += by
	o.size += int(by)
	for i := at + 1; i < len(o.sums); i += i & -i {
		o.sums[i] += by
	}
}

func (o *Ordered) rowsBefore(at int) (rows int) {
	for ; at > 0; at -= at & -at {
		rows += int(o.sums[at])
	}
	return rows
}

// seek returns the place of a rank.
func (o *Ordered) seek(rank int) (at, offset int) {
	for stride := 1 << bits.Len(uint(len(o.leaves))); stride > 0; stride >>= 1 {
		if next := at + stride; next < len(o.sums) && int(o.sums[next]) <= rank {
			at, rank = next, rank-int(o.sums[next])
		}
	}
	return at, rank
}
