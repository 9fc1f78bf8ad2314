package conformance

// These tests hold that queries which pair rows by < and >, and handlers that read a little of much, are not quadratic.

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/planner"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/random"
)

const ledger = `
relation entry(id: int) => (account: int, day: int, cents: int, amount: float, note: string)
relation period(id: int) => (account: int, from: int, to: int)
state floor: int = 0
`

// entry has a day of its own, ten days after that of the entry before.
func entry(id int) oracle.Row {
	return row(id, id%3, 10*id, id*7919%1009, float64(id*7919%1009)/10, fmt.Sprintf("n%07d", id))
}

// period lasts until the next one starts.
func period(id int) oracle.Row { return row(id, id%3, 10*id-3, 10*id+7) }

func eachEntry(value string) string {
	return "view result(id) => " + value + " { entry(id, account: _a, day: _d, cents: _c, note: _n) }"
}

// rangeQueries each have about one row for each entry, and a change to the last entries concerns only a few of those.
var rangeQueries = []string{
	eachEntry(`sum(x) { entry(_, day: e, cents: x), e <= _d }`),
	eachEntry(`sum(x) { entry(_, day: e, amount: x), e < _d }`),
	eachEntry(`avg(x) { entry(_, account: _a, day: e, amount: x), _d >= e }`),
	eachEntry(`count { entry(_, day: e), -e > -_d }`),
	eachEntry(`count { entry(_, account: b, day: e, cents: x), b == _a && e < _d, x >= floor() }`),
	eachEntry(`count { entry(_, note: m), m < _n }`),
	eachEntry(`sum(x) { entry(_, day: e, amount: x), e > _d - 70, e <= _d }`),
	eachEntry(`max(x) { entry(_, day: e, cents: x), e >= _d - 30, e < _d + 30 }`),
	eachEntry(`max(e) { entry(_, day: e), e < _d }`),
	eachEntry(`min(e) { entry(_, account: _a, day: e), e > _d }`),
	eachEntry(`max(x) { entry(_, day: e, cents: x), e <= _d }`),
	eachEntry(`any { entry(_, day: e), e > _d }`),
	eachEntry(`(first(x) { entry(_, day: e, note: x), e < _d order by e desc })`),
	eachEntry(`(first(a) { entry(_, account: a, day: e, cents: x), e < _d order by x })`),
	eachEntry(`sum(x) { entry(_, day: e, cents: x), e < _d order by e desc limit 1 }`),
	eachEntry(`(median(x) { entry(_, day: e, cents: x), e > _d - 50, e <= _d })`),
	eachEntry(`count { period(_) => (_, from, to), from <= _d, _d < to }`),
	`view result(id) { entry(id, day: d), not { entry(_, day: e), e >= d + 1 } }`,
	`view result(id, p) { entry(id, day: t), period(p) => (_, a, b), a <= t, t < b }`,
	`view result(id, p) { period(p) => (k, a, b), entry(id, account: k, day: t), t > a && b >= t }`,
	`view result(id, p) { entry(id, day: t), period(p, from: a), a <= t, t < a + 10 }`,
	`view result(id, p) { entry(id), period(p), t = entry(id).day, period(p).from <= t, t < period(p).to }`,
	`view result(p, q) { period(p) => (_, a, b), period(q) => (_, c, d), a <= d, c <= b }`,
	`view result(p) => sum(x) { entry(_, day: t, amount: x), a <= t, t < b } { period(p) => (_, a, b) }`,
	`component Main() { @query entry(id, day: d) order by d { <p>{sum(x) { entry(_, day: e, cents: x), e <= d }}</p> } }`,
	`component Main() { @query entry(id, day: d) { @query entry(_, day: e), e < d order by e desc limit 1 { <p>{d - e}</p> } } }`,
	`component Main() { @query period(p) => (_, a, b) { @query entry(id, day: t), a <= t, t < b { <p>{id}</p> } } }`,
	`component Row(d: int, least: int) { <p>{count { entry(_, day: e, cents: x), e < d, x >= least }}</p> }
	 component Main() { @query entry(id, day: d) { <Row d={d} least={floor()}/> } }`,
}

// rankQueries are like rangeQueries, but one change may concern most rows.
var rankQueries = []string{
	eachEntry(`count { entry(_, cents: o), o > _c }`),
	eachEntry(`sum(x) { entry(_, account: _a, day: e, amount: x), e >= _d }`),
}

