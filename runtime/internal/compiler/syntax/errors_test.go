package syntax_test

import (
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag/diagtest"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

func parse(source string) (*syntax.File, []diag.Diagnostic) {
	var found diag.List
	file := syntax.Parse(diag.NewFile("app.rowan", source), &found)
	return file, found.Sorted()
}

func TestErrors(t *testing.T) {
	for _, program := range diagtest.Read(t, "testdata/*.txt") {
		t.Run(program.Name, func(t *testing.T) {
			_, found := parse(program.Source)
			program.Verify(t, found)
		})
	}
}

func TestOnlyUTF8IsRead(t *testing.T) {
	for _, source := range []string{"state a: int\n// caf\xe9", "state a: int\ns\x00t\x00"} {
		if _, found := parse(source); len(found) != 1 || found[0].Start.Line != 2 || !strings.Contains(found[0].Message, "not UTF-8") {
			t.Errorf("%q: %v", source, found)
		}
	}
	if _, found := parse("\uFEFFstate a: string = \"\uFFFD\""); len(found) > 0 {
		t.Error(found)
	}
}

func TestDeepSourceGetsOneError(t *testing.T) {
	deep := func(open, middle, shut string) string {
		return strings.Repeat(open, 10_000) + middle + strings.Repeat(shut, 10_000)
	}
	for name, source := range map[string]string{
		"parentheses": "func f() => " + deep("(", "1", ")"),
		"calls":       "func f() => " + deep("g(", "1", ")"),
		"unary":       "func f() => " + deep("!", "true", ""),
		"chain":       "func f() => " + deep("1 + ", "1", ""),
		"choices":     "func f() => " + deep("a ? b : ", "c", ""),
		"picks":       "func f() => " + deep("", "a", ".b"),
		"strings":     "func f() => " + deep(`"{`, "a", `}"`),
		"aggregates":  "func f() => " + deep("any { ", "a()", " }"),
		"not":         "view v() { " + deep("not ", "a()", "") + " }",
		"not braces":  "view v() { " + deep("not { ", "a()", " }") + " }",
		"elements":    "component A() { " + deep("<b>", "x", "</b>") + " }",
		"unclosed":    "component A() { " + deep("<b>", "x", "") + " }",
		"directives":  "component A() { " + deep("@if a() { ", "x", " }") + " }",
		"else":        "component A() { " + deep("@if a() { x } @else ", "{ y }", "") + " }",
		"attributes":  "component A() { <b " + deep("@if a() { ", "x", " }") + "/> }",
	} {
		file, found := parse(source + "\nstate after: int\n")
		if len(found) != 1 || !strings.Contains(found[0].Message, "nested too deep") {
			t.Errorf("%s: %.300v", name, found)
		}
		if last := file.Decls[len(file.Decls)-1]; last.Name.Text != "after" {
			t.Errorf("%s: the next declaration was not read", name)
		}
	}
}
