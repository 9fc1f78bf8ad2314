package app

// The inspector's record of transactions, and the way back and forth through it. An entry holds the whole change to each
// input, so it can be inverted, and just the first rows of each change to show. Views follow by themselves.

import (
	"slices"
	"time"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A tracer follows each transaction. It is an interface so that a binary which never traces holds none of the code.
type tracer interface {
	begin()
	step(event *plan.Event, args []value.Word)
	beforeCommit(tx *transaction, failure error)
	afterCommit(ops *patch.Patch)
	leavePast()
}

// Limits on the record. The oldest entries go first.
const (
	maxTraces      = 500
	maxTraceBytes  = 64 << 20
	maxTracedSteps = 100
	maxTracedRows  = 50 // of each change, to show
)

// An inspector implements seam.Inspector.
type inspector struct {
	*App
	changed func()

	recorded *engine.Engine // whose tables and copies the traces speak of
	firsts   []plan.TableID // see firstValues
	traces   []*trace
	first    int // the number of the transaction before traces[0]
	at       int // the number of the transaction after which the app stands

	current *trace // nil while the transaction under way is not recorded
	began   time.Time
	before  seam.Work
}

// A trace is the story of one transaction.
type trace struct {
	cause   string
	pos     plan.Pos
	steps   []string
	failure *seam.Problem
	system  bool

	inputs []change
	states []stateEdit // the outermost first
	shown  []*listing
	ops    []domOp

	added, removed, updated int // rows of the app's own relations and states
	touched, opCount        int
	took                    time.Duration
}

// A stateEdit is a change to a component's state. When the copy went, there is no after.
type stateEdit struct {
	path          []place
	table         plan.TableID
	before, after *value.Value
}

// Inspect implements seam.Development.
func (a *App) Inspect(changed func()) seam.Inspector {
	a.leavePast()
	i := &inspector{App: a, changed: changed}
	i.forgetOldEngine()
	a.tracer = i
	return i
}

// Close implements seam.Inspector.
func (i *inspector) Close() {
	i.leavePast()
	i.tracer = nil
}

func (i *inspector) last() int { return i.first + len(i.traces) }

// forgetOldEngine starts a new record after a swap or a rebuild.
func (i *inspector) forgetOldEngine() {
	if i.recorded != i.engine {
		i.recorded, i.firsts, i.first, i.traces = i.engine, i.firstValues(), i.last(), nil
		i.at, i.paused = i.first, false
	}
}

func (i *inspector) begin() {
	i.forgetOldEngine()
	// Before Main is mounted, the transactions only refill a new engine.
	if i.current = nil; !i.paused && (i.view != nil || len(i.program.Blocks) == 0) {
		i.current, i.began, i.before = &trace{}, time.Now(), i.Work()
	}
}

func (i *inspector) step(event *plan.Event, args []value.Word) {
	if t := i.current; t != nil && len(t.steps) < maxTracedSteps {
		t.steps = append(t.steps, event.Name+spell(i.arguments(event, args)))
	}
}

func (i *inspector) beforeCommit(tx *transaction, failure error) {
	t := i.current
	if t == nil {
		return
	}
	t.cause, t.system, t.took = tx.cause, tx.system, time.Since(i.began)
	if tx.handler != nil {
		t.pos = tx.handler.Pos
	}
	if failure != nil {
		t.failure = asProblem(failure)
	}
	var views, builtins []*listing
	for r := range i.program.Relations {
		relation := &i.program.Relations[r]
		switch net := i.table(relation.Table).Net(); {
		case len(net) == 0 || relation.Unread:
		case relation.View:
			views = append(views, i.listChange(relation, net))
		case relation.Builtin:
			t.inputs, builtins = append(t.inputs, i.net(relation.Table)), append(builtins, i.listChange(relation, net))
		default:
			t.inputs, t.shown = append(t.inputs, i.net(relation.Table)), append(t.shown, i.listChange(relation, net))
			t.count(net)
		}
	}
	i.eachState(func(block int, state *plan.LocalState) { i.traceState(t, block, state) })
	slices.SortStableFunc(t.states, func(a, b stateEdit) int { return len(a.path) - len(b.path) })
	t.shown = slices.Concat(t.shown, views, builtins)
	i.began = time.Now()
}

func (t *trace) count(net []engine.Change) {
	for _, c := range net {
		switch {
		case c.Old == engine.NoRow:
			t.added++
		case c.New == engine.NoRow:
			t.removed++
		default:
			t.updated++
		}
	}
}

func (a *App) eachState(visit func(block int, state *plan.LocalState)) {
	for b := range a.program.Blocks {
		for s := range a.program.Blocks[b].States {
			visit(b, &a.program.Blocks[b].States[s])
		}
	}
}

// traceState notes the values that a copy would not get back by starting afresh.
func (i *inspector) traceState(t *trace, block int, state *plan.LocalState) {
	table, shown := i.table(state.Table), i.stateListing(block, state)
	for _, c := range table.Net() {
		if c.Old == engine.NoRow {
			continue
		}
		old := table.Row(c.Old)
		other := i.committedRow(i.firsts[state.Table], old[0])
		if c.New != engine.NoRow {
			other = table.Row(c.New)
		}
		if c.New == engine.NoRow && other != nil && other[1] == old[1] {
			continue
		}
		edit := stateEdit{path: i.pathTo(old[0], []int{block}), table: state.Table, before: new(i.engine.Strings.Unpack(state.Type, old[1]))}
		if c.New != engine.NoRow {
			edit.after = new(i.engine.Strings.Unpack(state.Type, other[1]))
		}
		if t.states = append(t.states, edit); edit.after != nil && *edit.after != *edit.before {
			owner := i.ownerOf(edit.path)
			shown.add([]value.Value{owner, *edit.before}, []value.Value{owner, *edit.after})
			t.updated++
		}
	}
	if shown.total > 0 {
		t.shown = append(t.shown, shown)
	}
}

func (i *inspector) afterCommit(ops *patch.Patch) {
	i.notify(i.changed)
	t := i.current
	// The app's own upkeep, such as a tick of a clock, would crowd out all else.
	if i.current = nil; t == nil || t.system && t.isIdle() {
		return
	}
	work := i.Work()
	t.took, t.touched, t.opCount = t.took+time.Since(i.began), work.Rows-i.before.Rows, work.Ops-i.before.Ops
	t.ops = i.describeOps(ops)
	if n := len(i.traces); n > 0 && t.repeats(i.traces[n-1]) {
		i.traces[n-1] = t
		return
	}
	i.traces = append(i.traces, t)
	i.at = i.last()
	i.trim()
}

func (t *trace) isIdle() bool { return len(t.inputs)+len(t.states) == 0 && t.failure == nil }

// repeats is true within a run of events that change nothing, as when the pointer moves.
func (t *trace) repeats(earlier *trace) bool {
	return t.isIdle() && earlier.isIdle() && t.cause == earlier.cause && t.pos == earlier.pos && slices.Equal(t.steps, earlier.steps)
}

func (i *inspector) trim() {
	kept, bytes := 0, 0
	for _, t := range slices.Backward(i.traces) {
		for _, c := range t.inputs {
			bytes += len(c.added) + len(c.removed)
		}
		if kept == maxTraces || kept > 0 && bytes > maxTraceBytes {
			break
		}
		kept++
	}
	dropped := len(i.traces) - kept
	i.traces, i.first = slices.Delete(i.traces, 0, dropped), i.first+dropped
}

// Travel implements seam.Inspector. Each transaction is crossed by one of its own, as copies that go and come again
// within one would keep their state.
func (i *inspector) Travel(to int) {
	if to = min(max(to, i.first), i.last()); to == i.at || i.busy {
		return
	}
	watches := i.watches
	i.watches, i.paused = nil, true
	for i.paused && i.at != to {
		back := to < i.at
		if back {
			i.at--
		}
		t := i.traces[i.at-i.first]
		if !back {
			i.at++
		}
		i.reportError(i.perform(task{run: func() error {
			return i.execute(upkeep("travel"), func() error { i.cross(t, back); return nil })
		}}))
	}
	i.watches, i.paused = watches, i.at != i.last()
	i.settle()
}

func (i *inspector) leavePast() { i.Travel(i.last()) }

func (a *App) leavePast() {
	if a.paused {
		a.tracer.leavePast()
	}
}

// cross writes what a transaction changed, or takes it back.
func (i *inspector) cross(t *trace, back bool) {
	for _, c := range t.inputs {
		if back {
			c = c.inverse()
		}
		i.apply(c)
	}
	depth := 0
	for _, edit := range t.states {
		// The state of a component decides which copies are within it.
		if len(edit.path) > depth {
			depth = len(edit.path)
			_ = i.engine.Propagate() // this state is never shown
		}
		v := edit.after
		if back {
			v = edit.before
		}
		if number, found := i.copyAt(edit.path); found && v != nil {
			i.putState(edit.table, number, i.engine.Strings.Pack(*v))
		}
	}
}

// copyAt finds the copy that a path leads to now.
func (a *App) copyAt(path []place) (number value.Word, found bool) {
	for level := range slices.Backward(path) {
		if number, found = a.findCopy(&path[level], number); !found {
			break
		}
	}
	return number, found
}
