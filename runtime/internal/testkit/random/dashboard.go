package random

// Random programs of any shape have only a few rows, since the oracle is slow on their joins. A random dashboard has the
// one shape that the engine runs in batches: a large table, lookups in small ones, views that filter by states and sets,
// and a page of totals and windows. Its script changes filters as often as rows.

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

const dashboardData = `relation sale(id: int) => (item: int, shop: string, at: time, units: int, price: float, note: string?)
relation item(id: int) => (name: string, kind: string, weight: float?)
relation picked(kind: string)
relation edit(sale: int) => int
relation tag(sale: int, word: string)
state low: int = 0
state since: time = time("1970-01-01")
state floor: float
state text: string = ""
state only: string = ""
state by: int = 0
state down: bool = false
state page: int = 0
state size: int = 5
event drop(shop: string)
on drop(shop), shown(id, shop: shop), id % 3 == 0 { delete sale(id) }
event mark(id: int)
on mark(id), shown(id, kind: kind), count { shown(_, kind: kind) } > 2 { insert tag(id, kind) }
`

// In these templates, the variables are the columns of the views lines and shown.
var (
	dashboardFilters = []string{
		"units >= low()", "units < low() + 4", "at >= since()", "at < since() + 900000000", "amount > floor()",
		"amount <= (floor() ?? 1e300)", `only() == "" || shop == only()`, "shop != only()", "!any { picked(_) } || picked(kind)",
		"not picked(kind)", "contains(lower(note), text())", `contains(lower("{shop} {note}"), text()) || id == low()`,
		"starts_with(note, text())", "!ends_with(note, text())", "note >= text()", "month(at) != low()", "id % 7 != low()",
		"amount * low() < 500", `not tag(id, "a")`, "sale(id + 1).units != low()", "units * id > low()", "!down() || units > 2",
	}
	dashboardTerms = []string{"units", "amount", "id", "amount * low()", "units * id", "float(units) / 3", "len(note)", "item(item).weight"}
	dashboardKeys  = []string{
		"units", "amount", "at", "shop", "note", "kind", "lower(note)", "id", "by() == 0 ? units : by() == 1 ? id : none",
		"by() == 1 ? note : shop", "item(item).weight", "amount * low()",
	}
	dashboardGroups = []string{"shop", "kind", "units", "item", "month(at)", "id / 10", "units > low()"}
)

// Dashboard returns a program and a script that loads so many sales, and then does n things at random.
func Dashboard(seed uint64, sales, n int) Case {
	d := dashboard{newDice(seed, 2), sales}
	script := []Action{d.change(oracle.Insert, "item", 20, d.item), d.change(oracle.Replace, "sale", sales, d.sale)}
	for range n {
		a := d.action()
		for d.chance(15) && a.Watch == "" {
			a.Changes = append(a.Changes, d.action().Changes...)
		}
		a.Abort = a.Watch == "" && d.chance(8)
		script = append(script, a)
	}
	return Case{Source: d.program(), Script: script}
}

type dashboard struct {
	dice
	sales int
}

func (d dashboard) program() string {
	const columns = "(item, shop, at, units, amount, kind, note)"
	// A pattern drops the rows that lack a column, so the note is looked up, or given a default.
	note := pick(d.dice, `note = sale(id).note ?? ""`, `note = sale(id).note ?? item(item).name ?? "none"`)
	kind := pick(d.dice, "item(item, kind: kind)", `kind = item(item).kind ?? "other"`)
	var source strings.Builder
	fmt.Fprintf(&source, "%sview lines(id) => %s { sale(id) => (item, shop, at, sold, price, _), units = %s, amount = units * price, %s, %s%s }\n",
		dashboardData, columns, pick(d.dice, "sold", "edit(id) ?? sold"), note, kind, d.filters(0, 1))
	fmt.Fprintf(&source, "view shown(id) => %s { lines(id) => %s%s }\n", columns, columns, d.filters(1, 2))
	fmt.Fprintf(&source, "view chosen(id) { lines(id) => %s%s }\n", columns, d.filters(1, 1))
	if d.chance(30) {
		fmt.Fprintf(&source, "view chosen(id) { shown(id) => %s%s }\n", columns, d.filters(0, 1))
	}
	source.WriteString("component Main() {\n")
	for range 4 {
		rows := pick(d.dice, "shown(#id)", "shown(#id)", "lines(#id)", "chosen(id), lines(id)") +
			" => (#item, #shop, #at, #units, #amount, #kind, #note)" + d.filters(0, 1)
		if d.chance(10) {
			rows += ", tag(id, word), word != kind"
		}
		fmt.Fprintf(&source, "  <div>%s</div>\n", nameWhatIsRead(d.panel(rows)))
	}
	return source.String() + "}\n"
}

