package core

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// The writes of a step apply together: deletes, then inserts, then updates, so the result does not depend on the order
// of handlers, rows or statements. Each row written keeps a chain of the statements that wrote it, at most one link for
// each statement, and a write that would change a column which one of them gave is a conflict. The cost is one link
// for each row written.
type writer struct {
	db        *Database
	replaying bool // writes to component state are left out, since they were never taken back

	latest  [][]int32    // by table and row: the head of the row's chain in links, counted from 1
	written []writtenRow // those that have one
	links   []link

	given, row []value.Word // room for one statement's words, and for the row that they make
	columns    []int
	matches    []engine.Row
}

type writtenRow struct {
	table plan.TableID
	row   engine.Row
}

type link struct {
	statement *plan.Statement
	earlier   int32
}

// The passes over a step's statements.
type pass uint8

const (
	deleting pass = iota
	inserting
	updating
)

func (w *writer) apply(db *Database, firings []firing, replaying bool) error {
	w.db, w.replaying = db, replaying
	w.forget()
	for p := deleting; p <= updating; p++ {
		for i := range firings {
			if err := w.applyPass(p, &firings[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *writer) forget() {
	for _, at := range w.written {
		w.latest[at.table][at.row] = 0
	}
	w.written, w.links = emptied(w.written), emptied(w.links)
}

func (w *writer) chainOf(table plan.TableID, row engine.Row) *int32 {
	w.latest = append(w.latest, make([][]int32, max(0, int(table)+1-len(w.latest)))...)
	if missing := int(row) + 1 - len(w.latest[table]); missing > 0 {
		w.latest[table] = append(w.latest[table], make([]int32, missing)...)
	}
	return &w.latest[table][row]
}

func (w *writer) applyPass(p pass, f *firing) error {
	for i := range f.handler.Statements {
		s := &f.handler.Statements[i]
		apply := w.actionOf(s, p)
		if apply == nil {
			continue
		}
		for r := range f.count {
			w.given = pick(w.given[:0], s.Columns, f.row(r))
			if err := apply(w, s, w.given); err != nil {
				return err
			}
		}
	}
	return nil
}

// actionOf says what a statement does in a pass, if anything.
func (w *writer) actionOf(s *plan.Statement, p pass) func(*writer, *plan.Statement, []value.Word) error {
	local := s.Verb == plan.Update && s.Relation == plan.None
	switch {
	case local && w.replaying:
		return nil
	case (local || s.Verb == plan.Set) && p == deleting:
		return (*writer).clearState
	case (local || s.Verb == plan.Set) && p == inserting:
		return (*writer).setState
	case s.Verb == plan.Delete && p == deleting:
		return (*writer).deleteMatches
	case s.Verb == plan.Insert && p == inserting, s.Verb == plan.Update && !local && p == updating:
		return (*writer).writeRow
	}
	return nil
}

// stateValue is the value that a statement gives a state: a component's has its copy before it.
func stateValue(s *plan.Statement, given []value.Word) value.Word {
	if s.Verb == plan.Set {
		return given[0]
	}
	return given[1]
}

// clearState counts setting a state to none as a delete.
func (w *writer) clearState(s *plan.Statement, given []value.Word) error {
	switch {
	case stateValue(s, given) != value.Absent:
	case s.Verb == plan.Set:
		w.db.Remove(s.Table, nil)
	default:
		w.db.PutState(s.Table, given[0], value.Absent)
	}
	return nil
}

func (w *writer) setState(s *plan.Statement, given []value.Word) error {
	if stateValue(s, given) == value.Absent {
		return nil
	}
	return w.writeRow(s, given)
}

func (w *writer) deleteMatches(s *plan.Statement, given []value.Word) error {
	w.columns, w.row, w.matches = w.columns[:0], w.row[:0], emptied(w.matches)
	for column, source := range s.Columns {
		if source != plan.None {
			w.columns, w.row = append(w.columns, column), append(w.row, given[column])
		}
	}
	w.db.Engine.Matching(s.Table, w.columns, w.row, func(r engine.Row) { w.matches = append(w.matches, r) })
	t, keys := w.db.Table(s.Table), w.db.Program.Tables[s.Table].Keys
	for _, r := range w.matches {
		w.db.Remove(s.Table, t.Row(r)[:keys])
	}
	return nil
}

// writeRow is an insert, or an update of the columns that s gives.
func (w *writer) writeRow(s *plan.Statement, given []value.Word) error {
	if err := w.checkPresent(s, given); err != nil {
		return err
	}
	t, shape := w.db.Table(s.Table), &w.db.Program.Tables[s.Table]
	if shape.Keys == len(shape.Types) && s.Verb == plan.Insert {
		w.db.Put(s.Table, given) // a set has no values to disagree on
		return nil
	}
	key := given[:shape.Keys]
	old, chain := t.Find(key), int32(0)
	if old == engine.NoRow && s.Verb == plan.Update {
		return nil
	}
	w.row = append(w.row[:0], given...)
	if old != engine.NoRow {
		chain = *w.chainOf(s.Table, old)
		if err := w.merge(s, t.Row(old), chain); err != nil {
			return err
		}
	}
	w.db.Put(s.Table, w.row)
	if chain == 0 || w.links[chain-1].statement != s {
		w.links = append(w.links, link{s, chain})
		chain = int32(len(w.links))
	}
	row := t.Find(key)
	*w.chainOf(s.Table, row), w.written = chain, append(w.written, writtenRow{s.Table, row})
	return nil
}

// merge fills the columns that an update leaves out from the old row, and looks for a conflict in the others.
func (w *writer) merge(s *plan.Statement, old []value.Word, chain int32) error {
	w.row = append(w.row, old[len(w.row):]...) // a component's state has further columns, which are the engine's
	for column, source := range s.Columns {
		if source == plan.None && s.Verb == plan.Update {
			w.row[column] = old[column]
		}
		for at := chain; at != 0 && w.row[column] != old[column]; at = w.links[at-1].earlier {
			if other := w.links[at-1].statement; other.Verb != plan.Update || other.Columns[column] != plan.None {
				return w.conflict(s, other, column, old)
			}
		}
	}
	return nil
}

func (w *writer) conflict(s, other *plan.Statement, column int, old []value.Word) error {
	shape := &w.db.Program.Tables[s.Table]
	was, now := w.db.Unpack(shape.Types, old), w.db.Unpack(shape.Types, w.row)
	target := "state " + w.stateName(s.Table)
	if s.Relation != plan.None {
		r := &w.db.Program.Relations[s.Relation]
		target = r.Name + FormatRow(was[:r.Keys])
		if name := r.Columns[column].Name; name != "" {
			target += "." + name
		}
	}
	message := target + " is given two different values in one step: " + FormatValue(was[column])
	if other != s {
		message += " (at " + other.Pos.String() + ")"
	}
	return ProblemAt(s.Pos, message+" and "+FormatValue(now[column]))
}

func (w *writer) stateName(table plan.TableID) (name string) {
	w.db.EachState(func(_ int, state *plan.LocalState) {
		if state.Table == table {
			name = state.Name
		}
	})
	return name
}

func (w *writer) checkPresent(s *plan.Statement, given []value.Word) error {
	if s.Relation == plan.None {
		return nil
	}
	r := &w.db.Program.Relations[s.Relation]
	for i, word := range given {
		if word == value.Absent && !r.Columns[i].Optional && s.Columns[i] != plan.None {
			row := FormatRow(w.db.Unpack(w.db.Program.Tables[s.Table].Types, given))
			return ProblemAt(s.Pos, "cannot write "+r.Name+row+": its required column "+ColumnName(r.Columns[i])+" is absent")
		}
	}
	return nil
}
