package engine

import "github.com/rowan-ui/rowan/runtime/internal/model/value"

// A join holds the union of its rules' rows. It counts the derivations of each, and a row is there while any is left.
// The cost of a change is the number of derivations that it adds or takes away.
type join struct {
	rules  []*rule
	gate   *gate  // nil unless it feeds a window
	forget func() // nil for a union, whose rules share their counts
}

func newJoin(e *Engine, n *node) *join {
	j, out := new(join), e.Table(n.Out)
	var sink func([]value.Word, int64)
	if n.Gated {
		j.gate = newGate(e, n)
		sink = j.gate.admit
	}
	for i := range n.Rules {
		j.rules = append(j.rules, newRule(e, n, &n.Rules[i], sink))
	}
	if len(j.rules) == 1 {
		j.rules[0].keyedByFirst = j.gate == nil && j.rules[0].sharesFirstKey(out)
		j.forget = func() {
			out.forget()
			j.reset()
		}
	}
	return j
}

func (j *join) update(fresh bool) {
	if j.gate != nil {
		j.gate.startRound()
	}
	for _, r := range j.rules {
		if fresh {
			r.runFull()
		} else {
			r.runChanges(j.forget)
		}
	}
	if j.gate != nil && !j.gate.covers() {
		j.forget()
		j.rules[0].runFull()
	}
}

func (j *join) reset() {
	if j.gate != nil {
		j.gate.open()
	}
}
