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
	t := e.Table(id)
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
	e.demand(e.Table(id))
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
		for _, x := range e.tables[i].indexes {
			if x.built {
				count++
			}
		}
	}
	return count
}

func (e *Engine) demand(t *Table) {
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
	if e.borrowed != nil {
		e.borrowed.nodes = append(e.borrowed.nodes, n)
		return
	}
	// Built now, so that the first change costs no more than any other.
	for _, x := range n.indexes {
		x.build()
	}
}

func (e *Engine) deactivate(n *node) {
	n.active = false
	n.operator.reset()
	for _, t := range n.outputs {
		t.clear()
		for _, x := range t.indexes {
			x.free()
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
		for _, x := range e.tables[i].indexes {
			if !x.wanted && !x.pinned {
				x.free()
			}
			x.wanted = false
		}
	}
}

func (e *Engine) markNeeded(n *node) {
	if n == nil || n.needed {
		return
	}
	n.needed = true
	for _, x := range n.indexes {
		x.wanted = true
	}
	for _, t := range n.inputs {
		if t.node != nil && (t.node.Operator != plan.Feedback || t.node.Pull) {
			e.markNeeded(t.node)
		}
	}
	if n.Operator == plan.Mint && n.outputs[0].live > 0 {
		for _, id := range e.program.Blocks[n.Index].Needs {
			e.markNeeded(e.tables[id].node)
		}
	}
}

// A loan is what was started in order to read one table once.
type loan struct {
	nodes   []*node
	indexes []*index
	pin     bool
}

// use builds an index that no maintained plan asked for: one that serves a first run, or a borrowed node.
func (e *Engine) use(x *index) {
	if e.borrowed == nil {
		e.demandLow = e.demandLow || !x.built
	} else {
		if !x.built && !e.borrowed.pin {
			e.borrowed.indexes = append(e.borrowed.indexes, x)
		}
		x.pinned = x.pinned || e.borrowed.pin
	}
	x.build()
}

// Read shows any table to read, after Propagate. One that nothing maintains is computed for the moment.
func (e *Engine) Read(id plan.TableID, read func(*Table)) error {
	return e.borrow(e.Table(id), false, whileFetched(read))
}

func (e *Engine) borrow(t *Table, pin bool, read func(*Table)) error {
	if e.Maintained(t.id) {
		read(t)
		return nil
	}
	changed, borrowed := len(e.changed), &loan{pin: pin}
	e.borrowed = borrowed
	e.demand(t)
	err := e.Propagate()
	e.borrowed = nil
	if err == nil {
		read(t)
	}
	for _, n := range borrowed.nodes {
		e.deactivate(n)
	}
	for _, x := range borrowed.indexes {
		x.free()
	}
	kept := slices.DeleteFunc(e.changed[changed:], func(id plan.TableID) bool { return !e.Maintained(id) })
	e.changed = e.changed[:changed+len(kept)]
	return err
}

// Run evaluates a handler's query for one row of input, after Propagate, and returns its n rows, flat and in order.
// The indexes that it needs are kept, so that the next run does not pay for them again.
func (e *Engine) Run(handler int, input []value.Word) (rows []value.Word, n int, err error) {
	h := &e.program.Handlers[handler]
	if err := e.renew(e.Table(h.Rows).node); err != nil {
		return nil, 0, err
	}
	in := e.Table(h.Input)
	// The row is no part of the transaction, so it enters as though it had always been there.
	r := in.place(input)
	in.flags[r] |= now | before | committed
	in.live, in.liveBefore = 1, 1
	defer in.clear()
	err = e.borrow(e.Table(h.Rows), true, func(t *Table) {
		n, rows = t.live, make([]value.Word, 0, t.live*t.width)
		for _, r := range t.sortedBy(h.Order) {
			rows = append(rows, t.Row(r)...)
		}
	})
	return rows, n, err
}
