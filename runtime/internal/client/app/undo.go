package app

// An entry of the undo history is one transaction's net change to the undoable relations. Undoing it puts back each row
// that is still as the entry left it, and what was put back becomes an entry of the other stack. The stacks are
// immutable lists, so a failed transaction or a rebase returns to an earlier history by keeping two pointers.

import (
	"bytes"
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const (
	// maxUndo is how many entries are sure to be kept. Older ones go undoTrim at a time.
	maxUndo  = 10_000
	undoTrim = 1_000
	// typingPause is how many milliseconds without a keystroke end a run of typing.
	typingPause = 5_000
)

type history struct {
	app *App
	stacks
	before stacks // as the last recorded transaction found them

	// What undo() and redo() have done within a transaction that has yet to commit.
	moving  *transaction
	moved   stacks
	written []change
}

type stacks struct {
	undos, redos *undoEntry
	typing       typing // the run that the top of undos belongs to, if it may go on
}

type undoEntry struct {
	changes []change
	below   *undoEntry
	depth   int
}

// typing tells the field and the time of a keystroke.
type typing struct {
	handler *plan.Handler
	copy    value.Word
	at      int64
}

func newHistory(a *App) *history { return &history{app: a} }

func (e *undoEntry) push(changes []change) *undoEntry {
	top := &undoEntry{changes: changes, below: e, depth: 1}
	if e != nil {
		top.depth += e.depth
	}
	if top.depth > maxUndo && top.depth%undoTrim == 0 {
		last := top
		for kept := 1; kept < maxUndo && last.below != nil; kept++ {
			last = last.below
		}
		last.below = nil
	}
	return top
}

func (h *history) undo() { h.move(&h.moved.undos, &h.moved.redos) }

func (h *history) redo() { h.move(&h.moved.redos, &h.moved.undos) }

func (h *history) move(from, to **undoEntry) {
	if h.moving != h.app.tx {
		h.moving, h.moved, h.written = h.app.tx, stacks{undos: h.undos, redos: h.redos}, nil
	}
	if *from == nil {
		return
	}
	var reverted []change
	for _, c := range (*from).changes {
		if back := h.app.revert(c); len(back.removed)+len(back.added) > 0 {
			reverted = append(reverted, back)
		}
	}
	if *from = (*from).below; reverted != nil {
		*to = (*to).push(reverted)
		h.written = append(h.written, reverted...)
	}
	h.show(h.moved)
}

// revert takes back a change, except for the rows that have changed since, and gives what it wrote.
func (a *App) revert(c change) change {
	back, t, shape := change{table: c.table}, a.table(c.table), &a.program.Tables[c.table]
	edits, _ := a.edits(c.table, []change{c})
	var present seam.Rows
	for _, e := range edits {
		present = present[:0]
		a.eachTrustedRow(slices.Clip(e.key).EndRow(), shape.Types[:shape.Keys], func(key []value.Word) {
			if r := t.Find(key); r != engine.NoRow {
				present = a.appendRow(present, shape.Types, t.Row(r))
			}
		})
		if bytes.Equal(present, e.after) {
			back.removed, back.added = append(back.removed, e.after...), append(back.added, e.before...)
		}
	}
	a.apply(back)
	return back
}

func (h *history) committing(tx *transaction) {
	a := h.app
	var changes []change
	for i := range a.program.Relations {
		if r := &a.program.Relations[i]; r.Undoable && !tx.system && len(a.table(r.Table).Net()) > 0 {
			changes = append(changes, a.net(r.Table))
		}
	}
	h.record(tx, changes)
}

// record takes note of a transaction that succeeded, the first time or in a replay.
func (h *history) record(tx *transaction, changes []change) {
	h.before = h.stacks
	var own []change
	if h.moving == tx {
		h.stacks = h.moved
		for _, c := range slices.Backward(h.written) {
			own = append(own, c.inverse())
		}
	}
	for _, c := range changes {
		if h.app.relationOf(c.table).Undoable && !tx.system {
			own = append(own, c)
		}
	}
	if len(h.written) > 0 && h.moving == tx {
		own, _ = h.app.sum(own)
	}
	h.moving, h.moved, h.written = nil, stacks{}, nil
	if len(own) > 0 {
		h.add(tx, own)
	} else if tx.cause == "click" || tx.cause == "change" || tx.cause == "blur" {
		h.typing = typing{}
	}
	if h.stacks != h.before || tx.system {
		h.show(h.stacks)
	}
}

func (h *history) add(tx *transaction, changes []change) {
	last := h.typing
	h.redos, h.typing = nil, typing{}
	if h.app.isKeystroke(tx) {
		h.typing = typing{tx.handler, tx.copy, tx.now}
	}
	if last.handler != nil && last.handler == h.typing.handler && last.copy == tx.copy && tx.now-last.at < typingPause {
		if run, unbroken := h.app.sum(append(slices.Clip(h.undos.changes), changes...)); unbroken {
			h.undos, changes = h.undos.below, run
		}
	}
	if len(changes) > 0 {
		h.undos = h.undos.push(changes)
	} else {
		h.typing = typing{} // all that was typed has been erased again
	}
}

func (h *history) show(s stacks) {
	h.app.setBuiltin("can_undo", value.OfBool(s.undos != nil))
	h.app.setBuiltin("can_redo", value.OfBool(s.redos != nil))
}

// replan follows a swap of the plan. The history keeps the changes to relations whose declarations are as they were.
func (h *history) replan(old *plan.Program) {
	heirs := map[int]int{}
	for i := range old.Relations {
		was := &old.Relations[i]
		at, found := h.app.relations[was.Name]
		if !found {
			continue
		}
		if r := &h.app.program.Relations[at]; r.Undoable && stored.ShapeOf(r).Equal(stored.ShapeOf(was)) {
			heirs[int(was.Table)] = int(r.Table)
		}
	}
	h.stacks = stacks{undos: h.undos.moveTo(heirs), redos: h.redos.moveTo(heirs)}
}

func (e *undoEntry) moveTo(heirs map[int]int) *undoEntry {
	var kept [][]change
	for ; e != nil; e = e.below {
		var changes []change
		for _, c := range e.changes {
			if heir, found := heirs[int(c.table)]; found {
				changes = append(changes, change{plan.TableID(heir), c.removed, c.added})
			}
		}
		if changes != nil {
			kept = append(kept, changes)
		}
	}
	for _, changes := range slices.Backward(kept) {
		e = e.push(changes)
	}
	return e
}

// isKeystroke reports whether tx handles an input event of a field where such events come in runs.
func (a *App) isKeystroke(tx *transaction) bool {
	if tx.cause != "input" {
		return false
	}
	for b := range a.program.Blocks {
		block := &a.program.Blocks[b]
		for _, l := range block.Listeners {
			if &a.program.Handlers[l.Handler] == tx.handler && l.Node != plan.None {
				return !isChoice(&block.Markup[l.Node])
			}
		}
	}
	return tx.handler != nil
}

func isChoice(element *plan.Markup) bool {
	for _, attribute := range element.Attributes {
		if attribute.Name == "type" && (attribute.Value == "checkbox" || attribute.Value == "radio") {
			return true
		}
	}
	return element.Text == "select"
}
