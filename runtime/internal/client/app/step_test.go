package app_test

import (
	"strings"
	"testing"
)

const stepPrelude = `relation r(k: int) => (a: int, b: int?)
relation log(n: int) => string
state s: int
state u: int = 2
fact r(1) => (10, 11)
fact r(2) => (20, none)
event go()
event note(text: string)
on note(text) { insert log(count { log(_) }) => text }
`

func TestAStep(t *testing.T) {
	tests := []struct{ name, handlers, relation, want string }{
		{"handlers read the state before it", "on go() { set s = u() }\non go() { set u = s() ?? 7 }", "u", "[[7]]"},
		{"deletes go first", "on go() { insert r(1) => (5, none); delete r(_) }", "r", "[[1 5 <nil>]]"},
		{"an update of a deleted row does nothing", "on go() { update r(1, a: 5); delete r(1) }", "r", "[[2 20 <nil>]]"},
		{"an update of a missing row does nothing", "on go() { update r(9, a: 5) }", "r", "[[1 10 11] [2 20 <nil>]]"},
		{"updates of different columns merge", "on go() { update r(1, a: 5) }\non go() { update r(1, b: none) }", "r", "[[1 5 <nil>] [2 20 <nil>]]"},
		{"equal values agree", "on go(), r(_, a: a), a > 0 { set s = 3; set s = 3 }", "s", "[[3]]"},
		{"setting none is a delete", "on go() { set u = 4; set u = none }", "u", "[[4]]"},
		{"setting absence deletes", "on go() { set u = s() }", "u", "[]"},
		{"a delete matches values", "on go() { delete r(_, a: 20) }", "r", "[[1 10 11]]"},
		{"absence matches nothing", "on go() { delete r(s()) }", "r", "[[1 10 11] [2 20 <nil>]]"},
		{"emits go by row, then by source", `on go(), r(k) { note("a{k}"); note("b{k}") }`, "log", "[[0 a1] [1 b1] [2 a2] [3 b2]]"},
		{"emits are first in, first out", "event inner()\non go() { inner(); note(\"second\") }\non inner() { note(\"third\") }", "log", "[[0 second] [1 third]]"},
		{"an emit keeps its arguments", `on go() { note("{u()}"); set u = 9 }`, "log", "[[0 2]]"},
		{"a later step may overwrite", "event again()\non go() { set s = 1; again() }\non again() { set s = s() + 1 }", "s", "[[2]]"},
		{"a long chain of emits is no runaway", "event down(n: int)\non go() { down(20000) }\non down(n), n > 0 { set s = n; down(n - 1) }", "s", "[[1]]"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := started(t, stepPrelude+test.handlers)
			f.emit("go")
			f.wantRows(test.relation, test.want)
		})
	}
}

func TestAFailedTransactionChangesNothing(t *testing.T) {
	tests := []struct{ name, handlers, want string }{
		{"two rows, one key", "on go(), r(_, a: a) { set s = a }", "main.rowan:11:|s() is given two different values|10 and 20"},
		{"two handlers", "on go() { update r(1, a: 1) }\non go() { update r(1, a: 2) }", "main.rowan:12:|r(1).a|1 (at main.rowan:11:|and 2"},
		{"an insert and an update", "on go() { update r(3, b: 2); insert r(3) => (1, none) }", "r(3).b|none"},
		{"one of two values is the old one", "on go() { update r(1, a: 10); update r(1, b: 0); update r(1, a: 2) }", "r(1).a|10"},
		{"an absent column", "on go() { insert r(3) => (s(), 1) }", "main.rowan:11:|r(3, none, 1)|column a is absent"},
		{"an absent parameter", "on go() { note(log(99)) }", "main.rowan:11:|note(none)|text is absent"},
		{"an event that emits itself", "on go() { go() }", "main.rowan:11:|keep emitting"},
		{"one that branches", "on go() { go(); go(); go() }", "keep emitting"},
		{"one that does much work", "on go(), i in range(0, 5000) { insert log(i) => \"{u()}\" }\non go() { go() }", "rows touched"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := started(t, stepPrelude+"on go() { set u = u() + 1 }\n"+test.handlers)
			changes, _ := f.watch("u")
			f.wantError(f.tryEmit("go"), strings.Split(test.want, "|")...)
			f.wantRows("r", "[[1 10 11] [2 20 <nil>]]")
			f.want("what the watch heard", *changes, "[+[[2]] -[]]")
			f.emit("note", "still here")
			f.wantRows("log", "[[0 still here]]")
		})
	}
}

func TestAFailedHandlerInATemplateIsReported(t *testing.T) {
	f := started(t, `component Main() {
  state n: int = 0
  <button id="bad" on:click={set n = 1; set n = 2}>{n()}</button><button id="good" on:click={set n = n() + 5}></button>
}`)
	f.click("#bad")
	f.wantReport("main.rowan:3:", "state n", "1", "2")
	f.click("#good")
	f.wantText("5")
}

const stamps = `relation made(id: int) => (i: int, at: time, luck: float)
event make(n: int)
on make(n), i in range(0, n), id = fresh(), luck = random() { insert made(id) => (i, now(), luck) }`

func TestFreshNowAndRandom(t *testing.T) {
	f := started(t, stamps)
	f.emit("make", 1000)
	rows, lucks := f.rows("made"), map[any]bool{}
	for i, r := range rows {
		if luck := r[3].(float64); r[0].(int64) >= 1<<53 || r[1] != int64(i) || r[2] != rows[0][2] || luck < 0 || luck >= 1 {
			t.Fatalf("row %d is %v", i, r)
		}
		lucks[r[3]] = true
	}
	f.want("different random numbers", len(lucks), "1000")
}
