package syntax

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
)

var voidElements = []string{"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr"}

// dataTag stands, among the open elements, for one whose tag comes from data.
const dataTag = "{…}"

func (p *parser) element() *Node {
	start := p.pos
	p.enter()
	node := p.openingTag()
	tag := node.Name.String()
	if tag == "" {
		tag = dataTag
	}
	node.Attributes = p.attributes(node.Kind == ElementNode)
	switch {
	case strings.HasPrefix(p.rest(), "/>"):
		p.emit(p.pos+2, PunctuationClass, TightBefore|Closes)
	case !strings.HasPrefix(p.rest(), ">"):
		p.fail(span(start, max(node.Name.End, start+1)), "this tag is never ended", "end it with > or />")
	case slices.Contains(voidElements, tag) && !strings.HasPrefix(p.rest(), "></"+tag+">"):
		p.emit(p.pos+1, PunctuationClass, TightBefore|Closes)
	default:
		p.emit(p.pos+1, PunctuationClass, TightBefore|KeptAfter|Closes|Opens|Lists)
		p.content(node, tag, span(start, max(node.Name.End, start+1)))
	}
	p.leave()
	node.Span = p.from(start)
	return node
}

func (p *parser) openingTag() *Node {
	start := p.pos
	node := &Node{Kind: ElementNode}
	p.emit(start+1, PunctuationClass, TightAfter|Opens|Lists)
	switch byteAt(p.text, p.pos) {
	case '{':
		node.Expr = p.hole(0, 0)
	case '!':
		p.fail(span(start, start+2), "a template cannot hold a <!…> declaration", "the page's shell goes in index.html; a comment is <!-- … -->")
	case '>':
		p.errorf(span(start, start+2), "Rowan has no <> fragments").Hintf("leave out <> and </>: a component or a directive may hold any number of nodes")
		node.Expr = &Expr{Span: span(start, start+2)}
	default:
		node.Name = p.tagName()
		if node.Name.Package != "" || IsCapital(node.Name.Text) {
			node.Kind = UseNode
		}
	}
	return node
}

func (p *parser) tagName() Name {
	start, end := p.pos, tagNameEnd(p.text, p.pos)
	name := Name{Span: span(start, end), Text: p.text[start:end]}
	class := TagClass
	if pkg, member, found := strings.Cut(name.Text, "."); found && !strings.Contains(name.Text, "-") {
		name.Package, name.Text = pkg, member
	}
	if IsCapital(name.Text) {
		class = ComponentClass
	}
	p.emit(end, class, 0)
	return name
}

func tagNameEnd(text string, offset int) int {
	for {
		offset = wordEnd(text, offset)
		if b := byteAt(text, offset); b != '-' && b != '.' && b != ':' {
			return offset
		}
		offset++
	}
}

// content reads an element's children and its closing tag.
func (p *parser) content(node *Node, tag string, opening diag.Span) {
	p.open = append(p.open, tag)
	if p.holdsRawText(tag) {
		node.Body = p.rawText(tag)
	} else {
		node.Body = p.markup()
	}
	p.open = p.open[:len(p.open)-1]
	closer := "</" + tag + ">"
	if tag == dataTag {
		closer = "</>"
	}
	if !strings.HasPrefix(p.rest(), "</") || p.closingName() != tag && slices.Contains(p.open, p.closingName()) {
		d := p.errorf(opening, "<%s> is never closed", tag)
		d.Hintf("add %s before line %d, or write <%s/> if it is empty", closer, p.file.Locate(p.pos).Line, tag)
		if strings.HasPrefix(p.rest(), "}") {
			d.Hint += `; a brace that is meant as text is written \}`
		}
		return
	}
	start, name := p.pos, p.closingName()
	p.closingTag()
	if name != tag {
		p.errorf(p.from(start), "expected %s, found %s", closer, p.text[start:p.pos]).
			Hintf("<%s> is opened on line %d", tag, p.file.Locate(opening.Start).Line)
	}
}

// holdsRawText reports whether the braces within an element are those of CSS or JavaScript, and not holes.
func (p *parser) holdsRawText(tag string) bool {
	first := skipSpace(p.text, p.pos)
	dynamic := byteAt(p.text, first) == '{' || byteAt(p.text, first) == '@' && slices.Contains(Directives, p.directiveAt(first))
	return tag == "script" || tag == "style" && !dynamic
}

func (p *parser) rawText(tag string) []*Node {
	length := strings.Index(p.rest(), "</"+tag)
	if length <= 0 {
		return nil
	}
	node := &Node{Kind: TextNode, Span: span(p.pos, p.pos+length), Text: p.rest()[:length]}
	p.emit(node.End, TextClass, kept)
	return []*Node{node}
}

// closingName gives the name in the closing tag at p.pos.
func (p *parser) closingName() string {
	if name := p.text[p.pos+2 : tagNameEnd(p.text, p.pos+2)]; name != "" {
		return name
	}
	return dataTag
}

func (p *parser) closingTag() {
	start := p.pos
	p.emit(start+2, PunctuationClass, KeptBefore|TightAfter|Closes)
	p.tagName()
	p.pos = skipSpace(p.text, p.pos)
	if !strings.HasPrefix(p.rest(), ">") {
		p.fail(p.from(start), "this closing tag is never ended", "end it with >; an element whose tag comes from data is closed by </>")
	}
	p.emit(p.pos+1, PunctuationClass, TightBefore)
}