func openLedger(t *testing.T, program string) fixture {
	t.Helper()
	f := open(t, ledger+program)
	if f.checked.Main == nil {
		f.watch("result")
	}
	return f
}

// ledgerCosts gives the work of a first load of n rows, of many small changes at its end, and of one large change.
func ledgerCosts(t *testing.T, program string, n int) (costs [3]int) {
	t.Helper()
	f := openLedger(t, program)
	costs[0] = f.do(insert("entry", rowsOf(n, entry)...), insert("period", rowsOf(n, period)...)).Rows
	for id := n; id < n+20; id++ {
		if id == n+10 { // The first few changes build the indexes that the load did not need.
			costs[0], costs[1] = costs[0]+costs[1], 0
		}
		for _, change := range []oracle.Change{
			insert("entry", entry(id)), insert("period", period(id)), remove("entry", row(id-3)), remove("period", row(id-2)),
		} {
			costs[1] += f.do(change).Rows
		}
	}
	costs[2] = f.do(remove("entry", rowsOf(n/20, func(i int) oracle.Row { return row(20 * i) })...)).Rows
	return costs
}

func TestRangesAreNotQuadratic(t *testing.T) {
	check := func(programs []string, smallChangeGrowth int) {
		for _, program := range programs {
			few, many := ledgerCosts(t, program, 400), ledgerCosts(t, program, 4000)
			if many[0] > 20*few[0] || many[1] > smallChangeGrowth*few[1] || many[2] > max(20*few[2], many[0]) {
				t.Errorf("a load, small changes and a large one cost %v among 400 rows, but %v among 4000, in\n%s", few, many, program)
			}
		}
	}
	check(rangeQueries, 2)
	check(rankQueries, 20)
}

func TestARankChangesOnlyForTheRowsThatArePassed(t *testing.T) {
	cost := func(n int) int {
		f := open(t, `
relation score(id: int) => float
view result(id) => (above, total) { score(id) => s, above = count { score(_) => o, o > s }, total = sum(1.5) { score(_) => o, o > s } }`, "result")
		f.do(insert("score", rowsOf(n, func(i int) oracle.Row { return row(i, float64(i)) })...))
		return f.do(insert("score", row(n/2, float64(n/2)+2.5))).Rows
	}
	if few, many := cost(1000), cost(10_000); many > 2*few {
		t.Errorf("passing two rows costs %d among 1000, but %d among 10,000", few, many)
	}
}

// ledgerScript changes a few rows at a time and now and then many, with repeated days, and takes some changes back.
func ledgerScript(dice *rand.Rand) (script []random.Action) {
	const ids = 66
	someEntry := func(int) oracle.Row {
		amount := []float64{0.1, -2.5, 1e16, 3e-9, 7}[dice.IntN(5)]
		return row(dice.IntN(ids), dice.IntN(2), 5*dice.IntN(60), dice.IntN(40)-5, amount, fmt.Sprint("n", dice.IntN(50)))
	}
	somePeriod := func(int) oracle.Row {
		from := dice.IntN(300)
		return row(dice.IntN(ids/3), dice.IntN(2), from, from+dice.IntN(40)-5)
	}
	for step := range 24 {
		n := 1 + dice.IntN(3)
		if step%12 == 0 {
			n = ids
		}
		action := random.Action{Abort: step%7 == 6, Changes: []oracle.Change{remove("entry", row(dice.IntN(ids))), remove("period", row(dice.IntN(ids/3)))}}
		for i := range n {
			action.Changes = append(action.Changes, insert("entry", someEntry(i)), insert("period", somePeriod(i)))
		}
		if step%5 == 4 {
			action.Changes = append(action.Changes, set("floor", dice.IntN(10)))
		}
		script = append(script, action)
	}
	return script
}

// agreeOnLedger tries programs on more rows than the random programs have, so that their trees have some depth.
func agreeOnLedger(t *testing.T, programs ...string) {
	t.Helper()
	for i, program := range programs {
		c, err := compile(ledger+program, planner.Options{})
		must(t, err)
		c.way = forcedWays[(i+int(*firstSeed))%len(forcedWays)].tuning
		script := ledgerScript(rand.New(rand.NewPCG(uint64(i), *firstSeed)))
		if c.checked.Main == nil {
			script = append([]random.Action{{Watch: "result"}}, script...)
		}
		trial, err := newTrial(c)
		must(t, err)
		if err := errors.Join(trial.run(script), trial.renderAfresh()); err != nil {
			t.Errorf("%.1000v\nin %s", err, program)
		}
	}
}

