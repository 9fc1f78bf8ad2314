package conformance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

const (
	fewRows  = 100
	manyRows = 100_000
	someRows = 5000 // enough to tell any scan from none, for the cases that are too many to load with manyRows
)

// shop has n items, ten to an owner, whose prices rise with their ids. The view named result is watched.
const shop = `
relation item(id: int) => (owner: int, price: int, label: string)
relation owner(id: int) => (name: string, region: int)
relation flagged(id: int)
state selected: int = 3
state first: int = 0
state shown: bool = false
`

func item(id, price int) oracle.Row { return row(id, id/10, price, fmt.Sprint("item ", id)) }

func openShop(t *testing.T, n int, program string) fixture {
	t.Helper()
	f := open(t, shop+program)
	f.do(
		insert("item", rowsOf(n, func(i int) oracle.Row { return item(i, 10*i) })...),
		insert("owner", rowsOf(n/10, func(i int) oracle.Row { return row(i, fmt.Sprint("owner ", i), i%3) })...),
		insert("flagged", rowsOf(n/2, func(i int) oracle.Row { return row(2 * i) })...),
	)
	if strings.Contains(program, "view result") {
		f.watch("result")
	}
	return f
}

// sameCost requires that each change cost no more among n rows than among few, and returns those costs.
func sameCost(t *testing.T, n int, program string, changes ...oracle.Change) (costs []seam.Work) {
	t.Helper()
	small, large := openShop(t, fewRows, program), openShop(t, n, program)
	for _, change := range changes {
		few, many := small.do(change), large.do(change)
		if few.Ops != many.Ops || few.Calls != many.Calls || many.Rows > few.Rows {
			t.Errorf("%v costs %+v among %d rows, but %+v among %d, in\n%s", change, few, fewRows, many, n, program)
		}
		costs = append(costs, many)
	}
	return costs
}

// smallChanges touch each relation of the shop, and the same few rows at any size.
var smallChanges = []oracle.Change{
	insert("item", item(25, 251)), insert("item", row(25, 3, 251, "moved")), remove("item", row(26)), insert("item", item(26, 260)),
	insert("owner", row(2, "renamed", 1)), remove("owner", row(4)), insert("flagged", row(25)), remove("flagged", row(24)),
}

func TestChangingOneRowOrTheSelection(t *testing.T) {
	costs := sameCost(t, manyRows, `
component Main() {
  <ul>
    @query item(id) => (o, price, label), owner(o, name: name) order by price {
      <li class:selected={selected() == id}>{label} {name} {price}</li>
    }
  </ul>
}`, append([]oracle.Change{set("selected", 50), insert("item", item(7, 71))}, smallChanges...)...)
	if costs[0].Ops != 2 {
		t.Errorf("changing the selection makes %d DOM ops, want one in each of two copies", costs[0].Ops)
	}
	if costs[1].Ops != 1 {
		t.Errorf("changing one value makes %d DOM ops, want 1", costs[1].Ops)
	}
}

func TestSelectionIsAJoinHoweverItIsWritten(t *testing.T) {
	for _, body := range []string{
		`<i class={selected() == id ? "on" : ""}></i>`,
		`<i hidden={id != selected()}></i>`,
		`<i class="row {is_selected(id) ? "on" : "off"} {label}"></i>`,
		`<i class:on={selected() == id && price > 0}></i>`,
		`@if selected() == id { <b>{label}</b> } @else { <i>{label}</i> }`,
		`@if selected() => id { <b>{label}</b> }`,
		`<Row id={id} current={selected() == id}/>`,
		`<Choice id={id} chosen={selected}/>`,
	} {
		sameCost(t, someRows, `
func is_selected(id: int) => selected() == id
component Row(id: int, current: bool) { <i class:on={current}>{id}</i> }
component Choice(id: int, chosen: state int) { <i class:on={chosen() == id}></i> }
component Main() { @query item(id) => (_, price, label) { `+body+` } }`, set("selected", 50), remove("selected", row()), set("selected", 4))
	}
}

