// Package view turns changes of the engine's copy and hole tables into DOM ops, and DOM events into handler calls.
//
// The engine decides which copies exist and what their holes show. The view keeps only what the DOM needs on top of
// that: the order of siblings, and the numbers of the nodes that ops refer to. There are no marker nodes and no diff.
package view

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// maxProblems bounds the reports of one patch, since a bad column is refused in every row.
const maxProblems = 20

// Work counts what the view has done so far.
type Work struct {
	Ops                     int // DOM ops
	Created, Removed, Moved int // copies
	Patched                 int // holes
}

// View is the page of one running program.
type View struct {
	// Base is the path that the app is served under, such as "/shop/". Set before the first Flush, it is put in front
	// of each URL in the markup that starts with one slash.
	Base string
	Work Work

	program *plan.Program
	engine  *engine.Engine
	env     *library.Env
	blocks  []block   // those of the program, then the one that stands for the page
	readers []readers // by table

	copies []copyState // by copy number
	cells  []cell      // by node number
	heads  []site      // the <head> elements that exist
	births uint32

	out      patch.Patch
	mounted  bool
	problems []engine.Problem
	typed    typedText
	agenda
	scratch
}

// readers are the blocks that depend on one table.
type readers struct {
	copies, holes []*block
}

// agenda is what the patch being written has still to do.
type agenda struct {
	changed     []*block // their Copies have changed
	unplaced    []copyID
	touches     []touch
	properties  []touch // of the first patch, to set again on prerendered nodes
	controls    []site  // their value or checked may differ from the data
	actions     []holeOf
	damaged     []site // something else has changed their children
	focus       patch.Node
	headChanged bool
}

// scratch is memory that is kept between uses.
type scratch struct {
	run      []copyID
	leavers  []copyID
	emptied  []site
	settings []setting
	nodes    []patch.Node
	args     []patch.Value
	text     []byte
	key      [1]value.Word
	reorder  reorder
}

// New makes the view of a program that has a page.
func New(p *plan.Program, e *engine.Engine, env *library.Env) *View {
	v := &View{program: p, engine: e, env: env, readers: make([]readers, len(p.Tables))}
	v.blocks = layOut(p)
	for i := range p.Blocks {
		b := &v.blocks[i]
		v.readers[b.Copies].copies = append(v.readers[b.Copies].copies, b)
		for _, h := range b.Holes {
			if r := &v.readers[h.Table]; !slices.Contains(r.holes, b) {
				r.holes = append(r.holes, b)
			}
		}
	}
	v.cells = make([]cell, int(patch.Root)+v.blocks[len(p.Blocks)].size)
	v.copies = []copyState{page: {block: int32(len(p.Blocks)), base: patch.Root, flags: alive | built}}
	return v
}

// Flush gives the ops that bring the page up to date. It must be called between Propagate and every Commit, and
// may be called between transactions too. The first one draws the whole page. The patch is valid until the next.
func (v *View) Flush() *patch.Patch {
	v.out.Truncate()
	if !v.mounted {
		v.out.Reset()
	}
	v.findChanges()
	v.restoreDamaged()
	v.removeCopies()
	v.patchHoles()
	v.addCopies()
	v.placeCopies()
	v.writeTouches(0, false)
	if !v.mounted {
		v.mount()
	}
	// These need their elements to be complete and on the page.
	v.writeHead()
	v.writeControls()
	v.runActions()
	v.writeFocus()

	v.out.Nodes = patch.Node(len(v.cells))
	v.Work.Ops += v.out.Ops
	return &v.out
}

// findChanges notes how the copies of each block have changed.
func (v *View) findChanges() {
	v.changed = v.changed[:0]
	if !v.mounted {
		for i := range v.program.Blocks {
			v.noteAll(&v.blocks[i])
		}
		return
	}
	for _, t := range v.engine.Changed() {
		for _, b := range v.readers[t].copies {
			b.changes = v.engine.Table(t).Net()
			v.changed = append(v.changed, b)
		}
	}
}

func (v *View) noteAll(b *block) {
	for row := range v.engine.Table(b.Copies).All() {
		b.changes = append(b.changes, engine.Change{Old: engine.NoRow, New: row})
	}
	v.changed = append(v.changed, b)
}

func (v *View) mount() {
	v.out.Mount()
	v.mounted, v.headChanged = true, true
	v.touches = append(v.touches, v.properties...)
	v.properties = nil
	v.writeTouches(0, true)
}

func (v *View) writeFocus() {
	if v.focus != patch.NoNode {
		v.out.Focus(v.focus)
		v.focus = patch.NoNode
	}
}

// Problems drains the reports of data that was refused. The rest of the page has been drawn.
func (v *View) Problems() []engine.Problem {
	problems := v.problems
	v.problems = nil
	return problems
}

func (v *View) report(pos plan.Pos, message string) {
	problem := engine.Problem{Pos: pos, Message: message}
	if len(v.problems) < maxProblems && !slices.Contains(v.problems, problem) {
		v.problems = append(v.problems, problem)
	}
}