// nameWhatIsRead turns each #name into the name if the text reads that variable, and otherwise into _.
func nameWhatIsRead(text string) string {
	return regexp.MustCompile(`#\w+`).ReplaceAllStringFunc(text, func(marked string) string {
		if regexp.MustCompile(`[^#.\w]` + marked[1:] + `[^(:\w]`).MatchString(text) {
			return marked[1:]
		}
		return "_"
	})
}

func (d dashboard) filters(least, most int) (clauses string) {
	for range d.between(least, most) {
		clauses += ", " + pick(d.dice, dashboardFilters...)
	}
	return clauses
}

func (d dashboard) panel(rows string) string {
	group, term := pick(d.dice, dashboardGroups...), pick(d.dice, dashboardTerms...)
	aggregate := pick(d.dice, "count", "sum("+term+")", "sum("+term+")", "avg("+term+")", "min("+term+")", "max("+term+")",
		"count_distinct("+group+")", "stddev("+term+")", "median("+term+")")
	order := "order by " + pick(d.dice, dashboardKeys...) + pick(d.dice, "", " desc", " desc if down()", ", "+pick(d.dice, dashboardKeys...))
	switch d.IntN(9) {
	case 0:
		return fmt.Sprintf("{%s { %s }}", aggregate, rows)
	case 1:
		return fmt.Sprintf("@query g in range(0, 4) { <p>{%s { %s, units == g }}</p> }", aggregate, rows)
	case 2:
		return fmt.Sprintf("@query item(_, kind: g) { <p>{%s { %s, kind == g }}</p> }", aggregate, rows)
	case 3:
		return fmt.Sprintf("@query g in range(0, 3) { <p>{%s { %s, %s }}</p> }", aggregate, rows,
			pick(d.dice, "units >= g * 3, units < g * 3 + 4", "amount >= g * 50, amount < g * 50 + 80", "id > g * 20"))
	case 4:
		return fmt.Sprintf("@query item(_, kind: g) { @query %s, kind == g %s limit 2 { <p>{id}</p> } }", rows, order)
	case 5:
		return fmt.Sprintf("@query item(g), g < 4 { <p>{%s { shown(id, item: g), %s }}</p> }", aggregate, rows)
	case 6:
		return fmt.Sprintf("@query %s, id %% 16 == 0 { <p>{id} {amount} {lines(id + 16).kind}</p> }", rows)
	}
	window := pick(d.dice, "limit size()", "limit 4 offset page()", "limit size() offset page() index i")
	return fmt.Sprintf("@query %s %s %s { <p>{id} {%s} {%s}</p> }", rows, order, window, term, pick(d.dice, "kind", "note"))
}

