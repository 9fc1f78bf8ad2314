package random

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A query is a list of clauses in the making. Its scope grows as they bind variables.
type query struct {
	*writer
	scope   scope
	outer   scope
	clauses []string
	tail    string
	matched []field // the variables that atoms bound
	index   string
	limited bool
}

func (w *writer) query(outer scope, clauses int) *query {
	q := &query{writer: w, scope: outer, outer: outer}
	for i := range clauses {
		if i == 0 && w.chance(85) {
			q.add(q.atom(q.anyRelation()))
		} else {
			q.add(q.clause())
		}
	}
	return q
}

func (q *query) add(clause string) { q.clauses = append(q.clauses, clause) }

func (q *query) text() string { return list(q.clauses) + q.tail }

// own lists the variables that q binds.
func (q *query) own() []field { return q.scope.variables[len(q.outer.variables):] }

func (q *query) bind(t value.Type) field {
	v := field{name: q.name("v"), kind: t}
	q.scope = q.scope.with(v)
	return v
}

// anyRelation favours those with keys, which have the most rows.
func (q *query) anyRelation() *relation {
	r := pick(q.dice, q.scope.relations...)
	if len(r.keys) == 0 {
		return pick(q.dice, q.scope.relations...)
	}
	return r
}

func (q *query) clause() string {
	return q.oneOf(
		option{9, func() string { return q.atom(q.anyRelation()) }},
		option{4, func() string { return q.condition(q.scope) }},
		option{4, func() string { return q.assignment(q.anyType()) }},
		option{3, q.negation},
		option{3, q.rangeJoin},
		option{1, func() string { return q.generator(enumType, "E") }},
		option{1, func() string {
			return q.generator(value.Int, call("range", q.small(q.scope.atDepth(0)), q.small(q.scope)+" + 2"))
		}},
		option{1, func() string {
			return q.generator(value.String, call("split", q.expr(q.scope, value.String), pick(q.dice, `" "`, `" "`, `""`)))
		}},
	)
}

func (q *query) assignment(t value.Type) string {
	e := q.expr(q.scope, t)
	return q.bind(t).name + " = " + e
}

func (q *query) negation() string {
	if q.scope.depth <= 0 {
		return ""
	}
	inner := q.query(q.scope.deeper(), q.between(1, 2))
	if len(inner.clauses) == 1 && len(inner.matched) > 0 && q.chance(70) {
		if text := inner.closed(""); len(inner.clauses) == 1 {
			return "not " + text
		}
		return "not { " + inner.text() + " }"
	}
	inner.mayRange(40)
	inner.mayWindow(8)
	return "not { " + inner.closed("") + " }"
}

func (q *query) generator(t value.Type, source string) string {
	element := q.variable(q.scope, t)
	if element == "" || q.chance(75) {
		element = q.bind(t).name
	}
	if q.chance(30) {
		return element + " in " + source + " at " + q.bind(value.Int).name
	}
	return element + " in " + source
}

func (q *query) atom(r *relation) string {
	before := q.scope
	argument := func(joins int) func(field) string {
		return func(column field) string { return q.argument(before, column, joins) }
	}
	keys := each(r.keys, argument(12/max(1, len(r.keys))))
	switch {
	case len(r.values) == 0 || q.chance(15):
		return r.spell(keys, nil)
	case r.named && r.values[0].name != "" && q.chance(50):
		column := pick(q.dice, r.values...)
		return call(r.name, append(keys, column.name+": "+argument(3)(column))...)
	}
	return r.spell(keys, each(r.values, argument(2)))
}

func (q *query) argument(before scope, column field, joins int) string {
	return q.oneOf(
		option{10, func() string {
			q.matched = append(q.matched, q.bind(column.kind))
			return q.matched[len(q.matched)-1].name
		}},
		option{4, func() string {
			if !column.optional {
				return ""
			}
			return q.bind(column.kind).name + "?"
		}},
		option{joins, func() string { return q.variable(before, column.kind) }},
		option{1, func() string { return q.variable(q.scope, column.kind) }},
		option{2, func() string { return "_" }},
		option{2, func() string {
			if column.optional && q.chance(50) {
				return "none"
			}
			if len(before.variables) == 0 && q.chance(60) {
				return ""
			}
			return q.expr(before.atDepth(min(before.depth, 1)), column.kind)
		}},
	)
}

func (q *query) order() {
	keys := make([]string, q.between(1, 2))
	for i := range keys {
		t := q.anyType()
		if own := q.own(); len(own) > 0 {
			t = pick(q.dice, own...).kind
		}
		keys[i] = q.expr(q.scope.atDepth(min(q.scope.depth, 1)), t) + pick(q.dice, "", " desc")
		if strings.HasSuffix(keys[i], " desc") && q.chance(30) {
			keys[i] += " if " + q.condition(q.outer.atDepth(0))
		}
	}
	q.tail = " order by " + list(keys)
}

// mayWindow ends the query, by chance, with at least one of limit, offset and index.
func (q *query) mayWindow(percent int) {
	if q.tail != "" || !q.chance(percent) {
		return
	}
	if q.chance(80) {
		q.order()
	}
	outer := q.outer.atDepth(min(q.outer.depth, 1))
	parts := pick(q.dice, "l", "l", "lo", "lo", "o", "i", "li", "loi")
	if q.limited = strings.Contains(parts, "l"); q.limited {
		q.tail += " limit " + q.small(outer) + pick(q.dice, "", " + 1")
	}
	if strings.Contains(parts, "o") {
		q.tail += " offset " + q.small(outer) + pick(q.dice, "", " - 1")
	}
	if strings.Contains(parts, "i") {
		q.index = q.name("v")
	}
}

// open finishes a query whose variables go on to be used, and gives the scope that has them.
func (q *query) open() scope {
	if q.index != "" {
		q.tail += " index " + q.index
		return q.scope.with(field{name: q.index, kind: value.Int})
	}
	return q.scope
}

var variableName = regexp.MustCompile(`\bv\d+\b`)

// closed finishes a subquery, in which it is an error to use a variable only once. term is an aggregate's.
func (q *query) closed(term string) string {
	if q.index != "" && !q.limited {
		q.tail += " limit 2"
	}
	uses := map[string]int{}
	for _, name := range variableName.FindAllString(q.text()+" "+term, -1) {
		uses[name]++
	}
	for _, v := range q.own() {
		switch {
		case uses[v.name] != 1:
		case slices.Contains(q.matched, v) && q.chance(85):
			q.blank(v.name)
		default:
			q.add(v.name + " != " + q.leaf(q.outer, v.kind))
		}
	}
	return q.text()
}

func (q *query) blank(name string) {
	for i, clause := range q.clauses {
		q.clauses[i] = variableName.ReplaceAllStringFunc(clause, func(found string) string {
			if found == name {
				return "_"
			}
			return found
		})
	}
}
