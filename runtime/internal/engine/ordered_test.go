package engine

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// sortableRows fills a table (group, id, key) with keys that tie, share long prefixes, and lie at the edges of their type.
func sortableRows(random *rand.Rand, keyType value.Type, n int) (*relation, []Row) {
	e := New(&plan.Program{Tables: []plan.Table{{Types: []value.Type{value.Int, value.Int, keyType}, Keys: 2}}}, Host{})
	rows := make([]Row, n)
	for id := range rows {
		k := int64(random.IntN(200) - 100)
		key := map[value.Type]value.Value{
			value.Int:    value.OfInt([]int64{k, math.MaxInt64, math.MinInt64}[id%3]),
			value.Float:  value.OfFloat(float64(k) / 8),
			value.String: value.OfString(strings.Repeat("\xff", id%3*9) + strings.Repeat("a\x00", int(k&3))),
		}[keyType]
		if id%11 == 0 {
			key = value.None(keyType)
		}
		rows[id] = e.relation(0).Put([]value.Word{value.Word(random.IntN(3)), value.Word(id), e.Strings.Pack(key)})
	}
	return e.relation(0), rows
}

func plainOrder(t *relation, desc bool) func(a, b Row) int {
	return func(a, b Row) int {
		x, y := t.Row(a), t.Row(b)
		order := value.Compare(t.engine.Strings.Unpack(t.types[2], x[2]), t.engine.Strings.Unpack(t.types[2], y[2]))
		if desc && x[2] != absent && y[2] != absent {
			order = -order
		}
		return cmp.Or(cmp.Compare(x[0], y[0]), order, cmp.Compare(x[1], y[1]))
	}
}

func TestOrderedAgreesWithASortedSlice(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for round := range 6 {
		table, outside := sortableRows(random, []value.Type{value.Int, value.Float, value.String}[round%3], 3000)
		desc := round >= 3
		o := NewOrdered(&table.public, 0, 1, []plan.SortKey{{Column: 2, Desc: desc}, {Column: 1}})
		var inside []Row
		for step := range 60 {
			// It grows one row at a time, churns in bulk, and shrinks to nothing, so that leaves split, merge and go.
			add, remove := min(len(outside), []int{140, 700, 5}[step/20]), min(len(inside), []int{10, 700, 200}[step/20])
			random.Shuffle(len(inside), func(i, j int) { inside[i], inside[j] = inside[j], inside[i] })
			removed, added := slices.Clone(inside[:remove]), slices.Clone(outside[:add])
			if step/20 == 1 {
				o.Update(removed, added)
			} else {
				updateSingly(t, o, removed, added)
			}
			inside, outside = append(inside[remove:], added...), append(outside[add:], removed...)
			slices.SortFunc(inside, plainOrder(table, desc))
			checkOrdered(t, o, inside)
		}
	}
}

func updateSingly(t *testing.T, o *Ordered, removed, added []Row) {
	t.Helper()
	for _, r := range removed {
		if want := o.Rank(r); o.Remove(r) != want {
			t.Fatalf("Remove did not return rank %d", want)
		}
	}
	for _, r := range added {
		if rank := o.Insert(r); o.At(rank) != r {
			t.Fatalf("the inserted row is not at rank %d", rank)
		}
	}
}

func checkOrdered(t *testing.T, o *Ordered, want []Row) {
	t.Helper()
	if got := slices.Collect(o.Between(0, o.Len())); !slices.Equal(got, want) {
		t.Fatalf("the order is %v, want %v", got, want)
	}
	start := 0
	for group := range value.Word(4) {
		end := start
		for end < len(want) && o.table.Row(want[end])[0] == group {
			end++
		}
		if from, to := o.Span([]value.Word{group}); from != start || to != end {
			t.Fatalf("group %d spans %d to %d, want %d to %d", group, from, to, start, end)
		}
		start = end
	}
}
