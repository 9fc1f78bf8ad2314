package table

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// An Index groups a table's rows, in all its versions, by some of their columns. All readers share it.
//
// Each group is a doubly linked list through the rows, and an open-addressed array holds the heads, so a row joins or
// leaves a group of any size in O(1).
type Index struct {
	table      *Table
	Columns    []int
	heads      []Row
	links      []link // by row
	groups     int
	Built      bool
	Pinned     bool // a handler uses it, so it stays although no maintained rule does
	Wanted     bool // a maintained rule uses it; set only while the engine looks for indexes to free
	keyScratch []value.Word
	Sorted     Order                      // for a range index, which keeps its rows here instead
	sampled    struct{ rows, groups int } // an estimate of groups for when it is not built, and the table's size then
}

// Order keeps the rows of a range index sorted.
type Order interface {
	Link(Row)
	Unlink(Row)
	Clear()
}

type link struct {
	previous, next Row
}

// AddOrder returns a new range index, which is not built yet.
func (t *Table) AddOrder(order Order) *Index {
	x := &Index{table: t, Sorted: order}
	t.Indexes = append(t.Indexes, x)
	return x
}

// IndexOn returns the index on columns, which may not be built yet.
func (t *Table) IndexOn(columns []int) *Index {
	for _, x := range t.Indexes {
		if x.Sorted == nil && slices.Equal(x.Columns, columns) {
			return x
		}
	}
	x := &Index{table: t, Columns: slices.Clone(columns), keyScratch: make([]value.Word, len(columns))}
	t.Indexes = append(t.Indexes, x)
	return x
}

// Build links all the rows, unless that has been done. From then on the index follows the table.
func (x *Index) Build() {
	if x.Built {
		return
	}
	x.Built = true
	if x.isSorted() {
		return // It sorts its rows when it is searched.
	}
	x.clear()
	for r, end := Row(0), Row(len(x.table.Flags)); r < end; r++ {
		if r = x.linkToKnownGroups(r, min(r+KeptRows, end)); r < end && x.table.Flags[r]&InUse != 0 {
			x.link(r)
		}
	}
	*x.table.log.Work += x.table.Used
}

func (x *Index) isSorted() bool { return x.Sorted != nil }

// linkToKnownGroups is link for a run of rows and an index of one column, without a call for each. It stops at end, or
// at the first row that starts a group, and returns that.
func (x *Index) linkToKnownGroups(r, end Row) Row {
	if len(x.Columns) != 1 || len(x.links) < int(end) {
		return r
	}
	words, width, flags := x.table.Words[x.Columns[0]:], x.table.Width, x.table.Flags
	heads, links, mask := x.heads, x.links, len(x.heads)-1
	for ; r < end; r++ {
		if flags[r]&InUse == 0 {
			continue
		}
		w := words[int(r)*width]
		slot := int(value.Mix(0, w)) & mask
		for heads[slot] != NoRow && words[int(heads[slot])*width] != w {
			slot = (slot + 1) & mask
		}
		head := heads[slot]
		if head == NoRow {
			break
		}
		heads[slot], links[r], links[head].previous = r, link{NoRow, head}, r
	}
	return r
}

// Free takes Build back.
func (x *Index) Free() {
	if x.isSorted() {
		x.Sorted.Clear()
	}
	x.heads, x.links, x.Built, x.Pinned = nil, nil, false, false
}

func (x *Index) clear() {
	if !x.Built {
		return
	}
	if x.isSorted() {
		x.Sorted.Clear()
		return
	}
	if x.heads == nil || len(x.links) > KeptRows {
		x.heads, x.links = make([]Row, minBuckets), nil
	}
	fill(x.heads, NoRow)
	x.groups = 0
}

// First returns a row of the group with key; Next leads to the others.
func (x *Index) First(key []value.Word) Row { return x.heads[x.slot(key)] }

// Next returns the row after r in its group.
func (x *Index) Next(r Row) Row { return x.links[r].next }

// FirstPresent returns a row with key that is in the table now.
func (x *Index) FirstPresent(key []value.Word) Row { return x.present(x.First(key)) }

