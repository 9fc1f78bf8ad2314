package check

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/css"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// confineStyle rewrites the value of a style attribute, so that a declaration with holes in it is left out whenever
// their text would make more than one of it. A hole that stands between declarations may still give whole ones.
func confineStyle(e *Expr) *Expr {
	if e.Kind != Pure {
		return e
	}
	confined := *e
	switch e.Op {
	case plan.Concat:
		confined.Args = confineDeclarations(e.Args)
	case plan.Choose, plan.Coalesce:
		confined.Args = slices.Clone(e.Args)
		for i := len(e.Args) - 2; i < len(e.Args); i++ {
			confined.Args[i] = confineStyle(e.Args[i])
		}
	}
	return &confined
}

// confineDeclarations cuts the parts of an interpolated string at each semicolon of its fixed text that ends a declaration.
func confineDeclarations(parts []*Expr) (out []*Expr) {
	var declaration []*Expr
	var scanner css.Scanner
	for _, part := range parts {
		if !isFixedText(part) {
			declaration = append(declaration, part)
			continue
		}
		text := part.Value.Text
		for end := scanner.End(text); end >= 0; end = scanner.End(text) {
			out = append(out, confine(withText(declaration, text[:end]))...)
			out, declaration, text = withText(out, ";"), nil, text[end+1:]
		}
		declaration = withText(declaration, text)
	}
	return append(out, confine(declaration)...)
}

func isFixedText(e *Expr) bool { return e.isConstant() && e.Type == value.String }

func withText(parts []*Expr, text string) []*Expr {
	if text == "" {
		return parts
	}
	return append(parts, constant(value.OfString(text)))
}

// confine guards the parts of one declaration. Holes that come before its name, set off by a space, are no part of it.
func confine(parts []*Expr) []*Expr {
	first := slices.IndexFunc(parts, func(e *Expr) bool { return isFixedText(e) && strings.TrimSpace(e.Value.Text) != "" })
	if first < 0 {
		return parts
	}
	start, text := 0, parts[first].Value.Text
	if name := strings.TrimSpace(text); text[0] <= ' ' && name[0] != ':' {
		start = first
	}
	if !slices.ContainsFunc(parts[start:], func(e *Expr) bool { return !isFixedText(e) }) {
		return parts
	}
	return append(parts[:start:start], libraryCall("css.declaration", concat(parts[start:]...)))
}
