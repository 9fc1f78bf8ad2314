package table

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
	Store
	ID      plan.TableID
	Indexes []*Index

	Live, LiveBefore int      // the number of rows now, and as the round found it
	Counts           []int64  // by row: the ways to derive it, or in a fixpoint, its rank
	Touched          []Row    // rows written in this round
	Changes          []Change // what Publish found

	log        *Log
	listed     []Row // rows written in this transaction
	net        []Change
	netIsFresh bool
}

// Log is where the tables of one engine say that they have been written.
type Log struct {
	Touched []plan.TableID // in this round
	Changed []plan.TableID // in this transaction
	Work    *int           // counts the rows that are read or written
}

// New returns an empty table.
func New(id plan.TableID, width, keys int, log *Log) Table {
	return Table{Store: NewStore(width, keys), ID: id, log: log}
}

// Change is what happened to one key. An insertion has no Old, and a deletion no New.
type Change struct {
	Old, New Row
}

// Latest returns the key's row: the new one, if there is one.
func (c Change) Latest() Row {
	if c.New == NoRow {
		return c.Old
	}
	return c.New
}

// Len is the number of rows.
func (t *Table) Len() int { return t.Live }

// Find returns the row that has key now.
func (t *Table) Find(key []value.Word) Row { return t.FindIn(key, Now) }

// FindCommitted returns the row that had key at the last commit.
func (t *Table) FindCommitted(key []value.Word) Row { return t.FindIn(key, Committed) }

// All yields the rows in no meaningful order.
func (t *Table) All() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for r, flags := range t.Flags {
			if flags&Now != 0 && !yield(Row(r)) {
				return
			}
		}
	}
}

// Net returns the change since the last commit. It holds after Propagate, until the next write or Commit.
func (t *Table) Net() []Change {
	if !t.netIsFresh {
		t.net, t.netIsFresh = t.difference(t.net[:0], t.listed, Committed), true
	}
	return t.net
}

// Publish sets Changes to how the table differs from what the round found.
func (t *Table) Publish() { t.Changes = t.difference(t.Changes[:0], t.Touched, Before) }

