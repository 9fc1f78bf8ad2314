// Package view turns changes of the engine's copy and hole tables into DOM ops, and DOM events into handler calls.
//
// The engine decides which copies exist and what their holes show. The view keeps only what the DOM needs on top of
// that: the order of siblings, and the numbers of the nodes that ops refer to. There are no marker nodes and no diff.
//
// View only wires its parts together and runs them in order. Each part has one job, and holds the parts that it calls:
//
//	tree, holeReader, sources    say which copies exist, what their holes show, and what bears on one element
//	output                       is the patch being written
//	remover, sorter, placer      take copies away, order the rest, and insert or move their nodes
//	creator, holePatcher         write the holes of new copies, and the changed ones of old copies
//	attributeWriter, controlWriter, actionWriter, headWriter
//	                             write what takes more than one op for one hole
//	repairer                     undoes a translator's edits
//	dispatcher                   takes DOM events to handlers
package view

import (
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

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

	engine  *engine.Engine
	readers []readers // by table
	changed []*block  // those whose copies have changed in the patch being written

	tree       *tree
	out        *output
	remover    remover
	patcher    holePatcher
	sorter     sorter
	placer     *placer
	attributes *attributeWriter
	controls   *controlWriter
	actions    *actionWriter
	head       *headWriter
	repairer   repairer
	dispatcher dispatcher
}

// readers says what depends on one table.
type readers struct {
	blocks   []*block // those whose copies are its rows
	hasHoles bool
}

// New makes the view of a program that has a page.
func New(p *plan.Program, e *engine.Engine, env *library.Env) *View {
	t, rows := newTree(p), &holeReader{program: p, engine: e}
	v := &View{engine: e, readers: findReaders(p, t), tree: t}
	out, sources := &output{env: env, outside: p.OutsideBase, work: &v.Work}, &sources{tree: t, rows: rows}
	v.out = out

	v.head = &headWriter{tree: t, out: out}
	v.actions = &actionWriter{tree: t, rows: rows, out: out}
	v.controls = &controlWriter{tree: t, engine: e, out: out, sources: sources}
	v.attributes = &attributeWriter{tree: t, rows: rows, out: out, sources: sources, controls: v.controls, actions: v.actions}
	content := &contentWatcher{tree: t, head: v.head, controls: v.controls}
	creator := &creator{tree: t, rows: rows, out: out, attributes: v.attributes, head: v.head}

	v.placer = &placer{tree: t, out: out, attributes: v.attributes, creator: creator, content: content}
	v.sorter = sorter{tree: t, engine: e, placer: v.placer, work: &v.Work}
	v.remover = remover{tree: t, engine: e, out: out, attributes: v.attributes, content: content, head: v.head}
	v.patcher = holePatcher{tree: t, rows: rows, out: out, attributes: v.attributes, content: content}
	v.repairer = repairer{tree: t, out: out}
	v.dispatcher = dispatcher{tree: t, program: p, engine: e, controls: v.controls}
	return v
}

func findReaders(p *plan.Program, t *tree) []readers {
	byTable := make([]readers, len(p.Tables))
	for i := range p.Blocks {
		b := &t.blocks[i]
		byTable[b.Copies].blocks = append(byTable[b.Copies].blocks, b)
		for _, h := range b.Holes {
			byTable[h.Table].hasHoles = true
		}
	}
	return byTable
}

// Flush gives the ops that bring the page up to date. It must be called between Propagate and every Commit, and
// may be called between transactions too. The first one draws the whole page. The patch is valid until the next.
func (v *View) Flush() *patch.Patch {
	v.out.Truncate()
	v.changed = v.changed[:0]
	if v.out.mounted {
		v.update()
	} else {
		v.mount()
	}
	// These need their elements to be complete and on the page.
	v.head.flush()
	v.controls.flush()
	v.actions.flush()
	v.out.writeFocus()

	v.out.Nodes = patch.Node(len(v.tree.cells))
	v.Work.Ops += v.out.Ops
	return &v.out.Patch
}

// mount draws the whole page, as the change from nothing.
func (v *View) mount() {
	v.out.base = v.Base
	v.out.Reset()
	for t, r := range v.readers {
		for _, b := range r.blocks {
			for row := range v.engine.Table(plan.TableID(t)).All() {
				b.changes = append(b.changes, engine.Change{Old: engine.NoRow, New: row})
			}
			v.changed = append(v.changed, b)
		}
	}
	v.addCopies()
	v.out.Mount()
	v.out.mounted, v.head.changed = true, true
	v.attributes.repeatProperties()
}

// update writes what has changed since the last commit.
func (v *View) update() {
	for _, t := range v.engine.Changed() {
		for _, b := range v.readers[t].blocks {
			b.changes = v.engine.Table(t).Net()
			v.changed = append(v.changed, b)
		}
	}
	v.repairer.restoreDamaged()
	v.remover.removeCopies(v.changed)
	for _, t := range v.engine.Changed() {
		if v.readers[t].hasHoles {
			v.patcher.patchTable(t)
		}
	}
	v.addCopies()
}

func (v *View) addCopies() {
	v.sorter.addCopies(v.changed)
	v.placer.placeCopies()
	v.attributes.writeTouches(0, false)
}

// Dispatch takes a DOM event to its handlers, between transactions. run must carry out a whole transaction, Flush
// included, with that row as the handler's input. One more Flush must follow, for edits that the handlers rejected.
//
// The listeners are settled before the first one runs, so one that a handler adds does not see this event.
// One whose copy a handler has removed is passed over.
func (v *View) Dispatch(e patch.Event, run func(handler int, input []value.Word)) {
	if e.Type() == patch.Lost {
		nodes, _ := e.Path()
		v.repairer.noteLost(nodes)
		return
	}
	v.dispatcher.dispatch(e, run)
}

// Problems drains the reports of data that was refused. The rest of the page has been drawn.
func (v *View) Problems() []engine.Problem {
	problems := v.out.problems
	v.out.problems = nil
	return problems
}
