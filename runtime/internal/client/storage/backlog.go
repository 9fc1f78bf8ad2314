package storage

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// maxUnsaved is how many transactions are kept ready to run again while the log cannot be written.
const maxUnsaved = 10_000

// A backlog is the tab's own transactions that are not yet known to be in the log, numbered in order from 1.
type backlog struct {
	frozen     []frozen
	unsaved    []*unsaved // they follow the frozen ones
	lastNumber int64
	sent       int64 // the last that has been given to the log, which may or may not have it
}

type unsaved struct {
	*core.Pending
	number  int64
	stores  bool   // it changed a stored relation when it first ran
	creates bool   // it puts first rows
	settles string // a relation that stops awaiting its `from` file
}

// frozen is the changes of transactions that can no longer run again, up to number. They will overwrite what another tab
// has written to the same rows meanwhile.
type frozen struct {
	number int64
	entry  *stored.Entry
}

func (b *backlog) add(u *unsaved) {
	b.lastNumber++
	u.number = b.lastNumber
	b.unsaved = append(b.unsaved, u)
}

// countUpTo gives how many of the unsaved transactions have numbers up to number.
func (b *backlog) countUpTo(number int64) (count int) {
	for count < len(b.unsaved) && b.unsaved[count].number <= number {
		count++
	}
	return count
}

func (b *backlog) dropFrozen(number int64) {
	for len(b.frozen) > 0 && b.frozen[0].number <= number {
		b.frozen = b.frozen[1:]
	}
}

// dropUnsaved forgets the transactions up to number, and those after them that were only kept for their sake.
func (b *backlog) dropUnsaved(number int64) {
	count := b.countUpTo(number)
	for count < len(b.unsaved) && !b.unsaved[count].stores {
		count++
	}
	b.unsaved = slices.Clone(b.unsaved[count:])
}

// freeze gives up the unsaved transactions and keeps only their changes, which do not depend on the plan. Those that
// have been sent stay apart from the rest, since the log may turn out to have them.
func (r *replica) freeze() {
	sent := r.countUpTo(r.sent)
	for _, part := range [][]*unsaved{r.unsaved[:sent], r.unsaved[sent:]} {
		if len(part) > 0 {
			f := frozen{part[len(part)-1].number, r.entryOf(part, true)}
			r.frozen = append(r.frozen, f)
			r.addToOverlay(f.entry)
		}
	}
	r.unsaved = nil
}

// entryOf gives the net change of some transactions to the stored relations. If creates is set, it also names the
// relations that the log lacks, even if they are empty.
func (r *replica) entryOf(transactions []*unsaved, creates bool) *stored.Entry {
	db, entry := r.core.DB, &stored.Entry{}
	if len(transactions) == 0 {
		return entry
	}
	changes := changesOf(transactions)
	for _, i := range storedRelations(db) {
		relation, isNew := &db.Program.Relations[i], r.IsNew(i)
		section := sectionOf(db, relation, changes)
		settles := slices.ContainsFunc(transactions, func(u *unsaved) bool { return u.settles == relation.Name })
		if isEmpty(section) && !settles && (!isNew || !creates || relation.From != "") {
			continue
		}
		entry.Sections = append(entry.Sections, section)
		if settles {
			entry.Notes = append(entry.Notes, stored.Note{Name: stored.AwaitsNote(relation.Name)})
		} else if isNew && relation.From != "" {
			entry.Notes = append(entry.Notes, stored.Note{Name: stored.AwaitsNote(relation.Name), Value: 1})
		}
	}
	return entry
}

func changesOf(transactions []*unsaved) (changes []core.Change) {
	for _, u := range transactions {
		changes = append(changes, u.Changes...)
	}
	return changes
}

// sectionOf gives what a sequence of changes adds up to for one relation.
func sectionOf(db *core.Database, relation *plan.Relation, changes []core.Change) stored.Section {
	section := stored.Section{Name: relation.Name, Shape: stored.ShapeOf(relation)}
	edits, _ := db.Edits(relation.Table, changes)
	for _, e := range edits {
		if section.Put = append(section.Put, e.After...); len(e.After) == 0 {
			section.Delete = append(section.Delete, e.Key...).EndRow()
		}
	}
	return section
}

func isEmpty(section stored.Section) bool { return len(section.Put)+len(section.Delete) == 0 }

// rowsBefore gives what a relation held before the last changes were committed.
func rowsBefore(db *core.Database, relation *plan.Relation, changes []core.Change) seam.Rows {
	var before, after seam.Rows
	edits, _ := db.Edits(relation.Table, changes)
	if len(edits) == 0 {
		return db.CommittedRows(relation.Table)
	}
	for _, e := range edits {
		before, after = append(before, e.Before...), append(after, e.After...)
	}
	return append(core.Difference(db.CommittedRows(relation.Table), after), before...)
}
