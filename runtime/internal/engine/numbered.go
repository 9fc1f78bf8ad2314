package engine

import "github.com/rowan-ui/rowan/runtime/internal/model/value"

// A numberedWindow is a window whose rows carry their positions, and are keyed by group and position.
//
// A change shifts the rows between the first and the last position that it touches, or all from the first on if the
// group's size changes. Only those of them that lie within the window are written again.
type numberedWindow struct {
	window
	shifts store // (group…, first position touched, last position touched, growth)
}

const shiftColumns = 3

func (w *numberedWindow) update(fresh bool) {
	changes := w.from.News(fresh)
	restarts := w.hasShifted()
	bulk := fresh || restarts || w.ordered.prefersBulk(len(changes))
	if restarts {
		w.out.DeleteAll()
		for r := range w.bounds.All() {
			w.shift(w.bounds.Key(r))
		}
	}
	for _, c := range changes {
		w.note(c.Old, -1, bulk)
	}
	w.apply(changes)
	for _, c := range changes {
		w.note(c.New, 1, bulk)
	}
	for _, c := range w.movedGroups() {
		w.shift(w.bounds.Key(c.Latest()))
	}
	for g := range w.shifts.Used {
		w.renumber(w.shifts.Row(Row(g)), restarts)
	}
	w.shifts.Clear()
}

// shift returns the three words that say how a group has changed so far.
func (w *numberedWindow) shift(group []value.Word) []value.Word {
	g := w.shifts.FindIn(group, inUse)
	if g == NoRow {
		g = w.shifts.Allocate(group, w.shifts.Bucket(group))
		copy(w.shifts.Row(g)[w.Group:], []value.Word{farthest, 0, 0})
	}
	return w.shifts.Row(g)[w.Group:]
}

func (w *numberedWindow) note(r Row, growth int64, anywhere bool) {
	if r == NoRow {
		return
	}
	group := w.from.Row(r)[:w.Group]
	shift := w.shift(group)
	shift[2] += value.Word(growth)
	if anywhere {
		shift[0], shift[1] = 0, farthest
		return
	}
	start, _ := w.ordered.Span(group)
	position := value.Word(w.ordered.Rank(r) - start)
	shift[0], shift[1] = min(shift[0], position), max(shift[1], position)
}

func (w *numberedWindow) renumber(row []value.Word, restarts bool) {
	group, shift := row[:w.Group], row[w.Group:]
	start, end := w.ordered.Span(group)
	shifted, growth := interval{int(shift[0]), int(shift[1]) + 1}, int(shift[2].Int())
	if growth != 0 {
		shifted.to = farthest
	}
	old := w.edges(group, before).within(interval{0, end - start - growth})
	current := w.edges(group, now).within(interval{0, end - start})

	if restarts {
		old = interval{}
	}
	copy(w.row, group)
	for _, left := range old.without(current) {
		for position := left.from; position < left.to; position++ {
			w.row[w.Group] = value.Word(w.skipped + position)
			w.out.Delete(w.row[:w.Group+1])
		}
	}
	entered := current.without(old)
	for _, stale := range [...]interval{entered[0], entered[1], current.within(old).within(shifted)} {
		w.row[w.Group] = value.Word(w.skipped + stale.from)
		for r := range w.ordered.Between(start+stale.from, start+stale.to) {
			copy(w.row[w.Group+1:], w.from.Row(r)[w.Group:])
			w.out.Put(w.row)
			w.row[w.Group]++
		}
	}
}
