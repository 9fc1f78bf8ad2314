package view

import "github.com/rowan-ui/rowan/internal/patch"

// actionWriter starts the use: actions of new elements, and updates those whose arguments have changed.
type actionWriter struct {
	*tree
	rows *holeReader
	out  *output
	due  []holeOf
	args []patch.Value
}

// holeOf is one hole of one copy.
type holeOf struct {
	copy copyID
	hole *hole
}

func (w *actionWriter) flush() {
	for _, action := range w.due {
		c, h := action.copy, action.hole
		if w.is(c, refused) {
			continue
		}
		row := w.rows.holeRow(h.Table, c, false)
		w.args = w.args[:0]
		for i := range h.Columns {
			w.args = append(w.args, toScript(w.rows.read(h, row, i)))
		}
		w.out.Action(w.copies[c].base+patch.Node(h.cell), w.node(w.siteOfHole(c, h)), h.Name, w.args)
	}
	w.due = w.due[:0]
}
