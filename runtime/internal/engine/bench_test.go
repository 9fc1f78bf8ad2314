package engine_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/planner"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const (
	sales     = 100_000
	customers = 1000
)

const schema = `
relation sale(id: int) => (customer: int, amount: float, note: string, boss: int)
relation customer(id: int) => string
state search: string
`

// operators has a view for each operator, over the same rows.
var operators = []struct{ name, rules string }{
	{"filter", `view out(id) { sale(id, amount: a), a > 500.0 }`},
	{"join", `view out(id) => region { sale(id, customer: c), customer(c) => region }`},
	{"not", `view out(id) { sale(id, customer: c), not customer(c + 500) }`},
	{"count", `view out(c) => n { customer(c), n = count { sale(_, customer: c) } }`},
	{"exact sum", `view out(r) => s { customer(_) => r, s = sum(a) { sale(_, customer: c, amount: a), customer(c) => r } }`},
	{"min", `view out(c) => m { customer(c), m = min(a) { sale(_, customer: c, amount: a) } }`},
	{"top 50", `view out(id) { sale(id, amount: a) order by a desc limit 50 }`},
	{"numbered window", `view out(i, id) { sale(id, note: n) order by n limit 50 offset 50000 index i }`},
	{"recursion", "view out(id) { sale(id, boss: 0) }\nview out(id) { out(b), sale(id, boss: b) }"},
}

type fixture struct {
	*engine.Engine
	tb     testing.TB
	tables map[string]plan.TableID
	random *rand.Rand
	row    []value.Word
}

func start(tb testing.TB, rules string) *fixture {
	tb.Helper()
	checked, problems := check.Source(schema + rules)
	if checked == nil {
		tb.Fatal(problems)
	}
	program, _ := planner.Plan(checked, planner.Options{})
	f := &fixture{Engine: engine.New(program, engine.Host{}), tb: tb, tables: map[string]plan.TableID{}, random: rand.New(rand.NewPCG(1, 1))}
	for _, r := range program.Relations {
		f.tables[r.Name] = r.Table
	}
	f.Retain(f.tables["out"])
	f.commit()
	return f
}

func (f *fixture) commit() {
	if err := f.Propagate(); err != nil {
		f.tb.Fatal(err)
	}
	f.Commit()
}

func (f *fixture) load() *fixture {
	for id := range customers {
		f.Put(f.tables["customer"], []value.Word{value.Word(id), f.Strings.Intern("region " + strconv.Itoa(id%10))})
	}
	f.Reserve(f.tables["sale"], sales)
	for id := 1; id <= sales; id++ {
		f.putSale(id)
	}
	f.commit()
	return f
}

func (f *fixture) putSale(id int) {
	var digits [20]byte
	note := f.Strings.Intern(string(strconv.AppendInt(digits[:0], f.random.Int64N(sales), 36)))
	f.row = append(f.row[:0], value.Word(id), value.Word(f.random.IntN(customers)), value.FloatWord(f.random.Float64()*1000), note,
		value.Word(f.random.IntN(id)))
	f.Put(f.tables["sale"], f.row)
}

func (f *fixture) changeOneSale() {
	f.putSale(1 + f.random.IntN(sales))
	f.commit()
}

func BenchmarkLoad(b *testing.B) {
	for _, op := range operators {
		b.Run(op.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				start(b, op.rules).load()
			}
		})
	}
}

func BenchmarkChangeOneRow(b *testing.B) {
	for _, op := range operators {
		b.Run(op.name, func(b *testing.B) {
			f := start(b, op.rules).load()
			b.ReportAllocs()
			for b.Loop() {
				f.changeOneSale()
			}
		})
	}
}

func BenchmarkSearch(b *testing.B) {
	f := start(b, `view out(id) { sale(id, note: n), contains(lower(n), lower(search())) order by n limit 50 }`).load()
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		f.Put(f.tables["search"], []value.Word{f.Strings.Intern([]string{"", "1", "1a", "1ab", "1a", "1"}[i%6])})
		f.commit()
	}
}

func TestChangingOneRowDoesNotAllocate(t *testing.T) {
	for _, op := range operators {
		f := start(t, op.rules).load()
		if allocations := testing.AllocsPerRun(500, f.changeOneSale); allocations > 0 {
			t.Errorf("%s: %v allocations for each change", op.name, allocations)
		}
	}
}
