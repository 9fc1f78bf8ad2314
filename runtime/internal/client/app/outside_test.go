package app_test

import (
	"errors"
	"math"
	"testing"
	"time"

	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const shop = `relation item(id: int) => (name: string, price: float, sold: time?)
state chosen: int
view total() => t { t = sum(p) { item(_, price: p) } }
event sell(id: int)
on sell(id) { update item(id, sold: now()) }
component Main() { <p>{total()}</p> }`

func TestOutsideRowsAreChecked(t *testing.T) {
	f := started(t, shop)
	good := row{1, "tea", 2, nil}
	for want, bad := range map[string]row{
		`insert item: row 2: column id: expected an int, got the string "2"`:          {"2", "jam", 3, nil},
		"column id: expected an int, got 2.5":                                         {2.5, "jam", 3, nil},
		"too large to be exact":                                                       {1e17, "jam", 3, nil},
		"reserved to mark absence":                                                    {value.Absent.Int(), "jam", 3, nil},
		"column name: expected a string, got no value":                                {2, nil, 3, nil},
		"column price: expected a float, got NaN":                                     {2, "jam", math.NaN(), nil},
		"column sold: expected a time, got true":                                      {2, "jam", 3, true},
		"got a Go []int":                                                              {2, []int{}, 3, nil},
		"expected 4 values (id: int, name: string, price: float, sold: time?), got 3": {2, "jam", 3},
		"got 5": {2, "jam", 3, nil, nil},
	} {
		f.wantError(f.App.Insert("item", native.Encode(good, bad)), want)
	}
	f.wantError(f.App.Insert("item", native.Encode(good)[:5]), "damaged")
	f.wantError(f.App.Insert("items", nil), `no relation or view named "items"`, "item, total")
	f.wantError(f.App.Insert("total", nil), "it is a view")
	f.wantError(f.App.Delete("item", native.Encode(good)), "expected 1 value (id: int), got 4")
	f.wantError(f.App.Replace("item", native.Encode(good, row{1, "jam", 2, nil})), "row 2", "key (1)")
	f.wantError(f.tryEmit("sell", "1"), "emit sell: parameter id: expected an int")
	f.wantError(f.tryEmit("sel", 1), `no event named "sel"`)
	f.wantRows("item", "[]")
}

func TestOutsideWrites(t *testing.T) {
	f := started(t, shop)
	f.insert("item", row{2.0, "jam", 3, time.UnixMilli(0)}, row{1, "tea", 1, nil}, row{1, "tea", 2.5, nil})
	f.wantRows("item", "[[1 tea 2.5 <nil>] [2 jam 3 1970-01-01 00:00:00 +0000 UTC]]")
	f.wantText("5.5")

	changes, stop := f.watch("item")
	*changes = nil
	f.must(f.App.Replace("item", native.Encode(row{3, "egg", 1, nil}, row{1, "tea", 2.5, nil})))
	f.insert("item", row{3, "egg", 1, nil})
	f.insert("item", row{3, "egg", 4, nil}, row{0, "oil", 1, nil})
	stop()
	f.must(f.App.Delete("item", native.Encode(row{3}, row{99})))
	f.want("the changes", *changes, "[+[[3 egg 1 <nil>]] -[[2 jam 3 1970-01-01 00:00:00 +0000 UTC]] +[[0 oil 1 <nil>] [3 egg 4 <nil>]] -[[3 egg 1 <nil>]]]")
	f.wantText("3.5")

	f.insert("chosen", row{4})
	f.wantRows("chosen", "[[4]]")
	f.insert("chosen", row{nil})
	f.wantRows("chosen", "[]")
}

func TestTransact(t *testing.T) {
	f := started(t, shop)
	changes, _ := f.watch("total")
	f.must(f.App.Transact(func() error {
		f.insert("item", row{1, "tea", 2, nil})
		f.wantRows("total", "[[2]]")
		f.wantText("0")
		return f.App.Transact(func() error { return f.App.Insert("item", native.Encode(row{2, "jam", 3, nil})) })
	}))
	f.want("the changes", *changes, "[+[[0]] -[] +[[5]] -[[0]]]")

	for want, spoil := range map[string]func() error{
		"given up":    func() error { return errors.New("given up") },
		"panic: oops": func() error { panic("oops") },
		"no event":    func() error { _ = f.tryEmit("missing"); return nil },
		"expected":    func() error { _ = f.tryEmit("sell", "x"); return nil },
	} {
		f.wantError(f.App.Transact(func() error {
			f.insert("item", row{3, "egg", 1, nil})
			return spoil()
		}), want)
		f.wantRows("total", "[[5]]")
	}
}

func TestExternFuncs(t *testing.T) {
	var f *fixture
	f = started(t, `extern func slug(s: string) => string
relation page(title: string)
component Main() { @query page(t) { <p>{slug(t)}</p> } }`, func(prepared *fixture) {
		prepared.extern = func(args []any) any {
			switch args[0] {
			case "panic":
				panic("no slug")
			case "number":
				return 1
			case "write":
				f.insert("page", row{"written"})
				_, err := f.App.Rows("page")
				f.wantError(err, "must be pure")
			}
			return args[0].(string) + "!"
		}
	})
	f.wantError(f.App.Insert("page", native.Encode(row{"a"}, row{"panic"})), "main.rowan:", `slug("panic") failed: panic: no slug`)
	f.wantError(f.App.Insert("page", native.Encode(row{"number"})), "expected a string, got 1")
	f.wantText("")
	f.insert("page", row{"write"})
	f.wantText("write!written!")
}

// allocationsFor is how often a whole transaction of some size allocates.
func allocationsFor(t *testing.T, size int, write func(f *fixture, size int, rows seam.Rows) error) float64 {
	f := started(t, `relation sale(id: int) => (region: string, amount: int)
view total(r) => t { sale(_, region: r), t = sum(a) { sale(_, region: r, amount: a) } }
event fill(n: int)
on fill(n), i in range(0, n) { insert sale(fresh()) => ("north", i) }
component Main() { @query total(r) => t { <p>{r} {t}</p> } }`)
	var rows seam.Rows
	for i := range size {
		rows = rows.AppendRow(seam.Integer(int64(i)), seam.Text("north"), seam.Integer(1))
	}
	return testing.AllocsPerRun(1, func() {
		f.must(write(f, size, rows))
		f.must(f.App.Replace("sale", nil))
	})
}

func TestBulkWritesDoNotAllocateForEachRow(t *testing.T) {
	const size = 20_000
	for name, write := range map[string]func(*fixture, int, seam.Rows) error{
		"insert":  func(f *fixture, _ int, rows seam.Rows) error { return f.App.Insert("sale", rows) },
		"replace": func(f *fixture, _ int, rows seam.Rows) error { return f.App.Replace("sale", rows) },
		"handler": func(f *fixture, size int, _ seam.Rows) error { return f.tryEmit("fill", size) },
	} {
		if allocations := allocationsFor(t, size, write); allocations > size/20 {
			t.Errorf("%s of %d rows allocates %v times", name, size, allocations)
		}
	}
}

func TestOneRowCostsTheSameInAnyTable(t *testing.T) {
	cost := func(size int) seam.Work {
		f := started(t, shop)
		rows := make([]row, size)
		for i := range rows {
			rows[i] = row{i, "tea", 1, nil}
		}
		f.insert("item", rows...)
		before := f.App.Work()
		f.insert("item", row{5, "tea", 2, nil})
		f.emit("sell", 6)
		after := f.App.Work()
		return seam.Work{Rows: after.Rows - before.Rows, Ops: after.Ops - before.Ops}
	}
	if small, large := cost(100), cost(50_000); small != large || small.Ops != 1 {
		t.Errorf("among 100 rows the work is %+v, and among 50,000 it is %+v", small, large)
	}
}
