package conformance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/planner"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

// filtered is a dashboard over the shop, with a view that has no need to keep its rows.
const filtered = `
state least: int = 0
state sought: string = ""
view shown_item(id) => (owner, region, price, label) {
  item(id) => (owner, price, label), owner(owner, region: region)
  price >= least(), contains(lower(label), sought())
}
`

const filteredPage = filtered + `
component Main() {
  @query r in range(0, 3) { <b>{count { shown_item(_, region: r) }} {avg(p) { shown_item(_, region: r, price: p) }};</b> }
  @query shown_item(id, price: p) order by p limit 3 offset first() { <i>{id};</i> }
}`

func TestAChangedFilterTestsOnlyThatFilter(t *testing.T) {
	f := openShop(t, manyRows, filteredPage)
	f.do(set("sought", "em"))
	// One pass tests the price, and one finds the window. The totals take only the rows that went.
	if cost := f.do(set("least", 300)); cost.Rows > 2*manyRows+manyRows/5 {
		t.Errorf("a small move of a range costs %d rows", cost.Rows)
	}
	f.expectText(expectedTotals(30) + "30;31;32;")
}

// expectedTotals works out the text of filteredPage's totals for the items from first on.
func expectedTotals(first int) (text string) {
	for region := range 3 {
		count, sum := 0, 0
		for id := first; id < manyRows; id++ {
			if id/10%3 == region {
				count, sum = count+1, sum+10*id
			}
		}
		text += fmt.Sprintf("%d %v;", count, float64(sum)/float64(count))
	}
	return text
}

func TestSmallChangesStaySmallUnderAVirtualView(t *testing.T) {
	small, large := openShop(t, someRows, filteredPage), openShop(t, manyRows, filteredPage)
	for _, f := range []fixture{small, large} {
		f.do(set("least", 100))
	}
	for _, change := range smallChanges {
		if few, many := small.do(change), large.do(change); many.Rows > few.Rows || many.Rows > 500 {
			t.Errorf("%v costs %+v among %d rows, but %+v among %d", change, few, someRows, many, manyRows)
		}
	}
}

func TestAnEditOfOneRowDoesNotComputeTheOthersAgain(t *testing.T) {
	f := openShop(t, manyRows, `
relation edit(id: int) => int
view line(id) => cost { item(id, price: p), cost = (edit(id) ?? p) * 0.5 }
view result() => sum(c) { line(id) => c, id >= first() }`)
	f.do(set("first", 1))
	unedited := f.do(set("first", 2))
	f.do(insert("edit", row(7, 0)))
	if edited := f.do(set("first", 3)); edited.Rows > unedited.Rows+manyRows*3/2 {
		t.Errorf("a filter costs %d rows, but %d after an edit", unedited.Rows, edited.Rows)
	}
	f.expectRows("result", row(float64(5*(manyRows*(manyRows-1)/2-1-2-7))))
}

func TestAVirtualViewKeepsNoRows(t *testing.T) {
	grown := func(program string) int {
		before := liveBytes()
		f := openShop(t, manyRows, program)
		defer f.do(set("first", 0))
		return liveBytes() - before
	}
	const reader = "component Main() { {sum(p) { %s(_, price: p) }} }"
	const wide = "view wide(id) => (a, b, c, d, price) { item(id, price: price), a = id + 1, b = id + 2, c = id + 3, d = id + 4, price >= first() }\n"
	bare, viewed := grown(fmt.Sprintf(reader, "item")), grown(wide+fmt.Sprintf(reader, "wide"))
	if extra := (viewed - bare) / manyRows; extra > 16 {
		t.Errorf("the view takes %d bytes for each row", extra)
	}
}

// Each round makes new expressions, for a new state and for a new version of a table that is looked up.
func TestChangingFiltersLeavesMemoryFlat(t *testing.T) {
	f := openShop(t, someRows, `
state sought: string = ""
view result() => sum(p) {
  item(id) => (o, p, label), owner(o, name: name), contains(lower("{label} {name}"), sought()), p * id > first()
}`)
	early := 0
	for i := range 120 {
		f.do(insert("owner", row(1, fmt.Sprint("name ", i), 0)))
		f.do(set("sought", fmt.Sprint(i)), set("first", i))
		if i < 20 {
			early = max(early, liveBytes())
		}
	}
	if grown := liveBytes() - early; grown > 20*someRows {
		t.Errorf("the heap grew by %d bytes", grown)
	}
	f.do(set("first", 0))
}

