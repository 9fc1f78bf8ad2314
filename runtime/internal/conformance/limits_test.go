package conformance

import (
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

func TestRunawayRecursionIsReportedAndRecovers(t *testing.T) {
	for name, rules := range map[string]string{
		"ever more rows": `view walk(b, n + 1) { walk(a, n), edge(a, b) }
			view walk(a, n) { a = 0, n = 0 }`,
		"ever longer text": `view walk(b, "{path}, and on to the next node") { walk(a, path), edge(a, b) }
			view walk(a, path) { a = 0, path = "" }`,
		"ever more rounds of a subquery": `view walk(b, n + 1) { walk(a, n), edge(a, b), count { edge(x, _), x <= n } > 0 }
			view walk(a, n) { a = 0, n = 0 }`,
	} {
		t.Run(name, func(t *testing.T) {
			f := open(t, "relation edge(a: int, b: int)\n"+rules+"\nview visited(a) { walk(a, _) }", "visited")
			f.do(insert("edge", row(0, 1), row(1, 2)))
			f.do(insert("edge", row(2, 0)))
			f.expectProblem("main.rowan:2:", "walk", "limit")
			f.expectRows("visited")
			f.expectRows("edge", row(0, 1), row(1, 2), row(2, 0))

			f.do(remove("edge", row(1, 2)))
			f.expectRows("visited", row(0), row(1))
			f.do(insert("edge", row(1, 3)))
			f.expectRows("visited", row(0), row(1), row(3))
		})
	}
}

func TestLongChainsAreWithinTheLimit(t *testing.T) {
	f := open(t, reachability, "reached")
	f.do(insert("edge", rowsOf(manyRows, func(i int) oracle.Row { return row(i, (i+1)%manyRows) })...))
	if got := len(f.rows("reached")); got != manyRows {
		t.Errorf("%d nodes of the ring are reached, want %d", got, manyRows)
	}
	f.do(remove("edge", row(1, 2)))
	f.expectRows("reached", row(0), row(1))
}

func TestKeyWithTwoValuesIsReportedAndRecovers(t *testing.T) {
	f := open(t, `relation says(who: int, topic: int, text: string)
view opinion(topic) => text { says(_, topic, text) }`, "opinion")
	f.do(insert("says", row(1, 7, "yes"), row(2, 7, "yes"), row(1, 8, "no")))
	f.do(insert("says", row(3, 7, "never")))
	f.expectProblem("main.rowan:2:", "opinion(7)", `"yes"`, `"never"`)
	f.expectRows("opinion", row(8, "no"))
	f.do(remove("says", row(3, 7, "never")))
	f.expectRows("opinion", row(7, "yes"), row(8, "no"))
}

func TestComponentOnCyclicDataFailsItsTransaction(t *testing.T) {
	f := open(t, `relation child(parent: int, node: int)
component Branch(node: int) { <i>{node}</i> @query child(node, c) { <Branch node={c}/> } }
component Main() { <Branch node={0}/> }`)
	f.do(insert("child", row(0, 1), row(1, 2)))
	before := outline(f.host.document.Root())
	for _, cycle := range []oracle.Change{insert("child", row(2, 0)), insert("child", row(2, 0), row(2, 1), row(1, 0))} {
		if err := f.apply(false, cycle); err == nil || !strings.Contains(err.Error(), "main.rowan:2:") {
			t.Fatalf("the error is %v, want one at the recursive use", err)
		}
		if after := outline(f.host.document.Root()); after != before {
			t.Fatalf("the page went from %s to %s", before, after)
		}
	}
	f.do(insert("child", row(2, 3)))
	f.expectText("0 1 2 3 ")
}

func TestFailingExternFailsItsTransaction(t *testing.T) {
	f := open(t, `extern func inverse(n: int) => int
relation number(n: int)
view inverted(n) => inverse(n) { number(n) }`, "inverted")
	f.host.extern = func(_ string, args []value.Value) value.Value { return value.OfInt(60 / args[0].Int()) }
	f.do(insert("number", row(2)))
	if err := f.apply(false, insert("number", row(3), row(0)), remove("number", row(2))); err == nil || !strings.Contains(err.Error(), "inverse(0)") {
		t.Fatalf("the error is %v, want one that names the call", err)
	}
	f.expectRows("inverted", row(2, 30))
	f.do(insert("number", row(3)))
	f.expectRows("inverted", row(2, 30), row(3, 20))
}
