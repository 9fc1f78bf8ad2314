package syntax

import "strings"

func (p *parser) bracedQuery(layout Layout) *Query {
	q := &Query{Span: p.peek().Span}
	p.enter()
	q.Broken = !p.block(layout, 0, ",", func() { p.queryPart(q) })
	p.leave()
	q.Span = p.from(q.Start)
	return q
}

// headQuery reads clauses up to the { of a body.
func (p *parser) headQuery() *Query {
	q := &Query{Span: p.peek().Span}
	q.Broken = !p.attempt(func() {
		p.inHeader(func() {
			for p.queryPart(q); p.comma() || p.startsTail(); {
				p.queryPart(q)
			}
		})
		if !p.is("{") {
			p.expected("a comma or {", "outside braces, clauses are split by commas")
		}
	})
	if q.Broken {
		p.skipToBody()
	}
	q.Span = p.from(q.Start)
	return q
}

// skipToBody moves on to the { that most likely starts the body: the first on this line that is not a subquery's.
func (p *parser) skipToBody() {
	for p.skip(p.pos, "{\n") && p.text[p.pos] == '{' {
		before := strings.TrimRight(p.text[:p.pos], " ")
		if !strings.HasSuffix(before, " count") && !strings.HasSuffix(before, " any") && !strings.HasSuffix(before, " not") {
			return
		}
		p.pos = past(p.text, p.pos, "}")
	}
	panic(bailout{})
}

// queryPart reads a clause and any of order by, limit, offset, index and reset on that follow it on its line.
func (p *parser) queryPart(q *Query) {
	if p.startsTail() {
		p.tail(q)
	} else {
		clause := p.clause()
		if q.Order != nil || q.Limit != nil || q.Offset != nil || q.Index.Text != "" || q.Reset != nil {
			p.errorf(clause.Span, "this clause comes after the end of its query").
				Hintf("order by, limit, offset, index and reset on come after all clauses; to filter what is left, put them in a view")
		}
		q.Clauses = append(q.Clauses, clause)
	}
	for !p.peek().newLine && (p.startsTail() || p.is("limit") || p.is("offset")) {
		p.tail(q)
	}
}

// startsTail tells the keywords that end a query from relations and variables of the same name.
func (p *parser) startsTail() bool {
	switch first := p.peek(); first.text {
	case "order":
		return p.peekSecond().text == "by"
	case "reset":
		return p.peekSecond().text == "on"
	case "limit", "offset", "index":
		second := p.peekSecond()
		operand := second.kind == number || second.kind == word && second.text != "in" ||
			second.text == "(" && second.Start > first.End ||
			second.text == "-" && second.Start > first.End && !isSpace(byteAt(p.text, second.End))
		return operand && !second.newLine
	}
	return false
}

func (p *parser) tail(q *Query) {
	first := p.take(KeywordClass, PaddedAfter)
	var repeated bool
	switch first.text {
	case "order":
		p.take(KeywordClass, 0)
		repeated = q.Order != nil
		p.commaList(func() { q.Order = append(q.Order, p.sortKey()) })
	case "reset":
		p.take(KeywordClass, 0)
		p.commaList(func() { q.Reset = append(q.Reset, p.expr()) })
	case "limit":
		repeated, q.Limit = q.Limit != nil, p.expr()
	case "offset":
		repeated, q.Offset = q.Offset != nil, p.expr()
	case "index":
		repeated = q.Index.Text != ""
		q.Index = p.name("a name for the position", VariableClass)
	}
	if repeated {
		p.errorf(first.Span, "this query already has its %s", first.text).Hintf("keep only one")
	}
}

func (p *parser) commaList(item func()) {
	for item(); p.comma() && !p.startsTail() && !p.is("}"); {
		item()
	}
}

func (p *parser) sortKey() SortKey {
	key := SortKey{Expr: p.expr()}
	if p.continues("desc") {
		key.Desc = p.keyword("desc")
		if p.continues("if") {
			p.keyword("if")
			key.If = p.expr()
		}
	}
	return key
}

func (p *parser) clause() *Clause {
	c := &Clause{Span: p.peek().Span}
	if first := p.peek(); strings.EqualFold(first.text, "select") || strings.EqualFold(first.text, "where") {
		if second := p.peekSecond(); !second.newLine && second.kind == word && second.text != "in" {
			p.fail(first.Span, "expected a clause, found "+first.text, codeHabits[strings.ToLower(first.text)])
		}
	}
	if p.keyword("not") {
		c.Kind, c.Query = NotClause, p.negated()
	} else {
		p.clauseFrom(c, p.expr())
	}
	c.Span = p.from(c.Start)
	return c
}

func (p *parser) negated() *Query {
	if p.is("{") {
		return p.bracedQuery(0)
	}
	p.enter()
	clause := p.clause()
	p.leave()
	return &Query{Span: clause.Span, Clauses: []*Clause{clause}}
}

// clauseFrom reads the rest of a clause that starts with the expression first.
func (p *parser) clauseFrom(c *Clause, first *Expr) {
	switch {
	case p.continues("=") && first.Kind == Ident:
		p.take(OperatorClass, 0)
		c.Kind, c.Target, c.Expr = AssignClause, first, p.expr()
	case p.continues("in"):
		p.keyword("in")
		c.Kind, c.Target, c.Expr = InClause, first, p.expr()
		if p.continues("at") {
			p.keyword("at")
			c.At = p.expr()
		}
	case first.Kind == Call:
		c.Kind, c.Expr = MatchClause, first
		c.Pattern = &Pattern{Name: first.Name, Args: first.Args, Value: p.patternValue()}
		c.Pattern.Span = p.from(first.Start)
	case p.is("=>") && first.Kind == Ident:
		p.fail(first.Span, "expected parentheses after "+first.Name.Text, "write "+first.Name.Text+"() => …")
	default:
		c.Kind, c.Expr = TestClause, first
	}
}

func (p *parser) pattern(what string) *Pattern { return p.patternAfter(p.qualifiedName(what)) }

func (p *parser) patternAfter(name Name) *Pattern {
	if !p.is("(") {
		p.expected("( after "+name.String(), "the parentheses are needed even when they are empty: "+name.String()+"()")
	}
	pattern := &Pattern{Name: name, Args: p.args(TightBefore)}
	pattern.Value = p.patternValue()
	pattern.Span = p.from(name.Start)
	return pattern
}

func (p *parser) patternValue() *Expr {
	if !p.accept("=>", OperatorClass, 0) {
		return nil
	}
	return p.expr()
}
