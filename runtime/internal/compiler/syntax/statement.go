package syntax

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
)

// Verbs are the words with which a statement can start.
var Verbs = []string{"insert", "update", "delete", "set", "emit", "refuse", "load", "send"}

func (p *parser) statements(open, shut Layout) []*Statement {
	var all []*Statement
	if !p.block(open, shut, ";", func() { all = append(all, p.statement()) }) {
		all = append(all, &Statement{})
	}
	return all
}

// listener reads the value of an on: attribute: statements, or "when clauses { statements }".
func (p *parser) listener(node *Node) {
	whole := p.block(TightAfter, TightBefore, ";", func() {
		switch {
		case node.Query != nil:
			p.fail(p.peek().Span, "nothing can follow the statements of a when", whenHint)
		case node.Statements == nil && p.startsWhen():
			p.take(KeywordClass, PaddedAfter)
			node.Query = p.headQuery()
			node.Statements = p.statements(Hangs, 0)
		default:
			node.Statements = append(node.Statements, p.statement())
		}
	})
	if !whole {
		node.Statements = append(node.Statements, &Statement{})
	}
}

const whenHint = "when is the whole of an on: attribute, and an element may have several for one event"

// startsWhen tells the keyword from an event of that name.
func (p *parser) startsWhen() bool {
	first, second := p.peek(), p.peekSecond()
	return first.text == "when" && (second.text != "(" || second.Start > first.End)
}

func (p *parser) statement() *Statement {
	first, second := p.peek(), p.peekSecond()
	if p.startsWhen() {
		p.fail(first.Span, "expected a statement, found when", whenHint)
	}
	s := &Statement{Span: first.Span, Verb: "emit"}
	if slices.Contains(Verbs, first.text) && second.text != "(" && second.text != "." && second.text != "=" {
		s.Verb = p.take(KeywordClass, 0).text
		p.refuseSQL(s.Verb)
	} else {
		p.refuseForeignStatement(first, second)
	}
	switch s.Verb {
	case "set":
		s.Target = p.operand()
		if !p.accept("=", OperatorClass, 0) {
			p.expected("=", "write set name = value")
		}
		s.Expr = p.expr()
	case "send":
		p.send(s)
	case "refuse":
		if p.is("}") || p.is(";") {
			p.fail(first.Span, "refuse needs a reason", `write refuse "why"`)
		}
		s.Expr = p.expr()
	case "load":
		more := p.acceptMore()
		s.Pattern = &Pattern{Name: p.qualifiedName("the name of a relation")}
		if !p.keyword("from") {
			p.expected("from", `write load name from "/path"`)
		}
		s.Expr = p.expr()
		s.Options = p.fileOptions()
		s.Request = p.loadRequest(&Target{Name: s.Pattern.Name, Options: s.Options}, more)
	default:
		s.Pattern = p.pattern("a name")
	}
	s.Span = p.from(s.Start)
	return s
}

func (p *parser) refuseSQL(verb string) {
	next, second := p.peek(), p.peekSecond()
	switch {
	case second.kind != word:
	case verb == "insert" && next.text == "into":
		p.fail(next.Span, "insert takes no into", "write insert "+second.text+"(key) => (values…)")
	case verb == "delete" && next.text == "from":
		p.fail(next.Span, "delete takes no from", "write delete "+second.text+"(key), with _ for any value")
	case verb == "update" && second.text == "set":
		p.fail(second.Span, "update takes no set", "write update "+next.text+"(key, column: value)")
	}
}

// refuseForeignStatement fails unless first and second can start the name of an event and its arguments.
func (p *parser) refuseForeignStatement(first, second lexeme) {
	hint := "a statement is one of " + strings.Join(Verbs, ", ") + ", or an event such as add(x)"
	switch {
	case first.text == "if" || first.text == "for" || first.text == "let":
		if first.text != "if" && second.kind != word {
			return
		}
		hint = "conditions, loops and names go in a handler's query: on save(x), x > 0, y = x * 2 { … }, or on:click={when x > 0 { … }}"
	case first.text == "(" || second.text == "=>":
		hint = codeHabits["=>"]
	case first.kind != word:
	case slices.Contains([]string{"throw", "raise", "fail", "abort", "reject", "panic", "error"}, first.text) && (second.text == `"` || second.kind == word && !second.newLine):
		hint = `to fail the transaction, write refuse "why"`
	case second.text == "=":
		hint = "write set " + first.text + " = …"
	case second.text == "+=" || second.text == "++" || second.text == "-=" || second.text == "-":
		hint = "write set " + first.text + " = " + first.text + "() " + second.text[:1] + " 1"
	case second.kind != word || second.newLine:
		return
	case diag.Near(first.text, Verbs) != "":
		hint = "did you mean " + diag.Near(first.text, Verbs) + "?"
	}
	p.fail(first.Span, "expected a statement, found "+first.text, hint)
}
