package engine

import (
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func TestTableAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	e := New(&plan.Program{Tables: []plan.Table{{Types: []value.Type{value.Int, value.Int}, Keys: 1}}}, Host{})
	table, saved := e.relation(0), map[value.Word]value.Word{}
	for range 400 {
		want := maps.Clone(saved)
		for range random.IntN(4) {
			writeAtRandom(random, e, want)
			if err := e.Propagate(); err != nil {
				t.Fatal(err)
			}
		}
		if random.IntN(4) == 0 {
			e.Rollback()
			want = maps.Clone(saved)
		}
		for _, c := range table.Net() {
			if key := table.Row(c.Latest())[0]; c.New == NoRow {
				delete(saved, key)
			} else if old, had := saved[key]; had != (c.Old != NoRow) || had && old == table.Row(c.New)[1] {
				t.Fatalf("the net change of key %d is %v", key, c)
			} else {
				saved[key] = table.Row(c.New)[1]
			}
		}
		e.Commit()
		indexed := map[value.Word]value.Word{}
		for v := range value.Word(100) {
			e.Matching(0, []int{1}, []value.Word{v}, func(r Row) { indexed[table.Row(r)[0]] = v })
		}
		if !maps.Equal(saved, want) || !maps.Equal(indexed, want) || table.Len() != len(want) || table.Used != len(want) {
			t.Fatalf("want %v\nthe net changes give %v\nthe index gives %v\nin %d places", want, saved, indexed, table.Used)
		}
	}
}

func writeAtRandom(random *rand.Rand, e *Engine, want map[value.Word]value.Word) {
	if random.IntN(10) == 0 {
		var rows []value.Word
		clear(want)
		for key := range value.Word(random.IntN(150)) {
			want[key] = value.Word(random.IntN(3))
			rows = append(rows, key, want[key])
		}
		e.Replace(0, rows, len(want))
	}
	for range random.IntN(60) {
		key, v := value.Word(random.IntN(200)), value.Word(random.IntN(100))
		if random.IntN(2) == 0 {
			e.Put(0, []value.Word{key, v})
			want[key] = v
		} else {
			e.Delete(0, []value.Word{key})
			delete(want, key)
		}
	}
}

func TestReplaceNamesAKeyWithTwoValues(t *testing.T) {
	e := New(&plan.Program{Tables: []plan.Table{{Types: []value.Type{value.Int, value.Int}, Keys: 1}}}, Host{})
	if got := e.Replace(0, []value.Word{1, 5, 1, 5, 2, 6, 1, 7}, 4); got != 3 {
		t.Errorf("the duplicate is row %d, want 3", got)
	}
}
