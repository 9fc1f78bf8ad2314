package syntax

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
)

// directive reads the directive at p.pos. content reads what stands within its braces: markup, or attributes.
func (p *parser) directive(content func() []*Node) *Node {
	start := p.pos
	name := p.text[start+1 : wordEnd(p.text, start+1)]
	p.emit(start+1+len(name), KeywordClass, 0)
	node := &Node{Name: Name{Span: p.from(start), Text: name}}
	switch name {
	case "children":
		node.Kind = ChildrenNode
		if strings.HasPrefix(p.rest(), "(") {
			node.Args = p.args(TightBefore)
		}
		node.Span = p.from(start)
		return node
	case "query":
		node.Kind, node.Query = QueryNode, p.directiveQuery(node.Name)
	case "if":
		node.Kind, node.Query = IfNode, p.directiveQuery(node.Name)
	case "route":
		node.Kind, node.Route = RouteNode, p.route()
	default:
		p.strayDirective(node.Name)
		p.skipToBody()
		node.Kind, node.Query = QueryNode, &Query{Span: p.from(start), Broken: true}
	}
	node.Body = p.braces(content)
	node.Else = p.elseBranch(content)
	node.Span = p.from(start)
	return node
}

func (p *parser) directiveQuery(name Name) *Query {
	if p.is("{") {
		p.errorf(name.Span, "@%s needs a query before its {", name.Text).Hintf("write @%s clauses { … }", name.Text)
		return &Query{Span: name.Span, Broken: true}
	}
	return p.headQuery()
}

func (p *parser) strayDirective(name Name) {
	if name.Text == "else" {
		p.errorf(name.Span, "this @else has no @if, @query or @route just before it").Hintf("write } @else { … }, with nothing but space between")
		return
	}
	meant := directiveHabits[name.Text]
	if meant == "" {
		meant = "@" + diag.Near(name.Text, Directives)
	}
	p.errorf(name.Span, "there is no directive @%s", name.Text).Hintf("write %s", meant)
}

// elseBranch reads an @else, if one comes next after any comments.
func (p *parser) elseBranch(content func() []*Node) []*Node {
	at := skipSpace(p.text, p.pos)
	for strings.HasPrefix(p.text[at:], "<!--") {
		at = skipSpace(p.text, past(p.text, at+4, "-->"))
	}
	first := scan(p.text, at)
	bare := first.Start == at && first.text == "else" && p.startsBranch(scan(p.text, first.End))
	if !bare && (byteAt(p.text, at) != '@' || p.directiveAt(at) != "else") {
		return nil
	}
	for p.pos = skipSpace(p.text, p.pos); p.pos < at; p.pos = skipSpace(p.text, p.pos) {
		p.pending = PaddedBefore
		p.markupComment()
	}
	p.emit(wordEnd(p.text, at+1), KeywordClass, Item|PaddedBefore)
	if bare {
		p.errorf(p.from(at), "else needs its @").Hintf("write @else")
	}
	return p.branch(content)
}

// startsBranch tells what follows an else that has lost its @ from text with a hole.
func (p *parser) startsBranch(next lexeme) bool {
	if next.text == "{" {
		inside := scan(p.text, next.End)
		return inside.newLine || inside.text == "<"
	}
	return next.text == "@" && p.directiveAt(next.Start) == "if"
}

func (p *parser) branch(content func() []*Node) []*Node {
	next := p.peek()
	switch {
	case next.text == "if":
		p.errorf(next.Span, "if needs its @").Hintf("write @else @if")
		p.skipToBody()
		node := &Node{Kind: IfNode, Span: next.Span, Query: &Query{Broken: true}, Body: p.braces(content)}
		p.enter()
		node.Else = p.elseBranch(content)
		p.leave()
		return []*Node{node}
	case next.text == "@" && p.directiveAt(next.Start) != "":
		p.comments()
		p.enter()
		node := p.directive(content)
		p.leave()
		return []*Node{node}
	}
	return p.braces(content)
}

func (p *parser) route() *Route {
	const form = `write @route "/album/{id: int}" { … }`
	if !p.is(`"`) {
		p.expected("a path in quotes", form)
	}
	p.comments()
	start := p.pos
	route := &Route{}
	for from := start + 1; ; from = p.pos {
		end, text := p.stringPiece(start, from, false)
		if strings.ContainsAny(text, "{}") {
			p.errorf(span(from, end), "a route cannot match a brace").Hint = form
		}
		route.Pattern += text
		if p.text[end] == '"' {
			p.emit(end+1, StringClass, 0)
			route.Span = p.from(start)
			p.checkRoute(route)
			return route
		}
		p.emit(end, StringClass, 0)
		p.inHole(tight, tight, func() { p.routePart(route) }, func() { panic(bailout{}) })
	}
}

// checkRoute reports a pattern that no path would fit, or not as its author means.
func (p *parser) checkRoute(route *Route) {
	before, after, hasRest := strings.Cut(route.Pattern, "{...}")
	crowded := slices.ContainsFunc(strings.Split(route.Pattern, "/"), func(segment string) bool { return strings.Count(segment, "{}") > 1 })
	switch {
	case strings.ContainsAny(route.Pattern, "?#"):
		p.errorf(route.Span, "a route matches only the path, which has no ? or #").Hintf(`read the query with param("name"), and the fragment with location().hash`)
	case hasRest && (after != "" || before != "" && !strings.HasSuffix(before, "/")):
		p.errorf(route.Span, "a part that takes the rest of the path stands alone, after the last /").Hintf(`write, for example, "/files/{rest...}"`)
	case crowded:
		p.errorf(route.Span, "two parts of a route need a / between them").Hintf("bind the whole segment, and take it apart with split_part")
	case strings.Contains(route.Pattern, "/:") || strings.HasSuffix(route.Pattern, "*"):
		p.errors.Warnf(p.file, route.Span, "in a route, : and * match only themselves").Hintf("write {id} for a part, and {rest...} for the rest of the path")
	}
}

// routePart reads "id: int", "slug" or "rest...".
func (p *parser) routePart(route *Route) {
	name := p.name("a name for this part of the path", VariableClass)
	part := &Param{Span: name.Span, Name: name, Type: Name{Span: name.Span, Text: "string"}}
	route.Parts = append(route.Parts, part)
	if p.accept("...", OperatorClass, TightBefore) {
		route.Pattern += "{...}"
		return
	}
	route.Pattern += "{}"
	if p.accept(":", PunctuationClass, TightBefore) {
		p.valueType(part)
	}
}
