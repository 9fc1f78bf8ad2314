package engine

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// An aggregate keeps a count, a sum or an average for each group. It folds weighted derivations as they come and
// stores none of them, so a change costs O(1) and memory follows the groups. A group with no derivation has no row.
type aggregate struct {
	operator plan.Operator
	rule     *rule
	out      *relation
	groups   store      // (group…, count, int sum or extreme)
	sums     []exactSum // by row of groups, when the terms are floats
	exact    bool
	extreme  *collation // for Least and Greatest: the order whose first term is wanted
	touched  []Row
	row      []value.Word
}

func newAggregate(e *Engine, n *node) *aggregate {
	out := e.relation(n.Out)
	a := &aggregate{operator: n.Operator, out: out, groups: table.NewStore(out.Keys+2, out.Keys), row: make([]value.Word, out.Keys+2)}
	if n.Operator == plan.Least || n.Operator == plan.Greatest {
		a.extreme = &collation{out, []plan.SortKey{{Column: out.Keys, Desc: n.Operator == plan.Greatest}}}
	} else {
		a.exact = out.types[out.Keys] == value.Float
	}
	a.rule = newRule(e, n, &n.Rules[0], a.fold)
	a.rule.bulk.sums = n.Operator == plan.Sum || n.Operator == plan.Average
	return a
}

func (a *aggregate) fold(row []value.Word, weight int64) {
	keys := a.groups.Keys
	g := a.groups.FindIn(row[:keys], inUse)
	if g == NoRow {
		clear(a.row[copy(a.row, row[:keys]):])
		g = a.groups.Allocate(a.row, a.groups.Bucket(row))
		if a.exact {
			a.sums = table.Covering(a.sums, g, &a.groups)
		}
	}
	a.touch(g)
	state := a.groups.Row(g)[keys:]
	state[0] += value.Word(weight)
	switch total := a.rule.bulk.total; {
	case total != nil && a.exact:
		for i, sum := range total.Sums {
			a.sums[g].addAt(uint64(max(sum, -sum)), total.Places[i], sum < 0)
		}
	case total != nil:
		state[1] += value.Word(total.Sums[0])
	case a.exact && weight*weight == 1:
		a.sums[g].add(row[keys], weight < 0)
	case a.exact:
		wide(a.sums[g][:]).addFloat(row[keys], weight)
	case a.operator == plan.Sum:
		state[1] += row[keys] * value.Word(weight)
	case a.extreme != nil && (state[0] == value.Word(weight) || a.extreme.compare(row, a.groups.Row(g)[1:], 1) < 0):
		state[1] = row[keys]
	}
}

func (a *aggregate) touch(g Row) {
	if a.groups.Flags[g]&touched == 0 {
		a.groups.Flags[g] |= touched
		a.touched = append(a.touched, g)
	}
}

func (a *aggregate) forget() {
	a.reset()
	a.out.DeleteAll()
}

func (a *aggregate) update(fresh bool) {
	a.rule.update(fresh, a.forget)
	keys := a.groups.Keys
	for _, g := range a.touched {
		a.groups.Flags[g] &^= touched
		group := a.groups.Row(g)
		if group[keys] == 0 {
			a.out.Delete(group[:keys])
			a.groups.Release(g)
			continue
		}
		a.row[copy(a.row, group[:keys])] = a.result(g, group[keys], group[keys+1])
		a.out.Put(a.row[:keys+1])
	}
	a.touched = table.Emptied(a.touched)
}

func (a *aggregate) result(g Row, count, intSum value.Word) value.Word {
	switch {
	case a.operator == plan.Count:
		return count
	case a.operator == plan.Average:
		return value.FloatWord(a.sums[g].rounded() / float64(count))
	case a.exact:
		return value.FloatWord(a.sums[g].rounded())
	}
	return intSum
}

func (a *aggregate) reset() {
	a.groups.Clear()
	if clear(a.sums); len(a.sums) > table.KeptRows {
		a.sums = nil
	}
}
