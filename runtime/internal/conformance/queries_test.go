package conformance

// The faults that other incremental query engines have shipped, each with its right result written out.

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

const topThree = `
relation task(id: int) => (rank: int, open: bool)
component Main() { @query task(id) => (rank, true) order by rank limit 3 {<i>{id}</i>} }`

func TestFilterAppliesBeforeTheLimit(t *testing.T) {
	f := open(t, topThree)
	f.do(insert("task", rowsOf(10, func(i int) oracle.Row { return row(i, i, i >= 5) })...))
	f.expectText("567")
	f.do(insert("task", row(5, 5, false), row(1, 1, true)))
	f.expectText("167")
}

func TestWindowRefillsAndRowsMove(t *testing.T) {
	f := open(t, topThree)
	f.do(insert("task", rowsOf(6, func(i int) oracle.Row { return row(i, 10*i, true) })...))
	f.do(remove("task", row(1)))
	f.expectText("023")

	nodes := slices.Clone(elements(f.host.document.Root()))
	f.do(insert("task", row(0, 25, true)))
	f.expectText("203")
	if elements(f.host.document.Root())[1] != nodes[0] {
		t.Error("the row whose sort key changed was rebuilt, not moved")
	}
	f.do(insert("task", row(5, 20, true), row(4, 20, true), row(0, 20, true)))
	f.expectText("024")
}

func TestBothSidesOfAJoinChangeAtOnce(t *testing.T) {
	f := open(t, `
relation left(a: int, b: int)
relation right(b: int, c: int)
view pairs() => n { n = count { left(_, b), right(b, _) } }
view hops() => n { n = count { left(_, b), left(b, _) } }`, "pairs", "hops")
	f.do(insert("left", row(1, 1), row(2, 1)), insert("right", row(1, 5)))
	f.expectRows("pairs", row(2))
	f.expectRows("hops", row(2))
	f.do(remove("left", row(1, 1)), insert("left", row(1, 2)), remove("right", row(1, 5)), insert("right", row(2, 6)))
	f.expectRows("pairs", row(1))
	f.expectRows("hops", row(2))
}

func TestZeroIsAValue(t *testing.T) {
	f := open(t, `
relation n(id: int) => int
view extremes() => (low, high) { low = min(x) { n(_) => x }, high = max(-x) { n(_) => x } }`, "extremes")
	f.do(insert("n", row(1, 5)))
	f.do(insert("n", row(2, 0)))
	f.expectRows("extremes", row(0, 0))
	f.do(replace("n"))
	f.expectRows("extremes")
}

func TestAGroupLosesItsLastRow(t *testing.T) {
	f := open(t, `
relation genre(g: int)
relation track(id: int) => int
view drawn(g) => n { track(_) => g, n = count { track(_) => g } }
view bound(g) => n { genre(g), n = count { track(_) => g } }`, "drawn", "bound")
	f.do(insert("genre", row(1), row(2)), insert("track", row(10, 1), row(11, 2), row(12, 2)))
	f.do(remove("track", row(10)))
	f.expectRows("drawn", row(2, 2))
	f.expectRows("bound", row(1, 0), row(2, 2))
}

func TestFloatSumDependsOnlyOnItsRows(t *testing.T) {
	f := open(t, `
relation term(id: int) => float
view total() => t { t = sum(x) { term(_) => x } }`, "total")
	f.do(insert("term", row(0, 1e16)))
	f.do(insert("term", row(1, 1.0)))
	f.do(remove("term", row(0)))
	f.expectRows("total", row(1.0))

	terms := []float64{1e308, 1e308, -1e308, -1e308, 5e-324, 0.1, 0.2, -0.3, 1e16, 1, 1, -1e16, 1e-300}
	world, err := oracle.New(f.checked, oracle.Host{})
	must(t, err)
	must(t, world.Apply(insert("term", row(1, 1.0))))
	dice := rand.New(rand.NewPCG(1, 0))
	for range 1000 {
		id := dice.IntN(len(terms))
		change := []oracle.Change{insert("term", row(id, terms[id])), remove("term", row(id))}[dice.IntN(2)]
		f.do(change)
		must(t, world.Apply(change))
		f.expectRows("total", world.Rows("total")...)
	}
}