func TestCostFollowsTheChange(t *testing.T) {
	for _, program := range []string{
		`view result(id) => name { item(id, owner: o), owner(o, name: name) }`,
		`view result(id) => owner(item(id).owner).name { flagged(id) }`,
		`view result(a, b) { item(a, owner: o), item(b, owner: o), a < b }`,
		`view result(id) { item(id), flagged(id + 1) }`,
		`view result(r) => n { owner(_, region: r), n = count { item(_, owner: o), owner(o, region: r) } }`,
		`view result(r) => n { item(_, owner: o), owner(o, region: r), n = sum(p) { item(_, owner: q, price: p), owner(q, region: r) } }`,
		`view result(o) { owner(o, region: 1), flagged(_), o < 5 }`,
		`view result(id, o) { item(id, label: label), owner(o, name: name), substr(label, 5) == "{substr(name, 6)}5" }`,
		`view result(id) { item(id, owner: o), not flagged(id), not { owner(o, region: 1) } }`,
		`view result(o) { owner(o), not { item(id, owner: o), not flagged(id) } }`,
		`view result(r) => total { r in range(0, 3), total = sum(price) { item(_, owner: o, price: price), owner(o, region: r) } }`,
		`view result(o) => (low, mean, n) { owner(o), low = min(p) { item(_, owner: o, price: p) }, mean = avg(p) { item(_, owner: o, price: p) },
		   n = count_distinct(p % 3) { item(_, owner: o, price: p) } }`,
		`view result() => most { most = max(count { item(id, owner: o), flagged(id) }) { owner(o) } }`,
		`view result(o) => top { owner(o), top = sum(p) { item(_, owner: o, price: p) order by p desc limit 3 } }`,
		`view result(id, word) { item(id, label: label), word in split(label, " ") }`,
		`view result(id) => i { item(id, price: p) order by p limit 50 index i }`,
		`component Main() { @query owner(o, name: name) { <h2>{name} {count { item(_, owner: o) }}</h2>
		   @query item(id, owner: o, price: p) order by p desc limit 5 { <i>{id} {p}</i> } @else { <b>none</b> } } }`,
		`component Row(id: int) { state open: bool = false
		   <i>{item(id).label} {owner(item(id).owner).name}</i> @if flagged(id) { <b>{open()}</b> } }
		 component Main() { @if item(_) { @query item(id) { <Row id={id}/> } } }`,
	} {
		sameCost(t, someRows, program, smallChanges...)
	}
}

func TestHandlersCostTheRowsThatTheyMatch(t *testing.T) {
	const program = `
event raise(o: int)
event drop(o: int)
on raise(o), item(id, owner: o, price: p), not flagged(id) { update item(id, price: p + count { item(_, owner: o) }) }
on drop(o) { delete item(_, owner: o) }`
	var costs [2][2]seam.Work
	for i, n := range []int{fewRows, someRows} {
		f := openShop(t, n, program)
		f.do(emit("raise", 1), emit("drop", 1)) // the first run builds the indexes
		costs[i] = [2]seam.Work{f.do(emit("raise", 2)), f.do(emit("drop", 2))}
	}
	if costs[0] != costs[1] {
		t.Errorf("they cost %+v among few rows, but %+v among many", costs[0], costs[1])
	}
}

func TestNoCrossProductWhateverTheClauseOrder(t *testing.T) {
	var permute func(done, left []string)
	permute = func(done, left []string) {
		for i, clause := range left {
			permute(append(slices.Clip(done), clause), slices.Delete(slices.Clone(left), i, i+1))
		}
		if len(left) > 0 {
			return
		}
		program := "view result(id, o, other) { " + strings.Join(done, ", ") + " }"
		const n = 1000
		sameCost(t, n, program, smallChanges...)
		f := openShop(t, n, strings.Replace(program, "result", "unwatched", 1))
		before := f.Work().Rows
		if rows := len(f.rows("unwatched")); rows != 5*n || f.Work().Rows-before > 8*rows {
			t.Errorf("%s touches %d rows to find %d", program, f.Work().Rows-before, rows)
		}
	}
	permute(nil, []string{"flagged(id)", "owner(o)", "item(id, owner: o)", "item(other, owner: o)"})
}

func TestDeletingTheMinimum(t *testing.T) {
	const program = `view result() => low { low = min(p) { item(_, price: p) } }`
	sameCost(t, manyRows, program, remove("item", row(0)), remove("item", row(1)))
	f := openShop(t, fewRows, program)
	f.do(remove("item", row(0)))
	f.expectRows("result", row(10))
}

func TestWindowOverManyRows(t *testing.T) {
	costs := sameCost(t, manyRows, `
component Main() { <ul>@query item(id, price: p) order by p limit 50 offset first() { <li>{id}</li> }</ul> }`,
		insert("item", item(80, 805)), remove("item", row(90)), set("first", 1), set("first", 11), set("first", 10))
	for _, outside := range costs[:2] {
		if outside.Ops != 0 || outside.Rows > 10 {
			t.Errorf("a change outside the window costs %+v", outside)
		}
	}
	if one, ten := costs[2], costs[3]; ten.Rows > 10*one.Rows || one.Rows > 30 {
		t.Errorf("moving the window costs %+v for one row and %+v for ten", one, ten)
	}
}

