package planner

import (
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
)

const league = `enum Tier { gold, silver }
relation player(id: int) => (name: string, team: int, score: int, age: int)
relation word(w: string)
relation season(id: int) => (from: int, to: int)
relation colour(name: string)
relation prize(tier: Tier) => int
fact colour("red")
state least: int = 0
state search: string = ""
`

func warningsOf(t *testing.T, source string) (warnings []string) {
	t.Helper()
	checked, problems := check.Source(league + source)
	if checked == nil {
		t.Fatal(source, problems)
	}
	_, problems = Plan(checked, Options{Debug: true})
	for _, d := range problems {
		if !d.Warning {
			t.Fatal(source, d)
		}
		warnings = append(warnings, d.Message+"; "+d.Hint)
	}
	return warnings
}

func TestQuadraticQueriesAreWarnedOf(t *testing.T) {
	const itself = "rows of player again for each row of player"
	for source, want := range map[string]string{
		`view v(p) => count { player(_, score: o), abs(o - s) < 3 } { player(p, score: s) }`:                    itself,
		`view v(p) => count { player(_, score: o, age: b), o > s, b > a } { player(p, score: s, age: a) }`:      itself,
		`view v(p) => count { player(q, score: o), o > s, q != p } { player(p, score: s) }`:                     itself,
		`view v(p) => count { player(q, score: o), o > s || o == s && q < p } { player(p, score: s) }`:          itself,
		`view v(p) => count_distinct(o) { player(_, score: o), o > s } { player(p, score: s) }`:                 itself,
		`view v(p) => (median(o) { player(_, score: o), o > s }) { player(p, score: s) }`:                       itself,
		`view v(p) => sum(abs(o - s)) { player(_, score: o) } { player(p, score: s) }`:                          itself,
		`view v(p) => avg(o) { player(q, score: o), q <= p order by q desc limit 7 } { player(p) }`:             "number them with index",
		`view v(p, q) { player(p), player(q), p < q, not { player(m), p < m, m < q } }`:                         itself,
		`view v(p, q) { player(p, score: s), player(q, score: o), s < o }`:                                      itself,
		`view v(p) { player(p, score: s), season(_, from: a), a < s }`:                                          "both ends of a range",
		`view v(p, w) { player(p, name: n), word(w), contains(n, w) }`:                                          "join them by an equality",
		`component Main() { @query word(w) { <p>{count { player(_, name: n), contains(n, w) }}</p> } }`:         "rows of player again for each row of word",
		"event e()\non e(), player(p, score: s), player(q, score: o), s * o == 12 { update player(p, age: q) }": itself,
	} {
		if got := warningsOf(t, source); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s\ngives %q, want one warning with %q", source, got, want)
		}
	}
}

func TestOrdinaryQueriesAreNotWarnedOf(t *testing.T) {
	for _, source := range []string{
		`view v(p) => count { player(_, score: o), o > s } { player(p, score: s) }`,
		`view v(p) => count { player(q, team: t), q != p } { player(p, team: t) }`,
		`view v(p) => sum(o) { player(q, score: o), q < p order by q desc limit 1 } { player(p) }`,
		`view v(p, q) { player(p, team: t), player(q, team: t), p < q }`,
		`view v(p, k) { player(p, age: t), season(k) => (a, b), a <= t, t < b }`,
		`view v(p, k) { player(p, age: t), season(k, from: a), a <= t }`,
		`view v(p, w) { player(p), word(w) }`,
		`view v(p, q) { player(p), player(q), p != q }`,
		`view v(p) { player(p, score: s), s > least(), s > avg(o) { player(_, score: o) } }`,
		`view v(p) { player(p, name: n), not { w in split(search(), " "), !contains(n, w) } }`,
		`view v(c) => count { player(_, name: n), contains(n, c) } { colour(c) }`,
		`view v(t) => count { player(_, score: s), s % 100 > n } { prize(t) => n }`,
		`view v(i) => count { player(_, score: s), abs(s - i) < 2 } { i in range(0, 10) }`,
		`view team(t) { player(_, team: t) }
		 view v(t) => count { team(u), abs(t - u) < 3 } { team(t) }`,
		`component Main() { @query player(p, score: s) order by s desc limit 10 { {p} {count { player(_, score: o), abs(o - s) < 3 }} } }`,
		`component Main() { @query player(p) { <tr>@query word(w) { <td>{p} {w}</td> }</tr> } }`,
		`component Pick() { state typed: string = ""
		   <input aria-label="Word" bind:value={typed()}/> @query word(w), contains(w, typed()) limit 5 { {w} } }
		 component Menu() { state open: bool = false
		   <button on:click={set open = true}>Open</button> @if open() { <Pick/> } }
		 component Main() { @query player(_p) { <Menu/> } }`,
		"event e(s: int)\non e(s), player(p, score: o), abs(o - s) < 3 { delete player(p) }",
	} {
		if got := warningsOf(t, source); got != nil {
			t.Errorf("%s\ngives %q", source, got)
		}
	}
}

func TestExplainShowsRangesAndScans(t *testing.T) {
	program, _ := planOf(t, league+`view during(p, k) { player(p, age: t), season(k) => (a, b), a <= t, t < b }
view found(p) { player(p, name: n), contains(n, search()) }
view rank(p) => count { player(_, score: o), o > s } { player(p, score: s) }
event drop(s: int)
on drop(s), word(w), len(w) > s { delete word(w) }`)
	got := Explain(program)
	for _, want := range []string{
		"range season(k, a, b) by a <= t, b > t\n",
		"range player(p, _, _, _, t) by t >= a, t < b\n",
		"count of a range of rank·terms",
		"scanned whole after the first load:\n  player, when search changes  (main.rowan:11:6)\n  word, each time that the handler runs  (main.rowan:14:",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is missing from\n%s", want, got)
		}
	}
}