func TestWritesThatChangeNothing(t *testing.T) {
	f := open(t, topThree)
	f.do(insert("task", row(1, 1, true)))
	m, err := f.mirror("task")
	must(t, err)
	if work := f.do(insert("task", row(1, 1, true)), remove("task", row(2))); work.Ops != 0 || m.calls != 1 {
		t.Errorf("they made %d DOM ops and %d calls of a watch", work.Ops, m.calls-1)
	}
	f.do(remove("task", row(1)))
	f.expectText("")
	f.do(insert("task", row(2, 2, true)))
	f.expectText("2")
}

const reachability = `
relation edge(a: int, b: int)
view reached(n) { n = 0 }
view reached(b) { reached(a), edge(a, b) }`

func TestCutCycleGoesAndHalfADiamondStays(t *testing.T) {
	f := open(t, reachability, "reached")
	f.do(insert("edge", row(0, 1), row(1, 2), row(2, 3), row(3, 1)))
	f.do(remove("edge", row(0, 1)))
	f.expectRows("reached", row(0))

	f.do(replace("edge", row(0, 1), row(1, 3), row(3, 4)))
	f.do(insert("edge", row(0, 2), row(2, 3)))
	f.do(remove("edge", row(1, 3)))
	f.expectRows("reached", row(0), row(1), row(2), row(3), row(4))
}

func TestMistypedVariableIsPointedOut(t *testing.T) {
	_, diagnostics := check.Source(`
relation message(id: int)
relation text(message: int) => string
component Main() { @query message(message), text(mesage) => words { <p id={message}>{words}</p> } }`)
	if len(diagnostics) != 1 {
		t.Fatalf("the diagnostics are %v, want one warning", diagnostics)
	}
	if d := diagnostics[0]; !strings.Contains(d.Message, "mesage") || !strings.Contains(d.Message, "once") || !strings.Contains(d.Hint, "message") {
		t.Errorf("the warning is %q with the hint %q", d.Message, d.Hint)
	}
}

// Random programs have few rows. Here the ordered sets have many leaves, which split and merge as the data comes and goes.
func TestLargeWindowsEqualTheOracle(t *testing.T) {
	f := open(t, `
relation item(id: int) => (group: int, rank: int)
state first: int = 0
state size: int = 10
state down: bool = false
view page(id) { item(id, rank: rank) order by rank desc if down() limit size() offset first() }
view numbered(id) => i { item(id, rank: rank) order by rank limit size() offset first() index i }
view best(g) => total { g in range(0, 3), total = sum(id) { item(id) => (g, rank) order by rank desc limit size() } }`,
		"page", "numbered", "best")
	world, err := oracle.New(f.checked, oracle.Host{})
	must(t, err)
	dice := rand.New(rand.NewPCG(1, 0))
	for step := range 200 {
		start, n := dice.IntN(900), []int{1, 1, 10, 30, 300}[dice.IntN(5)]
		changes := []oracle.Change{
			insert("item", rowsOf(n, func(i int) oracle.Row { return row(start+i, dice.IntN(3), (start+dice.IntN(40))/4) })...),
			remove("item", rowsOf(n, func(i int) oracle.Row { return row(start + i - n/2) })...),
			set("first", dice.IntN(700)), set("size", dice.IntN(300)), set("down", step%3 == 0),
		}
		changes = slices.DeleteFunc(changes, func(oracle.Change) bool { return dice.IntN(2) == 0 })
		f.do(changes...)
		must(t, world.Apply(changes...))
		for _, name := range []string{"page", "numbered", "best"} {
			f.expectRows(name, world.Rows(name)...)
		}
	}
}

func TestARoundedFloatServesAsAnInt(t *testing.T) {
	f := open(t, `
view page(i) { i in range(floor(0.5), ceil(25 / 10.0) - 1) }
view cents() => (round(1.234 * 100) / 100, least(round(1.5), 7) / 4)`)
	f.expectRows("page", row(0), row(1))
	f.expectRows("cents", row(1.23, 0.5))
}
