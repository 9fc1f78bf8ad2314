package syntax

import (
	"slices"
	"strings"
)

// precedence ranks a binary operator: the higher, the tighter. Anything else has 0.
func precedence(operator string) int {
	switch operator {
	case "||":
		return 1
	case "&&":
		return 2
	case "==", "!=", "<", "<=", ">", ">=":
		return 3
	case "??":
		return 4
	case "+", "-":
		return 5
	case "*", "/", "%":
		return 6
	}
	return 0
}

func (p *parser) expr() *Expr {
	p.enter()
	e := p.binary(1)
	if p.is("?") && slices.Contains([]string{",", ")", "{", "}"}, p.peekSecond().text) {
		p.maybe(e)
	} else if p.accept("?", OperatorClass, 0) {
		then := p.expr()
		if !p.accept(":", OperatorClass, 0) {
			p.expected(": and the other choice", "write condition ? a : b; either may be none")
		}
		e = &Expr{Kind: Choice, Span: e.Span, Args: []*Expr{e, then, p.expr()}}
		e.Span = p.from(e.Start)
	}
	p.leave()
	return e
}

// maybe reads the ? of "note: n?", which turns the variable e into one that may be absent.
func (p *parser) maybe(e *Expr) {
	mark := p.take(TypeClass, TightBefore)
	switch after := p.peek().text; {
	case e.Kind != Ident:
		p.fail(mark.Span, "a ? can follow only a new variable, or start the choices of condition ? a : b",
			"to keep the rows that lack a column, write it as in column: v?; an expression needs no mark to be absent")
	case after != "," && after != ")":
		p.errorf(mark.Span, "a ? after a variable stands only before , or )").Hintf("put the values in parentheses: => (%s?)", e.Name)
	}
	e.Kind, e.Span = Maybe, p.from(e.Start)
}

// binary reads operators that are at least as tight as least. A chain is read in a loop, yet makes a tree as deep as it
// is long, so each link pushes all that stands to its left one level down.
func (p *parser) binary(least int) *Expr {
	outer := p.peak
	p.peak = p.depth
	left := p.unary()
	for rank := p.nextOperator(); rank >= least; rank = p.nextOperator() {
		p.reach(p.peak + 1)
		operator := p.take(OperatorClass, 0)
		right := p.binary(rank + 1)
		left = &Expr{Kind: Binary, Span: p.from(left.Start), Text: operator.text, Args: []*Expr{left, right}}
	}
	p.peak = max(p.peak, outer)
	return left
}

// nextOperator gives the precedence of the binary operator that comes next. One at the start of a line goes on with
// the line before, unless it could start something of its own.
func (p *parser) nextOperator() int {
	next := p.peek()
	if next.newLine && !p.inParens && (next.text == "-" || next.text == "<" || p.beforeMarkup && len(next.text) == 1) {
		return 0
	}
	if p.beforeMarkup && next.text == "<" && next.Start > p.pos && startsTag(p.text[next.Start:]) {
		return 0
	}
	return precedence(next.text)
}

func (p *parser) unary() *Expr {
	if !p.is("-") && !p.is("!") {
		return p.operand()
	}
	p.enter()
	operator := p.take(OperatorClass, TightAfter)
	operand := p.unary()
	p.leave()
	return &Expr{Kind: Unary, Span: p.from(operator.Start), Text: operator.text, Args: []*Expr{operand}}
}

// operand reads a primary expression and the columns picked from it.
func (p *parser) operand() *Expr {
	e := p.primary()
	for picks := 1; p.continues("."); picks++ {
		p.reach(p.depth + picks)
		p.take(PunctuationClass, tight)
		name := p.label("the name of a column", AttributeClass)
		switch {
		case !p.continues("("):
			e = &Expr{Kind: Select, Span: p.from(e.Start), Name: name, Args: []*Expr{e}}
		case name.Text == "map" || name.Text == "forEach":
			p.fail(name.Span, "Rowan has no ."+name.Text+"(…)", "to repeat markup, write @query clauses { … }")
		case e.Kind == Ident:
			p.tokens[len(p.tokens)-1].Class = FunctionClass
			e = p.call(Name{Span: p.from(e.Start), Package: e.Name.Text, Text: name.Text})
		default:
			p.fail(name.Span, "values have no methods", "call a function instead, as in trim(s)")
		}
	}
	return e
}

