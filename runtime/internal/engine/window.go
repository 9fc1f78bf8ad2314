package engine

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A window keeps the rows of each group whose positions lie between an offset and a limit.
//
// Rows are held in order, so the window refills at once when one leaves. A changed row costs O(log n), and pushes
// at most one row over each edge. Moving the edges costs the rows that cross them.
type window struct {
	stage
	ordered *Ordered // one of the next two
	byGroup *Ordered
	alone   *Ordered // while there is one group, which the order can then leave out
	frame
	skipped int // the rows before the first one in from, as of the last update
}

func newWindow(e *Engine, n *node) operator {
	w := window{stage: e.stage(n), frame: e.frame(n)}
	w.byGroup, w.alone = NewOrdered(&w.from.public, 0, n.Group, n.Order), NewOrdered(&w.from.public, 0, 0, n.Order)
	w.ordered = w.byGroup
	if n.Numbered {
		return &numberedWindow{window: w, shifts: table.NewStore(n.Group+shiftColumns, n.Group)}
	}
	return &w
}

func (w *window) reset() { w.ordered.Clear() }

// edges gives positions among the rows of from, which may lack some of the first.
func (w *window) edges(group []value.Word, version flag) interval {
	edges := w.frame.edges(group, version)
	return interval{edges.from - w.skipped, edges.to - w.skipped}
}

// hasShifted reports, once, that the rows of from have all moved to other positions.
func (w *window) hasShifted() bool {
	shifted := w.skipped != w.from.skipped
	w.skipped = w.from.skipped
	return shifted
}

// movedGroups returns the changes to the bounds.
func (w *window) movedGroups() []Change {
	if w.bounds == nil {
		return nil
	}
	return w.bounds.Changes
}

func (w *window) update(fresh bool) {
	order := w.byGroup
	if w.hasOneGroup() {
		order = w.alone
	}
	if order != w.ordered {
		w.ordered.Clear()
		w.ordered, fresh = order, true
	}
	changes := w.from.News(fresh)
	if w.hasShifted() || fresh || w.ordered.prefersBulk(len(changes)) {
		w.apply(changes)
		w.refill()
		return
	}
	for _, c := range changes {
		if c.Old != NoRow {
			w.remove(c.Old)
		}
		if c.New != NoRow {
			w.insert(c.New)
		}
	}
	for _, c := range w.movedGroups() {
		group := w.bounds.Key(c.Latest())
		start, end := w.ordered.Span(group)
		old, current := w.edges(group, before), w.edges(group, now)
		for side := range 2 {
			w.count(old.without(current)[side], start, end, -1)
			w.count(current.without(old)[side], start, end, 1)
		}
	}
}

// count adds the rows at some positions of the group that takes up the ranks from start to end.
func (w *window) count(positions interval, start, end int, weight int64) {
	positions = positions.within(interval{0, end - start})
	for r := range w.ordered.Between(start+positions.from, start+positions.to) {
		w.out.Add(w.from.Row(r), weight)
	}
}

func (w *window) insert(r Row) {
	rank := w.ordered.Insert(r)
	w.push(r, rank, 1)
}

func (w *window) remove(r Row) {
	w.push(r, w.ordered.Rank(r), -1)
	w.ordered.Remove(r)
}

// push counts, with a weight, the difference that the row at rank makes to its group's window by being there.
func (w *window) push(r Row, rank int, weight int64) {
	group := w.from.Row(r)[:w.Group]
	start, end := w.ordered.Span(group)
	edges := w.edges(group, before)
	if position := rank - start; position < edges.to && edges.from < edges.to {
		inside := max(position, edges.from)
		w.count(interval{inside, inside + 1}, start, end, weight)
		w.count(interval{edges.to, edges.to + 1}, start, end, -weight)
	}
}

// refill reads all windows anew, which is quicker after many changes.
func (w *window) refill() {
	w.out.Forget()
	for start := 0; start < w.ordered.Len(); {
		group := w.from.Row(w.ordered.At(start))[:w.Group]
		_, end := w.ordered.Span(group)
		w.count(w.edges(group, now), start, end, 1)
		start = end
	}
}

func (w *window) apply(changes []Change) {
	rows := make([]Row, 0, 2*len(changes))
	for _, c := range changes {
		if c.Old != NoRow {
			rows = append(rows, c.Old)
		}
	}
	removed := len(rows)
	for _, c := range changes {
		if c.New != NoRow {
			rows = append(rows, c.New)
		}
	}
	w.ordered.Update(rows[:removed], rows[removed:])
}
