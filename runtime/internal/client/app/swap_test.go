package app_test

import (
	"strings"
	"testing"
)

// developed starts an app as the development server would.
func developed(t *testing.T, source string) *fixture {
	t.Helper()
	return started(t, source, func(f *fixture) { f.debug = true })
}

func (f *fixture) swap(source string) {
	f.t.Helper()
	f.must(f.App.Swap(f.plan(source)))
}

func TestSwapKeepsRowsByColumnName(t *testing.T) {
	const before = "relation r(id: int) => (a: string, n: int)\nfact r(1) => (\"one\", 1)\nfact r(2) => (\"two\", 2)"
	tests := []struct{ name, after, want string }{
		{"nothing changed", before, "[[1 one 1] [2 mine 2] [3 new 3]]"},
		{"columns moved and added", "relation r(id: int) => (n: float, b: int?, a: string)\nfact r(1) => (1, none, \"one\")", "[[1 1 <nil> one] [2 2 <nil> mine] [3 3 <nil> new]]"},
		{"a column renamed, and facts removed", "relation r(id: int) => (name: string, n: int)", "[[2 mine 2] [3 new 3]]"},
		{"facts edited", strings.NewReplacer("one", "uno", "two", "dos").Replace(before), "[[1 uno 1] [2 mine 2] [3 new 3]]"},
		{"a required column added", "relation r(id: int) => (a: string, n: int, ok: bool)\nfact r(9) => (\"x\", 0, true)", "[[9 x 0 true]]"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := developed(t, before)
			f.insert("r", row{2, "mine", 2}, row{3, "new", 3})
			f.swap(test.after)
			f.wantRows("r", test.want)
		})
	}
}

const counters = `relation item(id: int)
fact item(1)
fact item(2)
component Counter(name: string = "") {
  state n: int = 0
  <button class="c{name}" on:click={set n = n() + 1}>{name}{n()} </button>
}
component Panel() {
  state open: bool = false
  <summary on:click={set open = true}></summary>
  @if open() { <Counter name="inner"/> }
}
`

func TestSwapKeepsComponentState(t *testing.T) {
	tests := []struct{ name, before, clicks, after, want string }{
		{"by identity", `@query item(i) { <Counter name="i{i}-"/> }`, ".ci2-", `<ul>@if item(_) { @query item(i) order by i desc { <li><Counter name="j{i}-"/></li> } }</ul>`, "j2-1 j1-0 "},
		{"when one of two is wrapped", `<Counter/><Counter/>`, ".c", `@if item(_) { <Counter/> }<Counter/>`, "1 0 "},
		{"when another is put before it", `<Counter name="a"/>`, ".ca", `<Counter name="new"/><Counter name="a"/>`, "new0 a1 "},
		{"when two change places", `<Counter name="a"/><Counter name="b"/>`, ".ca", `<Counter name="b"/><Counter name="a"/>`, "b0 a1 "},
		{"within what other state shows", `<Panel/>`, "summary .cinner .cinner", `<div><Panel/></div>`, "inner2 "},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := developed(t, counters+"component Main() { "+test.before+" }")
			for selector := range strings.FieldsSeq(test.clicks) {
				f.click(selector)
			}
			f.swap(counters + "component Main() { " + test.after + " }")
			f.wantText(test.want)
		})
	}
}

func TestSwapShowsAnEditedFirstValueOnlyWhereItIsUntouched(t *testing.T) {
	source := counters + `component Main() { <Counter name="a"/><Counter name="b"/> }`
	f := developed(t, source)
	f.click(".ca")
	f.swap(strings.Replace(source, "n: int = 0", "n: int = 7", 1))
	f.wantText("a1 b7 ")
}

func TestSwapKeepsTheRouteAndWatchesAndDoesNotStartAgain(t *testing.T) {
	const source = "state n: int = 0\non start() { set n = n() + 1 }\nview v() => x { x = n() * 10 }\ncomponent Main() { {n()} }"
	f := developed(t, source)
	f.Navigate("/here")
	changes, _ := f.watch("v")
	f.wantError(f.App.Swap([]byte("not a plan")), "damaged")
	f.swap(strings.NewReplacer("10", "20", "{n()}", "{n()}{location().path}").Replace(source))
	f.wantText("1/here")
	f.insert("n", row{2})
	f.want("the changes", *changes, "[+[[10]] -[] +[[20]] -[[10]] +[[40]] -[[20]]]")
}

func TestSnapshotAndRestore(t *testing.T) {
	source := counters + `relation name(session: int) => string
on start() { insert item(count { item(_) } + 1); insert name(session()) => "me" }
component Main() { <Panel/>{count { item(_) }} {name(session())} }`
	old := developed(t, source)
	old.click("summary")
	old.click(".cinner")
	snapshot := old.App.Snapshot()

	f := opened(t, source, func(f *fixture) { f.clock.Now, f.debug = f.clock.Now+5000, true })
	f.wantError(f.App.Restore(snapshot[:len(snapshot)-3]), "damaged")
	f.must(f.App.Restore(snapshot))
	f.App.Start(func() {})
	f.wantText("inner1 3 me")
}
