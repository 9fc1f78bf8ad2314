package check

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A queryUse says what a query's place allows and needs.
type queryUse struct {
	ordered bool // its order shows, even with no window
	resets  bool
	counts  bool // it matters how many rows match, so each _ among keys becomes a variable
}

// A builder adds clauses to a query, whose scope is the context's.
type builder struct {
	*context
	queryUse
	out     *Query
	unnamed []*Var
	loops   bool // a clause so far can have several rows
}

func hasWindow(q *syntax.Query) bool { return q.Limit != nil || q.Offset != nil || q.Index.Text != "" }

// query checks q, and binds its variables in the scope that is open.
func (x *context) query(q *syntax.Query, use queryUse) *Query {
	b := &builder{context: x, queryUse: use, out: &Query{Pos: x.pos(q.Span)}}
	x.scope.broken = q.Broken
	for _, clause := range q.Clauses {
		checked := b.clause(clause)
		checked.Source, checked.Pos = x.source(clause.Span), x.pos(clause.Span)
		b.out.Clauses = append(b.out.Clauses, checked)
	}
	b.out.Vars = append(b.out.Vars, b.unnamed...)
	b.tail(q)
	return b.out
}

// subquery checks the query of not or an aggregate, and then runs within in its scope.
func (x *context) subquery(q *syntax.Query, noun string, use queryUse, within func()) *Query {
	s := x.open()
	x.subqueries++
	out := x.query(q, use)
	within()
	x.subqueries--
	x.refuseSingles(s, noun)
	x.close()
	x.scope.retire(s)
	return out
}

func (b *builder) tail(q *syntax.Query) {
	for _, key := range q.Order {
		b.sortKey(key)
	}
	if len(q.Order) > 0 && !b.ordered && !hasWindow(q) && !q.Broken {
		b.errorf(q.Order[0].Expr.Span, "these rows have no order, so order by needs limit, offset or index").
			Hintf("to show rows in order, put order by in the @query that reads them")
	}
	if b.ordered || hasWindow(q) {
		b.types.orderByMembers(b.out)
	}
	b.out.Limit, b.out.Offset = b.bound(q.Limit, "limit"), b.bound(q.Offset, "offset")
	if q.Index.Text != "" && b.refuseBound(q.Index) {
		b.out.Index = b.bind(q.Index, value.Int).Var
	}
	for _, e := range q.Reset {
		b.out.Reset = append(b.out.Reset, settled(b.expr(e)))
	}
	if len(q.Reset) > 0 && !b.resets {
		b.errorf(q.Reset[0].Span, "only a @query can end with reset on").Hintf("it rebuilds a copy of markup, and there is none here")
	}
}

func (b *builder) sortKey(key syntax.SortKey) {
	e := b.types.rank(settled(b.expr(key.Expr)))
	if key.If == nil {
		b.out.Order = append(b.out.Order, SortKey{e, key.Desc})
		return
	}
	reversed := b.typed(key.If, value.Bool, "the condition after desc if")
	b.out.Order = append(b.out.Order, SortKey{choose(reversed, absent(e.Type), e), false}, SortKey{choose(reversed, e, absent(e.Type)), true})
}

// bound checks a limit or an offset, which cannot see the query's own variables.
func (b *builder) bound(e *syntax.Expr, keyword string) *Expr {
	if e == nil {
		return nil
	}
	return b.outsideQuery(e, value.Int, keyword)
}

// outsideQuery checks an expression that cannot see the variables of the query whose scope is open.
func (x *context) outsideQuery(e *syntax.Expr, t value.Type, what string) *Expr {
	own := x.scope
	x.close()
	x.open().hide(own, what+" can read only the variables from outside its query")
	checked := x.typed(e, t, what)
	x.scope = own
	return checked
}

// refuseBound reports whether name is still free.
func (x *context) refuseBound(name syntax.Name) bool {
	earlier := x.scope.find(name.Text)
	if earlier != nil {
		earlier.uses++
		x.errorf(name.Span, "%s is already bound, on line %d", name.Text, earlier.Pos.Line).Hintf("to compare, write ==; for a new value, choose another name")
	}
	return earlier == nil
}

