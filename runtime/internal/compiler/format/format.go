// Package format lays out Rowan source. It writes the parser's tokens again in their order and decides only the white
// space between them. A gap holds a line end afterwards exactly when it did before, and a gap that renders is copied,
// so neither the meaning of code nor the text of markup can change.
package format

import (
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

const indentUnit = "  "

// bracket is a construct that is open.
type bracket struct {
	indent int  // of the line that closes it
	lists  bool // see syntax.Lists
	item   int  // the indentation of the line on which its latest item started
}

type printer struct {
	written string // text with its lone CRs, which differ from line ends within a string
	text    string
	tokens  []syntax.Token
	lineEnd string
	out     []byte
	open    []bracket
	indent  int // of the line being written
}

// File lays out a file that parsed without errors.
func File(file *syntax.File) []byte {
	if len(file.Tokens) == 0 {
		return []byte{}
	}
	p := &printer{text: file.Source.Text, written: file.Source.Written, tokens: file.Tokens, lineEnd: "\n", open: []bracket{{indent: -1, lists: true, item: -1}}}
	if line, _, found := strings.Cut(p.text[p.tokens[0].Start:], "\n"); found && strings.HasSuffix(line, "\r") {
		p.lineEnd = "\r\n"
	}
	for i, token := range p.tokens {
		if i > 0 {
			p.gap(i)
		}
		p.out = append(p.out, p.textOf(token)...)
		p.nest(token)
	}
	return append(p.out, p.lineEnd...)
}

func (p *printer) textOf(token syntax.Token) string {
	if token.Class == syntax.StringClass {
		return p.written[token.Start:token.End]
	}
	return p.text[token.Start:token.End]
}

func has(token syntax.Token, layout syntax.Layout) bool { return token.Layout&layout != 0 }

func (p *printer) isLineComment(token syntax.Token) bool {
	return token.Class == syntax.CommentClass && p.text[token.Start] == '/'
}

// gap writes what goes before token i.
func (p *printer) gap(i int) {
	before, token := p.tokens[i-1], p.tokens[i]
	written := p.text[before.End:token.Start]
	lineEnds := strings.Count(written, "\n")
	if lineEnds == 0 {
		p.out = append(p.out, p.space(before, written, token)...)
		return
	}
	if lineEnds > 1 && !has(before, syntax.Opens) && !has(token, syntax.Closes) {
		p.out = append(p.out, p.lineEnd...)
	}
	p.indent = p.indentOf(i)
	p.out = append(append(p.out, p.lineEnd...), strings.Repeat(indentUnit, p.indent)...)
}

// space gives what goes between two tokens on one line.
func (p *printer) space(before syntax.Token, written string, token syntax.Token) string {
	switch {
	case p.isLineComment(token):
		// Authors line up the comments of neighbouring lines.
		return strings.Repeat(" ", max(1, strings.Count(written, " ")))
	case p.textOf(before) == "{" && p.textOf(token) == "}":
		return ""
	case has(before, syntax.PaddedAfter) || has(token, syntax.PaddedBefore):
		return " "
	case has(before, syntax.KeptAfter) || has(token, syntax.KeptBefore):
		return written
	case has(before, syntax.TightAfter) || has(token, syntax.TightBefore):
		// The slash of <a href=docs/ > would otherwise end the element.
		if before.Class != syntax.StringClass || p.text[before.End-1] != '/' || p.textOf(token) != ">" {
			return ""
		}
	}
	return " "
}

// indentOf gives the indentation of a line that starts with token i.
func (p *printer) indentOf(i int) int {
	within, token := p.open[len(p.open)-1], p.tokens[i]
	switch {
	case has(token, syntax.Closes):
		return within.indent
	case has(token, syntax.Hangs):
		return within.item
	case p.isLineComment(token) && p.isLineComment(p.tokens[i-1]) && p.startsLine(i-1):
		return p.indent
	case within.lists && !p.startsItem(i):
		return max(within.indent, within.item) + 1
	}
	return within.indent + 1
}

func (p *printer) startsLine(i int) bool {
	return i == 0 || strings.Contains(p.text[p.tokens[i-1].End:p.tokens[i].Start], "\n")
}

// startsItem reports whether token i stands level with the items around it. A comment goes with what follows it.
func (p *printer) startsItem(i int) bool {
	for i < len(p.tokens) && p.isLineComment(p.tokens[i]) {
		i++
	}
	return i == len(p.tokens) || has(p.tokens[i], syntax.Item|syntax.Closes)
}

// nest follows the constructs that token ends and starts.
func (p *printer) nest(token syntax.Token) {
	within, indent := &p.open[len(p.open)-1], p.indent
	switch {
	case has(token, syntax.Closes):
		indent, p.open = within.indent, p.open[:len(p.open)-1]
	case has(token, syntax.Item):
		within.item = p.indent
	case has(token, syntax.Hangs):
		indent = within.item
	}
	if has(token, syntax.Opens) {
		p.open = append(p.open, bracket{indent: indent, lists: has(token, syntax.Lists), item: indent})
	}
}