// closesOpenElement reports whether the closing tag at p.pos ends the markup being read. If not, it is reported and skipped.
func (p *parser) closesOpenElement() bool {
	start, name := p.pos, p.closingName()
	void := slices.Contains(voidElements, name)
	if slices.Contains(p.open, name) || !void && p.open[len(p.open)-1] != "" {
		return true
	}
	p.closingTag()
	d := p.errorf(p.from(start), "%s closes nothing", p.text[start:p.pos])
	d.Hintf("remove it, or add its opening tag")
	if void {
		d.Hintf("<%s> can have no content, so it needs no closing tag", name)
	}
	return false
}

// attributes reads up to the end of an opening tag, or of a directive's braces within one.
func (p *parser) attributes(onElement bool) []*Node {
	var nodes []*Node
	for {
		p.pos = skipSpace(p.text, p.pos)
		rest := p.rest()
		if rest == "" || strings.IndexByte("<>}", rest[0]) >= 0 || strings.HasPrefix(rest, "/>") {
			return nodes
		}
		p.pending = Item | PaddedBefore
		switch start, end := p.pos, wordEnd(p.text, p.pos+1); {
		case p.text[start:end] == "@attributes":
			p.emit(end, KeywordClass, 0)
			nodes = append(nodes, &Node{Kind: PassedNode, Span: p.from(start)})
		case rest[0] == '@' && slices.Contains(Directives, p.text[start+1:end]):
			nodes = append(nodes, p.directive(func() []*Node { return p.attributes(onElement) }))
		default:
			nodes = append(nodes, p.attribute(onElement))
		}
	}
}

func (p *parser) attribute(onElement bool) *Node {
	start := p.pos
	node := &Node{Kind: AttributeNode}
	if p.text[start] == '{' {
		node.Key = p.hole(0, 0)
	} else {
		end := attributeNameEnd(p.text, start)
		if end == start {
			p.fail(span(start, start), "expected an attribute, > or />", "attributes are split by spaces, and a tag cannot hold a comment")
		}
		if byteAt(p.text, end) == '{' {
			p.fail(span(start, end+1), "an attribute's name is either text or one hole", `write name={e}, or {"data-{k}"}={e} to build a name`)
		}
		p.emit(end, AttributeClass, 0)
		node.Name = Name{Span: p.from(start), Text: p.text[start:end]}
	}
	if at := skipSpace(p.text, p.pos); byteAt(p.text, at) == '=' {
		p.pos = at
		p.emit(at+1, PunctuationClass, tight)
		p.pos = skipSpace(p.text, p.pos)
		p.attributeValue(node, onElement)
	}
	node.Span = p.from(start)
	return node
}

// attributeNameEnd lets the name of a class hold a slash, as in class:w-1/2.
func attributeNameEnd(text string, start int) int {
	isClass := strings.HasPrefix(text[start:], "class:")
	for end := start; end < len(text); end++ {
		if text[end] == '/' && isClass && byteAt(text, end+1) != '>' {
			continue
		}
		if strings.IndexByte(whiteSpace+"=<>{}/\"'`,;", text[end]) >= 0 {
			return end
		}
	}
	return len(text)
}

func (p *parser) attributeValue(node *Node, onElement bool) {
	name := node.Name.Text
	switch b := byteAt(p.text, p.pos); {
	case b != '{':
		node.Expr, node.Quoted = p.attributeText(), true
	case strings.HasPrefix(name, "on:"):
		p.listener(node)
	case strings.HasPrefix(name, "use:"):
		p.inHole(0, 0, func() {
			for node.Args = []*Expr{p.expr()}; p.comma() && !p.is("}"); {
				node.Args = append(node.Args, p.expr())
			}
		}, func() { node.Args = []*Expr{{Span: node.Name.Span}} })
	case strings.HasPrefix(p.rest(), "{{"):
		p.errorf(span(p.pos, p.pos+2), "a hole has one pair of braces, and there are no objects").
			Hintf(`write name={e}; for styles, style:color={e} or style="color: red"`)
		node.Expr = p.mutedHole()
	case onElement && IsForeignHandler(name):
		node.Expr = p.mutedHole()
	default:
		node.Expr = p.hole(0, 0)
	}
}

// IsForeignHandler reports whether an attribute looks like another language's on:. The checker explains those, so the
// parser keeps quiet about what they hold.
func IsForeignHandler(name string) bool {
	return strings.HasPrefix(name, "@") || len(name) > 2 && strings.EqualFold(name[:2], "on") && name[2] != ':'
}

func (p *parser) mutedHole() *Expr {
	start, errors := p.pos, p.errors
	p.errors = &diag.List{}
	var e *Expr
	stop := p.catch(func() { e = p.hole(0, 0) })
	failed := p.errors.Errors() > 0
	p.errors = errors
	if stop != nil {
		p.fail(span(start, start+1), "this hole cannot be read", "a handler is written on:click={statements}")
	}
	if failed {
		return &Expr{Span: p.from(start)}
	}
	return e
}

// attributeText reads a value in quotes, in backquotes, or bare.
func (p *parser) attributeText() *Expr {
	switch byteAt(p.text, p.pos) {
	case '"', '\'':
		return p.quoted(true)
	case '`':
		return p.rawString()
	}
	start, end := p.pos, p.pos
	var text []byte
	for end < len(p.text) && strings.IndexByte(whiteSpace+"<>{}\"'`", p.text[end]) < 0 && !strings.HasPrefix(p.text[end:], "/>") {
		if p.text[end] == '&' {
			text, end = reference(text, p.text, end)
		} else {
			text, end = append(text, p.text[end]), end+1
		}
	}
	if end == start {
		p.fail(span(start, start), "expected a value after =", `write name="text" or name={e}`)
	}
	p.emit(end, StringClass, 0)
	return &Expr{Kind: String, Span: p.from(start), Text: string(text)}
}
