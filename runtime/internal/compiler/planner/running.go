package planner

// A subquery that is tied to the outer row by < or >, as a running total or a rank is, would pair each outer row with
// a large share of its own. So it is planned without those comparisons, as a table of terms, and a Running operator
// folds the terms in each range that the outer rows ask for.

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// A rangedQuery is a subquery taken apart into the ends of a range and all the rest.
type rangedQuery struct {
	rest *check.Query
	ends []rangeEnd // one, or an upper and a lower one of the same key
}

// A rangeEnd compares a key, which is computed from the subquery's row, with a bound from outside it.
type rangeEnd struct {
	key, bound    *check.Expr
	upper, strict bool
}

// splitRange returns nil unless q gains from a Running operator. term is what is computed from its rows, or nil.
func (b *body) splitRange(q *check.Query, term *check.Expr, s *scope) *rangedQuery {
	if q.Windowed() {
		return nil
	}
	r := b.takeEnds(q, s, nil)
	if len(r.ends) == 0 {
		return nil
	}
	// A bound that follows from the group gives each group one range, which a plain filter serves as well.
	known := s.outerVariables(r.rest, term)
	// So it does for a few bins, which batches count with a bitmap each, without a table of all the terms.
	bounds := s.outerVariables(nil, r.ends[0].bound, r.ends[len(r.ends)-1].bound)
	if at := slices.IndexFunc(bounds, func(v *variable) bool { return v.isBin }); at >= 0 {
		known = including(known, bounds[at])
	}
	r = b.takeEnds(q, s, known)
	switch {
	case len(r.ends) == 0 || len(r.ends) > 2:
		return nil
	case len(r.ends) == 2 && (r.ends[0].upper == r.ends[1].upper || !sameExpr(r.ends[0].key, r.ends[1].key)):
		return nil
	case !b.groupsDivideTerms(r, s.outerVariables(r.rest, term, r.ends[0].key), s):
		return nil
	}
	return r
}

// maxBins is the most values of a range that are each compared with all the rows of a subquery.
const maxBins = 64

func isShortRange(from, to *check.Expr) bool {
	first, isConstant := intConstant(from)
	end, isEndConstant := intConstant(to)
	return isConstant && isEndConstant && uint64(end-first) <= maxBins
}

func intConstant(e *check.Expr) (n int64, ok bool) {
	if e.Kind == check.Pure && e.Op == plan.Negate {
		n, ok = intConstant(e.Args[0])
		return -n, ok
	}
	return e.Value.Int(), e.Kind == check.Pure && e.Op == plan.Constant
}

// takeEnds takes out of q the comparisons whose bound varies although the group is known.
func (b *body) takeEnds(q *check.Query, s *scope, group []*variable) *rangedQuery {
	rest := *q
	rest.Clauses = nil
	r := &rangedQuery{rest: &rest}
	for _, c := range splitConditions(q.Clauses) {
		if end, ok := rangeEndOf(q, c); ok && !b.follows(s.outerVariables(nil, end.bound), group) {
			r.ends = append(r.ends, end)
		} else {
			rest.Clauses = append(rest.Clauses, c)
		}
	}
	return r
}

// follows reports whether variables have one value at most for each value of known.
func (b *body) follows(variables, known []*variable) bool {
	return determined(b.items, append(b.fixedIn(b.items, variables...), known...)).hasAll(variables)
}

// splitConditions gives each side of && a clause of its own.
func splitConditions(clauses []*check.Clause) (split []*check.Clause) {
	for _, c := range clauses {
		if c.Kind != check.Condition || c.Exprs[0].Kind != check.Pure || c.Exprs[0].Op != plan.And {
			split = append(split, c)
			continue
		}
		left, right := *c, *c
		left.Exprs, right.Exprs = c.Exprs[0].Args[:1], c.Exprs[0].Args[1:]
		split = append(split, splitConditions([]*check.Clause{&left, &right})...)
	}
	return split
}

// sides takes apart a condition that compares something of q's row with something from outside q.
// ownSide is the place of the first among the operands.
func sides(q *check.Query, c *check.Clause) (compared *check.Expr, ownSide int, ok bool) {
	if c.Kind != check.Condition || c.Exprs[0].Kind != check.Pure || len(c.Exprs[0].Args) != 2 {
		return nil, 0, false
	}
	compared = c.Exprs[0]
	left, right := readsRowOf(q, compared.Args[0]), readsRowOf(q, compared.Args[1])
	if right {
		ownSide = 1
	}
	return compared, ownSide, left != right
}

func readsRowOf(q *check.Query, e *check.Expr) bool {
	return slices.ContainsFunc(mentionsOf(e).variables, func(v *check.Var) bool { return slices.Contains(q.Vars, v) })
}

func rangeEndOf(q *check.Query, c *check.Clause) (rangeEnd, bool) {
	e, own, ok := sides(q, c)
	if !ok || !isInequality(e.Op) {
		return rangeEnd{}, false
	}
	return rangeEnd{key: e.Args[own], bound: e.Args[1-own], upper: own == 0, strict: e.Op == plan.Less}, true
}

