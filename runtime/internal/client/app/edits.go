package app

import (
	"bytes"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// An edit is what happened to one key. A side with no row is empty.
type edit struct {
	key, before, after seam.Rows
}

// edits adds up what a sequence of changes did to one table, key by key, and leaves out the keys that end as they
// began. It also reports whether each change found its rows as the one before had left them.
func (a *App) edits(table plan.TableID, changes []change) (edits []edit, unbroken bool) {
	keys := a.program.Tables[table].Keys
	byKey := map[string]int{}
	unbroken = true
	find := func(key, before seam.Rows) *edit {
		at, found := byKey[string(key)]
		if !found {
			at, byKey[string(key)] = len(edits), len(edits)
			edits = append(edits, edit{key, before, before})
		}
		unbroken = unbroken && bytes.Equal(edits[at].after, before)
		return &edits[at]
	}
	for _, c := range changes {
		if c.table == table {
			eachKeyedRow(c.removed, keys, func(key, row seam.Rows) { find(key, row).after = nil })
			eachKeyedRow(c.added, keys, func(key, row seam.Rows) { find(key, nil).after = row })
		}
	}
	kept := edits[:0]
	for _, e := range edits {
		if !bytes.Equal(e.before, e.after) {
			kept = append(kept, e)
		}
	}
	return kept, unbroken
}

// eachKeyedRow shows each row of a buffer, and the cells of its key.
func eachKeyedRow(rows seam.Rows, keys int, visit func(key, row seam.Rows)) {
	var cells []seam.Cell
	for len(rows) > 0 {
		start := rows
		for range keys {
			_, rows = rows.Next()
		}
		key := start[:len(start)-len(rows)]
		cells, rows = rows.NextRow(cells)
		visit(key, start[:len(start)-len(rows)])
	}
}

// sum gives the net change of a sequence of changes, with one for each table, and whether the sequence is unbroken.
func (a *App) sum(changes []change) (net []change, unbroken bool) {
	unbroken = true
	for i := range a.program.Relations {
		c := change{table: a.program.Relations[i].Table}
		edits, joined := a.edits(c.table, changes)
		for _, e := range edits {
			c.removed, c.added = append(c.removed, e.before...), append(c.added, e.after...)
		}
		if unbroken = unbroken && joined; len(edits) > 0 {
			net = append(net, c)
		}
	}
	return net, unbroken
}

// relationOf finds the relation that an input belongs to.
func (a *App) relationOf(table plan.TableID) *plan.Relation {
	i := 0
	for a.program.Relations[i].Table != table {
		i++
	}
	return &a.program.Relations[i]
}
