package datatest

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/memlog"
)

// In this program the result depends on the order of the steps, and each step writes down its place in that order.
const ledger = `
stored state steps: int = 0
stored relation done(place: int) => (tag: int, a: int, b: int, id: int)
stored relation account(id: int) => (balance: int, padding: string MORE)
fact account(0) => (7, "" NONE)
relation mine(tag: int)

event step(tag: int, a: int, b: int)
on step(tag, a, b) { set steps = steps() + 1; insert done(steps()) => (tag, a, b, fresh()); insert mine(tag) }
on step(tag, a, _), not account(a) { insert account(a) => (tag, repeat("x", 3000) NONE) }
on step(_, a, b), a != b, account(a), account(b) {
  update account(a, balance: (account(a).balance * 3 + account(b).balance) % 1000)
}
on step(_, a, b), a == b { delete account(a) }

view balances(id) => n { account(id, balance: n) }

component Main() {
  state tag: int = 0
  <input bind:value={tag()}/>
  @query a in range(0, 4) {
    <button id="b{a}" on:click={step(tag(), a, (a + tag()) % 4); set tag = 0}>{account(a).balance}</button>
  }
}`

var ledgers = []string{
	strings.NewReplacer(" MORE", "", " NONE", "").Replace(ledger),
	strings.NewReplacer(" MORE", ", note: string?", " NONE", ", none").Replace(ledger),
}

// A world is some tabs that work, crash and open at random, under a log that sometimes fails.
type world struct {
	t         *testing.T
	random    *rand.Rand
	log       *memlog.Log
	tabs      []*tab
	tags      map[*tab][]int64 // the steps that each tab has made, in order
	lastTag   int64
	confirmed []int64
}

func (w *world) act() {
	at := w.random.IntN(len(w.tabs))
	b := w.tabs[at]
	switch roll := w.random.IntN(100); {
	case roll < 60 || !b.ready:
		b.link.Step()
	case roll < 88:
		w.step(b)
	case roll < 94:
		tags := w.tags[b]
		b.Saved(func(err error) {
			if err == nil {
				w.confirmed = append(w.confirmed, tags...)
			}
		})
	case roll < 96:
		b.link.Close()
		w.tabs[at] = w.launch()
	case roll < 97:
		w.log.WriteFault = errors.New("full")
	default:
		w.log.WriteFault = nil
	}
	b.problems = slices.DeleteFunc(b.problems, func(p string) bool { return strings.HasSuffix(p, "saved: full") })
}

func (w *world) launch() *tab { return launch(w.t, w.log, ledgers[w.random.IntN(len(ledgers))]) }

func (w *world) step(b *tab) {
	w.lastTag++
	w.tags[b] = append(w.tags[b], w.lastTag)
	if w.random.IntN(2) == 0 {
		b.emit("step", w.lastTag, w.random.IntN(4), w.random.IntN(4))
		return
	}
	b.dom.Fill(b.find("input"), fmt.Sprint(w.lastTag))
	b.click(fmt.Sprint("#b", w.random.IntN(4)))
}

func (w *world) settle() {
	w.log.WriteFault = nil
	w.log.Settle()
	for _, b := range w.tabs {
		b.problems = slices.DeleteFunc(b.problems, func(p string) bool { return strings.HasSuffix(p, "saved: full") })
		b.saved()
		w.confirmed = append(w.confirmed, w.tags[b]...)
	}
	w.tabs = append(w.tabs, w.launch())
	w.log.Settle()
}

// check runs the steps one by one, in the order that the log gave them, in a tab with no log.
func (w *world) check() {
	alone, places, ids := open(w.t, nil, ledgers[0]), map[int64]int{}, map[any]bool{}
	done := w.tabs[0].rows("done")
	for place, row := range done {
		alone.emit("step", row[1:4]...)
		places[row[1].(int64)], ids[row[4]] = place+1, true
	}
	if len(places) != len(done) || len(ids) != len(done) {
		w.t.Fatalf("a step or an id is repeated: %v", done)
	}
	for _, tag := range w.confirmed {
		if places[tag] == 0 {
			w.t.Fatalf("step %d is lost", tag)
		}
	}
	for _, b := range w.tabs {
		b.expect("done", fmt.Sprint(done))
		b.expect("balances", fmt.Sprint(alone.rows("balances")))
		inOrder := slices.IsSortedFunc(w.tags[b], func(x, y int64) int { return places[x] - places[y] })
		if !inOrder || len(b.rows("mine")) != len(w.tags[b]) || b.dom.HTML() != alone.dom.HTML() || b.warning != "" {
			w.t.Fatalf("a tab made %v, has %v, shows %s and warns %q", w.tags[b], b.rows("mine"), b.dom.HTML(), b.warning)
		}
	}
}

func TestTabsAgreeOnOneOrderAndLoseNothingSaved(t *testing.T) {
	compacted := 0
	for seed := range uint64(60) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			w := &world{t: t, random: rand.New(rand.NewPCG(seed, 0)), log: &memlog.Log{}, tags: map[*tab][]int64{}}
			w.tabs = []*tab{w.launch(), w.launch(), w.launch()}
			for range 700 {
				w.act()
			}
			w.settle()
			w.check()
			if w.log.Dropped > 0 {
				compacted++
			}
		})
	}
	if compacted == 0 {
		t.Error("no run compacted its log")
	}
}