// difference lists how rows differ between an earlier version and now, pairing the two rows of one key.
func (t *Table) difference(changes []Change, rows []Row, earlier Flag) []Change {
	var added, removed int
	for _, r := range rows {
		switch t.Flags[r] & (Now | earlier) {
		case Now:
			added++
		case earlier:
			removed++
		}
	}
	if most := added + removed; cap(changes) < most {
		changes = make([]Change, 0, most)
	}
	mayPair := added > 0 && removed > 0 && t.Keys < t.Width
	for i := 0; added > 0; i++ {
		if r := rows[i]; t.Flags[r]&(Now|earlier) == Now {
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
		if r := rows[i]; t.Flags[r]&(Now|earlier) == earlier && (!mayPair || t.findSibling(r, Now) == NoRow) {
			changes, removed = append(changes, Change{r, NoRow}), removed-1
		}
	}
	return changes
}

// findSibling returns another version of the row with r's key.
func (t *Table) findSibling(r Row, version Flag) Row {
	if t.Keys == 1 {
		return t.FindOne(t.Words[int(r)*t.Width], version)
	}
	return t.FindIn(t.Key(r), version)
}

// Place returns the version of row, visible or not, and adds it if there is none.
func (t *Table) Place(row []value.Word) Row {
	*t.log.Work++
	bucket := t.Bucket(row)
	if *bucket != NoRow {
		if r := t.findFrom(*bucket, row, InUse); r != NoRow {
			return r
		}
	}
	r := t.Allocate(row, bucket)
	for _, x := range t.Indexes {
		if x.Built {
			x.link(r)
		}
	}
	return r
}

func (t *Table) drop(r Row) {
	for _, x := range t.Indexes {
		if x.Built {
			x.unlink(r)
		}
	}
	t.Release(r)
}

func (t *Table) touch(r Row) {
	if t.Flags[r]&Touched != 0 {
		return
	}
	if len(t.Touched) == 0 {
		t.log.Touched = append(t.log.Touched, t.ID)
	}
	t.Flags[r] |= Touched
	t.Touched = append(t.Touched, r)
}

// Show puts a placed row in the present version.
func (t *Table) Show(r Row) {
	if t.Flags[r]&Now == 0 {
		t.Flags[r] |= Now
		t.Live++
		t.touch(r)
	}
}

// Hide takes a row out of the present version.
func (t *Table) Hide(r Row) {
	if t.Flags[r]&Now != 0 {
		t.Flags[r] &^= Now
		t.Live--
		t.touch(r)
	}
}

// Put makes row the one with its key.
func (t *Table) Put(row []value.Word) Row {
	old := NoRow
	if t.Keys == 1 && t.Width > 1 {
		old = t.FindOne(row[0], Now)
	} else if t.Keys < t.Width {
		old = t.FindIn(row[:t.Keys], Now)
	}
	r := t.Place(row)
	if old != r && old != NoRow {
		t.Hide(old)
	}
	t.Show(r)
	return r
}

// Delete hides the row with key, if there is one.
func (t *Table) Delete(key []value.Word) {
	*t.log.Work++
	if r := t.FindIn(key, Now); r != NoRow {
		t.Hide(r)
	}
}

// DeleteAll hides every row.
func (t *Table) DeleteAll() {
	for r, flags := range t.Flags {
		if flags&Now != 0 {
			t.Hide(Row(r))
		}
	}
}

// Add counts weight more derivations of row. A count may pass through negative values within a round.
// Every derived row comes through here, so show and hide are written out: calls are dear in WebAssembly.
func (t *Table) Add(row []value.Word, weight int64) {
	r := t.Place(row)
	if int(r) >= len(t.Counts) {
		t.Counts = Covering(t.Counts, r, &t.Store)
	}
	t.Counts[r] += weight
	if shown := t.Flags[r]&Now != 0; !shown && t.Counts[r] > 0 {
		t.Flags[r] |= Now
		t.Live++
	} else if shown && t.Counts[r] <= 0 {
		t.Flags[r] &^= Now
		t.Live--
	} else if shown {
		return
	}
	t.touch(r)
}

// Retract takes back all the derivations that a key's row had when the round began.
func (t *Table) Retract(key []value.Word) {
	*t.log.Work++
	if r := t.FindIn(key, Before); r != NoRow {
		t.Counts[r] = 0
		t.Hide(r)
	}
}

// Forget takes back every derivation counted so far.
func (t *Table) Forget() {
	*t.log.Work += t.Live
	t.DeleteAll()
	clear(t.Counts)
}

// EndRound makes the present the next round's past, and frees the rows that no version holds.
func (t *Table) EndRound() {
	if len(t.listed) == 0 && len(t.Touched) > KeptRows {
		// A list that long is about to be let go of, and the loop never writes ahead of what it has read.
		t.listed = t.Touched[:0]
	}
	for _, r := range t.Touched {
		flags := t.Flags[r] &^ (Touched | Before)
		if flags&Now != 0 {
			flags |= Before
		}
		if version := flags & (Now | Committed); flags&listed == 0 && (version == Now || version == Committed) {
			if len(t.listed) == 0 {
				t.log.Changed = append(t.log.Changed, t.ID)
			}
			flags |= listed
			t.listed = append(t.listed, r)
		}
		t.Flags[r] = flags
		if flags&(Now|Committed) == 0 {
			t.drop(r)
		}
	}
	t.Touched, t.Changes = Emptied(t.Touched), Emptied(t.Changes)
	t.LiveBefore, t.netIsFresh = t.Live, false
}

// Commit makes the present version the committed one.
func (t *Table) Commit() {
	if t.Live == 0 {
		t.Clear()
		return
	}
	for _, r := range t.listed {
		flags := t.Flags[r] &^ (listed | Committed)
		if flags&Now != 0 {
			flags |= Committed
		}
		t.Flags[r] = flags
		if flags&(InUse|Now) == InUse {
			t.drop(r)
		}
	}
	t.listed, t.net, t.netIsFresh = Emptied(t.listed), Emptied(t.net), false
}

// Restore writes back the committed version.
func (t *Table) Restore() {
	for _, rows := range [][]Row{t.listed, t.Touched} {
		for _, r := range rows {
			if t.Flags[r]&Committed != 0 {
				t.Show(r)
			} else {
				t.Hide(r)
			}
		}
	}
}

// Clear empties all three versions, with no change for anyone to see.
func (t *Table) Clear() {
	t.DropRows()
	t.Live, t.LiveBefore = 0, 0
}

// DropRows frees the rows that are stored, and all that refers to them.
func (t *Table) DropRows() {
	t.Store.Clear()
	for _, x := range t.Indexes {
		x.clear()
	}
	clear(t.Counts)
	if len(t.Counts) > KeptRows {
		t.Counts = nil
	}
	t.Touched, t.listed, t.Changes, t.net = Emptied(t.Touched), Emptied(t.listed), Emptied(t.Changes), Emptied(t.net)
	t.netIsFresh = false
}

// News returns this round's changes, or for a reader that has seen nothing yet, every row as an insertion.
func (t *Table) News(all bool) []Change {
	if !all {
		return t.Changes
	}
	changes := make([]Change, 0, t.Live)
	for r := range t.All() {
		changes = append(changes, Change{NoRow, r})
	}
	return changes
}

// Adopt makes rows the memory of a table that has none, which spares a load a second copy of them. It reports false, and
// leaves the table as it was, if two of them share a key.
func (t *Table) Adopt(rows []value.Word) bool {
	s, distinct := adoptStore(rows, t.Width, t.Keys, InUse|Arrived|Now|Touched)
	if !distinct {
		return false
	}
	t.Store, t.Live, t.Touched = s, s.Used, make([]Row, s.Used)
	t.log.Touched = append(t.log.Touched, t.ID)
	*t.log.Work += s.Used
	for r := range t.Touched {
		t.Touched[r] = Row(r)
	}
	for _, x := range t.Indexes {
		if x.Built {
			x.Built = false
			x.Build()
		}
	}
	return true
}

// CommittedRows returns the rows as they were at the last commit, in no meaningful order. It reads only their flags, so it
// holds even when a panic has cut a round short.
func (t *Table) CommittedRows() (rows []Row) {
	for r, flags := range t.Flags {
		if flags&Committed != 0 {
			rows = append(rows, Row(r))
		}
	}
	return rows
}
