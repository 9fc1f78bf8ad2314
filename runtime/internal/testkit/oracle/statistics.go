package oracle

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func quantile(terms Row, fraction value.Value) value.Value {
	if len(terms) == 0 || fraction.IsAbsent() || fraction.Float() < 0 || fraction.Float() > 1 {
		return absent
	}
	slices.SortFunc(terms, value.Compare)
	position := float64(fraction.Float() * float64(len(terms)-1))
	below, part := math.Modf(position)
	low, high := terms[int(below)].Float(), terms[int(math.Ceil(position))].Float()
	if math.IsInf(high-low, 0) {
		return value.OfFloat(float64(low*(1-part)) + float64(high*part))
	}
	return value.OfFloat(low + float64((high-low)*part))
}

// deviation sums the exact squares of the distances from the exact mean, and rounds n times that.
func deviation(terms Row) value.Value {
	if len(terms) < 2 {
		return absent
	}
	n := big.NewRat(int64(len(terms)), 1)
	var mean, squares big.Rat
	for _, term := range terms {
		mean.Add(&mean, new(big.Rat).SetFloat64(term.Float()))
	}
	mean.Quo(&mean, n)
	for _, term := range terms {
		distance := new(big.Rat).Sub(new(big.Rat).SetFloat64(term.Float()), &mean)
		squares.Add(&squares, distance.Mul(distance, distance))
	}
	// The variance may lie beyond a float's range while its root does not, so the exponent is kept apart.
	var mantissa big.Float
	exponent := new(big.Float).SetPrec(53).SetRat(squares.Mul(&squares, n)).MantExp(&mantissa)
	scaled, _ := mantissa.Float64()
	variance := math.Ldexp(scaled, exponent&1) / float64(len(terms)*(len(terms)-1))
	return value.OfFloat(math.Ldexp(math.Sqrt(variance), exponent>>1))
}

func joinTexts(terms Row, separator value.Value) value.Value {
	if separator.IsAbsent() {
		return absent
	}
	texts := make([]string, len(terms))
	for i, term := range terms {
		texts[i] = term.Text
	}
	return value.OfString(strings.Join(texts, separator.Text))
}
