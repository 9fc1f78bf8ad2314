package syntax

// typeName reads "int", "Status" or "ui.Status".
func (p *parser) typeName() Name {
	name := p.label("a type", TypeClass)
	if dot := p.peek(); dot.text == "." && dot.Start == p.pos {
		p.take(PunctuationClass, tight)
		member := p.label("a type", TypeClass)
		name = Name{Span: p.from(name.Start), Package: name.Text, Text: member.Text}
	}
	return name
}

// typeParams reads the "[K, V]" after a component's name, if it is there.
func (p *parser) typeParams() (names []Name) {
	const form = "write component Pick[K](value: state K): a type parameter has only a name, and stands for any type"
	if p.is("<") {
		p.fail(p.peek().Span, "type parameters go in square brackets", form)
	}
	if !p.accept("[", PunctuationClass, tight) {
		return nil
	}
	for more := true; more; more = p.comma() && !p.is("]") {
		names = append(names, p.name("a name for the type parameter", TypeClass))
	}
	if !p.accept("]", PunctuationClass, TightBefore) {
		p.fail(p.peek().Span, "expected a comma or ] after "+names[len(names)-1].Text, form)
	}
	return names
}

func (p *parser) enum(d *Decl) {
	d.Kind, d.Name = EnumDecl, p.name("a name for the enum", TypeClass)
	form := "write enum " + d.Name.Text + " { open, paid }"
	if !p.is("{") {
		p.fail(p.peek().Span, "expected { and the enum's names", form)
	}
	if !p.block(Hangs, 0, ",", func() { d.Members = append(d.Members, p.enumMember()) }) {
		panic(bailout{})
	}
}

// EnumMember is a member of an enum: the Name that the source calls it by, and the Value that stands for it everywhere
// else. The two are the same unless it is written as on_hold = "On hold".
type EnumMember struct {
	Name
	Value string
}

func (p *parser) enumMember() EnumMember {
	const form = `a member is a name of letters, digits and _; to give it another outside the program, write in_progress = "in-progress"`
	if p.peek().kind != word {
		p.fail(p.peek().Span, "an enum's members are bare names", form)
	}
	member := EnumMember{Name: p.label("a name", AttributeClass)}
	if member.Value = member.Text; p.accept("=", OperatorClass, 0) {
		given := p.expr()
		if given.Kind != String {
			p.fail(given.Span, "a member's name outside the program is a string with no holes", form)
		}
		member.Value = given.Text
	}
	if next := p.peek(); !next.newLine && next.kind != endOfFile && next.text != "," && next.text != "}" {
		p.fail(next.Span, "expected a comma, a new line or }, found "+next.text, form)
	}
	return member
}
