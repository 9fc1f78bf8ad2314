package planner

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// A scope says what the names of the source stand for at one place where it is lowered.
// A component or a func is lowered anew, in a new scope, for each use.
type scope struct {
	outer     *scope
	variables map[*check.Var]*variable
	relations map[*check.Relation]*reference // a component's states and parameters
	events    map[*check.Event]*check.Event  // a component's parameters; nil for one that is left out
	children  *closure
	stamps    map[*check.Expr]*variable
	field     func(*check.Expr) *variable // in a template's handler
}

// A reference is what a relation's name stands for: a whole table or, if narrow is set, one cell of it that was passed as a state.
type reference struct {
	relation *check.Relation // nil for a component's state
	owner    *block          // for a component's state: the outermost block that has it
	table    plan.TableID
	narrow   bool
	keys     []*variable
	column   int
	// clearable says that emptying a field that is bound to this state makes it absent.
	clearable bool
}

func (r *reference) isLocal() bool { return r.relation == nil }

// mayLack reports whether a column of the table can hold absence.
func (r *reference) mayLack(column int) bool {
	if r.isLocal() {
		return column > 0
	}
	return r.relation.Columns[column].Optional
}

// A closure is the markup that a component was given, with the scope in which it was written.
type closure struct {
	use   *check.Use
	scope *scope
}

func (s *scope) inner() *scope {
	inner := *s
	inner.outer, inner.variables = s, nil
	return &inner
}

func (s *scope) define(source *check.Var, v *variable) *variable {
	if s.variables == nil {
		s.variables = map[*check.Var]*variable{}
	}
	s.variables[source] = v
	return v
}

// lookup returns nil for a variable that is not bound here.
func (s *scope) lookup(source *check.Var) *variable {
	for ; s != nil; s = s.outer {
		if v := s.variables[source]; v != nil {
			return v
		}
	}
	return nil
}

func (s *scope) event(e *check.Event) *check.Event {
	if e != nil && e.Parameter {
		return s.events[e]
	}
	return e
}

func (p *planner) declareVariable(s *scope, source *check.Var) *variable {
	return s.define(source, p.variable(source.Name, source.Type, source.Optional))
}

func (p *planner) reference(s *scope, r *check.Relation) *reference {
	if r.Kind == check.Local || r.Kind == check.Parameter {
		return s.relations[r]
	}
	return &reference{relation: r, table: p.tableOf(r)}
}

// outerVariables lists the variables of s that q and some terms read. Any of those may be nil.
func (s *scope) outerVariables(q *check.Query, terms ...*check.Expr) (outer []*variable) {
	var m mentions
	m.query(q)
	m.expr(terms...)
	for _, source := range m.variables {
		outer = including(outer, s.lookup(source))
	}
	for _, r := range m.relations {
		if ref := s.relations[r]; ref != nil {
			outer = including(outer, ref.keys...)
		}
	}
	for _, field := range m.fields {
		outer = including(outer, s.field(field))
	}
	return outer
}

// mentions lists what a piece of the source refers to, in order of appearance.
type mentions struct {
	variables []*check.Var
	relations []*check.Relation
	events    []*check.Event
	fields    []*check.Expr
	stamps    []*check.Expr
	children  bool
	// nests says that it needs tables of its own: it has a subquery, an extern call or a clock, perhaps within a func.
	nests bool
	// outside says that it reads the time or calls an extern func.
	outside bool

	seen map[any]bool
}

func (m *mentions) isNew(key any) bool {
	if m.seen == nil {
		m.seen = map[any]bool{}
	}
	isNew := !m.seen[key]
	m.seen[key] = true
	return isNew
}

func mentionsOf(exprs ...*check.Expr) *mentions {
	m := new(mentions)
	m.expr(exprs...)
	return m
}

func (m *mentions) expr(exprs ...*check.Expr) {
	for _, e := range exprs {
		if e == nil || !m.isNew(e) {
			continue
		}
		m.relation(e.Relation)
		m.outside = m.outside || e.Kind == check.ExternCall || e.Kind == check.Clock || e.Kind == check.Pure && e.Op == plan.Now
		switch e.Kind {
		case check.Variable:
			if m.isNew(e.Var) {
				m.variables = append(m.variables, e.Var)
			}
		case check.Aggregate, check.ExternCall, check.Clock:
			m.nests = true
			m.query(e.Query)
		case check.FuncCall:
			m.expr(e.Func.Body)
		case check.Fresh, check.Random:
			m.stamps = append(m.stamps, e)
		case check.EventField:
			m.fields = append(m.fields, e)
		}
		m.expr(e.Args...)
	}
}

func (m *mentions) relation(r *check.Relation) {
	if r != nil && m.isNew(r) {
		m.relations = append(m.relations, r)
	}
}

func (m *mentions) event(e *check.Event) {
	if e != nil && m.isNew(e) {
		m.events = append(m.events, e)
	}
}

func (m *mentions) query(q *check.Query) {
	if q == nil {
		return
	}
	for _, c := range q.Clauses {
		m.relation(c.Relation)
		m.expr(expressionsOf(c)...)
		m.query(c.Query)
		m.nests = m.nests || c.Query != nil
	}
	m.expr(sortExpressions(q)...)
	m.expr(q.Limit, q.Offset)
	m.expr(q.Reset...)
}

func expressionsOf(c *check.Clause) []*check.Expr {
	exprs := slices.Clone(c.Exprs)
	for _, arg := range c.Args {
		exprs = append(exprs, arg.Match)
	}
	return exprs
}

func sortExpressions(q *check.Query) (exprs []*check.Expr) {
	for _, key := range q.Order {
		exprs = append(exprs, key.Expr)
	}
	return exprs
}

func (m *mentions) markup(nodes []check.Node) {
	for _, node := range nodes {
		switch n := node.(type) {
		case *check.Element:
			m.expr(n.TagExpr)
			m.markup(n.Attributes)
			m.markup(n.Children)
		case *check.Hole:
			m.expr(n.Expr)
		case *check.Attribute:
			m.expr(n.Exprs...)
		case *check.Listener:
			m.handler(n.Handler)
		case *check.Block:
			m.query(n.Query)
			m.markup(n.Body)
			m.markup(n.Else)
		case *check.Use:
			m.use(n)
		case *check.Children:
			m.children = true
			for _, handed := range n.Values {
				m.expr(handed.Expr)
			}
		}
	}
}

func (m *mentions) handler(h *check.Handler) {
	m.query(h.Query)
	for _, s := range h.Statements {
		m.relation(s.Relation)
		m.event(s.Event)
		m.request(s.Request)
		m.expr(s.Args...)
	}
}

func (m *mentions) use(u *check.Use) {
	for _, arg := range u.Args {
		m.expr(arg.Value)
		m.relation(arg.Relation)
		m.event(arg.Event)
		if arg.Place != nil {
			m.expr(arg.Place.Read())
		}
	}
	m.markup(u.Children)
}
