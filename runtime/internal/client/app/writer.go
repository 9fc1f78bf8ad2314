package app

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
	latest  [][]int32    // by table and row: the head of the row's chain in links, counted from 1
	written []writtenRow // those that have one
	links   []link

	given, row []value.Word // room for one statement's words, and for the row that they make
	columns    []int
	doomed     []engine.Row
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

func (a *App) applyWrites(firings []firing) error {
	w := &a.steps.writer
	w.forget()
	for p := deleting; p <= updating; p++ {
		for i := range firings {
			if err := a.applyPass(p, &firings[i]); err != nil {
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

func (a *App) applyPass(p pass, f *firing) error {
	w := &a.steps.writer
	for i := range f.handler.Statements {
		s := &f.handler.Statements[i]
		apply := a.actionOf(s, p)
		if apply == nil {
			continue
		}
		for r := range f.count {
			w.given = pick(w.given[:0], s.Columns, f.row(r))
			if err := apply(a, s, w.given); err != nil {
				return err
			}
		}
	}
	return nil
}

// actionOf says what a statement does in a pass, if anything.
func (a *App) actionOf(s *plan.Statement, p pass) func(*App, *plan.Statement, []value.Word) error {
	local := s.Verb == plan.Update && s.Relation == plan.None
	switch {
	case local && a.tx.replaying:
		return nil
	case (local || s.Verb == plan.Set) && p == deleting:
		return (*App).clearState
	case (local || s.Verb == plan.Set) && p == inserting:
		return (*App).setState
	case s.Verb == plan.Delete && p == deleting:
		return (*App).deleteMatches
	case s.Verb == plan.Insert && p == inserting, s.Verb == plan.Update && !local && p == updating:
		return (*App).writeRow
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
func (a *App) clearState(s *plan.Statement, given []value.Word) error {
	switch {
	case stateValue(s, given) != value.Absent:
	case s.Verb == plan.Set:
		a.remove(s.Table, nil)
	default:
		a.putState(s.Table, given[0], value.Absent)
	}
	return nil
}

func (a *App) setState(s *plan.Statement, given []value.Word) error {
	if stateValue(s, given) == value.Absent {
		return nil
	}
	return a.writeRow(s, given)
}

// putState gives one copy's state a value, if the copy is there.
func (a *App) putState(state plan.TableID, copyNumber, word value.Word) {
	w, t := &a.steps.writer, a.table(state)
	w.row = append(w.row[:0], copyNumber)
	if r := t.Find(w.row); r != engine.NoRow {
		w.row = append(w.row[:0], t.Row(r)...)
		w.row[1] = word
		a.engine.Put(state, w.row)
	}
}

func (a *App) deleteMatches(s *plan.Statement, given []value.Word) error {
	w := &a.steps.writer
	w.columns, w.row, w.doomed = w.columns[:0], w.row[:0], emptied(w.doomed)
	for column, source := range s.Columns {
		if source != plan.None {
			w.columns, w.row = append(w.columns, column), append(w.row, given[column])
		}
	}
	a.engine.Matching(s.Table, w.columns, w.row, func(r engine.Row) { w.doomed = append(w.doomed, r) })
	t, keys := a.table(s.Table), a.program.Tables[s.Table].Keys
	for _, r := range w.doomed {
		a.remove(s.Table, t.Row(r)[:keys])
	}
	return nil
}

// writeRow is an insert, or an update of the columns that s gives.
func (a *App) writeRow(s *plan.Statement, given []value.Word) error {
	if err := a.checkPresent(s, given); err != nil {
		return err
	}
	w, t, shape := &a.steps.writer, a.table(s.Table), &a.program.Tables[s.Table]
	if shape.Keys == len(shape.Types) && s.Verb == plan.Insert {
		a.put(s.Table, given) // a set has no values to disagree on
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
		if err := a.merge(s, t.Row(old), chain); err != nil {
			return err
		}
	}
	a.put(s.Table, w.row)
	if chain == 0 || w.links[chain-1].statement != s {
		w.links = append(w.links, link{s, chain})
		chain = int32(len(w.links))
	}
	row := t.Find(key)
	*w.chainOf(s.Table, row), w.written = chain, append(w.written, writtenRow{s.Table, row})
	return nil
}

// merge fills the columns that an update leaves out from the old row, and looks for a conflict in the others.
func (a *App) merge(s *plan.Statement, old []value.Word, chain int32) error {
	w := &a.steps.writer
	w.row = append(w.row, old[len(w.row):]...) // a component's state has further columns, which are the engine's
	for column, source := range s.Columns {
		if source == plan.None && s.Verb == plan.Update {
			w.row[column] = old[column]
		}
		for at := chain; at != 0 && w.row[column] != old[column]; at = w.links[at-1].earlier {
			if other := w.links[at-1].statement; other.Verb != plan.Update || other.Columns[column] != plan.None {
				return a.conflict(s, other, column, old)
			}
		}
	}
	return nil
}

func (a *App) conflict(s, other *plan.Statement, column int, old []value.Word) error {
	shape := &a.program.Tables[s.Table]
	was, now := a.unpack(shape.Types, old), a.unpack(shape.Types, a.steps.row)
	place := "state " + a.blocks.stateName(s.Table)
	if s.Relation != plan.None {
		r := &a.program.Relations[s.Relation]
		place = r.Name + spell(was[:r.Keys])
		if name := r.Columns[column].Name; name != "" {
			place += "." + name
		}
	}
	message := place + " is given two different values in one step: " + spellValue(was[column])
	if other != s {
		message += " (at " + other.Pos.String() + ")"
	}
	return problemAt(s.Pos, message+" and "+spellValue(now[column]))
}

func (a *App) checkPresent(s *plan.Statement, given []value.Word) error {
	if s.Relation == plan.None {
		return nil
	}
	r := &a.program.Relations[s.Relation]
	for i, w := range given {
		if w == value.Absent && !r.Columns[i].Optional && s.Columns[i] != plan.None {
			row := spell(a.unpack(a.program.Tables[s.Table].Types, given))
			return problemAt(s.Pos, "cannot write "+r.Name+row+": its required column "+columnName(r.Columns[i])+" is absent")
		}
	}
	return nil
}
