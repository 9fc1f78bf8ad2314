package engine

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A tree keeps some rows of a table sorted, with a summary of each subtree, so that a range of rows can be found or
// summed up in O(log n). It is a treap whose nodes are row numbers, and whose priorities are a hash of those.
// A row must stay readable while it is in the tree. Rows that sort alike are ordered by their numbers.
type tree struct {
	collation
	root     Row
	size     int
	children [][2]Row // by row

	// With a rival order, best holds for each row the one in its subtree that comes first in that order.
	rival *collation
	best  []Row
	// totals is nil unless the rows are terms to add up.
	totals interface{ summarize(Row) }
}

// newTree returns an empty tree that is sorted by the group's columns, and then by order.
func newTree(t *relation, group []int, order ...plan.SortKey) *tree {
	keys := make([]plan.SortKey, len(group))
	for i, column := range group {
		keys[i].Column = column
	}
	return &tree{collation: collation{t, append(keys, order...)}, root: NoRow}
}

func leadingColumns(n int) []int {
	columns := make([]int, n)
	for i := range columns {
		columns[i] = i
	}
	return columns
}

// highShare is the number of consecutive rows among which exactly one has a high priority.
const highShare = 16

func scramble(r Row) uint64 { return value.Mix(value.Mix(1, value.Word(r)), 1) }

// isHigh reports whether r has a high priority. Such rows form the top of a tree, and the subtrees below them are small.
func isHigh(r Row) bool { return scramble(r/highShare)%highShare == uint64(r%highShare) }

func priority(r Row) uint64 {
	if isHigh(r) {
		return scramble(r) | signBit
	}
	return scramble(r) &^ signBit
}

// side is 0 if r belongs to the left of at, and 1 if to its right.
func (t *tree) side(r, at Row) int {
	if order := t.compare(t.table.Row(r), t.table.Row(at), len(t.keys)); order < 0 || order == 0 && r < at {
		return 0
	}
	return 1
}

// firstOf returns whichever row comes first in the rival order. a may be NoRow.
func (t *tree) firstOf(a, b Row) Row {
	if a != NoRow && t.rival.compare(t.table.Row(a), t.table.Row(b), len(t.rival.keys)) <= 0 {
		return a
	}
	return b
}

// summarize works out r's summaries from those of its children, and returns r.
func (t *tree) summarize(r Row) Row {
	t.table.engine.Work.Rows++
	if t.rival != nil {
		t.best[r] = r
		for _, child := range t.children[r] {
			if child != NoRow {
				t.best[r] = t.firstOf(t.best[r], t.best[child])
			}
		}
	}
	if t.totals != nil {
		t.totals.summarize(r)
	}
	return r
}

func (t *tree) makeRoom(r Row) {
	t.children = table.Covering(t.children, r, &t.table.Store)
	if t.rival != nil {
		t.best = table.Covering(t.best, r, &t.table.Store)
	}
}

func (t *tree) link(r Row) {
	t.makeRoom(r)
	t.root = t.insert(t.root, r)
	t.size++
}

func (t *tree) unlink(r Row) {
	t.root = t.remove(t.root, r)
	t.size--
}

func (t *tree) clear() { t.root, t.size, t.children, t.best = NoRow, 0, nil, nil }

func (t *tree) insert(at, r Row) Row {
	if at == NoRow || priority(r) > priority(at) {
		t.children[r] = t.split(at, r)
		return t.summarize(r)
	}
	side := t.side(r, at)
	t.children[at][side] = t.insert(t.children[at][side], r)
	return t.summarize(at)
}

// split divides a subtree into the rows before r and those after it.
func (t *tree) split(at, r Row) [2]Row {
	if at == NoRow {
		return [2]Row{NoRow, NoRow}
	}
	side := t.side(r, at)
	parts := t.split(t.children[at][side], r)
	t.children[at][side] = parts[1-side]
	parts[1-side] = t.summarize(at)
	return parts
}

func (t *tree) remove(at, r Row) Row {
	if at == r {
		return t.concatenate(t.children[r][0], t.children[r][1])
	}
	side := t.side(r, at)
	t.children[at][side] = t.remove(t.children[at][side], r)
	return t.summarize(at)
}

func (t *tree) concatenate(left, right Row) Row {
	switch {
	case left == NoRow:
		return right
	case right == NoRow:
		return left
	case priority(left) > priority(right):
		t.children[left][1] = t.concatenate(t.children[left][1], right)
		return t.summarize(left)
	}
	t.children[right][0] = t.concatenate(left, t.children[right][0])
	return t.summarize(right)
}

// fill makes the tree hold exactly the rows of its table that have a flag.
func (t *tree) fill(version flag) {
	var rows []Row
	for r, flags := range t.table.Flags {
		if flags&version != 0 {
			rows = append(rows, Row(r))
		}
	}
	if t.root, t.size = NoRow, len(rows); len(rows) == 0 {
		return
	}
	t.makeRoom(rows[len(rows)-1])
	t.table.sortRows(rows, t.keys) // It is stable, so rows that sort alike stay in the order of their numbers.
	var spine []Row                // The path from the root to the last row so far.
	closeBelow := func(limit uint64) (closed Row) {
		for closed = NoRow; len(spine) > 0 && priority(spine[len(spine)-1]) <= limit; spine = spine[:len(spine)-1] {
			t.children[spine[len(spine)-1]][1] = closed
			closed = t.summarize(spine[len(spine)-1])
		}
		return closed
	}
	for _, r := range rows {
		t.children[r][0] = closeBelow(priority(r))
		spine = append(spine, r)
	}
	t.root = closeBelow(^uint64(0))
}

// follow takes in this round's changes to the table. It reports whether they were so many that it started afresh.
func (t *tree) follow(fresh bool) (refilled bool) {
	changes := t.table.Changes
	if fresh || len(changes) >= 16 && len(changes)*8 > t.size {
		t.fill(now)
		return true
	}
	for _, c := range changes {
		if c.Old != NoRow {
			t.unlink(c.Old)
		}
		if c.New != NoRow {
			t.link(c.New)
		}
	}
	return false
}

// changedRows returns the rows that came and went in this round, in the tree's order.
func (t *tree) changedRows(fresh bool) (rows []Row) {
	for _, c := range t.table.News(fresh) {
		for _, r := range [2]Row{c.Old, c.New} {
			if r != NoRow {
				rows = append(rows, r)
			}
		}
	}
	t.table.sortRows(rows, t.keys)
	return rows
}

// sharesGroupWithNext reports whether rows[i] and the row after it agree in the tree's first keys.
func (t *tree) sharesGroupWithNext(rows []Row, i, keys int) bool {
	return i+1 < len(rows) && t.compare(t.table.Row(rows[i]), t.table.Row(rows[i+1]), keys) == 0
}
