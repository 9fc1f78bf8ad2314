package engine

import (
	"iter"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Table is a relation in three versions at once: as it is now, as the round found it, and as last committed.
//
// A row that any version holds stays in place, with a flag for each. So a join reads the old state as cheaply as the
// new, a change that cancels leaves no trace, and the net change and its rollback need no journal.
type Table struct {
	store
	id      plan.TableID
	types   []value.Type
	engine  *Engine
	node    *node // nil for an input
	readers []*node
	indexes []*index

	live, liveBefore int
	counts           []int64 // by row: the ways to derive it, or in a fixpoint, its rank
	touched          []Row   // rows written in this round
	listed           []Row   // rows written in this transaction
	changes          []Change
	net              []Change
	netIsFresh       bool
	written          bool // in Engine.written
	retained         int  // the reasons to maintain it that do not come from another table
	watchers         int  // those of them that read its rows

	version uint32   // counts the rounds in which it has changed
	columns *columns // what batches have computed from its rows, if anything
	virtual *virtual // set while it is a view that keeps no rows of its own
	// replaced says that it has changed in this round by too many rows to list. Its readers must read it all again.
	replaced bool
	// skipped is the number of rows that a cutoff has left out before its first one.
	skipped int
}

// Change is what happened to one key. An insertion has no Old, and a deletion no New.
type Change struct {
	Old, New Row
}

// latest returns the key's row: the new one, if there is one.
func (c Change) latest() Row {
	if c.New == NoRow {
		return c.Old
	}
	return c.New
}

// Len is the number of rows.
func (t *Table) Len() int { return t.live }

// Find returns the row that has key now.
func (t *Table) Find(key []value.Word) Row { return t.find(key, now) }

// FindCommitted returns the row that had key at the last commit.
func (t *Table) FindCommitted(key []value.Word) Row { return t.find(key, committed) }

// All yields the rows in no meaningful order.
func (t *Table) All() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for r, flags := range t.flags {
			if flags&now != 0 && !yield(Row(r)) {
				return
			}
		}
	}
}

// Sorted returns the rows by key.
func (t *Table) Sorted() []Row { return t.sortedBy(t.keyOrder()) }

// Net returns the change since the last commit. It holds after Propagate, until the next write or Commit.
func (t *Table) Net() []Change {
	if !t.netIsFresh {
		t.net, t.netIsFresh = t.difference(t.net[:0], t.listed, committed), true
	}
	return t.net
}

// difference lists how rows differ between an earlier version and now, pairing the two rows of one key.
func (t *Table) difference(changes []Change, rows []Row, earlier flag) []Change {
	var added, removed int
	for _, r := range rows {
		switch t.flags[r] & (now | earlier) {
		case now:
			added++
		case earlier:
			removed++
		}
	}
	if most := added + removed; cap(changes) < most {
		changes = make([]Change, 0, most)
	}
	mayPair := added > 0 && removed > 0 && t.keys < t.width
	for i := 0; added > 0; i++ {
		if r := rows[i]; t.flags[r]&(now|earlier) == now {
			change := Change{NoRow, r}
			if mayPair {
				if change.Old = t.findSibling(r, earlier); change.Old != NoRow {
					removed--
				}
			}
			changes, added = append(changes, change), added-1
		}
	}
	for i := 0; removed > 0; i++ {
		if r := rows[i]; t.flags[r]&(now|earlier) == earlier && (!mayPair || t.findSibling(r, now) == NoRow) {
			changes, removed = append(changes, Change{r, NoRow}), removed-1
		}
	}
	return changes
}

// findSibling returns another version of the row with r's key.
func (t *Table) findSibling(r Row, version flag) Row {
	if t.keys == 1 {
		return t.findOne(t.words[int(r)*t.width], version)
	}
	return t.find(t.key(r), version)
}

// place returns the version of row, visible or not, and adds it if there is none.
func (t *Table) place(row []value.Word) Row {
	t.engine.Work.Rows++
	bucket := t.bucket(row)
	if *bucket != NoRow {
		if r := t.findFrom(*bucket, row, inUse); r != NoRow {
			return r
		}
	}
	r := t.allocate(row, bucket)
	for _, x := range t.indexes {
		if x.built {
			x.link(r)
		}
	}
	return r
}

func (t *Table) drop(r Row) {
	for _, x := range t.indexes {
		if x.built {
			x.unlink(r)
		}
	}
	t.release(r)
}

func (t *Table) touch(r Row) {
	if t.flags[r]&touched != 0 {
		return
	}
	if len(t.touched) == 0 {
		t.engine.touched = append(t.engine.touched, t)
	}
	t.flags[r] |= touched
	t.touched = append(t.touched, r)
}

