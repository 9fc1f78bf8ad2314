package engine

import (
	"strconv"

	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A feedback makes out, in the next round, what from is in this one.
//
// Without Pull it carries the rows that make a component's recursive copies, each of which starts with the parent
// copy. It cuts off a component that nests too deep or spreads too fast, and tries again when its rows next change.
type feedback struct {
	stage
	added, removed []value.Word
	counts         struct{ added, removed int }

	isCut   bool
	epoch   int // the Propagate in which it last ran
	spawned int // rows added in that one
}

const (
	maxCopyDepth       = 1500
	maxRecursiveCopies = 250_000
)

func (f *feedback) update(fresh bool) {
	e := f.engine
	if f.epoch != e.epoch {
		f.epoch, f.spawned = e.epoch, 0
	} else if f.isCut {
		return
	}
	fresh, f.isCut = fresh || f.isCut, false
	for _, c := range f.from.News(fresh) {
		if c.Old != NoRow {
			f.removed = append(f.removed, f.from.Row(c.Old)...)
			f.counts.removed++
		}
		if c.New != NoRow {
			f.added = append(f.added, f.from.Row(c.New)...)
			f.counts.added++
			if !f.Pull && !f.isCut {
				f.guard(c)
			}
		}
	}
	e.returns = append(e.returns, f)
}

func (f *feedback) guard(c Change) {
	e := f.engine
	if c.Old == NoRow {
		f.spawned++
	}
	var excess string
	switch {
	case e.copies.depths[f.from.Row(c.New)[0]] > maxCopyDepth:
		excess = "is nested more than " + strconv.Itoa(maxCopyDepth) + " blocks deep"
	case f.spawned > maxRecursiveCopies:
		excess = "made more than " + strconv.Itoa(maxRecursiveCopies) + " copies of itself at once"
	default:
		return
	}
	f.isCut = true
	e.cut = append(e.cut, f)
	e.fail(f.Pos, "the recursion of "+e.program.Blocks[f.Index].Component+" "+excess+
		"; does the data hold a cycle, or the component lack a condition that ends it?")
}

// deliver runs between rounds.
func (f *feedback) deliver() {
	width := f.out.Width
	if f.isCut {
		f.out.DeleteAll()
	} else {
		for i := range f.counts.removed {
			f.out.Delete(f.removed[i*width:][:f.out.Keys])
		}
		for i := range f.counts.added {
			f.out.Put(f.added[i*width:][:width])
		}
	}
	f.added, f.removed, f.counts.added, f.counts.removed = table.Emptied(f.added), table.Emptied(f.removed), 0, 0
	f.engine.noteWrite(f.out)
}

// mend brings back the copies that were cut off by a transaction that is being rolled back.
func (f *feedback) mend() {
	if f.active {
		f.engine.schedule(f.node)
	}
}

func (f *feedback) reset() { f.isCut = false }
