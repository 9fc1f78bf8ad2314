package engine

import (
	"math"
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/engine/batch"
	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A cutoff keeps from a window the rows that lie far from it: "the 50 largest" has no use for the other 99,000.
//
// It stands on the join that feeds the window. When many rows arrive at once it picks a threshold, a row some way past the
// window's end, and from then on the table holds exactly the rows that do not sort after that. With an offset it may pick
// a floor too, and only count the rows up to that. With several groups, each has a threshold. A change outside costs one
// comparison, and no memory. When the rows that are kept no longer fill the window, which is a miss, the join is run
// afresh. A miss widens the margin, and after maxMisses all rows are kept, which bounds what misses can cost.
type cutoff struct {
	collation
	frame
	threshold []value.Word // nil while no row is too late
	high      uint64       // the digest of its first key
	floor     []value.Word // nil while no row is too early
	groups    groupThresholds

	misses    int  // since the rows last changed in bulk
	margin    int  // the rows to keep on each side of the window
	isRetry   bool // the run under way follows a miss
	total     int  // of all derivations, also those kept out
	passed    int  // derivations let through in this round
	nextCheck int  // how many of those it takes to look for a nearer threshold
}

// groupThresholds holds the threshold of each group that has one.
type groupThresholds struct {
	store
	kept  []int // by threshold: the rows of its group in the table
	depth int   // how many of those the window needs
	short []Row // thresholds whose groups may have too few
}

const (
	leastDepth   = 1024
	depthShare   = 64 // without batches, at least 1 row in so many is within the threshold
	depthSamples = 32 // the sampled rows within it
	maxMisses    = 64 // about as many passes as it costs to take in all the rows
)

func newCutoff(e *Engine, n *node) *cutoff {
	t := e.relation(n.Out)
	c := &cutoff{collation: collation{t, n.Order}, frame: e.frame(n), groups: groupThresholds{store: table.NewStore(t.Width, n.Group)}}
	e.cutoffs = append(e.cutoffs, c)
	return c
}

// open lets all rows pass.
func (c *cutoff) open() {
	c.threshold, c.floor, c.table.skipped = nil, nil, 0
	c.total, c.passed, c.nextCheck = 0, 0, 4*leastDepth
	c.groups.Clear()
	c.groups.kept, c.groups.short = nil, nil
}

func (c *cutoff) update(r *rule, fresh bool, forget func()) {
	skipped := c.table.skipped
	c.passed, c.nextCheck = 0, max(4*leastDepth, c.table.Used/8)
	r.update(fresh, forget)
	if !c.covers() {
		c.noteMiss()
		c.isRetry = true
		forget()
		r.update(true, forget)
		c.isRetry = false
	}
	if c.table.skipped != skipped {
		c.table.engine.wake(c.table)
	}
}

// noteMiss widens the margin if the window has crept out of it, so that the next miss is several times as far away. After a
// far jump a wide margin would only make the next jump dearer.
func (c *cutoff) noteMiss() {
	c.misses++
	shown, t, least := c.shown(), c.table, c.table.engine.env.Size/4
	if shown.from > t.skipped+t.Live+c.margin || shown.to < t.skipped-c.margin {
		c.margin = least
	} else {
		c.margin = min(max(least, 4*c.margin), farthest/4)
	}
}

// admit is the join's sink.
func (c *cutoff) admit(row []value.Word, weight int64) {
	t := c.table
	c.total += int(weight)
	switch {
	case c.threshold != nil && c.isBeyond(row):
		t.engine.Work.Rows++
	case c.floor != nil && c.compare(row, c.floor, len(c.keys)) <= 0:
		t.engine.Work.Rows++
		t.skipped += int(weight)
	case c.groups.Used > 0:
		c.admitToGroup(row, weight)
	default:
		t.Add(row, weight)
		if c.passed++; c.passed >= c.nextCheck && c.floor == nil {
			c.tighten()
			c.nextCheck = c.passed + max(2*leastDepth, t.Used/2)
		}
	}
}

func (c *cutoff) admitToGroup(row []value.Word, weight int64) {
	t, g, live := c.table, &c.groups, c.table.Live
	at := g.FindIn(row[:c.group], inUse)
	if at != NoRow && c.compare(row, g.Row(at), len(c.keys)) > 0 {
		t.engine.Work.Rows++
		return
	}
	if t.Add(row, weight); at != NoRow {
		if g.kept[at] += t.Live - live; t.Live < live && g.kept[at] < g.depth {
			g.short = append(g.short, at)
		}
	}
}

func (c *cutoff) isBeyond(row []value.Word) bool {
	high, _, _ := c.digest(row, c.keys[0])
	return high > c.high || high == c.high && c.compare(row, c.threshold, len(c.keys)) > 0
}

func (c *cutoff) setThreshold(row []value.Word) {
	c.threshold = slices.Clone(row)
	c.high, _, _ = c.digest(row, c.keys[0])
}

// shown returns the least interval that holds the positions which the window shows in any group.
func (c *cutoff) shown() interval {
	if c.bounds == nil {
		return c.edges(nil, now)
	}
	all := interval{farthest, 0}
	for r := range c.bounds.All() {
		edges := c.edges(c.bounds.Row(r)[:c.group], now)
		all = interval{min(all.from, edges.from), max(all.to, edges.to)}
	}
	return all
}

// covers reports whether the rows that are kept are enough for the window.
func (c *cutoff) covers() bool {
	if g := &c.groups; g.Used > 0 {
		isShort := slices.ContainsFunc(g.short, func(at Row) bool { return g.kept[at] < g.depth })
		g.short = g.short[:0]
		return !isShort && (c.bounds == nil || !slices.ContainsFunc(c.bounds.Changes, func(change Change) bool {
			return c.edges(c.bounds.Key(change.Latest()), now).to > g.depth
		}))
	}
	if c.threshold == nil && c.floor == nil {
		return true
	}
	if !c.hasOneGroup() {
		return false
	}
	shown, t := c.shown(), c.table
	return shown.from >= t.skipped && (c.threshold == nil || t.skipped+t.Live >= shown.to)
}

// narrow sets the thresholds from a rule's batches, and returns the rows within them. The table is empty.
func (c *cutoff) narrow(q *query, isLoad bool) batch.Bitmap {
	// A filter tends to change again, so its margin is narrow. Single rows tend to follow a load, and need a wide one.
	if size := c.table.engine.env.Size; !c.isRetry && isLoad {
		c.misses, c.margin = 0, size
	} else if !c.isRetry {
		c.misses, c.margin = 0, size/64
	}
	c.nextCheck = math.MaxInt
	shown, keys := c.shown(), make([]batch.SortKey, len(c.keys))
	if shown.to >= farthest || c.misses >= maxMisses {
		return q.selected
	}
	for i, key := range c.keys {
		keys[i] = batch.SortKey{Expr: q.head[key.Column], Desc: key.Desc}
	}
	margin := c.margin
	if !q.isDistinct(q.head) || !c.hasOneGroup() {
		return c.narrowGroups(q, keys, shown.to, 1+min(margin/32, 64))
	}
	band := q.columns.Between(q.selected, keys, max(0, shown.from-margin), shown.to+margin)
	if band.Last != batch.NoRow {
		c.setThreshold(q.columns.Rows([]int32{band.Last}, q.head))
	}
	if band.Floor != batch.NoRow {
		c.floor, c.table.skipped = q.columns.Rows([]int32{band.Floor}, q.head), band.Skipped
	}
	return band.Rows
}

func (c *cutoff) narrowGroups(q *query, keys []batch.SortKey, depth, margin int) batch.Bitmap {
	leaders, lasts, ok := q.columns.Leaders(q.selected, varying(q.head[:c.group]), keys, depth+margin)
	if !ok {
		return q.selected
	}
	g := &c.groups
	for row := range slices.Chunk(q.columns.Rows(lasts, q.head), g.Width) {
		g.Obtain(row)
	}
	g.kept, g.depth = make([]int, g.Used), depth
	return leaders
}

// tighten moves the threshold nearer, to a row that a sample of the table suggests. It serves the rules that go row by row.
func (c *cutoff) tighten() {
	t := c.table
	if !c.hasOneGroup() || len(c.keys) == 0 || c.misses >= maxMisses {
		return
	}
	shown := c.shown()
	// A window with an offset is there to be moved, so it keeps all its rows once it is far from the top.
	if shown.to > t.Live/8 || shown.from > 0 && shown.to > leastDepth/2 {
		return
	}
	depth := max(leastDepth, 4*shown.to, c.total/depthShare)
	var sample []entry
	for r := 0; r < len(t.Flags); r += depth/depthSamples | 1 {
		if t.Flags[r]&now != 0 {
			sample = append(sample, c.entry(Row(r)))
		}
	}
	if len(sample) < 2*depthSamples {
		return
	}
	c.sort(sample)
	last := sample[depthSamples]
	if shown.to > depthSamples && c.countUpTo(&last) < shown.to { // the sample has misled
		return
	}
	c.setThreshold(t.Row(last.row))
	for r, flags := range t.Flags {
		if flags&inUse != 0 && t.Counts[r] != 0 && c.isBeyond(t.Row(Row(r))) {
			t.Counts[r] = 0
			t.Hide(Row(r))
		}
	}
}

func (c *cutoff) countUpTo(last *entry) (rows int) {
	for r := range c.table.All() {
		if e := c.entry(r); !c.less(last, &e) {
			rows++
		}
	}
	return rows
}

func (c *cutoff) markStrings() {
	for _, rows := range [][]value.Word{c.threshold, c.floor, c.groups.Words} {
		for i, w := range rows {
			if c.table.types[i%c.table.Width] == value.String {
				c.table.engine.Strings.Mark(w)
			}
		}
	}
}
