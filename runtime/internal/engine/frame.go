package engine

import (
	"math"
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A frame says which positions of each group a window shows.
type frame struct {
	group     int
	onlyFirst bool
	bounds    *relation
}

func (e *Engine) frame(n *node) frame {
	f := frame{group: n.Group, onlyFirst: n.OnlyFirst}
	if n.Bounds != plan.None {
		f.bounds = e.relation(n.Bounds)
	}
	return f
}

// hasOneGroup reports whether all rows are in one group, and were so before this round.
func (f *frame) hasOneGroup() bool {
	if f.group == 0 || f.bounds == nil {
		return f.group == 0
	}
	return f.bounds.Live == 1 && f.bounds.LiveBefore <= 1 && !slices.ContainsFunc(f.bounds.Changes, func(c Change) bool { return c.New == NoRow })
}

// edges returns the positions that a group's window covers in one version of the bounds.
func (f *frame) edges(group []value.Word, version flag) interval {
	switch {
	case f.onlyFirst:
		return interval{0, 1}
	case f.bounds == nil:
		return interval{0, farthest}
	}
	r := f.bounds.FindIn(group, version)
	if r == NoRow {
		return interval{}
	}
	bound := func(column, otherwise int) int {
		if n := f.bounds.Row(r)[f.group+column]; n != absent {
			return int(min(max(n.Int(), 0), farthest))
		}
		return otherwise
	}
	offset := bound(1, 0)
	return interval{offset, offset + bound(0, farthest)}
}

// An interval is the positions from one up to another.
type interval struct {
	from, to int
}

// farthest lies beyond any position, and twice it still fits an int on every platform.
const farthest = math.MaxInt32 / 2

func (a interval) within(b interval) interval {
	from := max(a.from, b.from)
	return interval{from, max(from, min(a.to, b.to))}
}

// without returns the parts of a on each side of b.
func (a interval) without(b interval) [2]interval {
	if b.from >= b.to {
		return [2]interval{a}
	}
	return [2]interval{a.within(interval{0, b.from}), a.within(interval{b.to, 2 * farthest})}
}
