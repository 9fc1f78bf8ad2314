package engine

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A gate keeps from a window the rows that lie far below it: "the 50 largest" has no use for the other 99,000.
//
// It stands on the join that feeds a window with one group. When many rows arrive at once it picks a horizon, a row some
// way down the order, and from then on the table holds exactly the rows that do not sort after that. A change beyond
// the horizon costs one comparison, and no memory. When so many rows have left that the rest no longer fill the window,
// the join is run afresh. The horizon keeps a fixed share of all rows, so that is O(1) for each row that left.
type gate struct {
	collation
	frame
	horizon []value.Word // nil while all rows pass
	high    uint64       // the digest of its first key
	total   int          // of all derivations, also those kept out
	passed  int          // derivations let through in this round
	review  int          // how many of those it takes to look for a nearer horizon
}

const (
	leastDepth   = 1024
	depthShare   = 64 // at least 1 row in so many is within the horizon
	depthSamples = 32 // the sampled rows within it
)

func newGate(e *Engine, n *node) *gate {
	g := &gate{collation: collation{e.Table(n.Out), n.Order}, frame: e.frame(n)}
	e.gates = append(e.gates, g)
	return g
}

func (g *gate) open() { g.horizon, g.total, g.passed, g.review = nil, 0, 0, 4*leastDepth }

func (g *gate) startRound() { g.passed, g.review = 0, max(4*leastDepth, g.table.used/8) }

// admit is the join's sink.
func (g *gate) admit(row []value.Word, weight int64) {
	g.total += int(weight)
	if g.horizon != nil && g.isBeyond(row) {
		g.table.engine.Work.Rows++
		return
	}
	g.table.add(row, weight)
	if g.passed++; g.passed >= g.review {
		g.tighten()
		g.review = g.passed + max(2*leastDepth, g.table.used/2)
	}
}

func (g *gate) isBeyond(row []value.Word) bool {
	high, _, _ := g.digest(row, g.keys[0])
	return high > g.high || high == g.high && g.compare(row, g.horizon, len(g.keys)) > 0
}

// reach returns how many of the first rows the window can show, or -1 if it needs them all. One with an offset is there
// to be moved, so it does without the rest only after its rows have been replaced, and while it stays near the top.
func (g *gate) reach() int {
	switch {
	case !g.hasOneGroup() || len(g.keys) == 0:
		return -1
	case g.bounds == nil:
		return g.edges(nil, now).to
	}
	for r := range g.bounds.All() {
		row := g.bounds.Row(r)
		to := g.edges(row[:g.group], now).to
		if row[g.group+1] == absent || to <= leastDepth/2 && (g.horizon != nil || g.table.liveBefore > 0) {
			return to
		}
	}
	return -1
}

// covers reports whether the rows within the horizon are enough for the window.
func (g *gate) covers() bool {
	if g.horizon == nil {
		return true
	}
	reach := g.reach()
	return reach >= 0 && g.table.live >= reach
}

// tighten moves the horizon nearer, to a row that a sample suggests.
func (g *gate) tighten() {
	t, reach := g.table, g.reach()
	if reach < 0 || reach > t.live/8 {
		return
	}
	depth := max(leastDepth, 4*reach, g.total/depthShare)
	var sample []entry
	for r := 0; r < len(t.flags); r += depth/depthSamples | 1 {
		if t.flags[r]&now != 0 {
			sample = append(sample, g.entry(Row(r)))
		}
	}
	if len(sample) < 2*depthSamples {
		return
	}
	g.sort(sample)
	last := sample[depthSamples]
	if reach > depthSamples && g.countUpTo(&last) < reach { // the sample has misled
		return
	}
	g.horizon, g.high = slices.Clone(t.Row(last.row)), last.high
	for r, flags := range t.flags {
		if flags&inUse != 0 && t.counts[r] != 0 && g.isBeyond(t.Row(Row(r))) {
			t.counts[r] = 0
			t.hide(Row(r))
		}
	}
}

func (g *gate) countUpTo(last *entry) (rows int) {
	for r := range g.table.All() {
		if e := g.entry(r); !g.less(last, &e) {
			rows++
		}
	}
	return rows
}

func (g *gate) markStrings() {
	for column, w := range g.horizon {
		if g.table.types[column] == value.String {
			g.table.engine.Strings.Mark(w)
		}
	}
}
