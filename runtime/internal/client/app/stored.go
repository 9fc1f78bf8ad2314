package app

// Stored relations. What a tab shows is always the log up to some position, then its frozen changes, then its unsaved
// transactions. stored_sync.go moves the unsaved ones into the log, and rebase.go moves the position forward.

import (
	"slices"
	"strconv"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// maxUnsaved is how many transactions are kept ready to run again while the log cannot be written.
const maxUnsaved = 10_000

type storage struct {
	app *App
	exchanger

	position int64           // of the last entry that the rows include
	created  map[string]bool // the relations that the log has
	unsaved  []unsaved
	frozen   []stored.Section // unsaved changes whose transactions are no longer kept

	opening  *stored.Image  // the log as it was read for the first transaction
	creating *transaction   // the one in which stored relations take their first rows
	hidden   map[string]int // how many rows of each relation have been reported as hidden

	joined bool
	others []int64 // the sessions of the other tabs
}

// An unsaved is a transaction that is not yet in the log. One that changed no stored row is kept if it follows one
// that did, because it may have read that one's rows, or written what a later one read.
type unsaved struct {
	tx       *transaction
	changes  []change
	history  stacks        // as it was before
	location seam.Location // as it was then
	stores   bool          // it has asked for an exchange
}

func newStorage(a *App) *storage {
	return &storage{app: a, created: map[string]bool{}, hidden: map[string]int{}}
}

// storedRelations lists the indexes of the stored relations.
func (a *App) storedRelations() (relations []int) {
	for i := range a.program.Relations {
		if a.program.Relations[i].Stored {
			relations = append(relations, i)
		}
	}
	return relations
}

// storedRelation finds a stored relation by name, or gives nil.
func (a *App) storedRelation(name string) *plan.Relation {
	if i, found := a.relations[name]; found && a.program.Relations[i].Stored {
		return &a.program.Relations[i]
	}
	return nil
}

// open reads the log and learns of the other tabs, as far as the program needs either, and then calls done.
func (s *storage) open(done func()) {
	s.join(func() {
		if !s.connect() {
			done()
			return
		}
		s.waiting = append(s.waiting, &waiter{done: func(error) { done() }})
		s.sync()
	})
}

// connect reports whether there is a log and a use for it.
func (s *storage) connect() bool {
	if log := s.app.config.Store.Log; s.log == nil && log != nil && len(s.app.storedRelations()) > 0 {
		s.log, s.reread = log, true
		log.Watch(s.sync)
	}
	return s.log != nil
}

// seed puts the stored rows and the sessions, within the first transaction.
func (s *storage) seed() {
	if s.opening != nil {
		s.app.reportError(s.putImage(s.opening))
	}
	s.opening, s.creating = nil, s.app.tx
	s.putSessions()
}

// isNew reports whether a relation's first rows apply.
func (s *storage) isNew(relation int) bool {
	r := &s.app.program.Relations[relation]
	return !r.Stored || !s.created[r.Name]
}

// putImage makes the stored relations hold what fits of image, and reports what does not.
func (s *storage) putImage(image *stored.Image) error {
	a := s.app
	for _, i := range a.storedRelations() {
		r := &a.program.Relations[i]
		rows, hidden := image.Rows(r)
		if hidden.Count > s.hidden[r.Name] {
			a.report(r.Pos, "stored rows of "+r.Name+" do not fit its declaration, and are kept but hidden ("+
				strconv.Itoa(hidden.Count)+" in all): "+hidden.Cause)
		}
		s.hidden[r.Name], s.created[r.Name] = hidden.Count, image.Has(r.Name)
		if err := a.replaceRows(i, rows); err != nil {
			return failed("stored relation "+r.Name, err)
		}
	}
	return nil
}

// committing keeps a transaction until it is in the log.
func (s *storage) committing(tx *transaction) {
	a := s.app
	if tx == s.creating {
		s.creating = nil
		s.keepCreation(a.netInputs())
		return
	}
	if s.log == nil {
		return
	}
	changesStored := slices.ContainsFunc(a.storedRelations(), func(i int) bool {
		return len(a.table(a.program.Relations[i].Table).Net()) > 0
	})
	if changesStored || len(s.unsaved) > 0 {
		s.unsaved = append(s.unsaved, unsaved{tx, a.netInputs(), a.history.before, a.location, changesStored})
	}
	if len(s.unsaved) > maxUnsaved && !s.exchanging {
		s.freeze()
	}
	if changesStored {
		a.effect(s.sync)
	}
}

// keepCreation treats the first rows of new stored relations as an unsaved transaction, which does nothing when it is
// run again for a relation that another tab has created meanwhile.
func (s *storage) keepCreation(changes []change) {
	a := s.app
	if s.log == nil || !slices.ContainsFunc(a.storedRelations(), s.isNew) {
		return
	}
	tx := &transaction{cause: "first rows", system: true, now: a.tx.now, seed: a.tx.seed, ids: slices.Clip(a.tx.ids)}
	tx.body = func() error {
		a.putFirstRows(func(i int) bool { return a.program.Relations[i].Stored && s.isNew(i) })
		return nil
	}
	changes = slices.DeleteFunc(changes, func(c change) bool {
		r := a.relationOf(c.table)
		return !r.Stored || s.created[r.Name]
	})
	s.unsaved = append(s.unsaved, unsaved{tx, changes, a.history.stacks, a.location, true})
	a.effect(s.sync)
}

// sections spells the net change of the unsaved transactions for the log.
func (s *storage) sections() (sections []stored.Section) {
	a := s.app
	if len(s.unsaved) == 0 {
		return nil
	}
	var changes []change
	for i := range s.unsaved {
		changes = append(changes, s.unsaved[i].changes...)
	}
	for _, i := range a.storedRelations() {
		r := &a.program.Relations[i]
		section := stored.Section{Name: r.Name, Shape: stored.ShapeOf(r)}
		edits, _ := a.edits(r.Table, changes)
		for _, e := range edits {
			if section.Put = append(section.Put, e.after...); len(e.after) == 0 {
				section.Delete = append(section.Delete, e.key...).EndRow()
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
func (s *storage) freeze() {
	s.frozen = append(s.frozen, s.sections()...)
	s.unsaved, s.writing.unsaved = nil, 0
}

// resume follows a swap of the plan, within its transaction: the log is read again under the new declarations.
func (s *storage) resume() {
	s.join(func() {})
	s.putSessions()
	if s.connect() {
		s.reread, s.creating = true, s.app.tx
		s.app.effect(s.sync)
	}
}

// join keeps sessions up to date. It calls joined once the other tabs are known, or at once if no rule needs them.
func (s *storage) join(joined func()) {
	a := s.app
	if s.joined || a.config.Store.Tabs == nil {
		joined()
		return
	}
	s.joined = true
	once := func() {
		if first := joined; first != nil {
			joined = nil
			first()
		}
	}
	a.config.Store.Tabs.Join(a.session, func(others []int64) {
		changed := !slices.Equal(s.others, others)
		s.others = others
		if a.started && changed {
			a.reportError(a.schedule(func() error {
				return a.execute(upkeep("sessions"), func() error { s.putSessions(); return nil })
			}))
		}
		once()
	})
	if a.builtin("sessions").Unread {
		once()
	}
}

func (s *storage) putSessions() {
	rows := []value.Word{value.Word(s.app.session)}
	for _, other := range s.others {
		rows = append(rows, value.Word(other))
	}
	s.app.engine.Replace(s.app.builtin("sessions").Table, rows, len(rows))
}