func sameExpr(a, b *check.Expr) bool {
	return a == b || a.Kind == b.Kind && a.Type == b.Type && a.Op == b.Op && a.Value == b.Value && a.Name == b.Name &&
		a.Var == b.Var && a.Relation == b.Relation && a.Column == b.Column && a.Func == b.Func && a.Extern == b.Extern &&
		a.Query == nil && b.Query == nil && slices.EqualFunc(a.Args, b.Args, sameExpr)
}

// groupsDivideTerms reports whether the table of terms stays about as large as the data. It does when each variable of
// the group picks its own rows by an equality, or belongs to a block further out than the bounds. With "other != me",
// say, each outer row would need its own copy of all the terms.
func (b *body) groupsDivideTerms(r *rangedQuery, group []*variable, s *scope) bool {
	var harmless []*variable
	for _, c := range r.rest.Clauses {
		for _, arg := range c.Args {
			harmless = including(harmless, s.outerVariables(nil, arg.Match)...)
		}
		if e, own, ok := sides(r.rest, c); ok && e.Op == plan.Equal {
			harmless = including(harmless, s.outerVariables(nil, e.Args[1-own])...)
		}
	}
	bounds := s.outerVariables(nil, r.ends[0].bound, r.ends[len(r.ends)-1].bound)
	for _, v := range group {
		isDeeper := func(bound *variable) bool { return bound.home == nil || bound.home.loops() > v.home.loops() }
		if v.home != nil && slices.ContainsFunc(bounds, isDeeper) {
			harmless = including(harmless, v)
		}
	}
	return b.follows(group, harmless)
}

// A runningFold is a Running operator that is still being planned.
type runningFold struct {
	plan.Node
	terms *subquery
	head  []*variable // of the terms so far: the group and the key
	asked []*variable // what the outer row looks its result up by: the group and the bounds
}

func (b *body) runningFold(r *rangedQuery, s *scope, fold plan.Operator, term *check.Expr) *runningFold {
	f, key := &runningFold{Node: plan.Node{Operator: plan.Running, Fold: fold, Pos: r.rest.Pos}}, r.ends[0].key
	sub := b.subquery(r.rest, s, fold != plan.Least, term, key)
	f.terms, f.Group = sub, len(sub.group)
	f.head, f.asked = append(slices.Clone(sub.group), sub.term(key)), slices.Clone(sub.key)
	for _, end := range r.ends {
		f.Limits = append(f.Limits, plan.Limit{Column: f.Group, Register: len(f.asked), Upper: end.upper, Strict: end.strict})
		f.asked = append(f.asked, b.name(b.term(end.bound, s)))
	}
	f.Bounds = b.seed(f.asked, always)
	return f
}

// runningTotal plans count, sum or avg over a range, and returns the lookup of its result.
func (b *body) runningTotal(r *rangedQuery, e *check.Expr, s *scope, fold plan.Operator) *item {
	f := b.runningFold(r, s, fold, operandOf(e))
	if fold != plan.Count {
		f.head = append(f.head, f.terms.term(e.Args[0]))
	}
	f.From, f.Out = f.terms.body.tally(f.head), b.resultTable(e, f.asked)
	b.addNode(f.Node)
	return b.lookup(f.Out, f.asked)
}

// finishFirst completes a fold that gives some columns of the first row in an order, which must be among them.
func (b *body) finishFirst(f *runningFold, role string, columns []*variable, order []sortKey) {
	head := slices.Concat(f.head, columns)
	f.From, f.Order = f.terms.body.project("terms", head, len(head)), sortKeysAt(len(f.head), order, columns)
	f.Out = b.helper(role, slices.Concat(f.asked, columns), len(f.asked))
	b.addNode(f.Node)
}

// runningFirst plans min, max or first over a range, and returns the lookup of its result.
func (b *body) runningFirst(r *rangedQuery, e *check.Expr, s *scope) *item {
	f := b.runningFold(r, s, plan.Least, e.Args[0])
	columns, order := firstBy(e, f.terms.term(e.Args[0]), f.terms.rows)
	b.finishFirst(f, foldNames[e.Fold], columns, order)
	return b.lookup(f.Out, f.asked)
}

// runningAny tests whether a range has a row.
func (b *body) runningAny(r *rangedQuery, s *scope) *term {
	f := b.runningFold(r, s, plan.Least, nil)
	b.finishFirst(f, "any", nil, nil)
	return b.lookup(f.Out, f.asked).target.term()
}

// firstInRange plans a query such as "day(e), e < d order by e desc limit 1", and defines its variables in s.
// It returns nil for a query of any other form.
func (b *body) firstInRange(q *check.Query, s *scope) *rows {
	if n := q.Limit; n == nil || n.Kind != check.Pure || n.Op != plan.Constant || n.Value.Int() != 1 || q.Offset != nil || q.Index != nil {
		return nil
	}
	var m mentions
	m.query(q)
	whole := *q
	whole.Limit, whole.Reset = nil, nil
	r := b.splitRange(&whole, nil, s)
	if r == nil || len(m.stamps) > 0 {
		return nil
	}
	f := b.runningFold(r, s, plan.Least, nil)
	b.finishFirst(f, "first", f.terms.rows.all(), f.terms.rows.fullOrder())
	for _, source := range q.Vars {
		s.define(source, f.terms.scope.lookup(source))
	}
	b.add(b.match(f.Out, slices.Concat(f.asked, f.terms.rows.all())...))
	return f.terms.rows
}
