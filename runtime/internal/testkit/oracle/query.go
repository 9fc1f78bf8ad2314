package oracle

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// solve returns a scope for each row of q, in q's order.
func (w *World) solve(q *check.Query, outer *scope) []*scope {
	rows := []*scope{outer}
	for _, clause := range q.Clauses {
		var next []*scope
		for _, s := range rows {
			next = append(next, w.extend(clause, s)...)
		}
		rows = next
	}
	rows = w.sorted(q, rows)

	offset := min(w.bound(q.Offset, outer, 0), len(rows))
	rows = rows[offset:]
	rows = rows[:min(w.bound(q.Limit, outer, len(rows)), len(rows))]
	if q.Index != nil {
		for i, s := range rows {
			rows[i] = s.with(q.Index, value.OfInt(int64(offset+i)))
		}
	}
	return rows
}

// bound evaluates a limit or an offset.
func (w *World) bound(e *check.Expr, s *scope, otherwise int) int {
	if e == nil {
		return otherwise
	}
	n := w.eval(e, s)
	if n.IsAbsent() {
		return otherwise
	}
	return int(max(n.Int(), 0))
}

// extend returns the distinct ways in which one clause holds under s.
func (w *World) extend(c *check.Clause, s *scope) []*scope {
	args := w.evalAll(c.Exprs, s)
	var holds bool
	switch c.Kind {
	case check.Atom:
		return w.match(c.Args, w.rows(c.Relation, s), s)
	case check.Range, check.Split:
		return w.match(c.Args, w.generate(c.Kind, args), s)
	case check.Assign:
		holds, s = !args[0].IsAbsent(), s.with(c.Var, args[0])
	case check.Condition:
		holds = args[0].Bool()
	case check.Negation:
		holds = len(w.solve(c.Query, s)) == 0
	}
	if !holds {
		return nil
	}
	return []*scope{s}
}

// generate gives range and split as relations of (element, position).
func (w *World) generate(kind check.ClauseKind, args Row) (rows []Row) {
	add := func(element value.Value) {
		w.spend()
		rows = append(rows, Row{element, value.OfInt(int64(len(rows)))})
	}
	switch {
	case anyAbsent(args):
	case kind == check.Range:
		for i := args[0].Int(); i < args[1].Int(); i++ {
			add(value.OfInt(i))
		}
	default:
		for part := range strings.SplitSeq(args[0].Text, args[1].Text) {
			add(value.OfString(part))
		}
	}
	return rows
}

func (w *World) match(args []check.Arg, rows []Row, outer *scope) (matches []*scope) {
	var found []Row
	for _, row := range rows {
		w.spend()
		s, bound, whole := outer, Row{}, true
		for i, arg := range args {
			if arg.Bind != nil {
				s, bound = s.with(arg.Bind, row[i]), append(bound, row[i])
				whole = whole && (arg.Bind.Optional || !row[i].IsAbsent())
			}
		}
		isRepeat := func(earlier Row) bool { return slices.Equal(earlier, bound) }
		if whole && w.fits(args, row, s) && !slices.ContainsFunc(found, isRepeat) {
			found, matches = append(found, bound), append(matches, s)
		}
	}
	return matches
}

func (w *World) fits(args []check.Arg, row Row, s *scope) bool {
	for i, arg := range args {
		if arg.Missing && !row[i].IsAbsent() || arg.Match != nil && (row[i].IsAbsent() || w.eval(arg.Match, s) != row[i]) {
			return false
		}
	}
	return true
}

// identity picks the variables that tell a query's rows apart.
func identity(q *check.Query) []*check.Var {
	return slices.DeleteFunc(slices.Clone(q.Vars), func(v *check.Var) bool { return !v.Identity })
}

// sorted orders rows by their sort keys, then by identity, then by all their variables.
func (w *World) sorted(q *check.Query, rows []*scope) []*scope {
	ties := append(identity(q), q.Vars...)
	keys := map[*scope]Row{}
	for _, s := range rows {
		for _, key := range q.Order {
			keys[s] = append(keys[s], w.eval(key.Expr, s))
		}
		keys[s] = append(keys[s], s.row(ties)...)
	}
	slices.SortFunc(rows, func(a, b *scope) int {
		for i, x := range keys[a] {
			y := keys[b][i]
			if i < len(q.Order) && q.Order[i].Desc && !x.IsAbsent() && !y.IsAbsent() {
				x, y = y, x
			}
			if order := value.Compare(x, y); order != 0 {
				return order
			}
		}
		return 0
	})
	return rows
}
