package check

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

// warnOfRank points out an index that seems meant to start again in each group, as a subquery's would. head is the
// keys of the view whose query this is, if it is one's.
func (x *context) warnOfRank(source *syntax.Query, q *Query, head []*Expr) {
	if q.Index == nil || q.Index.Name[0] == '_' {
		return
	}
	var group *Var
	if keys := source.Order; len(keys) > 1 && keys[0].Expr.Kind == syntax.Ident && keys[1].Desc && keys[1].If == nil && !keys[0].Desc {
		if first := x.scope.names[keys[0].Expr.Name.Text]; first != nil && isShared(first.Var, q, true) {
			group = first.Var // as in: order by team, points desc
		}
	}
	keyedByIndex := slices.ContainsFunc(head, func(key *Expr) bool { return key.Var == q.Index })
	for _, key := range head {
		if group == nil && key.Kind == Variable && isShared(key.Var, q, keyedByIndex) {
			group = key.Var // as in: view top(team, i) => player
		}
	}
	if group != nil {
		x.warnf(source.Index.Span, "%s counts through all the rows, and does not start again for each %s", q.Index.Name, group.Name).
			Hintf("for a rank within each %s, use count { … } over its rows that come first, or put one @query within another; "+
				"if one count is meant, name it _%s", group.Name, q.Index.Name)
	}
}

// isShared reports whether many rows of q are likely to have the same v: it stands in a value column of a clause that
// loops, or, if asPrefix is set, in the first of several keys.
func isShared(v *Var, q *Query, asPrefix bool) bool {
	binds := func(arg Arg) bool { return arg.Bind != nil && arg.Bind != v }
	holds := func(arg Arg) bool { return arg.Bind == v || arg.Match != nil && arg.Match.Var == v }
	return slices.ContainsFunc(q.Clauses, func(c *Clause) bool {
		if c.Kind != Atom {
			return false
		}
		keys, values := c.Args[:c.Relation.Keys], c.Args[c.Relation.Keys:]
		return slices.ContainsFunc(keys, binds) && (slices.ContainsFunc(values, holds) || asPrefix && holds(keys[0]))
	})
}
