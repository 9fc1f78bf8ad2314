package syntax

import (
	"html"
	"strconv"
	"strings"
	"unicode/utf8"
)

func (p *parser) rawString() *Expr {
	start := p.pos
	length := strings.IndexByte(p.text[start+1:], '`')
	if length < 0 {
		p.fail(span(start, start+1), "this string is never closed", "add its closing `")
	}
	p.emit(start+length+2, StringClass, 0)
	return &Expr{Kind: String, Span: p.from(start), Text: strings.ReplaceAll(p.text[start+1:p.pos-1], "\r", "")}
}

// quoted reads a string with holes. An attribute's follows HTML: it may span lines and has character references,
// and a backslash is itself unless a brace follows.
func (p *parser) quoted(attribute bool) *Expr {
	start, quote := p.pos, p.text[p.pos]
	e := &Expr{Kind: Interpolated}
	for from := start + 1; ; from = p.pos {
		end, text := p.stringPiece(start, from, attribute)
		piece := &Expr{Kind: String, Span: span(from, end), Text: text}
		if text != "" {
			e.Args = append(e.Args, piece)
		}
		if p.text[end] == quote {
			p.emit(end+1, StringClass, 0)
			if from == start+1 {
				e = piece
			}
			e.Span = p.from(start)
			return e
		}
		p.emit(end, StringClass, 0)
		e.Args = append(e.Args, p.stringHole(quote))
	}
}

// stringPiece decodes text up to the next hole or the closing quote.
func (p *parser) stringPiece(start, from int, attribute bool) (int, string) {
	var text []byte
	i := from
	for i < len(p.text) && (attribute || p.file.Written[i] != '\n') {
		switch b := p.text[i]; {
		case b == p.text[start] || b == '{':
			return i, string(text)
		case isEscapedBrace(p.text[i:]):
			text, i = append(text, p.text[i+1]), i+2
		case b == '\\' && !attribute:
			text, i = p.escape(text, i)
		case b == '&' && attribute:
			text, i = reference(text, p.text, i)
		case b == '\r' || b == '\n' && !attribute: // A lone CR does not end a string in code.
			i++
		default:
			text, i = append(text, b), i+1
		}
	}
	p.fail(span(start, start+1), "this string is never closed", "add its closing quote; a string in code that spans lines takes `backquotes`")
	return 0, ""
}

func isEscapedBrace(text string) bool {
	return strings.HasPrefix(text, `\{`) || strings.HasPrefix(text, `\}`)
}

// escape decodes the escape at offset, as Go does.
func (p *parser) escape(text []byte, offset int) ([]byte, int) {
	r, _, rest, err := strconv.UnquoteChar(p.text[offset:], '"')
	if err != nil {
		p.errorf(span(offset, offset+1), "this is not a known escape").Hintf("write \\\\ for a backslash, or use a `raw` string")
		return text, offset + 1
	}
	return utf8.AppendRune(text, r), len(p.text) - len(rest)
}

// reference decodes the character reference at offset. In an attribute it needs its semicolon, so "?a=1&copy=2" stays.
func reference(decoded []byte, text string, offset int) ([]byte, int) {
	end := offset + 1
	if byteAt(text, end) == '#' {
		end++
	}
	if end = wordEnd(text, end); byteAt(text, end) == ';' {
		if s := html.UnescapeString(text[offset : end+1]); s == ";" || !strings.HasSuffix(s, ";") {
			return append(decoded, s...), end + 1
		}
	}
	return append(decoded, '&'), offset + 1
}

func (p *parser) stringHole(quote byte) *Expr {
	const hint = "write \\{ for a brace, or use a `raw` string, which has no holes"
	start := p.pos
	inside := strings.TrimLeft(p.text[start+1:], "0123456789,."+whiteSpace)
	if strings.HasPrefix(inside, "}") {
		end := len(p.text) - len(inside) + 1
		message := "a hole that holds only a number is probably meant as text"
		if !strings.ContainsAny(p.text[start:end], "0123456789") {
			message = "this hole is empty"
		}
		p.errorf(span(start, end), "%s", message).Hint = hint
		p.emit(end, StringClass, 0)
		return &Expr{Span: p.from(start)}
	}
	first := strings.TrimLeft(p.text[start+1:], " \t\r\f")
	if strings.HasPrefix(first, `\"`) || byteAt(first, 0) == quote && !closesOnLine(first) {
		p.fail(span(start, start+1), "this { starts a hole", hint)
	}
	return p.hole(tight, tight)
}

func closesOnLine(text string) bool {
	return byteAt(text, strings.IndexAny(text, "}\n")) == '}'
}

// hole reads "{e}", with the given layout on its outer sides. It gives a Bad expression when e cannot be read.
func (p *parser) hole(before, after Layout) *Expr {
	e := &Expr{Span: span(p.pos, p.pos+1)}
	p.inHole(before, after, func() { e = p.expr() }, func() { e = &Expr{Span: e.Span} })
	return e
}

// inHole runs read between braces. If that fails, it runs failed and skips to the closing brace.
func (p *parser) inHole(before, after Layout, read, failed func()) {
	start, outer := p.pos, p.context
	p.emit(start+1, PunctuationClass, before|TightAfter|Opens)
	p.inParens, p.beforeMarkup = true, false
	ok := p.attempt(func() {
		if p.is("}") {
			p.fail(span(start, p.peek().End), "this hole is empty", `put an expression in it, or write \{ and \} for braces`)
		}
		read()
		if !p.is("}") {
			p.expected("} to end the hole", `a brace that is meant as text is written \{`)
		}
	})
	p.context = outer
	if !ok {
		failed()
		if !p.skip(start+1, "") {
			panic(bailout{})
		}
	}
	p.take(PunctuationClass, after|TightBefore|Closes)
}
