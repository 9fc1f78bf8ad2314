// Package undo keeps a tab's undo history.
//
// An entry is one transaction's net change to the undoable relations. Undoing it puts back each row that is still as the
// entry left it, and what was put back becomes an entry of the other stack.
package undo

import (
	"bytes"
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// History is the participant that records transactions, and gives undo() and redo() their meaning.
type History struct {
	core *core.Core
	stacks
	prepared stacks // what they will be if the transaction under way commits

	// What undo() and redo() have done within a transaction that has yet to commit.
	moving  *core.Transaction
	moved   stacks
	written []core.Change
}

// New joins a history to c.
func New(c *core.Core) *History {
	h := &History{core: c}
	c.DefineEvent("undo", func([]value.Value) error { h.move(&h.moved.undos, &h.moved.redos); return nil })
	c.DefineEvent("redo", func([]value.Value) error { h.move(&h.moved.redos, &h.moved.undos); return nil })
	c.Join(h)
	return h
}

// PutEmpty fills can_undo and can_redo for an app that has no history, or has yet to make one.
func PutEmpty(db *core.Database) { stacks{}.put(db) }

func (s stacks) put(db *core.Database) {
	db.SetBuiltin("can_undo", value.OfBool(s.undos != nil))
	db.SetBuiltin("can_redo", value.OfBool(s.redos != nil))
}

func (h *History) move(from, to **entry) {
	if tx := h.core.Tx(); h.moving != tx {
		h.moving, h.moved, h.written = tx, stacks{undos: h.undos, redos: h.redos}, nil
		tx.Private = true
	}
	if *from == nil {
		return
	}
	var reverted []core.Change
	for _, c := range (*from).changes {
		if back := revert(h.core.DB, c); len(back.Removed)+len(back.Added) > 0 {
			reverted = append(reverted, back)
		}
	}
	if *from = (*from).below; reverted != nil {
		*to = (*to).push(reverted)
		h.written = append(h.written, reverted...)
	}
	h.moved.put(h.core.DB)
}

// revert takes back a core.Change, except for the rows that have changed since, and gives what it wrote.
func revert(db *core.Database, c core.Change) core.Change {
	back, t, shape := core.Change{Table: c.Table}, db.Table(c.Table), &db.Program.Tables[c.Table]
	edits, _ := db.Edits(c.Table, []core.Change{c})
	var present seam.Rows
	for _, e := range edits {
		present = present[:0]
		db.EachTrustedRow(slices.Clip(e.Key).EndRow(), shape.Types[:shape.Keys], func(key []value.Word) {
			if r := t.Find(key); r != engine.NoRow {
				present = db.AppendRow(present, shape.Types, t.Row(r))
			}
		})
		if bytes.Equal(present, e.After) {
			back.Removed, back.Added = append(back.Removed, e.After...), append(back.Added, e.Before...)
		}
	}
	db.Apply(back)
	return back
}

// Prepare implements core.Participant.
func (h *History) Prepare(tx *core.Transaction) error {
	if h.prepared = h.stacks; tx.Unrecorded {
		return nil
	}
	db := h.core.DB
	var changes []core.Change
	for i := range db.Program.Relations {
		if r := &db.Program.Relations[i]; r.Undoable && !tx.System && len(db.Table(r.Table).Net()) > 0 {
			changes = append(changes, db.Net(r.Table))
		}
	}
	if h.prepared = h.after(tx, changes); h.prepared != h.stacks || tx.System {
		h.prepared.put(db)
	}
	return nil
}

// Commit implements core.Participant.
func (h *History) Commit(*core.Transaction) { h.stacks = h.prepared }

// Abort implements core.Participant.
func (h *History) Abort(*core.Transaction, error) { h.moving, h.moved, h.written = nil, stacks{}, nil }

// Mark implements core.Replayer.
func (h *History) Mark() (rewind func()) {
	marked := h.stacks
	return func() {
		h.stacks, h.moving = marked, nil
		h.put(h.core.DB)
	}
}

// Replayed implements core.Replayer.
func (h *History) Replayed(tx *core.Transaction, changes []core.Change) error {
	h.stacks = h.after(tx, changes)
	h.put(h.core.DB)
	return nil
}

// after gives the stacks as they are once a transaction has made changes.
func (h *History) after(tx *core.Transaction, changes []core.Change) stacks {
	db, next := h.core.DB, h.stacks
	var own []core.Change // the changes, less those that undo() and redo() made
	if h.moving == tx {
		next = h.moved
		for _, c := range slices.Backward(h.written) {
			own = append(own, c.Inverse())
		}
	}
	for _, c := range changes {
		if db.RelationOf(c.Table).Undoable && !tx.System {
			own = append(own, c)
		}
	}
	if len(h.written) > 0 && h.moving == tx {
		own, _ = db.Sum(own)
	}
	h.moving, h.moved, h.written = nil, stacks{}, nil
	if len(own) > 0 {
		next.add(db, tx, own)
	} else if tx.Cause == "click" || tx.Cause == "change" || tx.Cause == "blur" {
		next.typing = typing{}
	}
	return next
}

// add makes an entry of a transaction's changes, or joins them to the last one within a run of typing.
func (s *stacks) add(db *core.Database, tx *core.Transaction, changes []core.Change) {
	last := s.typing
	s.redos, s.typing = nil, typing{}
	if isKeystroke(db, tx) {
		s.typing = typing{tx.Handler, tx.Copy, tx.Now}
	}
	if s.typing.continues(last) {
		if run, unbroken := db.Sum(append(slices.Clip(s.undos.changes), changes...)); unbroken {
			s.undos, changes = s.undos.below, run
		}
	}
	if len(changes) > 0 {
		s.undos = s.undos.push(changes)
	} else {
		s.typing = typing{} // all that was typed has been erased again
	}
}
