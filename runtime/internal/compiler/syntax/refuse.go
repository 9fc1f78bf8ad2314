package syntax

// constraint reads what follows a refuse at the top of a file.
func (p *parser) constraint(d *Decl) {
	const form = `write refuse "why" { query }, with a query for the rows that must never be`
	if p.is("{") {
		p.fail(p.peek().Span, "a constraint says why it refuses, before its {", form)
	}
	d.Kind, d.Expr = ConstraintDecl, p.expr()
	if !p.is("{") {
		p.fail(d.Expr.Span, "outside a handler, refuse needs a query in braces", form)
	}
	d.Query = p.bracedQuery(Hangs)
}