func TestRangesEqualTheOracle(t *testing.T) {
	agreeOnLedger(t, rangeQueries...)
	agreeOnLedger(t, rankQueries...)
}

func TestManyTransactionsPayForWhatTheyRead(t *testing.T) {
	const views = `
relation seen(id: int) => int
view balance(a) => total { entry(_, account: a), total = sum(x) { entry(_, account: a, cents: x) } }
view doubled(id) => 2 * x { entry(id, cents: x) }
view until(id) => sum(x) { entry(_, day: e, cents: x), e <= d } { entry(id, day: d) }
extern func xstring_0(s: string) => string
view slugged(id) => xstring_0(n) { entry(id, note: n) }
event add(id: int, a: int)
on add(id, a) { insert entry(id) => (a, 10 * id, 1, 1.0, ""); insert period(id) => (a, 10 * id, 10 * id + 10) }
`
	for _, read := range []string{
		`balance(a)`,
		`doubled(id - 1)`,
		`until(id - 1)`,
		`count { entry(_, account: a) }`,
		`count { entry(_, account: id % 3, cents: x), x > floor() }`,
		`count { entry(_) }`,
		`count { entry(e, account: b), b == a, not period(e + 5) }`,
		`len(slugged(id - 1))`,
		`max(d) { entry(_, account: a, day: d) }`,
		`any { entry(_, account: a) } ? 1 : 0`,
		`sum(p) { period(p) => (_, from, to), from <= 10 * id - 5, 10 * id - 5 < to }`,
	} {
		cost := func(n int) (rows int) {
			f := open(t, ledger+views+"on add(id, a) { insert seen(id + 0 * a) => ("+read+") ?? 0 }")
			f.do(insert("entry", rowsOf(n, entry)...), insert("period", rowsOf(n, period)...))
			for id := n; id < 2*n; id++ {
				rows += f.do(emit("add", id, id%3)).Rows
			}
			return rows
		}
		if few, many := cost(500), cost(5000); many > 20*few {
			t.Errorf("500 transactions that read %s cost %d, but 5000 cost %d", read, few, many)
		}
	}
}

func TestAHandlersViewIsLetGoWhenItNoLongerRuns(t *testing.T) {
	const program = `
view dear(id) => p + selected() { item(id, price: p) }
event look(id: int)
on look(id) { set first = dear(id) }`
	bare, f := openShop(t, someRows, program), openShop(t, someRows, program)
	f.do(emit("look", 7))
	if again := f.do(emit("look", 8)).Rows; again > 20 {
		t.Errorf("a second look costs %d rows", again)
	}
	for i := range 200 {
		f.do(set("selected", 100+i))
	}
	if got, want := f.do(set("selected", 12)), bare.do(set("selected", 12)); got != want {
		t.Errorf("a change costs %+v long after the handler ran, and %+v if it never did", got, want)
	}
	f.do(emit("look", 9))
	f.expectRows("first", row(102))
}

func TestAFailedCallInAKeptViewFailsOnlyItsReaders(t *testing.T) {
	f := open(t, `
relation word(id: int) => string
state shown: bool = false
state last: string
extern func check(s: string) => string
view checked(id) => check(w) { word(id) => w }
event look(id: int)
on look(id) { set last = checked(id) }
component Main() { @if shown() { @query checked(_id) => w { {w} } } }`)
	f.host.extern = func(_ string, args []value.Value) value.Value {
		if args[0].Text == "bad" {
			panic("no such word")
		}
		return value.OfString(args[0].Text + "!")
	}
	expectFailure := func(changes ...oracle.Change) {
		t.Helper()
		if err := f.apply(false, changes...); err == nil || !strings.Contains(err.Error(), "no such word") {
			t.Fatalf("%v gives the error %v", changes, err)
		}
	}
	f.do(insert("word", row(1, "a")), emit("look", 1))
	f.do(insert("word", row(2, "bad")))
	expectFailure(emit("look", 1))
	f.do(insert("word", row(2, "b")), emit("look", 2))
	f.expectRows("last", row("b!"))
	expectFailure(insert("word", row(3, "bad")), set("shown", true))
	f.do(set("shown", true))
	f.expectText("a!b!")
}
