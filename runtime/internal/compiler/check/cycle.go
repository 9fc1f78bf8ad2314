package check

// Views and funcs are checked after all that they read, since their types are inferred. Tarjan's algorithm finds that
// order and the cycles, from the names in their source.

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

// longChain is how many views and funcs may each be built on the next before a warning is given. The engine recurses
// along such a chain, and a browser's stack is small.
const longChain = 1000

type cycles struct {
	stack   []*entity
	visited int
}

type graphPlace struct {
	number, low int
	chain       int // the length of the longest chain that starts here; each member of a cycle counts
	edges       []edge
}

// An edge is a use of one view or func in another.
type edge struct {
	to     *entity
	file   *diag.File
	at     diag.Span
	within string // what makes it unfit for a cycle; empty for a positive clause
}

func (e *entity) isDerived() bool {
	return e.decl != nil && (e.decl.Kind == syntax.ViewDecl || e.decl.Kind == syntax.FuncDecl)
}

func (c *checker) visit(e *entity) {
	c.visited++
	e.place.number, e.place.low, c.stack = c.visited, c.visited, append(c.stack, e)
	bottom := len(c.stack) - 1
	for _, rule := range e.rules {
		edges{c.enter(rule), e}.decl(rule.decl)
	}
	for _, next := range e.place.edges {
		if !next.to.reached && next.to.place.number == 0 {
			c.visit(next.to)
		}
		if !next.to.reached {
			e.place.low = min(e.place.low, next.to.place.low)
		}
	}
	if e.place.low == e.place.number {
		group := slices.Clone(c.stack[bottom:])
		c.stack = c.stack[:bottom]
		c.measureChain(group)
		c.checkGroup(group)
	}
}

// measureChain warns where a chain first grows too long. That place does not depend on the order of declaration.
func (c *checker) measureChain(group []*entity) {
	below := 0
	for _, e := range group {
		for _, next := range e.place.edges {
			below = max(below, next.to.place.chain)
		}
	}
	for _, e := range group {
		e.place.chain = below + len(group)
	}
	if e := group[0]; below <= longChain && e.place.chain > longChain {
		c.enter(e.origin).warnf(e.at, "more than %d views and funcs are each built on the next, which may be too deep for a browser", longChain).
			Hintf("use one recursive view")
	}
}

// checkGroup checks views and funcs that all reach each other, or just one.
func (c *checker) checkGroup(group []*entity) {
	for _, e := range group {
		e.reached = true
	}
	recursive := false
	for _, e := range group {
		for _, next := range e.place.edges {
			if !slices.Contains(group, next.to) {
				continue
			}
			if recursive = true; next.within != "" {
				c.reportCycle(e, next, group)
				return
			}
		}
	}
	if e := group[0]; e.decl.Kind == syntax.ViewDecl {
		c.checkViews(group, recursive)
	} else if !e.decl.Broken {
		c.enter(e.origin).function(e)
	}
}

func (c *checker) reportCycle(from *entity, closing edge, group []*entity) {
	cameFrom := map[*entity]*entity{closing.to: nil}
	for queue := []*entity{closing.to}; len(queue) > 0; queue = queue[1:] {
		for _, next := range queue[0].place.edges {
			if _, seen := cameFrom[next.to]; !seen && slices.Contains(group, next.to) {
				cameFrom[next.to], queue = queue[0], append(queue, next.to)
			}
		}
	}
	var names []string
	for e := from; e != nil; e = cameFrom[e] {
		names = append(names, e.name)
	}
	names = append(names, from.name)
	slices.Reverse(names)
	path := strings.Join(names, " -> ")
	if closing.to.decl.Kind == syntax.FuncDecl && from.decl.Kind == syntax.FuncDecl {
		c.list.Errorf(closing.file, closing.at, "a func cannot call itself, and here is a cycle: %s", path).Hintf("recursion goes in a view")
		return
	}
	c.list.Errorf(closing.file, closing.at, "%s is read in %s, within the cycle %s", closing.to.name, closing.within, path).
		Hintf("within a cycle, views are read only by positive clauses; finish the recursion in one view, and do the rest in another")
}

// edges finds the views and funcs that one declaration names.
type edges struct {
	*context
	from *entity
}

func (g edges) decl(d *syntax.Decl) {
	if d.Head != nil {
		g.adoptBody(d)
		g.exprs("an expression", d.Head.Args...)
		g.exprs("an expression", d.Head.Value)
	}
	g.exprs("a func", d.Expr)
	g.query(d.Query, "")
}

func (g edges) add(name syntax.Name, within string) {
	to := g.find(name)
	if to == nil || !to.isDerived() {
		return
	}
	if within == "" && to.decl.Kind == syntax.FuncDecl {
		within = "an expression"
	}
	g.from.place.edges = append(g.from.place.edges, edge{to, g.file, name.Span, within})
}

func (g edges) query(q *syntax.Query, within string) {
	if q == nil {
		return
	}
	if within == "" && hasWindow(q) {
		within = "an ordered query"
	}
	for _, c := range q.Clauses {
		if c.Kind == syntax.MatchClause {
			g.add(c.Pattern.Name, within)
			g.exprs("an expression", c.Pattern.Args...)
			g.exprs("an expression", c.Pattern.Value)
		} else {
			g.exprs("an expression", c.Target, c.Expr, c.At)
			g.query(c.Query, "not")
		}
	}
	for _, key := range q.Order {
		g.exprs("an ordered query", key.Expr, key.If)
	}
	g.exprs("an ordered query", q.Limit, q.Offset)
	g.exprs("an expression", q.Reset...)
}

func (g edges) exprs(within string, exprs ...*syntax.Expr) {
	for _, e := range exprs {
		if e == nil {
			continue
		}
		if e.Kind == syntax.Call {
			g.add(e.Name, within)
		}
		g.query(e.Query, "an aggregate")
		g.exprs(within, e.Args...)
	}
}
