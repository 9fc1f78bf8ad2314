package engine

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func TestExactSumAgreesWithRationals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	edges := []float64{math.MaxFloat64, math.SmallestNonzeroFloat64, 0x1p-1022, 1, 0x1p53, 1e16, 0.1, 0}
	for range 300 {
		var sum exactSum
		var terms []float64
		want, centre := new(big.Rat), random.IntN(2000)-1060
		for range 20 {
			f := math.Ldexp(random.Float64(), centre+random.IntN(80))
			if random.IntN(5) == 0 {
				f = edges[random.IntN(len(edges))]
			}
			f = math.Copysign(f, random.Float64()-0.5)
			terms = append(terms, f)
			sum.add(value.FloatWord(f), false)
			if exact, _ := want.Add(want, new(big.Rat).SetFloat64(f)).Float64(); sum.rounded() != exact {
				t.Fatalf("the sum of %v is %v, want %v", terms, sum.rounded(), exact)
			}
		}
		for _, i := range random.Perm(len(terms)) {
			sum.add(value.FloatWord(terms[i]), true)
		}
		if sum != (exactSum{}) {
			t.Fatalf("taking %v out again leaves %v", terms, sum.rounded())
		}
	}
}
