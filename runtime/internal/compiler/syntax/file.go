package syntax

import "slices"

// FileOptions are the words that say how a file is read. Each is a keyword only before a string.
var FileOptions = []string{"at", "zone", "layout", "decimal", "sheet"}

// FileOption is one of FileOptions with its string, as in zone "UTC".
type FileOption struct {
	Name  Name
	Value *Expr
}

func (p *parser) fileOptions() (options []FileOption) {
	for slices.Contains(FileOptions, p.peek().text) && (p.peekSecond().text == `"` || p.peekSecond().text == "`") {
		name := p.label("an option", KeywordClass)
		options = append(options, FileOption{name, p.plainString("the text after " + name.Text)})
	}
	if next := p.peek(); slices.Contains(FileOptions, next.text) && !next.newLine {
		p.take(KeywordClass, 0)
		p.expected("a string after "+next.text, "write it in quotes")
	}
	return options
}

// columnSource reads what may follow a column's type: from row, or from "Header".
func (p *parser) columnSource(column *Param) {
	if !p.keyword("from") {
		return
	}
	switch {
	case p.is("row"):
		column.From = &Expr{Span: p.take(KeywordClass, 0).Span, Kind: Ident}
	case p.is(`"`) || p.is("`"):
		column.From = p.plainString("the name after from")
	default:
		p.expected("row, or a name in quotes", `write from "Header" for a column of the file, or from row to number its rows`)
	}
}
