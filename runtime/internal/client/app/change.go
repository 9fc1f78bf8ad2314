package app

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A change is how one input differs between two moments, as plain data. A row whose values changed is in both buffers.
type change struct {
	table          plan.TableID
	removed, added seam.Rows
}

func (c change) inverse() change { return change{c.table, c.added, c.removed} }

// net is how a table differs from the last commit, after Propagate.
func (a *App) net(table plan.TableID) change {
	removed, added := sides(a.table(table).Net())
	return change{table, a.encode(table, removed), a.encode(table, added)}
}

// netInputs is the net change of each of the app's own relations that has one.
func (a *App) netInputs() (changes []change) {
	for i := range a.program.Relations {
		if r := &a.program.Relations[i]; !r.View && !r.Builtin && len(a.table(r.Table).Net()) > 0 {
			changes = append(changes, a.net(r.Table))
		}
	}
	return changes
}

// apply writes a change that came from a table of the same shape.
func (a *App) apply(c change) {
	shape := &a.program.Tables[c.table]
	a.eachTrustedRow(c.removed, shape.Types, func(row []value.Word) { a.remove(c.table, row[:shape.Keys]) })
	a.eachTrustedRow(c.added, shape.Types, func(row []value.Word) { a.put(c.table, row) })
}

// eachTrustedRow is eachRow for a buffer that is known to fit.
func (a *App) eachTrustedRow(rows seam.Rows, types []value.Type, visit func(row []value.Word)) {
	var cells []seam.Cell
	row := make([]value.Word, len(types))
	for len(rows) > 0 {
		cells, rows = rows.NextRow(cells)
		for i, t := range types {
			v, _ := fit(cells[i], t)
			row[i] = a.engine.Strings.Pack(v)
		}
		visit(row)
	}
}

// put writes a row to an input.
func (a *App) put(table plan.TableID, row []value.Word) {
	a.journal.note(table, row)
	a.engine.Put(table, row)
}

// remove deletes a row from an input.
func (a *App) remove(table plan.TableID, key []value.Word) {
	a.journal.note(table, key)
	a.engine.Delete(table, key)
}

// A journal holds what each key had before its first write. The engine can only go back to its last commit; this marks
// off a shorter stretch. A nil journal notes nothing.
type journal struct {
	app     *App
	seen    map[string]int
	entries []journalEntry
}

type journalEntry struct {
	table   plan.TableID
	words   []value.Word // the whole row if there was one, or else the key
	existed bool
}

// note is called before a write. row starts with the key.
func (j *journal) note(table plan.TableID, row []value.Word) {
	if j == nil {
		return
	}
	key := row[:j.app.program.Tables[table].Keys]
	name := seam.Rows(nil).Append(seam.Integer(int64(table)))
	for _, w := range key {
		name = name.Append(seam.Integer(w.Int()))
	}
	if j.seen[string(name)]++; j.seen[string(name)] > 1 {
		return
	}
	entry, t := journalEntry{table: table, words: key}, j.app.table(table)
	if r := t.Find(key); r != engine.NoRow {
		entry.words, entry.existed = t.Row(r), true
	}
	entry.words = slices.Clone(entry.words)
	j.entries = append(j.entries, entry)
}

// noteReplace is called before count flat rows replace a table.
func (j *journal) noteReplace(table plan.TableID, rows []value.Word, count int) {
	if j == nil {
		return
	}
	t, width := j.app.table(table), len(j.app.program.Tables[table].Types)
	for r := range t.All() {
		j.note(table, t.Row(r))
	}
	for i := range count {
		j.note(table, rows[i*width:])
	}
}

// journaled runs part of a transaction. If that fails, its writes are taken back and the rest stands.
func (a *App) journaled(part func() error) (*journal, error) {
	j, outer := &journal{app: a, seen: map[string]int{}}, a.journal
	a.journal = j
	err := part()
	a.journal = outer
	if err == nil {
		return j, nil
	}
	for _, entry := range j.entries {
		if entry.existed {
			a.engine.Put(entry.table, entry.words)
		} else {
			a.engine.Delete(entry.table, entry.words)
		}
	}
	_ = a.engine.Propagate() // whatever fails now did so before, and has been said
	return nil, err
}

// changes is the net change of each of the app's own relations since the journal began.
func (j *journal) changes() (changes []change) {
	for i := range j.app.program.Relations {
		if r := &j.app.program.Relations[i]; !r.View && !r.Builtin {
			if c := j.change(r.Table); len(c.removed)+len(c.added) > 0 {
				changes = append(changes, c)
			}
		}
	}
	return changes
}

func (j *journal) change(table plan.TableID) change {
	c, t, shape := change{table: table}, j.app.table(table), &j.app.program.Tables[table]
	for _, entry := range j.entries {
		if entry.table != table {
			continue
		}
		r := t.Find(entry.words[:shape.Keys])
		if entry.existed && r != engine.NoRow && slices.Equal(entry.words, t.Row(r)) {
			continue
		}
		if entry.existed {
			c.removed = j.app.appendRow(c.removed, shape.Types, entry.words)
		}
		if r != engine.NoRow {
			c.added = j.app.appendRow(c.added, shape.Types, t.Row(r))
		}
	}
	return c
}