// slot returns where the group with key has its head, or would have it.
func (x *Index) slot(key []value.Word) int {
	var hash uint64
	for _, w := range key {
		hash = value.Mix(hash, w)
	}
	mask, t := len(x.heads)-1, x.table
search:
	for slot := int(hash) & mask; ; slot = (slot + 1) & mask {
		if head := x.heads[slot]; head != NoRow {
			row := t.Words[int(head)*t.Width:]
			for i, column := range x.Columns {
				if row[column] != key[i] {
					continue search
				}
			}
		}
		return slot
	}
}

func (x *Index) slotOf(r Row) int { return x.slot(x.keyOf(r)) }

// keyOf returns a row's words in the index's columns. They last until the next call.
func (x *Index) keyOf(r Row) []value.Word {
	row := x.table.Row(r)
	for i, column := range x.Columns {
		x.keyScratch[i] = row[column]
	}
	return x.keyScratch
}

// home returns the slot at which the search for r's group starts.
func (x *Index) home(r Row) int {
	var hash uint64
	row := x.table.Row(r)
	for _, column := range x.Columns {
		hash = value.Mix(hash, row[column])
	}
	return int(hash) & (len(x.heads) - 1)
}

func (x *Index) link(r Row) {
	if x.isSorted() {
		x.Sorted.Link(r)
		return
	}
	x.links = Covering(x.links, r, &x.table.Store)
	slot := x.slotOf(r)
	head := x.heads[slot]
	x.heads[slot], x.links[r] = r, link{NoRow, head}
	if head != NoRow {
		x.links[head].previous = r
	} else if x.groups++; x.groups*2 > len(x.heads) {
		x.widen()
	}
}

func (x *Index) unlink(r Row) {
	if x.isSorted() {
		x.Sorted.Unlink(r)
		return
	}
	at := x.links[r]
	if at.next != NoRow {
		x.links[at.next].previous = at.previous
	}
	switch {
	case at.previous != NoRow:
		x.links[at.previous].next = at.next
	case at.next != NoRow:
		x.heads[x.slotOf(r)] = at.next
	default:
		x.vacate(x.slotOf(r))
	}
}

// vacate empties a slot, and moves back the heads that had to pass over it.
func (x *Index) vacate(hole int) {
	mask := len(x.heads) - 1
	for slot := (hole + 1) & mask; x.heads[slot] != NoRow; slot = (slot + 1) & mask {
		if (slot-x.home(x.heads[slot]))&mask >= (slot-hole)&mask {
			x.heads[hole], hole = x.heads[slot], slot
		}
	}
	x.heads[hole] = NoRow
	x.groups--
}

func (x *Index) widen() {
	old := x.heads
	x.heads = make([]Row, len(old)*4)
	fill(x.heads, NoRow)
	for _, head := range old {
		if head == NoRow {
			continue
		}
		slot := x.home(head)
		for x.heads[slot] != NoRow {
			slot = (slot + 1) & (len(x.heads) - 1)
		}
		x.heads[slot] = head
	}
}

// IsUnique reports whether no two of the table's present rows are in one group.
func (x *Index) IsUnique() bool {
	for i := 0; i < len(x.heads) && x.groups < x.table.Used; i++ {
		if r := x.present(x.heads[i]); r != NoRow && x.present(x.links[r].next) != NoRow {
			return false
		}
	}
	return true
}

// present returns the first row of a group, from r on, that is in the table now.
func (x *Index) present(r Row) Row {
	for r != NoRow && x.table.Flags[r]&Now == 0 {
		r = x.links[r].next
	}
	return r
}

// EstimateGroups counts the groups of an index. For one that is not built, it counts the repeats in a sample.
func (x *Index) EstimateGroups() int {
	const samples = 128
	t := x.table
	if x.Built {
		return max(1, x.groups)
	}
	if t.Live > 2*x.sampled.rows || 2*t.Live < x.sampled.rows {
		seen, tried := NewStore(len(x.Columns), len(x.Columns)), 0
		for i := range min(samples, len(t.Flags)) {
			if r := Row(value.Mix(0, value.Word(i)) % uint64(len(t.Flags))); t.Flags[r]&Now != 0 {
				seen.Obtain(x.keyOf(r))
				tried++
			}
		}
		x.sampled.rows, x.sampled.groups = t.Live, seen.Used
		if repeats := tried - seen.Used; 2*repeats < tried {
			x.sampled.groups = min(t.Live, tried*tried/(2*repeats+1))
		}
	}
	return max(1, x.sampled.groups)
}
