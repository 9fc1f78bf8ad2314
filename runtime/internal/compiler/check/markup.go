package check

import (
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func (x *context) markup(nodes []*syntax.Node) (out []Node) {
	for _, n := range nodes {
		switch n.Kind {
		case syntax.TextNode:
			out = append(out, &Text{Text: n.Text, Pos: x.pos(n.Span)})
		case syntax.HoleNode:
			out = append(out, &Hole{Expr: x.shown(n.Expr), Pos: x.pos(n.Span)})
		case syntax.ElementNode:
			out = append(out, x.element(n))
		case syntax.ChildrenNode:
			out = append(out, x.children(n))
		case syntax.UseNode:
			if use := x.use(n); use != nil {
				out = append(out, use)
			}
		default:
			out = append(out, x.block(n, x.markup))
		}
	}
	return out
}

func (x *context) element(n *syntax.Node) *Element {
	e := &Element{Tag: n.Name.Text, Pos: x.pos(n.Span)}
	if n.Expr != nil {
		e.TagExpr = x.typed(n.Expr, value.String, "a tag")
	}
	e.Attributes = x.attributes(n, x.withPassed(n.Attributes))
	e.Children = x.markup(n.Body)
	return e
}

// block checks a directive. content checks what stands in its braces: markup, or attributes.
func (x *context) block(n *syntax.Node, content func([]*syntax.Node) []Node) *Block {
	b := &Block{Directive: n.Name.Text, Pos: x.pos(n.Span)}
	s := x.open()
	switch n.Kind {
	case syntax.IfNode:
		b.Once, b.Query = true, x.query(n.Query, queryUse{})
		x.refuseSingles(s, "@if")
		x.close()
		x.open().hide(s, "@if binds nothing: use @query to show a variable")
		x.scope.broken = s.broken
		b.Body = content(n.Body)
	case syntax.RouteNode:
		b.Query = x.route(n.Route)
		b.Body = content(n.Body)
	default:
		b.Query = x.query(n.Query, queryUse{ordered: true, resets: true})
		x.warnOfRank(n.Query, b.Query, nil)
		x.open() // the subqueries in its body are not to the left of anything
		b.Body = content(n.Body)
		x.close()
		x.warnOfSingles(s, true)
	}
	x.close()
	x.open().hide(s, "@else shows when there is no row, so it has none of that query's variables")
	b.Else = content(n.Else)
	x.close()
	return b
}

// route rewrites a @route as a query over location().
func (x *context) route(route *syntax.Route) *Query {
	location, pos := x.builtins.names["location"], x.pos(route.Span)
	x.resolve(location)
	if !x.isMuted() {
		x.owner.Routes = append(x.owner.Routes, route.Pattern)
	}
	path, pattern := &Var{Name: "_", Type: value.String, Pos: pos}, constant(value.OfString(route.Pattern))
	q := &Query{Vars: []*Var{path}, Pos: pos, Clauses: []*Clause{
		{Kind: Atom, Relation: location.relation, Args: []Arg{{Bind: path}, {}}},
		condition(libraryCall("route.matches", path.expr(), pattern)),
	}}
	for i, part := range route.Parts {
		e := libraryCall("route.part", path.expr(), pattern, constant(value.OfInt(int64(i))))
		switch t := x.valueType(part.Type); {
		case t == value.Bool || part.Optional || x.typeParameter(part.Type) >= 0:
			x.errorf(part.Span, "a part of a path is a string, an int, a float, a time or an enum").Hintf("for one that may be left out, add another @route")
		case isNamed(t):
			e = x.types.parsed(e, t)
		case t != value.String && t != unknown:
			e = libraryCall(t.String(), e)
		}
		if x.refuseBound(part.Name) {
			v := x.bind(part.Name, e.Type).Var
			v.Identity = true
			q.Vars, q.Clauses = append(q.Vars, v), append(q.Clauses, &Clause{Kind: Assign, Var: v, Exprs: []*Expr{e}})
		}
	}
	return q
}