func (b *builder) introduce(name syntax.Name, t value.Type, identity bool) *binding {
	v := b.bind(name, t)
	v.Identity, b.out.Vars = identity, append(b.out.Vars, v.Var)
	return v
}

func (b *builder) clause(c *syntax.Clause) *Clause {
	switch c.Kind {
	case syntax.AssignClause:
		return b.assignment(c.Target.Name, c.Expr)
	case syntax.InClause:
		return b.generator(c)
	case syntax.NotClause:
		return &Clause{Kind: Negation, Query: b.subquery(c.Query, "not", queryUse{counts: hasWindow(c.Query)}, func() {})}
	case syntax.MatchClause:
		return b.match(c)
	}
	return condition(b.typed(c.Expr, value.Bool, "a clause that is an expression"))
}

func condition(e *Expr) *Clause { return &Clause{Kind: Condition, Exprs: []*Expr{e}} }

func (b *builder) assignment(name syntax.Name, source *syntax.Expr) *Clause {
	earlier := b.scope.retired[name.Text]
	e := b.expr(source)
	if earlier == nil {
		delete(b.scope.retired, name.Text) // in m = max(m) { … }, the outer m stands to the left
	}
	if !b.refuseBound(name) {
		return condition(absent(value.Bool))
	}
	if source.Kind == syntax.None {
		b.warnf(source.Span, "a variable is never absent, so this clause never holds").Hintf("to test for absence, write == none")
	}
	v := b.introduce(name, e.Type, false)
	if e.Optional && e.Type != unknown {
		v.drops = "its clause drops the rows for which it would be"
		v.remedy = "give it a value for those where it is bound, as in " + name.Text + " = " + b.source(source.Span) + " ?? …, or test that expression itself"
	}
	return &Clause{Kind: Assign, Var: v.Var, Exprs: []*Expr{settled(e)}}
}

func (b *builder) match(c *syntax.Clause) *Clause {
	p := c.Pattern
	if isEnum.has(b.find(p.Name)) && len(p.Args) == 1 && b.isNew(p.Args[0]) {
		b.errorf(c.Span, "%s is an enum, and no relation", p.Name).Hintf("for each of its values, write %s in %s", p.Args[0].Name, p.Name)
		b.unplaced(p.Args[0])
		return condition(absent(value.Bool))
	}
	if found := b.find(p.Name); b.isBuiltinCall(p.Name) || isCallable.has(found) && !isRelation.has(found) {
		return b.matchCall(c)
	}
	of := b.need(p.Name, isCallable)
	if of == nil {
		for _, arg := range slices.Concat(p.Args, valuesOf(p)) {
			b.unplaced(arg)
		}
		return condition(absent(value.Bool))
	}
	return b.atom(of, p)
}

// matchCall checks a function that is written like a relation: "contains(a, b)", or "clock(1000) => t".
func (b *builder) matchCall(c *syntax.Clause) *Clause {
	result := c.Pattern.Value
	switch {
	case result == nil:
		return condition(b.typed(c.Expr, value.Bool, "a clause that is a call"))
	case b.isNew(result):
		return b.assignment(result.Name, c.Expr)
	case result.Kind == syntax.Wildcard:
		return condition(test(plan.Present, settled(b.expr(c.Expr))))
	}
	return condition(b.expr(&syntax.Expr{Kind: syntax.Binary, Span: c.Span, Text: "==", Args: []*syntax.Expr{c.Expr, result}}))
}

// unplaced handles an argument whose column is unknown after an error. It binds or reads it, so that no second error follows.
func (b *builder) unplaced(e *syntax.Expr) {
	if b.isNew(e) || e.Kind == syntax.Maybe {
		b.introduce(e.Name, unknown, true).uses++
	} else {
		b.skip(e)
	}
}

