package planner

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

func planOf(t *testing.T, source string) (*plan.Program, string) {
	t.Helper()
	checked, problems := check.Source(source)
	if checked == nil {
		t.Fatal(problems)
	}
	program, problems := Plan(checked, Options{})
	if program == nil {
		return nil, problems[0].Message
	}
	return program, ""
}

func TestExplainShowsEachPlanOfAJoin(t *testing.T) {
	program, _ := planOf(t, `relation sale(id: int) => (customer: int, amount: int)
relation region(customer: int) => string
view big(id, r) { region(c) => r, sale(id) => (c, a), a > 100 }`)
	want := `big: join  (main.rowan:3:6)
  gives big(id, r)
    from scratch
      scan  sale(id, c, a)
      keep  (100 < a)
      key   region(c, r)
    when region(c, r) changes
      index sale(id, c, a) by c
      keep  (100 < a)
    when sale(id, c, a) changes
      keep  (100 < a)
      key   region(c, r)

`
	if got := Explain(program); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestNoChangeScansWhereAJoinExists(t *testing.T) {
	const schema = "relation a(x: int)\nrelation b(y: int)\nrelation link(x: int, y: int)\nrelation name(x: int) => string\n" +
		"relation word(w: string)\nrelation parent(x: int) => int\n"
	for _, clauses := range []string{
		"a(x), b(y), link(x, y)",
		"a(x), b(y), x == y",
		"a(x), b(y), y == x + 1",
		"a(x), b(y), x * 2 == y * 3",
		"a(x), b(y), link(x, y), a(x + y)",
		"name(x) => s, name(y) => t, lower(s) == upper(t)",
		"a(x), b(y), parent(x) == y",
		"a(x), y = parent(parent(x + 1)) ?? 0",
		`name(x) => s, w in split(s, " "), word(w), y = len(w)`,
		"a(x), b(y), link(x, y), count { link(x, z), link(z, y) } > 1",
		"a(x), y = count { link(x + 1, _) }, not b(y)",
	} {
		program, _ := planOf(t, schema+"view out(x, y) { "+clauses+" }")
		for _, change := range strings.Split(Explain(program), "    when ")[1:] {
			if steps, _, _ := strings.Cut(change, "\n\n"); strings.Contains(steps, "scan ") {
				t.Errorf("%s: when %s", clauses, steps)
			}
		}
	}
}

func TestProgramsThatInliningBlowsUpAreRefused(t *testing.T) {
	funcs, components := "func f0(x: int) => x\n", "component C0() { <p/> }\n"
	for i := 1; i <= 40; i++ {
		funcs += fmt.Sprintf("func f%d(x: int) => f%d(x * 2) + f%[2]d(x * 2 + 1)\n", i, i-1)
		components += fmt.Sprintf("component C%d() { <C%d/><C%[2]d/> }\n", i, i-1)
	}
	for source, want := range map[string]string{
		funcs + "view out(y) { y = f40(1) }":       "too large once its funcs are written out",
		components + "component Main() { <C40/> }": "more than 20000 blocks",
		`component Main() { <Nest n={3}>x</Nest> }
		 component Nest(n: int) { @if n > 0 { <Nest n={n - 1}><b>@children</b></Nest> } @else { @children } }`: "wraps its own @children",
	} {
		if _, got := planOf(t, source); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