func (p *parser) primary() *Expr {
	next := p.peek()
	switch {
	case next.kind == number:
		p.take(ConstantClass, 0)
		return &Expr{Kind: Number, Span: next.Span, Text: next.text}
	case next.kind == word:
		return p.wordExpr(next)
	case next.text == `"`:
		p.comments()
		return p.quoted(false)
	case next.text == "`":
		p.comments()
		return p.rawString()
	case next.text != "(":
		p.expected("an expression", "")
	}
	e := &Expr{Kind: Group, Args: p.args(0)}
	e.Span = p.from(next.Start)
	if len(e.Args) == 0 {
		p.fail(e.Span, "there is nothing within these parentheses", p.habit(p.peek()))
	}
	return e
}

func (p *parser) wordExpr(next lexeme) *Expr {
	e := &Expr{Span: next.Span, Text: next.text}
	switch next.text {
	case "true", "false":
		e.Kind = Bool
	case "none":
		e.Kind = None
	case "_":
		e.Kind = Wildcard
	case "not":
		p.fail(next.Span, "not starts a clause, and cannot stand within an expression", "write !e, or !any { … } to test that nothing matches")
	case "in":
		p.fail(next.Span, "in is a reserved word", "choose another name")
	default:
		return p.namedExpr(next)
	}
	p.take(ConstantClass, 0)
	return e
}

func (p *parser) namedExpr(next lexeme) *Expr {
	name := Name{Span: next.Span, Text: next.text}
	if slices.Contains(Aggregates, next.text) {
		return p.aggregate(name)
	}
	p.take(VariableClass, 0)
	if !p.continues("(") {
		return &Expr{Kind: Ident, Span: name.Span, Name: name}
	}
	p.tokens[len(p.tokens)-1].Class = FunctionClass
	return p.callOrAggregate(name)
}

func (p *parser) call(name Name) *Expr {
	args := p.args(TightBefore)
	return &Expr{Kind: Call, Span: p.from(name.Start), Name: name, Args: args}
}

func (p *parser) args(layout Layout) []*Expr {
	var args []*Expr
	p.list(layout, func() {
		var label Name
		if p.peek().kind == word && p.peekSecond().text == ":" {
			label = p.label("a name", AttributeClass)
			p.take(PunctuationClass, TightBefore)
		}
		arg := p.expr()
		arg.Label = label
		args = append(args, arg)
	})
	return args
}

func (p *parser) aggregate(name Name) *Expr {
	p.take(KeywordClass, 0)
	e := &Expr{Kind: Aggregate, Name: name}
	form, terms := name.Text+"(e) { clauses }", 1
	if name.Text == "count" || name.Text == "any" {
		form, terms = name.Text+" { clauses }", 0
	}
	if !p.is("(") && !p.is("{") {
		p.fail(name.Span, name.Text+" is a reserved word", "choose another name, or write the aggregate: "+form)
	}
	if p.is("(") {
		if terms == 0 {
			p.fail(name.Span, name.Text+" takes a query in braces, and no arguments", "write "+form+", where a clause is such as relation(_)")
		}
		e.Args = p.args(TightBefore)
	}
	if len(e.Args) != terms || !p.is("{") {
		hint := "write " + form
		if len(e.Args) > 1 && strings.HasPrefix(name.Text, "m") {
			hint = "to choose among values, use least(a, b) or greatest(a, b)"
		}
		p.fail(p.from(name.Start), name.Text+" is an aggregate, and takes the form "+form, hint)
	}
	e.Query = p.bracedQuery(0)
	e.Span = p.from(name.Start)
	return e
}
