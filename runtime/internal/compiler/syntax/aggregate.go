package syntax

import "slices"

// ContextualAggregates names the aggregates whose names are not reserved. Each is one only when a query in braces
// follows its arguments, and that brace could not start anything else.
var ContextualAggregates = []string{"median", "quantile", "stddev", "join", "first"}

// IsContextualAggregate reports whether name is among ContextualAggregates.
func IsContextualAggregate(name Name) bool {
	return name.Package == "" && slices.Contains(ContextualAggregates, name.Text)
}

// callOrAggregate reads what follows a name, whose token has just been emitted, when a parenthesis comes next.
func (p *parser) callOrAggregate(name Name) *Expr {
	nameToken := len(p.tokens) - 1
	e := p.call(name)
	if !IsContextualAggregate(name) || !p.continues("{") || p.beforeMarkup || p.beforeBody && !p.inParens {
		return e
	}
	p.tokens[nameToken].Class = KeywordClass
	e.Kind, e.Query = Aggregate, p.bracedQuery(0)
	e.Span = p.from(name.Start)
	return e
}

// inHeader runs read on text that the { of a body ends, as in "@query first(x) { … }".
func (p *parser) inHeader(read func()) {
	outer := p.beforeBody
	p.beforeBody = true
	read()
	p.beforeBody = outer
}