// A reader that keeps needing an index on a computed column gets one, once its passes have cost as much as the index will.
func TestAVirtualViewIsStoredForReadersThatNeedAnIndex(t *testing.T) {
	f := openShop(t, manyRows, `
view slot(id) => n { item(id, price: p), n = p / 1000 }
relation wanted(n: int)
view result(n) => c { wanted(n), c = count { slot(_) => n } }`)
	f.do(insert("wanted", rowsOf(200, func(i int) oracle.Row { return row(i) })...))
	var last seam.Work
	for n := 200; n < 300; n++ {
		last = f.do(insert("wanted", row(n)))
	}
	if last.Rows > 300 {
		t.Errorf("one more group still costs %d rows", last.Rows)
	}
	if rows := f.rows("result"); len(rows) != 300 || fmt.Sprint(rows[299]) != fmt.Sprint(row(299, 100)) {
		t.Errorf("there are %d groups, and the last is %v", len(rows), rows[len(rows)-1])
	}
}

func TestAnOffsetWindowAfterItsFilterIsNotQuadratic(t *testing.T) {
	for name, rows := range map[string]string{
		"in batches": "shown_item(id, price: p)",
		"by rows":    `shown_item(id, price: p, label: l), w in split(l, " "), w != "item"`,
	} {
		cost := func(n int) (total int) {
			f := openShop(t, n, filtered+"view result(id) { "+rows+" order by p desc limit 20 offset first() }")
			total = f.do(set("first", n/2)).Rows + f.do(set("least", 10)).Rows + f.do(set("first", 0), set("least", 20)).Rows
			for first := 0; first < n-22; first += 20 {
				total += f.do(set("first", first)).Rows + f.do(insert("item", item(n-1-first, 10*(n-1-first)+1))).Rows
				if got := f.rows("result"); len(got) != 20 || got[19][0].Int() != int64(n-1-first) {
					t.Fatalf("%s: at %d the window has %v", name, first, got)
				}
			}
			return total
		}
		if few, many := cost(someRows), cost(10*someRows); many > 20*few {
			t.Errorf("%s: paging through costs %d rows, but %d for ten times as many", name, few, many)
		}
	}
}

func TestTheInspectorSeesAVirtualView(t *testing.T) {
	c, err := compile(shop+filteredPage, planner.Options{Debug: true})
	must(t, err)
	r, err := c.start()
	must(t, err)
	f := fixture{r, t}
	f.do(insert("item", rowsOf(someRows, func(i int) oracle.Row { return item(i, 10*i) })...),
		insert("owner", rowsOf(someRows/10, func(i int) oracle.Row { return row(i, fmt.Sprint("owner ", i), i%3) })...))
	f.do(set("least", 420))
	inspector := f.Inspect(func() {})
	report := func(q seam.Question) (text string) {
		for _, part := range inspector.Report(q) {
			text += fmt.Sprintln(decode(part.Rows))
		}
		return text
	}
	var why string
	for node := range patch.Node(40) {
		why += report(seam.Question{Pane: "element", Node: node, Limit: 5})
	}
	f.do(set("least", 440))
	history := report(seam.Question{Pane: "history", Transaction: 1, Limit: 5})
	for _, text := range []string{why, history} {
		if slices.ContainsFunc([]string{"shown_item", "item 42"}, func(part string) bool { return !strings.Contains(text, part) }) {
			t.Errorf("the report lacks the view's row for item 42:\n%.3000s", text)
		}
	}
}

func TestUndoAndHotReloadOverAVirtualView(t *testing.T) {
	const program = `
undoable relation point(id: int) => int
state least: int = 0
view high(id) => v { point(id) => v, v >= least() }
component Main() { {count { high(_) }} {sum(v) { high(_) => v }} }`
	f := open(t, program)
	f.do(insert("point", rowsOf(someRows, func(i int) oracle.Row { return row(i, i%10) })...))
	f.do(set("least", 9))
	f.do(remove("point", rowsOf(someRows/2, func(i int) oracle.Row { return row(i) })...))
	f.expectText("250 2250")
	f.do(emit("undo"))
	f.expectText("500 4500")
	changed, err := compile(strings.Replace(program, "v >= least()", "v >= least() - 1", 1), planner.Options{})
	must(t, err)
	must(t, f.Swap(changed.plan.Encode()))
	f.expectText("1000 8500")
}
