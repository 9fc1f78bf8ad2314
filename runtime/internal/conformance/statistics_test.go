package conformance

import (
	"math"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

func TestStatisticsOfKnownNumbers(t *testing.T) {
	f := open(t, `
relation x(id: int) => float
state part: float = 0.25
view result() => (middle: (median(v) { x(_) => v }), low: quantile(v, part()) { x(_) => v } ?? -1, spread: stddev(v) { x(_) => v } ?? -1)`, "result")
	f.do(insert("x", row(0, 4.0)))
	f.expectRows("result", row(4.0, 4.0, -1.0))
	values := []float64{2, 4, 4, 4, 5, 5, 7, 9}
	f.do(insert("x", rowsOf(len(values), func(i int) oracle.Row { return row(i, values[i]) })...))
	f.expectRows("result", row(4.5, 4.0, math.Sqrt(32.0/7)))
	f.do(set("part", 1.5))
	f.expectRows("result", row(4.5, -1.0, math.Sqrt(32.0/7)))

	// Sums of squares in floats would lose every digit of the first of these, and overflow on the second.
	f.do(set("part", 0.75), replace("x", row(1, 1e15+1), row(2, 1e15+2), row(3, 1e15+3)))
	f.expectRows("result", row(1e15+2, 1e15+2.5, 1.0))
	f.do(replace("x", row(1, -0x1p1023), row(2, 0x1p1023)))
	f.expectRows("result", row(0.0, 0x1p1022, math.Sqrt2*0x1p1023))
}

func TestJoinAndFirstFollowTheirOrder(t *testing.T) {
	f := open(t, `
relation tag(post: int, place: int) => (name: string, note: string?)
relation post(id: int)
component Main() {
  @query post(p) {
    <p>[{join(t, ", ") { tag(p, i, name: t) order by i desc }}|{first(tag(p, i).note) { tag(p, i) order by i } ?? "-"}|{join(i, "") { tag(p, i) }}]</p>
  }
}`)
	f.do(insert("post", row(1), row(2)), insert("tag", row(1, 3, "a", "late"), row(1, 2, "b", "early"), append(row(1, 1, "a"), value.None(value.String))))
	f.expectText("[a, b, a|early|123][|-|]")
	f.do(remove("tag", row(1, 2)), insert("tag", row(2, 1, "", "x"), row(2, 2, "c", "y")))
	f.expectText("[a, a|late|13][c, |x|12]")
}

func TestAggregatesWithFreeNamesLeaveDeclarationsAlone(t *testing.T) {
	f := open(t, `
relation first(x: int)
relation score(id: int) => int
func join(n: int, s: string) => n > 0 && s != ""
func stddev(n: int) => n + 1
fact first(7)
fact score(1) => 2
fact score(2) => 5
view shifted(id) => stddev(x) { score(id) => x }
view middle() => 2 * median(x) { score(_) => x }
view least_score() => n { n = first(x) { score(_) => x order by x } }
component Main() {
  state n: int = stddev(1) {n()}
  @query first(x) {{x}}
  @if join(1, ", ") {yes}
  @if (median(x) { score(_) => x }) > 3 {high}
  <button on:click={when first(x) { delete first(x) }}>{middle()} {least_score()} {shifted(2)}</button>
}`)
	f.expectText("27yeshigh7 2 6")
}

var statistics = []string{
	`view result(a) => (middle, high, spread) { a in range(0, 3)
	   middle = median(x) { entry(_, account: a, amount: x) }
	   high = quantile(x, 0.9) { entry(_, account: a, cents: x) }
	   spread = stddev(x) { entry(_, account: a, amount: x) } }`,
	`view result(i) => q { i in range(0, 11), q = quantile(x, (i + floor()) / 10.0) { entry(_, day: x) } }`,
	`view result(a) => text { a in range(0, 3), text = first(n) { entry(_, account: a, cents: x, note: n) order by x desc } }`,
}

func TestStatisticsEqualTheOracle(t *testing.T) {
	agreeOnLedger(t, statistics...)
	agreeOnLedger(t, `view result(a) => text { a in range(0, 3), text = join(n, "{floor()}") { entry(_, account: a, day: d, note: n) order by d desc } }`)
}

func TestStatisticsCostTheChange(t *testing.T) {
	for _, program := range append(statistics, `view result(id) => text { entry(id), text = join(p, "+") { period(p), p / 2 == id } }`) {
		if few, many := ledgerCosts(t, program, 400), ledgerCosts(t, program, 4000); many[0] > 20*few[0] || many[1] > 2*few[1] {
			t.Errorf("a load and small changes cost %v among 400 rows, but %v among 4000, in\n%s", few[:2], many[:2], program)
		}
	}
}
