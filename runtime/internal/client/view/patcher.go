package view

import (
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// holePatcher writes the changed holes of the copies that were on the page before and still are.
type holePatcher struct {
	*tree
	rows       *holeReader
	out        *output
	attributes *attributeWriter
	content    *contentWatcher
}

// patchTable writes the changes of one table that holes read.
func (p *holePatcher) patchTable(t plan.TableID) {
	table := p.rows.engine.Table(t)
	for _, change := range table.Net() {
		if change.Old != engine.NoRow && change.New != engine.NoRow {
			p.patchCopy(t, table.Row(change.Old), table.Row(change.New))
		}
	}
}

func (p *holePatcher) patchCopy(t plan.TableID, old, row []value.Word) {
	c := copyOf(row)
	if !p.is(c, built) {
		return
	}
	holes := p.blockOf(c).holes
	for i := range holes {
		h := &holes[i]
		if h.Table != t || !differ(h.Columns, old, row) {
			continue
		}
		p.out.work.Patched++
		if h.route == direct {
			p.out.Set(p.copies[c].base+patch.Node(h.cell), h.part, h.Name, p.out.show(h, p.rows.read(h, row, 0)))
		} else {
			if h.Name == "" && h.route == merged {
				p.attributes.touchHole(c, h, old)
			}
			p.attributes.touchHole(c, h, row)
		}
		if h.within != inPage {
			p.content.contentChanged(p.siteOfHole(c, h), h.within)
		}
	}
}

func differ(columns []int, a, b []value.Word) bool {
	for _, column := range columns {
		if a[column] != b[column] {
			return true
		}
	}
	return false
}
