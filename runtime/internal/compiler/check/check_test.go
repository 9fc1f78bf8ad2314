package check_test

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag/diagtest"
	"github.com/rowan-ui/rowan/runtime/lang"
)

// appWith gives the files of testdata/app, and source as test.rowan.
func appWith(t testing.TB, source string) fstest.MapFS {
	t.Helper()
	files := fstest.MapFS{"test.rowan": {Data: []byte(source)}}
	for _, name := range []string{"shared.rowan", "ui/card.rowan", "odd-name/odd.rowan"} {
		data, err := os.ReadFile("testdata/app/" + name)
		if err != nil {
			t.Fatal(err)
		}
		files[name] = &fstest.MapFile{Data: data}
	}
	return files
}

var options = lang.Options{Packages: map[string]fs.FS{"rowan/components": os.DirFS("testdata/app/ui")}}

func TestDiagnostics(t *testing.T) {
	for _, program := range diagtest.Read(t, "testdata/*.txt") {
		t.Run(program.Name, func(t *testing.T) {
			result := lang.Compile(appWith(t, program.Source), options)
			var found []diag.Diagnostic
			for _, d := range result.Diagnostics {
				if d.File != "test.rowan" || d.Hint == "" && !strings.HasPrefix(d.Message, "expected") {
					t.Errorf("this is in the wrong file, or has no hint: %s", d)
				}
				found = append(found, diag.Diagnostic{Start: diag.Position{Line: d.Line}, Warning: d.Severity == lang.Warning, Message: d.Message, Hint: d.Hint})
			}
			program.Verify(t, found)
			if (result.Plan == nil) != (result.Err() != nil) {
				t.Error("there must be either a plan or an error")
			}
		})
	}
}

// numbered repeats a line, in which %[1]d is its number and %[2]d the next.
func numbered(n int, line string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, line, i, i+1)
	}
	return b.String()
}

func TestLimits(t *testing.T) {
	for want, source := range map[string]string{
		"more than 500 columns":         "relation wide(" + numbered(600, "c%[1]d: int, ") + ")",
		"more than 100 components":      numbered(150, "component C%d() { <C%d let:x>@children(x)</C%[2]d> }\n") + "component C150() { @children(x: 1) }",
		"parts, once its funcs":         "view v(x0) { " + numbered(400, "boss(x%d) => x%d, ") + "x400 > 0 }",
		"too large once its funcs":      numbered(40, "func f%d(n: int) => f%d(n) + f%[2]d(n + 1)\n") + "func f40(n: int) => n\nview v(f0(x)) { todo(x) }",
		"blocks, counting those":        numbered(40, "component C%d() { <C%d/><C%[2]d/> }\n") + "component C40() { @if draft() != \"\" { a } }\ncomponent Main() { <C0/> }",
		"nested too deep":               "component Main() { " + strings.Repeat("<b>", 10_000) + strings.Repeat("</b>", 10_000) + " }",
		"nested too deep: the limit is": "func f() => " + strings.Repeat("(", 10_000) + "1" + strings.Repeat(")", 10_000),
	} {
		if err := lang.Compile(appWith(t, source), options).Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %.300v", want, err)
		}
	}
}

func TestALongChainGivesOneWarningInEitherOrder(t *testing.T) {
	for length, want := range map[int]int{1000: 0, 1001: 1, 2500: 1} {
		lines := strings.SplitAfter("view v0(x) { todo(x) }\n"+numbered(length-1, "view v%[2]d(x) { v%[1]d(x) }\n"), "\n")
		for range 2 {
			result := lang.Compile(appWith(t, strings.Join(lines, "")), options)
			if found := result.Diagnostics; result.Err() != nil || len(found) != want || want == 1 && !strings.HasPrefix(found[0].Source, "view v1000(") {
				t.Errorf("a chain of %d gave %.500v", length, found)
			}
			slices.Reverse(lines)
		}
	}
}

func TestTheDeepestSourceCompiles(t *testing.T) {
	const depth = 450
	source := "component Main() { " + strings.Repeat("<b>", depth) + "{1}" + strings.Repeat("</b>", depth) + "{" + strings.Repeat("1 + ", depth) + "1} }"
	if err := lang.Compile(appWith(t, source), options).Err(); err != nil {
		t.Errorf("%.300v", err)
	}
}

func TestErrorsAreCapped(t *testing.T) {
	found := lang.Compile(appWith(t, numbered(1000, "func f%d() => x%d\n")), options).Diagnostics
	if len(found) != diag.MaxDiagnostics {
		t.Errorf("got %d", len(found))
	}
}
