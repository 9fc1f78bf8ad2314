package oracle

import (
	"math/big"
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func (w *World) aggregate(e *check.Expr, outer *scope) value.Value {
	rows := w.solve(e.Query, outer)
	switch e.Fold {
	case check.Count:
		return value.OfInt(int64(len(rows)))
	case check.Any:
		return value.OfBool(len(rows) > 0)
	default:
		var terms Row
		for _, s := range rows {
			if term := w.eval(e.Args[0], s); !term.IsAbsent() {
				terms = append(terms, term)
			}
		}
		return w.foldTerms(e, terms, outer)
	}
}

// foldTerms takes the terms in the order of their rows.
func (w *World) foldTerms(e *check.Expr, terms Row, outer *scope) value.Value {
	switch {
	case e.Fold == check.Quantile:
		return quantile(terms, w.eval(e.Args[1], outer))
	case e.Fold == check.Stddev:
		return deviation(terms)
	case e.Fold == check.Join:
		return joinTexts(terms, w.eval(e.Args[1], outer))
	case e.Fold == check.FirstRow && len(terms) > 0:
		return terms[0]
	}
	return fold(e.Fold, e.Type, terms)
}

func fold(f check.Fold, result value.Type, terms Row) value.Value {
	slices.SortFunc(terms, value.Compare)
	switch {
	case f == check.CountDistinct:
		return value.OfInt(int64(len(slices.Compact(terms))))
	case f == check.Sum && result == value.Float:
		return value.OfFloat(exactSum(terms))
	case f == check.Sum:
		var sum int64
		for _, term := range terms {
			sum += term.Int()
		}
		return value.OfInt(sum)
	case len(terms) == 0:
		return absent
	case f == check.Min:
		return terms[0]
	case f == check.Max:
		return terms[len(terms)-1]
	}
	return value.OfFloat(exactSum(terms) / float64(len(terms)))
}

func exactSum(terms Row) float64 {
	var sum big.Rat
	for _, term := range terms {
		sum.Add(&sum, new(big.Rat).SetFloat64(term.Float()))
	}
	nearest, _ := sum.Float64()
	return nearest
}