func (d dashboard) action() Action {
	few, number := d.between(1, 3), func(n int) value.Value { return value.OfInt(int64(d.IntN(n))) }
	key := func(int) oracle.Row { return oracle.Row{number(d.sales)} }
	anySale := func(int) oracle.Row { return d.sale(d.IntN(d.sales + 10)) }
	one := func(verb oracle.Verb, name string, row ...value.Value) Action {
		return Action{Changes: []oracle.Change{{Verb: verb, Name: name, Rows: []oracle.Row{row}}}}
	}
	set := func(name string, v value.Value) Action { return one(oracle.Insert, name, v) }
	return pick(d.dice,
		func() Action { return set("low", number(8)) },
		func() Action { return set("low", number(4)) },
		func() Action { return set("since", d.time()) },
		func() Action { return set("floor", d.price()) },
		func() Action {
			return set("text", value.OfString(pick(d.dice, "", "a", "an", "ann", "é", "N", "1", "no 1", "zz")))
		},
		func() Action { return set("only", value.OfString(pick(d.dice, "", "", d.shop()))) },
		func() Action { return set("by", number(3)) },
		func() Action { return set("down", value.OfBool(d.chance(50))) },
		func() Action { return set("page", number(pick(d.dice, 3, d.sales/4, d.sales))) },
		func() Action { return set("size", number(12)) },
		func() Action { return one(pick(d.dice, oracle.Insert, oracle.Delete), "picked", d.kind()) },
		func() Action {
			return one(oracle.Insert, "tag", number(d.sales), value.OfString(pick(d.dice, "a", "b")))
		},
		func() Action { return one(oracle.Insert, "item", d.item(d.IntN(24))...) },
		func() Action { return one(oracle.Insert, "edit", number(d.sales), number(9)) },
		func() Action { return one(oracle.Insert, "edit", number(4), number(9)) },
		func() Action { return one(oracle.Delete, "edit", number(4)) },
		func() Action { return one(oracle.Delete, "item", number(24)) },
		func() Action { return one(oracle.Emit, "drop", value.OfString(d.shop())) },
		func() Action { return one(oracle.Emit, "mark", number(d.sales)) },
		func() Action { return d.change(oracle.Insert, "sale", few, anySale) },
		func() Action { return d.change(oracle.Insert, "sale", pick(d.dice, 1, 1, d.sales/3), anySale) },
		func() Action { return d.change(oracle.Delete, "sale", pick(d.dice, few, d.sales/4), key) },
		func() Action {
			return d.change(oracle.Replace, "sale", pick(d.dice, 0, d.sales, d.sales, d.sales), d.sale)
		},
		func() Action { return Action{Watch: pick(d.dice, "lines", "shown", "chosen", "sale", "sale")} },
	)()
}

// change draws n rows, and keeps one for each key.
func (dashboard) change(verb oracle.Verb, name string, n int, row func(int) oracle.Row) Action {
	c, seen := oracle.Change{Verb: verb, Name: name}, map[value.Value]bool{}
	for i := range n {
		if r := row(i); !seen[r[0]] {
			c.Rows, seen[r[0]] = append(c.Rows, r), true
		}
	}
	return Action{Changes: []oracle.Change{c}}
}

func (d dashboard) sale(id int) oracle.Row {
	note := value.OfString(fmt.Sprint(pick(d.dice, "Order no ", "Order no ", "Order no ", "Anna ", "Éa", ""), d.IntN(d.sales)))
	if d.chance(5) {
		note = value.None(value.String)
	}
	units := int64(d.IntN(9) - 1)
	if d.IntN(2*d.sales) == 0 {
		units = pick[int64](d.dice, math.MaxInt64, math.MinInt64)
	}
	return oracle.Row{value.OfInt(int64(id)), value.OfInt(int64(d.IntN(24))), value.OfString(d.shop()), d.time(), value.OfInt(units), d.price(), note}
}

func (d dashboard) item(id int) oracle.Row {
	weight := value.OfFloat(float64(d.IntN(5)) / 10)
	if d.chance(20) {
		weight = value.None(value.Float)
	}
	return oracle.Row{value.OfInt(int64(id)), value.OfString(fmt.Sprint("Item ", d.IntN(30))), d.kind(), weight}
}

func (d dashboard) shop() string      { return pick(d.dice, "North", "North", "South", "East", "West") }
func (d dashboard) kind() value.Value { return value.OfString(pick(d.dice, "a", "b", "c", "d")) }
func (d dashboard) time() value.Value { return value.OfTime(int64(d.IntN(2_000_000_000)) * 4) }

func (d dashboard) price() value.Value {
	if d.IntN(3*d.sales) == 0 {
		return value.OfFloat(pick(d.dice, 1e300, 5e-324, 1e16))
	}
	return value.OfFloat(float64(d.IntN(10_000)-500) / 100)
}
