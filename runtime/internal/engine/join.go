package engine

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A join holds the union of its rules' rows. It counts the derivations of each, and a row is there while any is left.
// The cost of a change is the number of derivations that it adds or takes away.
type join struct {
	rules  []*rule
	out    *relation
	cutoff *cutoff // nil unless it feeds a window
	forget func()
}

func newJoin(e *Engine, n *node) *join {
	j := &join{out: e.relation(n.Out)}
	var sink func([]value.Word, int64)
	if n.FeedsWindow {
		j.cutoff = newCutoff(e, n)
		sink = j.cutoff.admit
	}
	for i := range n.Rules {
		j.rules = append(j.rules, newRule(e, n, &n.Rules[i], sink))
		j.rules[i].bulk.shares = len(n.Rules) > 1
	}
	if r := j.rules[0]; len(j.rules) == 1 {
		r.keyedByFirst, r.bulk.cutoff = j.cutoff == nil && r.sharesFirstKey(j.out), j.cutoff
	}
	j.forget = func() {
		j.out.Forget()
		if j.cutoff != nil {
			j.cutoff.open()
		}
	}
	return j
}

func (j *join) update(fresh bool) {
	switch r := j.rules[0]; {
	case len(j.rules) > 1:
		j.updateUnion(fresh)
	case j.cutoff != nil:
		j.cutoff.update(r, fresh, j.forget)
	default:
		r.update(fresh, j.forget)
	}
}

// updateUnion takes care that the rules share their counts, so that when one starts again, the others must too.
func (j *join) updateUnion(fresh bool) {
	restarted := false
	for i, r := range j.rules {
		r.update(fresh, func() {
			j.forget()
			restarted = true
		})
		if restarted {
			for _, other := range slices.Concat(j.rules[:i], j.rules[i+1:]) {
				other.update(true, nil)
			}
			return
		}
	}
}

func (j *join) reset() {
	if j.cutoff != nil {
		j.cutoff.open()
	}
}
