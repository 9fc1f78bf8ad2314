package planner

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

var foldNames = map[check.Fold]string{
	check.Count: "count", check.Sum: "sum", check.Min: "min", check.Max: "max", check.Avg: "avg", check.CountDistinct: "count",
	check.Quantile: "quantile", check.Stddev: "stddev", check.Join: "text", check.FirstRow: "first",
}

// totals has the operators of the aggregates that only add rows up, and so can remove a row by subtracting it.
var totals = map[check.Fold]plan.Operator{check.Count: plan.Count, check.Sum: plan.Sum, check.Avg: plan.Average}

func operandOf(e *check.Expr) *check.Expr {
	if len(e.Args) == 0 {
		return nil
	}
	return e.Args[0]
}

func (b *body) aggregate(e *check.Expr, s *scope) *term {
	if e.Fold == check.Any {
		return b.any(e.Query, s)
	}
	found := b.fold(e, s)
	result := b.result(found, found.keys, foldNames[e.Fold])
	if !slices.Contains([]check.Fold{check.Count, check.CountDistinct, check.Sum, check.Join}, e.Fold) {
		return result
	}
	total := choose(found.target.term(), result, constant(value.Value{Type: e.Type}))
	total.optional = e.Type != value.Int
	if e.Fold == check.Join {
		return choose(present(b.term(e.Args[1], s)), total, constant(value.None(value.String)))
	}
	return total
}

// fold plans the table of an aggregate's results, and returns the lookup in it. A group with no rows has no result.
func (b *body) fold(e *check.Expr, s *scope) *item {
	operator, isTotal := totals[e.Fold]
	isFirst := e.Fold == check.Min || e.Fold == check.Max || e.Fold == check.FirstRow
	if isTotal || isFirst {
		if r := b.splitRange(e.Query, operandOf(e), s); r != nil && isTotal {
			return b.runningTotal(r, e, s, operator)
		} else if r != nil {
			return b.runningFirst(r, e, s)
		}
	}
	switch {
	case isTotal:
		return b.total(e, s, operator)
	case isFirst:
		return b.firstOf(e, s)
	case e.Fold == check.Stddev:
		return b.total(e, s, plan.Deviation)
	case e.Fold == check.Quantile:
		return b.quantile(e, s)
	case e.Fold == check.Join:
		return b.concatenation(e, s)
	}
	return b.countDistinct(e, s)
}

// resultTable makes the table for an aggregate that has one value for each key.
func (b *body) resultTable(e *check.Expr, key []*variable) plan.TableID {
	return b.helper(foldNames[e.Fold], append(slices.Clone(key), &variable{typ: e.Type}), len(key))
}

func (b *body) total(e *check.Expr, s *scope, operator plan.Operator) *item {
	sub := b.subquery(e.Query, s, true, operandOf(e))
	head := slices.Clone(sub.group)
	if operator != plan.Count {
		head = append(head, sub.term(e.Args[0]))
	}
	out := sub.body.resultTable(e, sub.group)
	sub.body.fill(operator, out, head)
	return b.lookup(out, sub.key)
}

func (b *body) countDistinct(e *check.Expr, s *scope) *item {
	sub := b.subquery(e.Query, s, false, e.Args[0])
	head := append(slices.Clone(sub.group), sub.term(e.Args[0]))
	out, distinct := sub.body.resultTable(e, sub.group), sub.body.aside()
	distinct.add(b.match(sub.body.project("distinct", head, len(head)), head...))
	distinct.fill(plan.Count, out, sub.group)
	return b.lookup(out, sub.key)
}

// firstBy returns the order in which min, max or first takes the first row, and the columns for it: the term first.
func firstBy(e *check.Expr, term *variable, r *rows) (columns []*variable, order []sortKey) {
	if e.Fold == check.FirstRow {
		order = r.fullOrder()
	}
	order, columns = append(order, sortKey{term, e.Fold == check.Max}), []*variable{term}
	for _, key := range order {
		columns = including(columns, key.variable)
	}
	return columns, order
}

// sortKeysAt is sortKeys for columns that start some way into their table.
func sortKeysAt(start int, order []sortKey, columns []*variable) []plan.SortKey {
	keys := sortKeys(order, columns)
	for i := range keys {
		keys[i].Column += start
	}
	return keys
}

// firstOf plans min, max or first as a window of one row.
func (b *body) firstOf(e *check.Expr, s *scope) *item {
	sub := b.subquery(e.Query, s, false, e.Args[0])
	columns, order := firstBy(e, sub.term(e.Args[0]), sub.rows)
	head, group := slices.Concat(sub.group, columns), len(sub.group)
	out := sub.body.helper(foldNames[e.Fold], head, group)
	if sub.body.once && e.Fold != check.FirstRow {
		sub.body.fill(map[check.Fold]plan.Operator{check.Min: plan.Least, check.Max: plan.Greatest}[e.Fold], out, head)
		return b.lookup(out, sub.key)
	}
	n := plan.Node{
		Operator: plan.Window, Out: out, Group: group, Bounds: plan.None,
		OnlyFirst: true, Order: sortKeysAt(group, order, columns), Pos: e.Pos,
	}
	n.From = sub.body.feed(n, "values", head, len(head))
	b.addNode(n)
	return b.lookup(out, sub.key)
}

// tally makes a table of the distinct values of these columns among b's rows, each with the number of rows that have it.
func (b *body) tally(columns []*variable) plan.TableID {
	table := b.helper("terms", append(slices.Clone(columns), &variable{typ: value.Int}), len(columns))
	b.fill(plan.Count, table, columns)
	return table
}

func (b *body) quantile(e *check.Expr, s *scope) *item {
	sub := b.subquery(e.Query, s, true, e.Args[0])
	n := plan.Node{Operator: plan.Quantile, Group: len(sub.group), Pos: e.Pos}
	n.From = sub.body.tally(append(slices.Clone(sub.group), sub.term(e.Args[0])))
	asked := append(slices.Clone(sub.key), b.name(b.term(e.Args[1], s)))
	n.Bounds, n.Out = b.seed(asked, always), b.resultTable(e, asked)
	b.addNode(n)
	return b.lookup(n.Out, asked)
}

func (b *body) concatenation(e *check.Expr, s *scope) *item {
	sub := b.subquery(e.Query, s, false, e.Args...)
	order := sub.rows.fullOrder()
	var sortedBy []*variable
	for _, key := range order {
		sortedBy = including(sortedBy, key.variable)
	}
	head := slices.Concat(sub.group, sortedBy, []*variable{sub.term(e.Args[0]), sub.term(e.Args[1])})
	n := plan.Node{Operator: plan.Concatenation, Group: len(sub.group), Order: sortKeysAt(len(sub.group), order, sortedBy), Pos: e.Pos}
	n.From, n.Out = sub.body.project("pieces", head, len(head)), sub.body.resultTable(e, sub.group)
	b.addNode(n)
	return b.lookup(n.Out, sub.key)
}
