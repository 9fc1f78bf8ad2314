package datatest

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/memlog"
)

// Simulations of several tabs over a log in memory. Every transaction that was confirmed or handed off must be there
// exactly once at the end, and all tabs must agree.

// In this program the result depends on the order of the steps, and each step writes down its place in that order.
const ledger = `
stored state steps: int = 0
stored relation done(place: int) => (tag: int, a: int, b: int, id: int)
stored relation runs(tag: int) => int
stored relation account(id: int) => (balance: int, padding: string MORE)
fact account(0) => (7, "" NONE)
relation mine(tag: int)

event step(tag: int, a: int, b: int)
on step(tag, a, b) { set steps = steps() + 1; insert done(steps()) => (tag, a, b, fresh()); insert mine(tag) }
on step(tag, _, _) { insert runs(tag) => (runs(tag) ?? 0) + 1 }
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

// In this program each step has a row of its own, so two logs can be joined without conflict.
const tally = `
stored relation runs(tag: int) => int
stored relation padding(a: int) => string
relation mine(tag: int)
event step(tag: int, a: int, b: int)
on step(tag, a, _) { insert runs(tag) => (runs(tag) ?? 0) + 1; insert padding(tag) => repeat("x", a * 1000); insert mine(tag) }
component Main() {
  state tag: int = 0
  <input bind:value={tag()}/>
  @query a in range(0, 4) { <button id="b{a}" on:click={step(tag(), a, 0); set tag = 0}/> }
}`

var errFault = errors.New("a fault of the simulation")

// A fault happens to the log, or to the tab at an index.
type fault func(w *world, at int)

func crash(w *world, at int) {
	w.tabs[at].link.Close()
	w.tabs[at] = w.launch()
}

// leave closes a tab as a browser does: the append under way may go through or not, and the handoff is kept.
func leave(w *world, at int) {
	b := w.tabs[at]
	b.link.HandOff()
	w.owe(w.tags[b], func(tag int64) bool { return tag > w.clearedAt })
	if w.random.IntN(2) == 0 {
		b.link.StepLog()
	}
	crash(w, at)
}

func hide(w *world, at int)  { w.tabs[at].link.HandOff() }
func pause(w *world, at int) { w.pausedUntil[w.tabs[at]] = w.turn + w.random.IntN(150) }

func failReads(w *world, _ int)   { w.log.ReadFault = errFault }
func failWrites(w *world, _ int)  { w.log.WriteFault = errFault }
func failReplies(w *world, _ int) { w.log.ReplyFault = errFault }

// clearStorage loses what only the log had. What a tab shows is owed again if that tab lives to the end.
func clearStorage(w *world, _ int) {
	w.log.Clear()
	w.owed, w.clearedAt = nil, w.lastTag
	w.clears++
	for _, b := range w.tabs {
		if b.ready {
			for _, row := range b.rows("runs") {
				w.shown[b] = append(w.shown[b], row[0].(int64))
			}
		}
	}
}

// A scenario is the programs that tabs may run, and what may go wrong.
type scenario struct {
	name     string
	programs []string
	faults   []fault
}

var scenarios = []scenario{
	{"two versions", ledgers, []fault{crash, pause, failReads, failWrites, failReplies}},
	{"tabs that leave", ledgers[:1], []fault{leave, hide, crash, pause, failReads, failWrites, failReplies}},
	{"cleared storage", []string{tally}, []fault{clearStorage, leave, hide, crash, pause, failReads, failWrites, failReplies}},
}

// A world is some tabs that work, and suffer faults, at random.
type world struct {
	scenario
	t      *testing.T
	random *rand.Rand
	log    *memlog.Log
	tabs   []*tab
	turn   int

	pausedUntil map[*tab]int
	tags        map[*tab][]int64 // the steps that each tab has made, in order
	shown       map[*tab][]int64 // those that it showed when storage was cleared
	lastTag     int64
	owed        []int64 // the steps that must be in the log at the end
	clears      int
	clearedAt   int64 // the last tag at that time
}

func newWorld(t *testing.T, s scenario, seed uint64) *world {
	w := &world{
		scenario: s, t: t, random: rand.New(rand.NewPCG(seed, 0)), log: &memlog.Log{},
		pausedUntil: map[*tab]int{}, tags: map[*tab][]int64{}, shown: map[*tab][]int64{},
	}
	w.tabs = []*tab{w.launch(), w.launch(), w.launch()}
	return w
}

func (w *world) launch() *tab { return launch(w.t, w.log, w.programs[w.random.IntN(len(w.programs))]) }

func (w *world) owe(tags []int64, counts func(tag int64) bool) {
	for _, tag := range tags {
		if counts(tag) {
			w.owed = append(w.owed, tag)
		}
	}
}

// act does one thing that is no fault.
func (w *world) act() {
	w.turn++
	b := w.tabs[w.random.IntN(len(w.tabs))]
	switch roll := w.random.IntN(100); {
	case w.pausedUntil[b] > w.turn:
	case roll < 72 || !b.ready:
		b.link.Step()
	case roll < 90:
		w.step(b)
	case roll < 95:
		tags, clears := w.tags[b], w.clears
		b.Saved(func(err error) { w.owe(tags, func(int64) bool { return err == nil && clears == w.clears }) })
	default:
		w.mend()
	}
	w.forgiveFaults()
}

func (w *world) mend() { w.log.ReadFault, w.log.WriteFault, w.log.ReplyFault = nil, nil, nil }

func (w *world) forgiveFaults() {
	for _, b := range w.tabs {
		b.problems = slices.DeleteFunc(b.problems, func(p string) bool { return strings.HasSuffix(p, errFault.Error()) })
	}
}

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

// settle lets the open tabs save, and opens one more.
func (w *world) settle() {
	w.mend()
	w.log.Settle()
	for _, b := range w.tabs {
		saved := b.saved()
		if w.log.Settle(); !saved.done || saved.err != nil {
			w.t.Fatalf("saving ended with %v", saved)
		}
		w.owed = slices.Concat(w.owed, w.tags[b], w.shown[b])
	}
	w.tabs = append(w.tabs, w.launch())
	w.log.Settle()
	w.forgiveFaults()
}

func (w *world) check() {
	w.settle()
	runs, times := w.tabs[0].rows("runs"), map[any]any{}
	for _, row := range runs {
		if times[row[0]] = row[1]; row[1] != int64(1) {
			w.t.Fatalf("step %d ran %d times", row...)
		}
	}
	for _, tag := range w.owed {
		if times[tag] == nil {
			w.t.Fatalf("step %d is lost", tag)
		}
	}
	for _, b := range w.tabs {
		b.expect("runs", fmt.Sprint(runs))
		if len(b.rows("mine")) != len(w.tags[b]) || b.warning != "" {
			w.t.Fatalf("a tab made %v, has %v and warns %q", w.tags[b], b.rows("mine"), b.warning)
		}
	}
	if len(w.log.Handoffs) > 0 {
		w.t.Fatalf("%d handoffs are left", len(w.log.Handoffs))
	}
	if w.programs[0] != tally {
		w.checkOrder(len(runs))
	}
}

// checkOrder runs the steps one by one, in the order that the log gave them, in a tab with no log.
func (w *world) checkOrder(steps int) {
	alone, places, ids := open(w.t, nil, ledgers[0]), map[int64]int{}, map[any]bool{}
	done := w.tabs[0].rows("done")
	for place, row := range done {
		alone.emit("step", row[1:4]...)
		places[row[1].(int64)], ids[row[4]] = place+1, true
	}
	if len(places) != steps || len(ids) != steps || len(done) != steps {
		w.t.Fatalf("of %d steps, one or its id is repeated or overwritten: %v", steps, done)
	}
	for _, b := range w.tabs {
		b.expect("done", fmt.Sprint(done))
		b.expect("balances", fmt.Sprint(alone.rows("balances")))
		inOrder := slices.IsSortedFunc(w.tags[b], func(x, y int64) int { return places[x] - places[y] })
		if !inOrder || b.dom.HTML() != alone.dom.HTML() {
			w.t.Fatalf("a tab made %v, which the log has as %v, and shows %s", w.tags[b], done, b.dom.HTML())
		}
	}
}

var seeds = flag.Uint64("seeds", 12, "how many runs of each scenario to simulate")

func TestTabsAgreeAndLoseNothingUnderRandomFaults(t *testing.T) {
	for _, s := range scenarios {
		runs, compacted := 0, false
		for seed := range *seeds {
			t.Run(fmt.Sprint(s.name, " ", seed), func(t *testing.T) {
				runs++
				w := newWorld(t, s, seed)
				for range 900 {
					if w.act(); w.random.IntN(25) == 0 {
						s.faults[w.random.IntN(len(s.faults))](w, w.random.IntN(len(w.tabs)))
					}
					compacted = compacted || w.log.Dropped > 0
				}
				w.check()
			})
		}
		if runs > 1 && !compacted {
			t.Errorf("no run of %q compacted its log", s.name)
		}
	}
}

func TestTabsAgreeAndLoseNothingUnderEachFaultAtEachStep(t *testing.T) {
	const turns = 64
	for _, s := range scenarios[1:] {
		for kind, fault := range s.faults {
			for at := range turns {
				t.Run(fmt.Sprint(s.name, " fault ", kind, " at ", at), func(t *testing.T) {
					w := newWorld(t, s, 1)
					for turn := range turns {
						if w.act(); turn == at {
							fault(w, at%len(w.tabs))
						}
					}
					w.check()
				})
			}
		}
	}
}
