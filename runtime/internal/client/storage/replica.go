package storage

import (
	"cmp"
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// A replica is the participant that knows how a tab's stored rows relate to the log.
type replica struct {
	core      *core.Core
	store     seam.Store
	changed   func() // asks for an exchange
	connected bool   // there is a log, and the program has a use for it
	writer    int64  // tells this tab's transactions from those of all others
	idsGiven  int64  // by newID

	// The first layer.
	logID      int64 // 0 until the log is known to have an identity
	proposedID int64 // the identity that this tab last offered a log that had none
	position   int64 // of the last entry that the rows include
	stale      bool  // the rows must be made afresh from the whole log

	// The first two layers together.
	overlay stored.Entry
	created map[string]bool // the relations whose first rows have been applied
	notes   stored.Notes
	hidden  map[string]int // how many rows of each relation have been reported as hidden

	backlog
	rescue *rescue // nil unless the rows of a lost log have yet to be saved again

	// Handoffs.
	offered       bool      // the host holds a handoff that is up to date
	handedOffUpTo int64     // the number of the last transaction that a handoff has held
	adopted       []handoff // those that the overlay holds
	hash          int64     // of the plan, once programHash has been called
	unusable      bool      // one that cannot be read has been reported

	opening  func() error      // puts the rows that were read for the app's first transaction
	creating *core.Transaction // the one in which stored relations take their first rows
	settling string            // the relation that the transaction under way makes stop awaiting its file
	prepared *unsaved          // the transaction under way, if it is to be kept
}

func newReplica(c *core.Core, store seam.Store) *replica {
	return &replica{core: c, store: store, writer: c.Session, created: map[string]bool{}, hidden: map[string]int{}}
}

// storedRelations lists the indexes of the stored relations.
func storedRelations(db *core.Database) (relations []int) {
	for i := range db.Program.Relations {
		if db.Program.Relations[i].Stored {
			relations = append(relations, i)
		}
	}
	return relations
}

// storedRelation finds a stored relation by name, or gives nil.
func (r *replica) storedRelation(name string) *plan.Relation {
	if relation := r.core.DB.Relation(name); relation != nil && relation.Stored {
		return relation
	}
	return nil
}

// PutRows implements Storage.
func (r *replica) PutRows() {
	if r.opening != nil {
		r.core.Report(r.opening())
		if !r.overlayIsEmpty() || r.logID == 0 {
			r.core.Effect(r.changed)
		}
	}
	r.opening, r.creating = nil, r.core.Tx()
}

// IsNew implements Storage.
func (r *replica) IsNew(relation int) bool {
	declared := &r.core.DB.Program.Relations[relation]
	return !declared.Stored || !r.created[declared.Name]
}

// WantsFile implements Storage. A relation that was written to before its file came has been created, and still wants it.
func (r *replica) WantsFile(relation int) bool {
	return r.IsNew(relation) || r.notes.Get(stored.AwaitsNote(r.core.DB.Program.Relations[relation].Name)) != 0
}

// PutFile implements Storage. What has been written to a stored relation stays, in place of the file's rows of its keys.
func (r *replica) PutFile(relation int, rows seam.Rows) error {
	db := r.core.DB
	if !r.WantsFile(relation) {
		return nil // another tab was quicker
	}
	var written seam.Rows
	if declared := &db.Program.Relations[relation]; declared.Stored {
		written = core.Difference(db.CurrentRows(declared.Table), db.ConstantRows(relation))
	}
	if err := db.ReplaceRows(relation, rows); err != nil {
		return err
	}
	r.ForgoFile(relation)
	return db.InsertRows(relation, written)
}

// ForgoFile implements Storage.
func (r *replica) ForgoFile(relation int) {
	declared := &r.core.DB.Program.Relations[relation]
	if declared.Stored && declared.From != "" && r.WantsFile(relation) && !r.core.Tx().Replaying {
		r.settling = declared.Name
	}
}

// Prepare implements core.Participant. A transaction that changes no stored row is kept too if it follows one that did,
// because it may have read that one's rows, or written what a later one reads.
func (r *replica) Prepare(tx *core.Transaction) error {
	db := r.core.DB
	if r.prepared = nil; !r.connected || tx.Unrecorded {
		return nil
	}
	if tx == r.creating {
		r.prepareCreation(tx)
		return nil
	}
	stores := r.settling != "" || slices.ContainsFunc(storedRelations(db), func(i int) bool {
		return len(db.Table(db.Program.Relations[i].Table).Net()) > 0
	})
	if stores || len(r.unsaved) > 0 {
		r.prepared = &unsaved{Pending: r.core.Keep(tx, db.NetInputs()), stores: stores, settles: r.settling}
	}
	return nil
}

// prepareCreation treats the first rows of new stored relations as an unsaved transaction, which does nothing when it is
// run again for a relation that another tab has created meanwhile.
func (r *replica) prepareCreation(first *core.Transaction) {
	c := r.core
	if !slices.ContainsFunc(storedRelations(c.DB), r.IsNew) {
		return
	}
	tx := &core.Transaction{Intent: first.Intent, Cause: "first rows", System: true}
	tx.Redo = func() error {
		c.PutFirstRows(func(i int) bool { return c.DB.Program.Relations[i].Stored && r.IsNew(i) })
		return nil
	}
	changes := slices.DeleteFunc(c.DB.NetInputs(), func(change core.Change) bool {
		relation := c.DB.RelationOf(change.Table)
		return !relation.Stored || r.created[relation.Name]
	})
	r.prepared = &unsaved{Pending: c.Keep(tx, changes), stores: true, creates: true}
}

// Commit implements core.Participant.
func (r *replica) Commit(*core.Transaction) {
	u := r.prepared
	if r.prepared, r.creating, r.settling = nil, nil, ""; u == nil {
		return
	}
	if r.add(u); len(r.unsaved) > maxUnsaved {
		r.freeze()
	}
	if u.stores {
		r.core.Effect(func() {
			r.outdateHandoff()
			r.changed()
		})
	}
}

// Abort implements core.Participant.
func (r *replica) Abort(*core.Transaction, error) { r.prepared, r.settling = nil, "" }

func (r *replica) overlayIsEmpty() bool { return len(r.overlay.Sections)+len(r.overlay.Notes) == 0 }

// outgoing gives the upper two layers as the next entry of the log. It is empty if there is nothing to save.
func (r *replica) outgoing(isLabelled bool) *stored.Entry {
	own := r.entryOf(r.unsaved, true)
	entry := &stored.Entry{
		LastID:   r.core.IDs.Last(),
		Sections: append(slices.Clip(r.overlay.Sections), own.Sections...),
		Notes:    r.overlay.Notes.With(own.Notes...),
	}
	// Transactions that add up to nothing still need their note, if another tab may hold some of them.
	savedNote := stored.SavedNote(r.writer)
	if r.sent = r.lastNumber; len(r.frozen)+len(own.Sections) > 0 || r.handedOffUpTo > r.notes.Get(savedNote) {
		entry.Notes = entry.Notes.With(stored.Note{Name: savedNote, Value: r.sent})
	}
	if r.logID == 0 {
		r.proposedID = r.newID() // a log that took an earlier proposal may have been cleared since
	}
	if r.logID == 0 || !isLabelled {
		entry.Notes = entry.Notes.With(stored.Note{Name: stored.LogNote, Value: r.label()})
	}
	return entry
}

// newID gives a number that no other tab gives, without using up an id of fresh().
func (r *replica) newID() int64 {
	r.idsGiven++
	return r.writer + r.idsGiven*seam.Lanes
}

// label is the log's identity, or the one that this tab would give it.
func (r *replica) label() int64 { return cmp.Or(r.logID, r.proposedID) }

// saved lets go of what outgoing gave, which the log now has.
func (r *replica) saved(entry *stored.Entry) {
	r.logID = r.label()
	r.absorb(entry)
	r.dropFrozen(r.sent)
	r.dropUnsaved(r.sent)
	r.overlay = stored.Entry{}
	for _, f := range r.frozen {
		r.addToOverlay(f.entry) // it froze during the append
	}
	r.endRescue()
	r.removeHandoffs(r.adopted)
	r.adopted = nil
	r.outdateHandoff()
}

// absorb takes note of an entry that has joined the first two layers.
func (r *replica) absorb(entry *stored.Entry) {
	for i := range entry.Sections {
		r.created[entry.Sections[i].Name] = true
	}
	r.notes = r.notes.With(entry.Notes...)
}

func (r *replica) addToOverlay(entry *stored.Entry) {
	r.overlay.Sections = append(r.overlay.Sections, entry.Sections...)
	r.overlay.Notes = r.overlay.Notes.With(entry.Notes...)
	r.absorb(entry)
}
