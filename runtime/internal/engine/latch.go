package engine

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A latch keeps one state of a component. Both its tables are (copy) => (value, parameters…): from has the first value
// as it would be computed now, and out has the state, with the parameters from which it started. Handlers write to out.
//
// What the latch overwrites it sets aside until the transaction ends, so that a copy or a parameter that changes and
// changes back loses nothing.
type latch struct {
	stage
	aside store // (copy, parameters…) => value
}

func newLatch(e *Engine, n *node) *latch {
	l := &latch{stage: e.stage(n)}
	l.aside = table.NewStore(l.out.Width, l.out.Width-1)
	return l
}

func (l *latch) update(fresh bool) {
	for _, c := range l.from.News(fresh) {
		first := l.from.Row(c.Latest())
		if state := l.out.Find(first[:1]); state != NoRow {
			if c.New != NoRow && slices.Equal(l.out.Row(state)[2:], first[2:]) {
				if c.Old != NoRow && l.out.Row(state)[1] == l.from.Row(c.Old)[1] && !l.isSettled(first) {
					l.out.Put(first)
				}
				continue
			}
			l.setAside(state)
		}
		if c.New != NoRow {
			l.start(first)
		}
	}
}

// isSettled reports whether a copy had these parameters at the last commit. Until then its state follows its first
// value, so that it does not matter in which step of a transaction the copy came about.
func (l *latch) isSettled(first []value.Word) bool {
	state := l.out.FindCommitted(first[:1])
	return state != NoRow && slices.Equal(l.out.Row(state)[2:], first[2:])
}

// asideRow rearranges a row of out as one of aside.
func (l *latch) asideRow(row []value.Word) []value.Word {
	l.row[0], l.row[len(row)-1] = row[0], row[1]
	copy(l.row[1:len(row)-1], row[2:])
	return l.row
}

func (l *latch) setAside(state Row) {
	if l.aside.Used == 0 {
		l.engine.finishes = append(l.engine.finishes, l)
	}
	row := l.asideRow(l.out.Row(state))
	r, _ := l.aside.Obtain(row)
	copy(l.aside.Row(r), row)
	l.out.Hide(state)
}

func (l *latch) start(first []value.Word) {
	earlier := l.aside.FindIn(l.asideRow(first)[:l.aside.Keys], inUse)
	copy(l.row, first)
	if earlier != NoRow && l.isSettled(first) {
		l.row[1] = l.aside.Row(earlier)[l.aside.Keys]
	}
	l.out.Put(l.row)
}

func (l *latch) finish() { l.reset() }

func (l *latch) reset() { l.aside.Clear() }
