package engine

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Only what is needed is maintained: a retained table, what a block with a copy needs, and whatever those read.
// Demand rises at once, in the middle of a round if need be; a node that joins then computes its table whole.
// Demand falls only at Commit, so a branch that flickers within a transaction is not rebuilt.

// Retain asks for a table to be maintained, with all its rows there to be read, from the next Propagate on.
func (e *Engine) Retain(id plan.TableID) {
	t := e.relation(id)
	t.watchers++
	if e.hold(id); t.virtual != nil {
		e.schedule(t.node)
	}
}

// Release takes back one Retain.
func (e *Engine) Release(id plan.TableID) {
	e.tables[id].watchers--
	e.letGo(id)
}

// hold asks for a table to be maintained for the sake of rules that will read it.
func (e *Engine) hold(id plan.TableID) {
	e.tables[id].retained++
	e.demand(e.relation(id))
}

func (e *Engine) letGo(id plan.TableID) {
	e.tables[id].retained--
	e.demandLow = true
}

// Maintained reports whether a table is kept up to date. An input always is.
func (e *Engine) Maintained(id plan.TableID) bool {
	n := e.tables[id].node
	return n == nil || n.active
}

// Indexes counts the indexes that exist, beside each table's key.
func (e *Engine) Indexes() (count int) {
	for i := range e.tables {
		for _, x := range e.tables[i].Indexes {
			if x.Built {
				count++
			}
		}
	}
	return count
}

func (e *Engine) demand(t *relation) {
	if n := t.node; n != nil && (n.Operator != plan.Feedback || n.Pull) {
		e.activate(n)
	}
}

func (e *Engine) activate(n *node) {
	if n == nil || n.active {
		return
	}
	n.active, n.fresh = true, true
	e.schedule(n)
	if n.operator == nil {
		n.operator = e.newOperator(n)
	}
	for _, t := range n.inputs {
		e.demand(t)
	}
	if e.temporary != nil {
		e.temporary.nodes = append(e.temporary.nodes, n)
		return
	}
	// Built now, so that the first change costs no more than any other.
	for _, x := range n.indexes {
		x.Build()
	}
}

func (e *Engine) deactivate(n *node) {
	n.active = false
	n.operator.reset()
	for _, t := range n.outputs {
		t.clear()
		for _, x := range t.Indexes {
			x.Free()
		}
	}
}

// shed stops the nodes and frees the indexes that nothing needs.
func (e *Engine) shed() {
	e.demandLow = false
	for i := range e.tables {
		if t := &e.tables[i]; t.retained > 0 {
			e.markNeeded(t.node)
		}
	}
	for i := range e.nodes {
		n := &e.nodes[i]
		if n.active && !n.needed {
			e.dirty[n.order/64] &^= 1 << (n.order % 64)
			e.deactivate(n)
		}
		n.needed = false
	}
	for i := range e.tables {
		for _, x := range e.tables[i].Indexes {
			if !x.Wanted && !x.Pinned {
				x.Free()
			}
			x.Wanted = false
		}
	}
}

func (e *Engine) markNeeded(n *node) {
	if n == nil || n.needed {
		return
	}
	n.needed = true
	for _, x := range n.indexes {
		x.Wanted = true
	}
	for _, t := range n.inputs {
		if t.node != nil && (t.node.Operator != plan.Feedback || t.node.Pull) {
			e.markNeeded(t.node)
		}
	}
	if n.Operator == plan.NumberCopies && n.outputs[0].Live > 0 {
		for _, id := range e.program.Blocks[n.Index].Needs {
			e.markNeeded(e.tables[id].node)
		}
	}
}

// temporaryWork is what was started in order to read one table once.
type temporaryWork struct {
	nodes   []*node
	indexes []*index
	pin     bool
}

// use builds an index that no maintained plan asked for: one that serves a first run, or a temporary node.
func (e *Engine) use(x *index) {
	if e.temporary == nil {
		e.demandLow = e.demandLow || !x.Built
	} else {
		if !x.Built && !e.temporary.pin {
			e.temporary.indexes = append(e.temporary.indexes, x)
		}
		x.Pinned = x.Pinned || e.temporary.pin
	}
	x.Build()
}

// Read shows any table to read, after Propagate. One that nothing maintains is computed for the moment.
func (e *Engine) Read(id plan.TableID, read func(*Table)) error {
	return e.computeTemporarily(e.relation(id), false, whileFetched(read))
}

func (e *Engine) computeTemporarily(t *relation, pin bool, read func(*relation)) error {
	if e.Maintained(t.ID) {
		read(t)
		return nil
	}
	changed, started := len(e.log.Changed), &temporaryWork{pin: pin}
	e.temporary = started
	e.demand(t)
	err := e.Propagate()
	e.temporary = nil
	if err == nil {
		read(t)
	}
	for _, n := range started.nodes {
		e.deactivate(n)
	}
	for _, x := range started.indexes {
		x.Free()
	}
	kept := slices.DeleteFunc(e.log.Changed[changed:], func(id plan.TableID) bool { return !e.Maintained(id) })
	e.log.Changed = e.log.Changed[:changed+len(kept)]
	return err
}

// Run evaluates a handler's query for one row of input, after Propagate, and returns its n rows, flat and in order.
// The indexes that it needs are kept, so that the next run does not pay for them again.
func (e *Engine) Run(handler int, input []value.Word) (rows []value.Word, n int, err error) {
	h := &e.program.Handlers[handler]
	if err := e.renew(e.relation(h.Rows).node); err != nil {
		return nil, 0, err
	}
	in := e.relation(h.Input)
	// The row is no part of the transaction, so it enters as though it had always been there.
	r := in.Place(input)
	in.Flags[r] |= now | before | committed
	in.Live, in.LiveBefore = 1, 1
	defer in.clear()
	err = e.computeTemporarily(e.relation(h.Rows), true, func(t *relation) {
		n, rows = t.Live, make([]value.Word, 0, t.Live*t.Width)
		for _, r := range t.sortedBy(h.Order) {
			rows = append(rows, t.Row(r)...)
		}
	})
	return rows, n, err
}