func (t *Table) show(r Row) {
	if t.flags[r]&now == 0 {
		t.flags[r] |= now
		t.live++
		t.touch(r)
	}
}

func (t *Table) hide(r Row) {
	if t.flags[r]&now != 0 {
		t.flags[r] &^= now
		t.live--
		t.touch(r)
	}
}

// put makes row the one with its key.
func (t *Table) put(row []value.Word) Row {
	old := NoRow
	if t.keys == 1 && t.width > 1 {
		old = t.findOne(row[0], now)
	} else if t.keys < t.width {
		old = t.find(row[:t.keys], now)
	}
	r := t.place(row)
	if old != r && old != NoRow {
		t.hide(old)
	}
	t.show(r)
	return r
}

func (t *Table) delete(key []value.Word) {
	t.engine.Work.Rows++
	if r := t.find(key, now); r != NoRow {
		t.hide(r)
	}
}

func (t *Table) deleteAll() {
	for r, flags := range t.flags {
		if flags&now != 0 {
			t.hide(Row(r))
		}
	}
}

// add counts weight more derivations of row. A count may pass through negative values within a round.
// Every derived row comes through here, so show and hide are written out: calls are dear in WebAssembly.
func (t *Table) add(row []value.Word, weight int64) {
	r := t.place(row)
	if int(r) >= len(t.counts) {
		t.counts = covering(t.counts, r, &t.store)
	}
	t.counts[r] += weight
	if shown := t.flags[r]&now != 0; !shown && t.counts[r] > 0 {
		t.flags[r] |= now
		t.live++
	} else if shown && t.counts[r] <= 0 {
		t.flags[r] &^= now
		t.live--
	} else if shown {
		return
	}
	t.touch(r)
}

// retract takes back all the derivations that a key's row had when the round began.
func (t *Table) retract(key []value.Word) {
	t.engine.Work.Rows++
	if r := t.find(key, before); r != NoRow {
		t.counts[r] = 0
		t.hide(r)
	}
}

// forget takes back every derivation counted so far.
func (t *Table) forget() {
	t.engine.Work.Rows += t.live
	t.deleteAll()
	clear(t.counts)
}

// endRound makes the present the next round's past, and frees the rows that no version holds.
func (t *Table) endRound() {
	if len(t.listed) == 0 && len(t.touched) > keptRows {
		// A list that long is about to be let go of, and the loop never writes ahead of what it has read.
		t.listed = t.touched[:0]
	}
	for _, r := range t.touched {
		flags := t.flags[r] &^ (touched | before)
		if flags&now != 0 {
			flags |= before
		}
		if version := flags & (now | committed); flags&listed == 0 && (version == now || version == committed) {
			if len(t.listed) == 0 {
				t.engine.changed = append(t.engine.changed, t.id)
			}
			flags |= listed
			t.listed = append(t.listed, r)
		}
		t.flags[r] = flags
		if flags&(now|committed) == 0 {
			t.drop(r)
		}
	}
	t.touched, t.changes = emptied(t.touched), emptied(t.changes)
	t.liveBefore, t.netIsFresh = t.live, false
}

func (t *Table) commit() {
	if t.live == 0 {
		t.clear()
		return
	}
	for _, r := range t.listed {
		flags := t.flags[r] &^ (listed | committed)
		if flags&now != 0 {
			flags |= committed
		}
		t.flags[r] = flags
		if flags&(inUse|now) == inUse {
			t.drop(r)
		}
	}
	t.listed, t.net, t.netIsFresh = emptied(t.listed), emptied(t.net), false
}

// restore writes back the committed version.
func (t *Table) restore() {
	for _, rows := range [][]Row{t.listed, t.touched} {
		for _, r := range rows {
			if t.flags[r]&committed != 0 {
				t.show(r)
			} else {
				t.hide(r)
			}
		}
	}
}

// clear empties all three versions, with no change for anyone to see.
func (t *Table) clear() {
	t.dropRows()
	t.live, t.liveBefore, t.columns, t.virtual = 0, 0, nil, nil
	t.version++
}

// dropRows frees the rows that are stored, and all that refers to them.
func (t *Table) dropRows() {
	t.store.clear()
	for _, x := range t.indexes {
		x.clear()
	}
	clear(t.counts)
	if len(t.counts) > keptRows {
		t.counts = nil
	}
	t.touched, t.listed, t.changes, t.net = emptied(t.touched), emptied(t.listed), emptied(t.changes), emptied(t.net)
	t.netIsFresh = false
}

// news returns this round's changes, or for a reader that has seen nothing yet, every row as an insertion.
func (t *Table) news(all bool) []Change {
	if !all {
		return t.changes
	}
	changes := make([]Change, 0, t.live)
	for r := range t.All() {
		changes = append(changes, Change{NoRow, r})
	}
	return changes
}
