package check

// Walk calls visit for e and every expression within it, those in subqueries included, parents first.
// It does not enter the body of a func.
func (e *Expr) Walk(visit func(*Expr)) {
	if e == nil {
		return
	}
	visit(e)
	if e.Query != nil {
		e.Query.Walk(visit)
	}
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

// Walk calls visit for every expression in q, as Expr.Walk does.
func (q *Query) Walk(visit func(*Expr)) {
	for _, clause := range q.Clauses {
		clause.Walk(visit)
	}
	for _, key := range q.Order {
		key.Expr.Walk(visit)
	}
	q.Limit.Walk(visit)
	q.Offset.Walk(visit)
	for _, e := range q.Reset {
		e.Walk(visit)
	}
}

// Walk calls visit for every expression in c, as Expr.Walk does.
func (c *Clause) Walk(visit func(*Expr)) {
	for _, e := range c.Exprs {
		e.Walk(visit)
	}
	for _, arg := range c.Args {
		arg.Match.Walk(visit)
	}
	if c.Query != nil {
		c.Query.Walk(visit)
	}
}

// reading gathers the relations that expressions and queries read, through views and funcs too.
type reading struct {
	relations []*Relation
	seen      map[any]bool
	waiting   []func() // a list and not recursion, since chains of views may be long
}

// reads lists all that q, unless it is nil, and exprs read.
func reads(q *Query, exprs ...*Expr) []*Relation {
	r := &reading{seen: map[any]bool{}}
	r.add(q, exprs...)
	for ; len(r.waiting) > 0; r.waiting = r.waiting[1:] {
		r.waiting[0]()
	}
	return r.relations
}

func (r *reading) add(q *Query, exprs ...*Expr) {
	r.waiting = append(r.waiting, func() {
		if q != nil {
			r.atoms(q)
			q.Walk(r.expr)
		}
		for _, e := range exprs {
			e.Walk(r.expr)
		}
	})
}

func (r *reading) expr(e *Expr) {
	r.relation(e.Relation)
	r.atoms(e.Query)
	if e.Func != nil && !r.seen[e.Func] {
		r.seen[e.Func] = true
		r.add(nil, e.Func.Body)
	}
}

func (r *reading) atoms(q *Query) {
	if q == nil {
		return
	}
	for _, clause := range q.Clauses {
		r.relation(clause.Relation)
		r.atoms(clause.Query)
	}
}

func (r *reading) relation(relation *Relation) {
	if relation == nil || r.seen[relation] {
		return
	}
	r.seen[relation], r.relations = true, append(r.relations, relation)
	for _, rule := range relation.Rules {
		r.add(rule.Query, rule.Head...)
	}
}
