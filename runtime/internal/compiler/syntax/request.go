package syntax

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
)

// Methods are the HTTP methods that can follow send.
var Methods = []string{"GET", "POST", "PUT", "PATCH", "DELETE"}

// RequestKeywords are the words that can follow the address of a send or a load.
var RequestKeywords = []string{"into", "at", "with", "timeout", "then", "else"}

// Request is what a send says beside its address, or a load that says more than where its rows come from.
type Request struct {
	Method     Name // left out for a load
	More       bool // "load more"
	Body       *JSON
	Targets    []*Target // a load's own relation is the first
	Timeout    *Expr
	Then, Else *Pattern
}

// Target is a relation that takes rows of a reply: "order at "data" with line at "lines"".
type Target struct {
	Name     Name
	Options  []FileOption
	Children []*Target
}

// JSON is a part of a request's body: an object of Members, or else Expr. With a Query, it is an array that has one
// of those for each row.
type JSON struct {
	diag.Span
	Name    Name // of a member
	Members []*JSON
	Expr    *Expr
	Query   *Query
}

// Header is the declaration "header Name = Value for For".
type Header struct {
	Name, Value, For *Expr
}

func (p *parser) header(d *Decl) {
	const form = `write header "Authorization" = "Bearer {token()}" for "/api/"`
	if !p.is(`"`) && !p.is("`") {
		p.expected("the name of the header, in quotes", form)
	}
	h := &Header{Name: p.plainString("the name of a header")}
	if !p.accept("=", OperatorClass, 0) {
		p.expected("=", form)
	}
	h.Value = p.expr()
	if !p.keyword("for") {
		p.expected("for and the start of the addresses that get this header", form)
	}
	h.For = p.expr()
	d.Kind, d.Header = HeaderDecl, h
}

// send reads what follows that verb.
func (p *parser) send(s *Statement) {
	method := p.peek()
	if !slices.Contains(Methods, method.text) {
		hint := "it is one of " + strings.Join(Methods, ", ") + `, as in send POST "/api/orders" (name: name)`
		if upper := strings.ToUpper(method.text); slices.Contains(Methods, upper) {
			hint = "write " + upper
		}
		p.fail(method.Span, "expected the method of the request after send", hint)
	}
	s.Request = &Request{Method: p.label("a method", KeywordClass)}
	s.Expr = p.address()
	switch next := p.peek(); {
	case next.text == "(":
		s.Request.Body = p.body()
	case next.text == "{" && !next.newLine:
		p.fail(next.Span, "the body of a request goes in parentheses", "write (name: value, other: value)")
	}
	if p.requestKeyword("into") {
		for more := true; more; more = p.comma() {
			s.Request.Targets = append(s.Request.Targets, p.withChildren(p.target()))
		}
	}
	p.outcomes(s.Request)
}

// address reads the URL of a send. A variable that stands apart from a parenthesis is followed by the body, and is no call.
func (p *parser) address() *Expr {
	first, second := p.peek(), p.peekSecond()
	if first.kind == word && second.text == "(" && second.Start > first.End {
		name := p.name("an address", VariableClass)
		return &Expr{Kind: Ident, Span: name.Span, Name: name}
	}
	return p.expr()
}

// acceptMore reads the "more" of "load more r from", and leaves a relation of that name alone.
func (p *parser) acceptMore() bool {
	second := p.peekSecond()
	isName := second.kind != word || second.text == "from" && scan(p.text, second.End).text != "from"
	return !isName && p.keyword("more")
}

// loadRequest reads what may follow the address of a load and its at. It gives nil for a plain load.
func (p *parser) loadRequest(own *Target, more bool) *Request {
	r, start := &Request{More: more, Targets: []*Target{p.withChildren(own)}}, p.pos
	for p.comma() {
		r.Targets = append(r.Targets, p.withChildren(p.target()))
	}
	if p.outcomes(r); !more && own.Children == nil && p.pos == start {
		return nil
	}
	return r
}

// requestKeyword accepts a word that goes on with a request, also at the start of a line, where an event of that name
// would be followed by a parenthesis.
func (p *parser) requestKeyword(text string) bool {
	if second := p.peekSecond(); p.peek().newLine && second.kind != word && second.kind != number {
		return false
	}
	return p.keyword(text)
}

func (p *parser) target() *Target {
	return &Target{Name: p.qualifiedName("the name of a relation"), Options: p.fileOptions()}
}

func (p *parser) withChildren(t *Target) *Target {
	for p.requestKeyword("with") {
		child := p.target()
		if !slices.ContainsFunc(child.Options, func(o FileOption) bool { return o.Name.Text == "at" }) {
			p.expected("at", "say which member of each "+t.Name.String()+" holds these rows: with "+child.Name.String()+` at "lines"`)
		}
		t.Children = append(t.Children, child)
	}
	return t
}

func (p *parser) outcomes(r *Request) {
	if p.requestKeyword("timeout") {
		r.Timeout = p.expr()
	}
	if p.requestKeyword("then") {
		r.Then = p.outcome("then")
	}
	if p.requestKeyword("else") {
		r.Else = p.outcome("else")
	}
	if next := p.peek(); !next.newLine && slices.Contains(RequestKeywords, next.text) {
		p.fail(next.Span, next.text+" is out of place", "the parts of a request come in this order: into, at, with, timeout, then, else")
	}
}

func (p *parser) outcome(keyword string) *Pattern {
	if next := p.peek(); next.text == "{" || slices.Contains(Verbs, next.text) && p.peekSecond().kind == word {
		p.fail(next.Span, keyword+" takes an event, and no statements", "declare event done(), write "+keyword+" done(), and put the statements in on done() { … }")
	}
	return p.pattern("the name of an event")
}

// body reads an object, or any one value in parentheses.
func (p *parser) body() *JSON {
	if p.startsObject() {
		return p.json()
	}
	var values []*JSON
	start := p.peek().Start
	p.list(0, func() { values = append(values, p.json()) })
	if len(values) > 1 {
		p.fail(p.from(start), "each member of a body needs a name", "write (name: value, other: value)")
	}
	return values[0]
}

// startsObject reports whether "()" or a parenthesis and a member's name come next.
func (p *parser) startsObject() bool {
	if !p.is("(") {
		return false
	}
	name := p.peekSecond()
	if name.text == `"` {
		name.End = past(p.text, name.End, `"`)
	}
	return name.text == ")" || (name.kind == word || name.text == `"`) && scan(p.text, name.End).text == ":"
}

func (p *parser) json() *JSON {
	j := &JSON{Span: p.peek().Span}
	p.enter()
	if p.startsObject() {
		p.list(0, func() { j.Members = append(j.Members, p.member()) })
	} else {
		j.Expr = p.expr()
	}
	if p.continues("{") {
		j.Query = p.bracedQuery(0)
	}
	p.leave()
	j.Span = p.from(j.Start)
	return j
}

func (p *parser) member() *JSON {
	var name Name
	if p.is(`"`) {
		quoted := p.plainString("the name of a member")
		name = Name{Span: quoted.Span, Text: quoted.Text}
	} else {
		name = p.label("the name of a member", AttributeClass)
	}
	if !p.accept(":", PunctuationClass, TightBefore) {
		p.fail(name.Span, "each member of a body needs a name", "write "+name.Text+": and then its value")
	}
	j := p.json()
	j.Name = name
	return j
}
