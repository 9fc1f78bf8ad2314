package core

import (
	"bytes"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// An Edit is what happened to one key. A side with no row is empty.
type Edit struct {
	Key, Before, After seam.Rows
}

// Edits adds up what a sequence of changes did to one table, key by key, and leaves out the keys that end as they
// began. It also reports whether each change found its rows as the one before had left them.
func (db *Database) Edits(table plan.TableID, changes []Change) (edits []Edit, unbroken bool) {
	keys := db.Program.Tables[table].Keys
	byKey := map[string]int{}
	unbroken = true
	find := func(key, before seam.Rows) *Edit {
		at, found := byKey[string(key)]
		if !found {
			at, byKey[string(key)] = len(edits), len(edits)
			edits = append(edits, Edit{key, before, before})
		}
		unbroken = unbroken && bytes.Equal(edits[at].After, before)
		return &edits[at]
	}
	for _, c := range changes {
		if c.Table == table {
			eachKeyedRow(c.Removed, keys, func(key, row seam.Rows) { find(key, row).After = nil })
			eachKeyedRow(c.Added, keys, func(key, row seam.Rows) { find(key, nil).After = row })
		}
	}
	kept := edits[:0]
	for _, e := range edits {
		if !bytes.Equal(e.Before, e.After) {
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

// Sum gives the net change of a sequence of changes, with one for each table, and whether the sequence is unbroken.
func (db *Database) Sum(changes []Change) (net []Change, unbroken bool) {
	unbroken = true
	for i := range db.Program.Relations {
		c := Change{Table: db.Program.Relations[i].Table}
		edits, joined := db.Edits(c.Table, changes)
		for _, e := range edits {
			c.Removed, c.Added = append(c.Removed, e.Before...), append(c.Added, e.After...)
		}
		if unbroken = unbroken && joined; len(edits) > 0 {
			net = append(net, c)
		}
	}
	return net, unbroken
}
