package view

// Removing copies. The engine lists every copy that goes, so nothing here walks down into an element: only the top
// nodes of the outermost copies are taken off the page, and an element that loses everything is cleared in one op.

import (
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
)

// cleared in cell.leaving marks an element that is emptied as a whole.
const cleared = -1

func (v *View) removeCopies() {
	v.leavers = v.leavers[:0]
	for _, b := range v.changed {
		table := v.engine.Table(b.Copies)
		for _, change := range b.changes {
			if change.New != engine.NoRow {
				continue
			}
			if c := copyOf(table.Row(change.Old)); v.is(c, alive) {
				v.retire(c, b)
				v.leavers = append(v.leavers, c)
			}
		}
	}
	if len(v.leavers) == 0 {
		return
	}
	v.Work.Removed += len(v.leavers)
	v.unlinkLeavers()
	v.detachLeavers()
	v.releaseLeavers()
}

// retire ends what a copy has going on, while its nodes are still on the page.
func (v *View) retire(c copyID, b *block) {
	for _, h := range b.others {
		switch {
		case h.route == asAction:
			v.out.EndAction(v.copies[c].base + patch.Node(h.cell))
		case h.route == merged && b.InTag:
			v.touchHole(c, h, v.holeRow(h.Table, c, true))
		}
	}
	v.headChanged = v.headChanged || len(b.heads) > 0
	v.copies[c].flags &^= alive | built
}

// isOutermost reports whether a copy that goes leaves its parent behind.
func (v *View) isOutermost(c copyID) bool { return v.is(v.copies[c].parent, built) }

// unlinkLeavers also counts, for each element, the copies that leave it.
func (v *View) unlinkLeavers() {
	v.emptied = v.emptied[:0]
	for _, c := range v.leavers {
		if !v.isOutermost(c) {
			continue
		}
		v.unlink(c)
		if b := v.blockOf(c); !b.InTag {
			container := v.container(c)
			cell := &v.cells[v.node(container)]
			if cell.leaving++; cell.leaving == 1 {
				v.emptied = append(v.emptied, container)
				v.contentChanged(container, b.within)
			}
		}
	}
}

func (v *View) detachLeavers() {
	for _, s := range v.emptied {
		cell := &v.cells[v.node(s)]
		if cell.leaving > 1 && v.placedFrom(s.copy, v.spot(s).firstChild) == patch.NoNode {
			cell.leaving = cleared
			v.out.Clear(v.node(s))
		}
	}
	for _, c := range v.leavers {
		if !v.isOutermost(c) {
			continue
		}
		if parent := v.node(v.container(c)); v.cells[parent].leaving != cleared {
			v.nodes = v.appendNodes(v.nodes[:0], c, v.firstTop(c))
			for _, node := range v.nodes {
				v.out.Remove(parent, node)
			}
		}
	}
	for _, s := range v.emptied {
		v.cells[v.node(s)].leaving = 0
	}
}

// releaseLeavers frees the node numbers of the copies that went, with one op for runs that lie side by side.
func (v *View) releaseLeavers() {
	var from, to patch.Node
	release := func() {
		if from < to {
			v.out.Release(from, int(to-from))
		}
	}
	for _, c := range v.leavers {
		b, base := v.blockOf(c), v.copies[c].base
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
