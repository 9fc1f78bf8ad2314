package syntax_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

func mustParse(t *testing.T, source string) *syntax.Decl {
	t.Helper()
	file, found := parse(source)
	if len(found) > 0 {
		t.Fatalf("%s: %v", source, found)
	}
	return file.Decls[0]
}

func showExpr(e *syntax.Expr) string {
	if e.Kind == syntax.String {
		return strconv.Quote(e.Text)
	}
	head := map[syntax.ExprKind]string{syntax.Choice: "?", syntax.Interpolated: "join", syntax.Group: "group"}[e.Kind]
	head += e.Text + e.Name.String()
	if len(e.Args) == 0 {
		return head
	}
	for _, arg := range e.Args {
		head += " " + showExpr(arg)
	}
	return "(" + head + ")"
}

func TestExpressions(t *testing.T) {
	for source, want := range map[string]string{
		`a + b * -c - d`:         `(- (+ a (* b (- c))) d)`,
		`a ?? b + 1 == c`:        `(== (?? a (+ b 1)) c)`,
		`!a || b && c < d`:       `(|| (! a) (&& b (< c d)))`,
		`a ? b : c ? d : e`:      `(? a b (? c d e))`,
		"a +\n  b":               `(+ a b)`,
		"a\n  ? b\n  : c":        `(? a b c)`,
		"(a\n  - b)":             `(group (- a b))`,
		`-todo(id).rank`:         `(- (rank (todo id)))`,
		`ui.size(1.5e-3, 0x1e)`:  `(ui.size 1.5e-3 0x1e)`,
		`.5 * -.25e-1`:           `(* .5 (- .25e-1))`,
		`"a{n}\{\n{f("}")}"`:     `(join "a" n "{\n" (f "}"))`,
		"`\\d{3}\r\n`":           `"\\d{3}\n"`,
		`"// not a comment" // `: `"// not a comment"`,
	} {
		if got := showExpr(mustParse(t, "func f() => "+source).Expr); got != want {
			t.Errorf("%s is read as %s, want %s", source, got, want)
		}
	}
}

func showMarkup(nodes []*syntax.Node) string {
	var shown string
	for _, node := range nodes {
		switch node.Kind {
		case syntax.TextNode:
			shown += node.Text
		case syntax.HoleNode:
			shown += "$"
		default:
			shown += "[" + showMarkup(node.Body) + "]" + showMarkup(node.Else)
		}
	}
	return shown
}

func TestText(t *testing.T) {
	for source, want := range map[string]string{
		"<p> a  b </p>":                          "[ a  b ]",
		"<p>\n  a\n\n  b\n</p>":                  "[a b]",
		"<p>\r\n  a\r\n  b\r\n</p>":              "[a b]",
		"<b>a</b> <i>b</i>\n<u>c</u>":            "[a] [b][c]",
		"{a}\n{b} and\n{c}":                      "$ $ and $",
		"a @if x() { b } @else { c } d":          "a [b]c d",
		"a\n@if x() { {b} }\nd":                  "a[$]d",
		"a <!-- <b>{ --> b":                      "a  b",
		"me@if.com, @iffy and @ 5":               "me@if.com, @iffy and @ 5",
		`&lt;&amp;&#65;&nbsp;\{\} a < b & c`:     "<&A\u00a0{} a < b & c",
		"<br><input></input><hr/>":               "[][][]",
		"<style>a { color: red }</style>":        "[a { color: red }]",
		"state of the art":                       "state of the art",
		"state n: int = 1 <b>x</b>":              "[x]",
		"// why\nstate n: int\n// more\n<b></b>": "[]",
	} {
		if got := showMarkup(mustParse(t, "component A() { "+source+" }").Body); got != want {
			t.Errorf("%q is read as %q, want %q", source, got, want)
		}
	}
}

func TestAttributeText(t *testing.T) {
	for source, want := range map[string]string{
		`"?a=1&copy=2&amp;b"`: `"?a=1&copy=2&b"`,
		`'say "{x}"'`:         `(join "say \"" x "\"")`,
		`"\d\{3\}"`:           `"\\d{3}"`,
		"`[0-9]{3}`":          `"[0-9]{3}"`,
		`a/b`:                 `"a/b"`,
	} {
		element := mustParse(t, "component A() { <a title="+source+"/> }").Body[0]
		if got := showExpr(element.Attributes[0].Expr); got != want {
			t.Errorf("%s is read as %s, want %s", source, got, want)
		}
	}
}

func TestKeywordsDependOnTheirPlace(t *testing.T) {
	q := mustParse(t, strings.Join([]string{
		"view order(index) {",
		"  order(limit, count: offset), limit > 1",
		"  index = limit - 1",
		"  desc in split(at, \" \") at reset",
		"  order by desc desc if index > 0, limit",
		"  limit (2) offset 3 index i",
		"}",
	}, "\n")).Query
	if len(q.Clauses) != 4 || len(q.Order) != 2 || q.Order[0].If == nil || q.Order[1].Desc || q.Limit == nil || q.Offset == nil || q.Index.Text != "i" {
		t.Errorf("%+v", q)
	}
}

func TestRoutePattern(t *testing.T) {
	route := mustParse(t, `component A() { @route "/a/{id: int}/{slug}/{rest...}" { x } }`).Body[0].Route
	if route.Pattern != "/a/{}/{}/{...}" || route.Parts[0].Type.Text != "int" || route.Parts[1].Type.Text != "string" || route.Parts[2].Name.Text != "rest" {
		t.Errorf("%+v", route)
	}
}
