package view

// Removing copies. The engine lists every copy that goes, so nothing here walks down into an element: only the top
// nodes of the outermost copies are taken off the page, and an element that loses everything is cleared in one op.

import (
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
)

// cleared in cell.leaving marks an element that is emptied as a whole.
const cleared = -1

// remover takes the copies that have gone off the page, and frees their node numbers.
type remover struct {
	*tree
	engine     *engine.Engine
	out        *output
	attributes *attributeWriter
	content    *contentWatcher
	head       *headWriter

	leavers []copyID
	emptied []site // the elements that lose a copy
	nodes   []patch.Node
}

func (r *remover) removeCopies(changed []*block) {
	r.leavers = r.leavers[:0]
	for _, b := range changed {
		table := r.engine.Table(b.Copies)
		for _, change := range b.changes {
			if change.New != engine.NoRow {
				continue
			}
			if c := copyOf(table.Row(change.Old)); r.is(c, alive) {
				r.retire(c, b)
				r.leavers = append(r.leavers, c)
			}
		}
	}
	if len(r.leavers) == 0 {
		return
	}
	r.out.work.Removed += len(r.leavers)
	r.unlinkLeavers()
	r.detachLeavers()
	r.releaseLeavers()
}

// retire ends what a copy has going on, while its nodes are still on the page.
func (r *remover) retire(c copyID, b *block) {
	for _, h := range b.others {
		if h.route == asAction {
			r.out.EndAction(r.copies[c].base + patch.Node(h.cell))
		}
	}
	if b.InTag {
		r.attributes.touchCopy(c, true)
	}
	if len(b.heads) > 0 {
		r.head.changed = true
	}
	r.copies[c].flags &^= alive | built
}

// isOutermost reports whether a copy that goes leaves its parent behind.
func (r *remover) isOutermost(c copyID) bool { return r.is(r.copies[c].parent, built) }

// unlinkLeavers also counts, for each element, the copies that leave it.
func (r *remover) unlinkLeavers() {
	r.emptied = r.emptied[:0]
	for _, c := range r.leavers {
		if !r.isOutermost(c) {
			continue
		}
		r.unlink(c)
		if b := r.blockOf(c); !b.InTag {
			container := r.container(c)
			cell := &r.cells[r.node(container)]
			if cell.leaving++; cell.leaving == 1 {
				r.emptied = append(r.emptied, container)
				r.content.contentChanged(container, b.within)
			}
		}
	}
}

func (r *remover) detachLeavers() {
	for _, s := range r.emptied {
		cell := &r.cells[r.node(s)]
		if cell.leaving > 1 && !r.hasNodes(s.copy, r.spot(s).firstChild) {
			cell.leaving = cleared
			r.out.Clear(r.node(s))
		}
	}
	for _, c := range r.leavers {
		if !r.isOutermost(c) {
			continue
		}
		if parent := r.node(r.container(c)); r.cells[parent].leaving != cleared {
			r.nodes = r.appendNodes(r.nodes[:0], c, r.firstTop(c))
			for _, node := range r.nodes {
				r.out.Remove(parent, node)
			}
		}
	}
	for _, s := range r.emptied {
		r.cells[r.node(s)].leaving = 0
	}
}

// releaseLeavers frees the node numbers of the copies that went, with one op for runs that lie side by side.
func (r *remover) releaseLeavers() {
	var from, to patch.Node
	release := func() {
		if from < to {
			r.out.Release(from, int(to-from))
		}
	}
	for _, c := range r.leavers {
		b, base := r.blockOf(c), r.copies[c].base
		b.free = append(b.free, base)
		switch end := base + patch.Node(b.size); {
		case len(b.referenced) == 0:
		case base == to:
			to = end
		case end == from:
			from = base
		default:
			release()
			from, to = base, end
		}
	}
	release()
}
