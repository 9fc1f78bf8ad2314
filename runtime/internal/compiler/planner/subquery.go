package planner

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A subquery becomes a table whose key, called its group, is the outer variables that it reads. The outer rule looks its
// result up there. Usually it is computed only for the groups that the outer query has, which are held in a table called the seed.

// A subquery is a query that has been lowered to a body of its own.
type subquery struct {
	body  *body
	scope *scope
	rows  *rows
	group []*variable // the columns of its table that tell the groups apart
	key   []*variable // the same in the outer rule
}

// subquery lowers q. The terms are what will be computed from its rows, and may be nil.
func (b *body) subquery(q *check.Query, s *scope, counted bool, terms ...*check.Expr) *subquery {
	sub, outer := &subquery{body: b.aside()}, s
	sub.body.context, sub.body.cycle, sub.body.counted, sub.body.pos = nil, nil, counted, q.Pos
	var kept *keptQuery
	if b.once && b.recurs {
		kept = b.forAllGroups(q, s, terms)
	}
	if kept != nil {
		q, s, sub.body.once, sub.body.whole = kept.Query, kept.scope, false, true
	}
	sub.group, sub.scope = s.outerVariables(q, terms...), s.inner()
	for _, v := range sub.group {
		if kept != nil && kept.given[v] != nil {
			v = b.name(b.term(kept.given[v], outer))
		}
		sub.key = append(sub.key, v)
	}
	if kept == nil && len(sub.group) > 0 && (!b.whole || !bindsOwnGroups(q, terms, s, sub.group)) {
		sub.body.whole = false
		sub.body.add(b.lead(b.seed(sub.group, always), sub.group...))
	}
	sub.rows = sub.body.query(q, sub.scope, sub.group, true)
	return sub
}

// term returns a variable that holds e, and passes over the rows in which that is absent.
func (sub *subquery) term(e *check.Expr) *variable {
	v := sub.body.name(sub.body.term(e, sub.scope))
	sub.body.filter(present(v.term()))
	return v
}

// bindsOwnGroups reports whether q is better computed for all groups at once, with no seed and no index by group.
// That is so when its atoms bind the group, and follow by key from one of them, so that it has no more rows than that one.
func bindsOwnGroups(q *check.Query, terms []*check.Expr, s *scope, group []*variable) bool {
	m := mentionsOf(terms...)
	m.query(q)
	if m.nests || q.Windowed() {
		return false
	}
	var atoms []*check.Clause
	var matched []*variable
	for _, c := range q.Clauses {
		if c.Kind == check.Atom {
			atoms = append(atoms, c)
			for _, arg := range c.Args {
				matched = including(matched, s.lookup(plainVariable(arg)))
			}
		}
	}
	return setOf(matched).hasAll(group) && slices.ContainsFunc(atoms, func(root *check.Clause) bool { return followByKey(root, atoms) })
}

func plainVariable(arg check.Arg) *check.Var {
	if arg.Match != nil && arg.Match.Kind == check.Variable {
		return arg.Match.Var
	}
	return arg.Bind
}

func followByKey(root *check.Clause, atoms []*check.Clause) bool {
	known := map[*check.Var]bool{}
	for waiting, size := slices.Clone(atoms), -1; size != len(waiting); {
		size = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(c *check.Clause) bool {
			unknown := func(arg check.Arg) bool { return plainVariable(arg) == nil || !known[plainVariable(arg)] }
			if c != root && slices.ContainsFunc(c.Args[:c.Relation.Keys], unknown) {
				return false
			}
			for _, arg := range c.Args {
				known[plainVariable(arg)] = true
			}
			return true
		})
		if len(waiting) == 0 {
			return true
		}
	}
	return false
}

// seed returns a table that has at least the values that columns take in those rows of b that meet a condition.
func (b *body) seed(columns []*variable, condition *term) plan.TableID {
	wanted := including(columns, condition.reads...)
	source := b.aside()
	source.items = b.suppliers(wanted, slices.DeleteFunc(slices.Clone(b.items), b.cycle.isReadBy))
	if source.items == nil {
		source.items = []*item{b.feedback(including(columns), condition)}
		condition = source.items[0].columns[0].term()
	}
	source.require(condition)
	table := source.project("groups", columns, len(columns))
	b.oneRow[table] = b.isFixed(columns...)
	return table
}

