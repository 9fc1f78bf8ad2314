package conformance

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

// Only among thousands of rows does a window keep just its first ones in order, and are strings swept from under the
// memos and signatures of a search. That is too many for the oracle, so a plain filter and sort stands in for it.
func TestSearchAndTopRowsAmongThousands(t *testing.T) {
	f := open(t, `
relation place(id: int) => string
state search: string = ""
state size: int = 5
view found(id) { place(id) => name, contains(lower(name), search()) order by name limit size() }
view page(id) { place(id) => name, contains(lower(name), search()) order by name limit 3 offset size() }
view numbered(i) => id { place(id) => name, contains(lower(name), search()) order by name limit 2 index i }
view first() => low { low = min(name) { place(_) => name } }`, "found", "page", "numbered", "first")
	dice, names, search, size := rand.New(rand.NewPCG(3, 4)), map[int]string{}, "", 5
	inOrder := func() []int {
		return slices.SortedFunc(maps.Keys(names), func(a, b int) int { return cmp.Or(cmp.Compare(names[a], names[b]), a-b) })
	}
	for step := range 150 {
		n := []int{1, 3, 40, 1500, 12000}[dice.IntN(5)]
		switch kind := dice.IntN(6); {
		case kind < 3 || len(names) < 100:
			f.do(insert("place", rowsOf(n, func(int) oracle.Row {
				id := dice.IntN(9000)
				names[id] = fmt.Sprintf("%c%X %d", 'A'+dice.IntN(3), dice.IntN(1<<16), step)
				return row(id, names[id])
			})...))
		case kind == 3:
			leading := inOrder()[:min(n, len(names)/2)]
			f.do(remove("place", rowsOf(len(leading), func(i int) oracle.Row { delete(names, leading[i]); return row(leading[i]) })...))
		case kind == 4:
			search = []string{"", "", "a", "b1", "c2f", "f 1"}[dice.IntN(6)]
			f.do(set("search", search))
		default:
			size = []int{0, 5, 50, 1500}[dice.IntN(4)]
			f.do(set("size", size))
		}
		ids := inOrder()
		f.expectRows("first", row(names[ids[0]]))
		ids = slices.DeleteFunc(ids, func(id int) bool { return !strings.Contains(strings.ToLower(names[id]), search) })
		f.expectRows("numbered", rowsOf(min(2, len(ids)), func(i int) oracle.Row { return row(i, ids[i]) })...)
		for view, window := range map[string][2]int{"found": {0, size}, "page": {size, size + 3}} {
			want := slices.Sorted(slices.Values(ids[min(window[0], len(ids)):min(window[1], len(ids))]))
			f.expectRows(view, rowsOf(len(want), func(i int) oracle.Row { return row(want[i]) })...)
		}
	}
}
