package storage

// Stored relations. What a tab shows is always the log up to some position, then its frozen changes, then its unsaved
// transactions. stored_sync.go moves the unsaved ones into the log, and rebase.go moves the position forward.

import (
	"slices"
	"strconv"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// maxUnsaved is how many transactions are kept ready to run again while the log cannot be written.
const maxUnsaved = 10_000

type logged struct {
	core     *core.Core
	store    seam.Store
	prepared *unsaved
	exchanger

	position int64           // of the last entry that the rows include
	created  map[string]bool // the relations that the log has
	unsaved  []unsaved
	frozen   []stored.Section // unsaved changes whose transactions are no longer kept

	opening  *stored.Image     // the log as it was read for the first transaction
	creating *core.Transaction // the one in which stored relations take their first rows
	hidden   map[string]int    // how many rows of each relation have been reported as hidden
}

// storedRelations lists the indexes of the stored relations.
func (s *logged) storedRelations() (relations []int) {
	for i := range s.core.DB.Program.Relations {
		if s.core.DB.Program.Relations[i].Stored {
			relations = append(relations, i)
		}
	}
	return relations
}

// connect reports whether there is a log and a use for it.
func (s *logged) connect() bool {
	if log := s.store.Log; s.log == nil && log != nil && len(s.storedRelations()) > 0 {
		s.log, s.reread = log, true
		log.Watch(s.sync)
	}
	return s.log != nil
}

// PutRows implements Storage.
func (s *logged) PutRows() {
	if s.opening != nil {
		s.core.Report(s.putImage(s.opening))
	}
	s.opening, s.creating = nil, s.core.Tx()
}

// IsNew reports whether a relation's first rows apply.
func (s *logged) IsNew(relation int) bool {
	r := &s.core.DB.Program.Relations[relation]
	return !r.Stored || !s.created[r.Name]
}

// putImage makes the stored relations hold what fits of image, and reports what does not.
func (s *logged) putImage(image *stored.Image) error {
	for _, i := range s.storedRelations() {
		r := &s.core.DB.Program.Relations[i]
		rows, hidden := image.Rows(r)
		if hidden.Count > s.hidden[r.Name] {
			s.core.Report(core.ProblemAt(r.Pos, "stored rows of "+r.Name+" do not fit its declaration, and are kept but hidden ("+
				strconv.Itoa(hidden.Count)+" in all): "+hidden.Cause))
		}
		s.hidden[r.Name], s.created[r.Name] = hidden.Count, image.Has(r.Name)
		if err := s.core.DB.ReplaceRows(i, rows); err != nil {
			return core.Prefix("stored relation "+r.Name, err)
		}
	}
	return nil
}

// sections spells the net change of the unsaved transactions for the log.
func (s *logged) sections() (sections []stored.Section) {
	if len(s.unsaved) == 0 {
		return nil
	}
	var changes []core.Change
	for i := range s.unsaved {
		changes = append(changes, s.unsaved[i].Changes...)
	}
	for _, i := range s.storedRelations() {
		r := &s.core.DB.Program.Relations[i]
		section := stored.Section{Name: r.Name, Shape: stored.ShapeOf(r)}
		edits, _ := s.core.DB.Edits(r.Table, changes)
		for _, e := range edits {
			if section.Put = append(section.Put, e.After...); len(e.After) == 0 {
				section.Delete = append(section.Delete, e.Key...).EndRow()
			}
		}
		// A relation with a `from` is only created by its rows, so that a failed load is tried again next time.
		if len(edits) > 0 || !s.created[r.Name] && r.From == "" {
			sections = append(sections, section)
		}
	}
	return sections
}

// freeze gives up the unsaved transactions and keeps only their changes, which no longer depend on the plan. They will
// overwrite what another tab has written to the same rows meanwhile.
func (s *logged) freeze() {
	s.frozen = append(s.frozen, s.sections()...)
	s.unsaved, s.writing.unsaved = nil, 0
}

// AfterSwap follows a swap of the plan, within its transaction: the log is read again under the new declarations.
func (s *logged) AfterSwap() {
	if s.connect() {
		s.reread, s.creating = true, s.core.Tx()
		s.core.Effect(s.sync)
	}
}

// An unsaved is a transaction that is not yet in the log. One that changed no stored row is kept if it follows one
// that did, because it may have read that one's rows, or written what a later one read.
type unsaved struct {
	*core.Pending
	stores bool // it has asked for an exchange
}

// New joins storage to c.
func New(c *core.Core, store seam.Store) Storage {
	s := &logged{core: c, store: store, created: map[string]bool{}, hidden: map[string]int{}}
	c.Join(s)
	return s
}

// storedRelation finds a stored relation by name, or gives nil.
func (s *logged) storedRelation(name string) *plan.Relation {
	if r := s.core.DB.Relation(name); r != nil && r.Stored {
		return r
	}
	return nil
}

func (s *logged) HasLog() bool { return s.store.Log != nil }

func (s *logged) BeforeSwap() { s.freeze() }

func (s *logged) WantsFile(relation int) bool { return s.IsNew(relation) }

func (s *logged) PutFile(relation int, rows seam.Rows) error {
	if !s.IsNew(relation) {
		return nil // another tab was quicker
	}
	return s.core.DB.ReplaceRows(relation, rows)
}

func (s *logged) Open(done func()) {
	if !s.connect() {
		done()
		return
	}
	s.waiting = append(s.waiting, &waiter{done: func(error) { done() }})
	s.sync()
}

// Prepare implements core.Participant.
func (s *logged) Prepare(tx *core.Transaction) error {
	db := s.core.DB
	if s.prepared = nil; s.log == nil || tx.Unrecorded {
		return nil
	}
	if tx == s.creating {
		s.prepareCreation(tx)
		return nil
	}
	stores := slices.ContainsFunc(s.storedRelations(), func(i int) bool {
		return len(db.Table(db.Program.Relations[i].Table).Net()) > 0
	})
	if stores || len(s.unsaved) > 0 {
		s.prepared = &unsaved{s.core.Keep(tx, db.NetInputs()), stores}
	}
	return nil
}

// prepareCreation treats the first rows of new stored relations as an unsaved transaction, which does nothing when it is
// run again for a relation that another tab has created meanwhile.
func (s *logged) prepareCreation(first *core.Transaction) {
	c := s.core
	if !slices.ContainsFunc(s.storedRelations(), s.IsNew) {
		return
	}
	tx := &core.Transaction{Intent: first.Intent, Cause: "first rows", System: true}
	tx.Redo = func() error {
		c.PutFirstRows(func(i int) bool { return c.DB.Program.Relations[i].Stored && s.IsNew(i) })
		return nil
	}
	changes := slices.DeleteFunc(c.DB.NetInputs(), func(change core.Change) bool {
		r := c.DB.RelationOf(change.Table)
		return !r.Stored || s.created[r.Name]
	})
	s.prepared = &unsaved{c.Keep(tx, changes), true}
}

// Commit implements core.Participant.
func (s *logged) Commit(*core.Transaction) {
	u := s.prepared
	if s.prepared, s.creating = nil, nil; u == nil {
		return
	}
	s.unsaved = append(s.unsaved, *u)
	if len(s.unsaved) > maxUnsaved && !s.exchanging {
		s.freeze()
	}
	if u.stores {
		s.core.Effect(s.sync)
	}
}

// Abort implements core.Participant.
func (s *logged) Abort(*core.Transaction, error) { s.prepared = nil }
