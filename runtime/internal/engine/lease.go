package engine

import "slices"

// A lease keeps the views and aggregates that a handler reads up to date after it has run, so that its next run pays
// only for the rows that it reads. The lease ends when keeping them has cost more, since the last run, than computing
// them afresh would. So a handler that runs often pays what a watch would, and one that never runs again costs about
// one more run.
type lease struct {
	handler *node   // the node of the handler's rows
	nodes   []*node // all those that its kept tables are computed from
	spentAt int     // what those had spent when the handler last ran
	commits int     // since then; each counts as a row of work, so that an idle lease ends too and frees its memory
}

// leaseGrace is the work for which any lease may be kept, however small its tables are.
const leaseGrace = 64

// renew starts or extends the lease of a handler that is about to run.
func (e *Engine) renew(handler *node) error {
	if len(handler.Keeps) == 0 {
		return nil
	}
	var err error
	if handler.lease == nil {
		handler.lease = &lease{handler: handler}
		e.leases = append(e.leases, handler.lease)
		for _, id := range handler.Keeps {
			e.hold(id)
			handler.lease.include(e.Table(id).node)
		}
		err = e.Propagate()
	}
	handler.lease.spentAt, _ = handler.lease.costs()
	handler.lease.commits = 0
	return err
}

func (l *lease) include(n *node) {
	if n == nil || slices.Contains(l.nodes, n) {
		return
	}
	l.nodes = append(l.nodes, n)
	for _, t := range n.inputs {
		l.include(t.node)
	}
}

// costs returns the work that the lease's nodes have ever done, and about what it would take to start them again.
func (l *lease) costs() (spent, toStart int) {
	for _, n := range l.nodes {
		rows := 0 // Its inputs may have grown since it started.
		for _, t := range n.inputs {
			rows += t.live
		}
		spent, toStart = spent+n.spent, toStart+max(n.firstCost, rows)
	}
	return spent, toStart
}

// endLeases runs at each commit, and ends the leases that no longer pay.
func (e *Engine) endLeases() {
	kept := e.leases[:0]
	for _, l := range e.leases {
		l.commits++
		if spent, toStart := l.costs(); spent-l.spentAt+l.commits <= toStart+leaseGrace {
			kept = append(kept, l)
			continue
		}
		for _, id := range l.handler.Keeps {
			e.letGo(id)
		}
		l.handler.lease = nil
	}
	e.leases = kept
}

// run updates a node, and keeps account of its work.
func (e *Engine) run(n *node) {
	fresh, start := n.fresh, e.Work.Rows
	n.fresh = false
	if fresh && !n.readsVirtual() {
		e.storeInputs(n)
	}
	n.operator.update(fresh)
	if n.spent += e.Work.Rows - start; fresh {
		n.firstCost = e.Work.Rows - start
	}
}
