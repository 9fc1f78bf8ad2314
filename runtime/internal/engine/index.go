package engine

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/parts"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// An index groups a table's rows, in all its versions, by some of their columns. All readers share it.
//
// Each group is a doubly linked list through the rows, and an open-addressed array holds the heads, so a row joins or
// leaves a group of any size in O(1).
type index struct {
	table      *Table
	columns    []int
	heads      []Row
	links      []link // by row
	groups     int
	built      bool
	pinned     bool // a handler uses it, so it stays although no maintained rule does
	wanted     bool
	keyScratch []value.Word
	sorted     *rangeTree                 // for a range index, which keeps its rows here instead; see rangeindex.go
	sampled    struct{ rows, groups int } // an estimate of groups for when it is not built, and the table's size then
}

type link struct {
	previous, next Row
}

// index returns the index on columns, which may not be built yet.
func (t *Table) index(columns []int) *index {
	for _, x := range t.indexes {
		if x.sorted == nil && slices.Equal(x.columns, columns) {
			return x
		}
	}
	x := &index{table: t, columns: slices.Clone(columns), keyScratch: make([]value.Word, len(columns))}
	t.indexes = append(t.indexes, x)
	return x
}

func (x *index) build() {
	if x.built {
		return
	}
	x.built = true
	if x.isSorted() {
		return // It sorts its rows when it is searched.
	}
	x.clear()
	for r, end := Row(0), Row(len(x.table.flags)); r < end; r++ {
		if r = x.linkToKnownGroups(r, min(r+keptRows, end)); r < end && x.table.flags[r]&inUse != 0 {
			x.link(r)
		}
	}
	x.table.engine.Work.Rows += x.table.used
}

func (x *index) isSorted() bool { return parts.Ranges && x.sorted != nil }

// linkToKnownGroups is link for a run of rows and an index of one column, without a call for each. It stops at end, or
// at the first row that starts a group, and returns that.
func (x *index) linkToKnownGroups(r, end Row) Row {
	if len(x.columns) != 1 || len(x.links) < int(end) {
		return r
	}
	words, width, flags := x.table.words[x.columns[0]:], x.table.width, x.table.flags
	heads, links, mask := x.heads, x.links, len(x.heads)-1
	for ; r < end; r++ {
		if flags[r]&inUse == 0 {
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

func (x *index) free() {
	if x.isSorted() {
		x.sorted.clear()
	}
	x.heads, x.links, x.built, x.pinned = nil, nil, false, false
}

func (x *index) clear() {
	if !x.built {
		return
	}
	if x.isSorted() {
		x.sorted.clear()
		return
	}
	if x.heads == nil || len(x.links) > keptRows {
		x.heads, x.links = make([]Row, minBuckets), nil
	}
	fill(x.heads, NoRow)
	x.groups = 0
}

// first returns a row of the group with key; links leads to the others.
func (x *index) first(key []value.Word) Row { return x.heads[x.slot(key)] }

// slot returns where the group with key has its head, or would have it.
func (x *index) slot(key []value.Word) int {
	var hash uint64
	for _, w := range key {
		hash = value.Mix(hash, w)
	}
	mask, t := len(x.heads)-1, x.table
search:
	for slot := int(hash) & mask; ; slot = (slot + 1) & mask {
		if head := x.heads[slot]; head != NoRow {
			row := t.words[int(head)*t.width:]
			for i, column := range x.columns {
				if row[column] != key[i] {
					continue search
				}
			}
		}
		return slot
	}
}

func (x *index) slotOf(r Row) int { return x.slot(x.keyOf(r)) }

// keyOf returns a row's words in the index's columns. They last until the next call.
func (x *index) keyOf(r Row) []value.Word {
	row := x.table.Row(r)
	for i, column := range x.columns {
		x.keyScratch[i] = row[column]
	}
	return x.keyScratch
}

// home returns the slot at which the search for r's group starts.
func (x *index) home(r Row) int {
	var hash uint64
	row := x.table.Row(r)
	for _, column := range x.columns {
		hash = value.Mix(hash, row[column])
	}
	return int(hash) & (len(x.heads) - 1)
}

func (x *index) link(r Row) {
	if x.isSorted() {
		x.sorted.link(r)
		return
	}
	x.links = covering(x.links, r, &x.table.store)
	slot := x.slotOf(r)
	head := x.heads[slot]
	x.heads[slot], x.links[r] = r, link{NoRow, head}
	if head != NoRow {
		x.links[head].previous = r
	} else if x.groups++; x.groups*2 > len(x.heads) {
		x.widen()
	}
}

func (x *index) unlink(r Row) {
	if x.isSorted() {
		x.sorted.unlink(r)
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
func (x *index) vacate(hole int) {
	mask := len(x.heads) - 1
	for slot := (hole + 1) & mask; x.heads[slot] != NoRow; slot = (slot + 1) & mask {
		if (slot-x.home(x.heads[slot]))&mask >= (slot-hole)&mask {
			x.heads[hole], hole = x.heads[slot], slot
		}
	}
	x.heads[hole] = NoRow
	x.groups--
}

func (x *index) widen() {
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