// A window keeps only the rows around it, so a far jump takes a pass in batches. One that keeps jumping takes in all rows.
func TestJumpingAWindowComesToCostItsRows(t *testing.T) {
	f := openShop(t, manyRows, `view result(id) { item(id, price: p) order by p limit 2 offset first() }`)
	total := 0
	for i := range 200 {
		total += f.do(set("first", i*37_003%manyRows)).Rows
		f.expectRows("result", row(i*37_003%manyRows), row(i*37_003%manyRows+1))
	}
	if total > 200*manyRows {
		t.Errorf("the jumps cost %d rows", total)
	}
	f.do(set("first", 0))
	near, far := f.do(set("first", 10)), f.do(set("first", 90_000))
	if near != far {
		t.Errorf("a short jump costs %+v, but a long one %+v", near, far)
	}
	f.expectRows("result", row(90_000), row(90_001))
}

func TestCuttingALeafFromATree(t *testing.T) {
	var costs []seam.Work
	for _, n := range []int{fewRows, manyRows} {
		f := open(t, reachability, "reached")
		f.do(insert("edge", rowsOf(n-1, func(i int) oracle.Row { return row(i/4, i+1) })...))
		costs = append(costs, f.do(remove("edge", row((n-2)/4, n-1))))
		if got := len(f.rows("reached")); got != n-1 {
			t.Errorf("%d nodes are reached, want %d", got, n-1)
		}
	}
	if costs[0] != costs[1] {
		t.Errorf("it costs %+v in a small tree, but %+v in a large one", costs[0], costs[1])
	}
}

func TestAHiddenBranchCostsNothing(t *testing.T) {
	bare := openShop(t, someRows, "")
	f := openShop(t, someRows, `
extern func xstring_0(s: string) => string
view total(o) => t { owner(o), t = sum(p) { item(_, owner: o, price: p) } }
component Main() {
  @if shown() { @query total(o) => t, item(id, owner: o, label: l), not flagged(id) order by t limit 9 { <i>{xstring_0(l)}</i> } }
}`)
	for range 2 {
		for _, change := range smallChanges {
			if got, want := f.do(change), bare.do(change); got != want {
				t.Errorf("%v costs %+v under a hidden branch, and %+v with no page", change, got, want)
			}
		}
		f.do(set("shown", true))
		if got := len(elements(f.host.document.Root())); got != 9 {
			t.Errorf("the branch shows %d rows, want 9", got)
		}
		f.do(set("shown", false))
	}
}

func TestAnUnchangedResultGoesNoFurther(t *testing.T) {
	sameCost(t, someRows, `
view dearest() => p / 1000000 { p = max(price) { item(_, price: price) } }
view result(id) => id + dearest() { item(id) }`, insert("item", item(5, 900_000)), remove("item", row(5)))
}

func TestExternIsCalledOnlyForNewArguments(t *testing.T) {
	f := openShop(t, fewRows, `
extern func xstring_0(s: string) => string
view result(id) => (slug, price) { item(id) => (_, price, label), slug = xstring_0(label) }
component Main() { @query item(id, price: p) order by p { <i>{xstring_0("on page {item(id).label}")} {p + selected()}</i> } }`)
	for _, c := range []struct {
		change oracle.Change
		calls  int
	}{
		{insert("item", item(5, 9999)), 0},
		{set("selected", 9), 0},
		{remove("item", row(6)), 0},
		{insert("item", row(5, 0, 9999, "renamed")), 2},
	} {
		if got := f.do(c.change).Calls; got != c.calls {
			t.Errorf("%v makes %d calls, want %d", c.change, got, c.calls)
		}
	}
}

func TestOnlyTheDifferenceOfASnapshotTravels(t *testing.T) {
	const program = `component Main() { @query item(id, price: p, owner: o), owner(o, name: name) { <i>{name} {p}</i> } }`
	snapshot := rowsOf(someRows-1, func(i int) oracle.Row { return item(i, 10*i) })
	snapshot[7] = item(7, 1)
	slices.Reverse(snapshot)
	got := openShop(t, someRows, program).do(replace("item", snapshot...))
	want := openShop(t, someRows, program).do(insert("item", item(7, 1)), remove("item", row(someRows-1)))
	if got.Ops != want.Ops || got.Rows > want.Rows {
		t.Errorf("the snapshot costs %+v, and its difference alone %+v", got, want)
	}
}
