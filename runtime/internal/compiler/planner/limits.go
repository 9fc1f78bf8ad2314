package planner

// A join on < or > is served by a range index. When a loop reads an atom, the comparisons between its columns and
// values from earlier loops become the limits of that step. The comparisons still run afterwards, as filters.
//
// A comparison with a value that is the same for all rows, such as a state, stays a plain filter: it is no join, and
// an index would be used once for each change.

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// A limit is a comparison between something that a loop will find, and a bound that is known before it.
type limit struct {
	filter        *item
	own, bound    *term
	column        int // of the loop's atom, or plan.None when own is computed from its columns
	upper, strict bool
}

func isInequality(op plan.Op) bool { return op == plan.Less || op == plan.LessOrEqual }

// fixedIn returns the variables of items that have one value at most, whatever the data holds.
// Only the choice of a plan rests on it, never the result.
func (p *planner) fixedIn(items []*item, more ...*variable) []*variable {
	candidates := more
	var fixed []*variable
	for _, it := range items {
		if candidates = including(candidates, it.variables()...); it.single || it.kind == plan.Match && p.oneRow[it.table] {
			fixed = including(fixed, it.variables()...)
		}
	}
	for _, v := range candidates {
		if v.fixed || v.home != nil && v.home.isSingle() {
			fixed = including(fixed, v)
		}
	}
	return fixed
}

// isFixed reports whether variables have one value at most in all of b's rows.
func (b *body) isFixed(variables ...*variable) bool {
	return determined(b.items, b.fixedIn(b.items, variables...)).hasAll(variables)
}

// comparisons lists the waiting inequalities of which one side is known and the other is not.
func (o *ordering) comparisons(loop *item) (limits []limit) {
	for _, it := range o.waiting {
		if it.kind != plan.Filter || !isInequality(it.terms[0].op) {
			continue
		}
		t := it.terms[0]
		for side, own := range t.args {
			if bound := t.args[1-side]; o.bound.hasAll(bound.reads) && !o.bound.hasAll(own.reads) {
				limits = append(limits, limit{it, own, bound, o.columnOf(loop, own), side == 0, t.op == plan.Less})
			}
		}
	}
	return limits
}

// columnOf finds the column of an atom that t merely copies.
func (o *ordering) columnOf(loop *item, t *term) int {
	v := t.variable
	for range o.waiting {
		at := slices.IndexFunc(o.waiting, func(it *item) bool { return it.target == v && it.alias() != nil })
		if v == nil || slices.Contains(loop.columns, v) || at < 0 {
			break
		}
		v = o.waiting[at].alias()
	}
	if v == nil || o.bound[v] {
		return plan.None
	}
	return slices.Index(loop.columns, v)
}

// joining keeps the comparisons whose bound varies even among the rows that agree in the loop's known columns.
func (o *ordering) joining(loop *item, limits []limit) []limit {
	if len(limits) == 0 {
		return nil
	}
	known := slices.DeleteFunc(slices.Clone(loop.columns), func(v *variable) bool { return !o.bound[v] })
	settled := determined(o.items, append(known, o.fixed...))
	return slices.DeleteFunc(slices.Clone(limits), func(l limit) bool { return settled.hasAll(l.bound.reads) })
}

// limits returns the one or two limits with which to read an atom, or none.
func (o *ordering) limits(loop *item) []limit {
	if loop.kind != plan.Match || loop.hasKey(o.bound) {
		return nil
	}
	all := slices.DeleteFunc(o.comparisons(loop), func(l limit) bool { return l.column == plan.None })
	best := bestLimits(o.joining(loop, all))
	if best != nil && len(o.narrowing(loop)) > 0 && !hasBothEnds(best) {
		return nil // One end leaves half of a group on average, which is not worth a tree in place of a hash table.
	}
	if best != nil || !o.once {
		return best
	}
	// A handler asks for the periods that hold one time, but it does so again at each run.
	if best = bestLimits(all); hasBothEnds(best) && best[0].column != best[1].column && best[0].bound.key() == best[1].bound.key() {
		return best
	}
	return nil
}

func hasBothEnds(limits []limit) bool { return len(limits) == 2 && limits[0].upper != limits[1].upper }

// bestLimits prefers both ends of one column, then opposite ends of two, and then whatever there is.
func bestLimits(limits []limit) (best []limit) {
	most := 0
	for i, first := range limits {
		if best == nil {
			best = []limit{first}
		}
		for _, second := range limits[i+1:] {
			var merit int
			switch sameColumn, opposite := first.column == second.column, first.upper != second.upper; {
			case sameColumn && opposite:
				merit = 3
			case opposite:
				merit = 2
			case !sameColumn:
				merit = 1
			}
			if merit > most {
				best, most = []limit{first, second}, merit
			}
		}
	}
	return best
}

// planLimits runs after hoisting, which has put each bound in a register.
func (o *ordering) planLimits(loop *item) (planned []plan.Limit) {
	for _, l := range o.limits(loop) {
		if bound := o.expr(l.bound); bound.Op == plan.Register {
			planned = append(planned, plan.Limit{Column: l.column, Register: bound.Register, Upper: l.upper, Strict: l.strict})
		}
	}
	return planned
}

// noteComputedLimits finds the comparisons that would limit a loop if their own side were a column, as in
// "e > d - 7" when e is known and d is looked for. Like a join on a computed value, those need a table of their own.
func (o *ordering) noteComputedLimits(loop *item) {
	if loop.kind != plan.Match {
		return
	}
	limits := slices.DeleteFunc(o.joining(loop, o.comparisons(loop)), func(l limit) bool {
		return !determined(o.items, append(loop.variables(), o.fixed...)).hasAll(l.own.reads)
	})
	if len(o.narrowing(loop)) > 0 && !hasBothEnds(bestLimits(limits)) {
		return
	}
	for _, l := range limits {
		if l.column != plan.None {
			continue
		}
		if l.own.variable == nil {
			o.unnamed = append(o.unnamed, l)
		}
		for _, it := range o.waiting {
			if it.computes() && slices.Contains(it.outputs(), l.own.variable) && slices.Contains(support(o.items, it), loop) {
				o.unindexed = append(o.unindexed, it)
			}
		}
	}
}

// nameSide returns items with the computed side of a comparison given a variable, so that it can become a column.
func (b *body) nameSide(items []*item, l limit) []*item {
	v, compared := b.variable("", l.own.typ, l.own.optional), l.filter.terms[0]
	args := slices.Clone(compared.args)
	args[slices.Index(args, l.own)] = v.term()
	at := slices.Index(items, l.filter)
	return slices.Replace(slices.Clone(items), at, at+1,
		&item{kind: plan.Assign, target: v, terms: []*term{l.own}}, &item{kind: plan.Filter, terms: []*term{test(compared.op, args...)}})
}