func (b *builder) atom(of *entity, p *syntax.Pattern) *Clause {
	r := of.relation
	clause := &Clause{Kind: Atom, Relation: r, Args: make([]Arg, len(r.Columns))}
	cells, _ := b.cells(of, p, true)
	anyKey := slices.ContainsFunc(cells, func(c cell) bool { return c.column < r.Keys && c.source.Kind == syntax.Wildcard })
	before, joins := len(b.scope.bindings), false
	for _, c := range cells {
		if c.column < 0 {
			b.unplaced(c.source)
			continue
		}
		isKey := c.column < r.Keys
		var arg Arg
		if column := r.Columns[c.column]; c.source.Kind == syntax.Maybe {
			arg = b.maybe(c.source, of, c.column, isKey || anyKey)
		} else {
			arg = b.argument(c.source, column, nameColumn(of, column), isKey, isKey || anyKey)
			b.noteDrop(arg, c.source, column)
		}
		clause.Args[c.column], joins = arg, joins || arg.Match != nil && !arg.Match.isConstant()
	}
	if len(clause.Args) > 0 {
		b.readRequestBuiltin(r, p.Name, p.Args, &clause.Args[0].Match)
	}
	if p.Value == nil && r.hasUnnamedValue() && r.Columns[r.Keys].Type == value.Bool && !b.anyValue[r] {
		clause.Args[r.Keys].Match = constant(value.OfBool(true))
	}
	for _, v := range b.scope.bindings[before:] {
		v.unjoined = b.loops && !joins
	}
	b.loops = b.loops || slices.ContainsFunc(clause.Args[:r.Keys], func(arg Arg) bool { return arg.Match == nil })
	return clause
}

func (b *builder) argument(e *syntax.Expr, column plan.Column, what string, isKey, identity bool) Arg {
	switch {
	case e.Kind == syntax.Wildcard && isKey && b.counts:
		v := &Var{Name: "_", Type: column.Type, Identity: true, Pos: b.pos(e.Span)}
		b.unnamed = append(b.unnamed, v)
		return Arg{Bind: v}
	case e.Kind == syntax.Wildcard:
		return Arg{}
	case b.isNew(e):
		v := b.introduce(e.Name, column.Type, identity)
		if b.warnOfBareMember(e.Name, column.Type) {
			v.uses++
		}
		return Arg{Bind: v.Var}
	case e.Kind == syntax.None && column.Optional:
		return Arg{Missing: true}
	case e.Kind == syntax.None:
		b.warnf(e.Span, "%s is never absent, so this clause never holds", what).Hintf("to test that there is no such row, write not before the clause, and _ here")
	}
	return Arg{Match: b.typed(e, column.Type, what)}
}

// generatorSource checks what follows in. It gives the type of each value and a name for them, or false after an error.
func (b *builder) generatorSource(clause *Clause, c *syntax.Clause) (t value.Type, name string, ok bool) {
	e := c.Expr
	if enum, found := b.enumNamed(e); found {
		if enum == nil {
			return unknown, "", false
		}
		b.eachMember(clause, enum.enum)
		return enum.enum, enum.name, true
	}
	if t, name = value.Int, e.Name.String(); name == "split" {
		clause.Kind, t = Split, value.String
	}
	if e.Kind != syntax.Call || name != "range" && name != "split" || len(e.Args) != 2 {
		b.errorf(e.Span, "in takes range(from, to), split(text, separator) or an enum").Hint = b.generatorHint(c)
		return unknown, "", false
	}
	for _, arg := range e.Args {
		clause.Exprs = append(clause.Exprs, b.typed(arg, t, "each argument of "+name))
	}
	return t, name, true
}

func (b *builder) generator(c *syntax.Clause) *Clause {
	clause := &Clause{Kind: Range, Args: make([]Arg, 2)}
	t, name, ok := b.generatorSource(clause, c)
	if !ok {
		b.unplaced(c.Target)
		if c.At != nil {
			b.unplaced(c.At)
		}
		return condition(absent(value.Bool))
	}
	clause.Args[0] = b.argument(c.Target, plan.Column{Type: t}, "each value of "+name, true, true)
	if c.At != nil {
		clause.Args[1] = b.argument(c.At, plan.Column{Type: value.Int}, "the position", true, true)
		if v := b.scope.names[c.At.Name.Text]; v != nil && v.Var == clause.Args[1].Bind && clause.Kind == Split {
			v.uses++ // it keeps repeats, even if nothing reads it
		}
	}
	b.loops = true
	return clause
}