// suppliers picks the items that bind or restrict the wanted variables. It returns nil when they cannot bind them all.
func (b *body) suppliers(wanted []*variable, items []*item) []*item {
	var outer []*variable
	for _, it := range append(slices.Clone(items), &item{columns: wanted}) {
		for _, v := range it.variables() {
			if b.context.provides(v) {
				outer = including(outer, v, b.context.copy)
			}
		}
	}
	context := &item{kind: plan.Match, keys: 1, columns: outer}
	items, bound := runnable(append([]*item{context}, items...))
	if !bound.hasAll(wanted) {
		return nil
	}
	linked := connected(items, wanted)
	if setOf(outer).hasAll(wanted) && len(wanted) > 0 && !b.once {
		linked = nil // the copies have them all, and joining more would cost more than it could spare
	}
	// A condition on states alone may switch the whole query off, and costs next to nothing.
	switches, _ := runnable(slices.DeleteFunc(slices.Clone(items), (*item).loops))
	chosen, _ := runnable(slices.DeleteFunc(items, func(it *item) bool {
		return it != context && !slices.Contains(linked, it) && !slices.Contains(switches, it)
	}))
	return chosen[1:] // the rule adds its own join with the copies
}

// feedback serves a seed that depends on b's own recursion. The subquery is no part of that fixpoint, so it gets the
// groups one round late, and b waits for each of them. It returns an atom over (condition, columns…).
func (b *body) feedback(columns []*variable, condition *term) *item {
	source := b.fork()
	source.withinCycle = false
	holds := b.variable("", value.Bool, false)
	columns = append([]*variable{holds}, columns...)
	define := &item{kind: plan.Assign, target: holds, terms: []*term{test(plan.Equal, condition, always)}}
	source.items = b.suppliers(columns, append(source.items, define))
	n := plan.Node{Operator: plan.Feedback, Pull: true, From: source.project("asked", columns, len(columns)), Pos: b.pos}
	n.Out = b.helper("answered", columns, len(columns))
	b.addNode(n)
	b.add(define)
	b.add(b.match(n.Out, columns...))
	return b.match(n.Out, columns...)
}

// any tests whether q has a row.
func (b *body) any(q *check.Query, s *scope) *term {
	if isTest(q, s) {
		return b.test(q, s)
	}
	if r := b.splitRange(q, nil, s); r != nil {
		return b.runningAny(r, s)
	}
	sub := b.subquery(q, s, false)
	return b.lookup(sub.body.project("any", sub.group, len(sub.group)), sub.key).target.term()
}

// isTest reports whether q only tests what is known already, and so needs no table.
func isTest(q *check.Query, s *scope) bool {
	return !q.Windowed() && len(q.Vars) == 0 && !slices.ContainsFunc(q.Clauses, func(c *check.Clause) bool {
		if c.Kind != check.Atom {
			return c.Kind != check.Condition && c.Kind != check.Negation
		}
		for i, arg := range c.Args {
			isKey := i < c.Relation.Keys
			if arg.Missing || isKey && arg.Match == nil || !isKey && arg.Match != nil && mayBeAbsent(arg.Match, s) {
				return true
			}
		}
		return false
	})
}

// mayBeAbsent also knows that a func's required parameter may be given absence once the func is inlined.
func mayBeAbsent(e *check.Expr, s *scope) bool {
	return e.Optional || slices.ContainsFunc(mentionsOf(e).variables, func(source *check.Var) bool {
		v := s.lookup(source)
		return v != nil && v.optional
	})
}

func (b *body) test(q *check.Query, s *scope) *term {
	outer, holds := b.guard, always
	for _, c := range q.Clauses {
		b.guard = both(outer, holds)
		switch c.Kind {
		case check.Atom:
			holds = both(holds, b.exists(b.reference(s, c.Relation), b.names(expressionsOf(c), s)))
		case check.Negation:
			holds = both(holds, test(plan.Not, b.any(c.Query, s)))
		default:
			holds = both(holds, isTrue(b.term(c.Exprs[0], s)))
		}
	}
	b.guard = outer
	return holds
}

// isTrue takes absence as false.
func isTrue(t *term) *term {
	if !t.optional {
		return t
	}
	return test(plan.And, t, always)
}
