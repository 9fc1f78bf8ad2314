package engine

import (
	"math"
	"math/bits"

	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A deviation keeps the sample standard deviation of each group. It holds the sums of the terms and of their squares
// exactly, so a change costs O(1), nothing drifts, and terms that are large and close lose no digits.
type deviation struct {
	rule    *rule
	out     *relation
	groups  store
	moments []moments // by row of groups
	touched []Row
	row     []value.Word
}

type moments struct {
	count   int64
	sum     exactSum
	squares exactSquares
}

// exactSquares counts in the square of an exactSum's unit, and is wide enough for the square of any exactSum.
type exactSquares [2 * len(exactSum{})]uint64

func newDeviation(e *Engine, n *node) *deviation {
	out := e.relation(n.Out)
	d := &deviation{out: out, groups: table.NewStore(out.Keys, out.Keys), row: make([]value.Word, out.Width)}
	d.rule = newRule(e, n, &n.Rules[0], d.fold)
	return d
}

func (d *deviation) fold(row []value.Word, weight int64) {
	g, _ := d.groups.Obtain(row[:d.groups.Keys])
	if d.groups.Flags[g]&touched == 0 {
		d.groups.Flags[g] |= touched
		d.touched = append(d.touched, g)
	}
	d.moments = table.Covering(d.moments, g, &d.groups)
	m, term := &d.moments[g], row[d.groups.Keys]
	m.count += weight
	wide(m.sum[:]).addFloat(term, weight)
	mantissa, place := term.Mantissa()
	for times := uint64(max(weight, -weight)); times != 0; times &= times - 1 {
		wide(m.squares[:]).addProduct(mantissa, mantissa, uint(2*place+bits.TrailingZeros64(times)), weight < 0)
	}
}

func (d *deviation) update(fresh bool) {
	d.rule.update(fresh, d.forget)
	for _, g := range d.touched {
		d.groups.Flags[g] &^= touched
		key, m := d.row[:copy(d.row, d.groups.Row(g))], &d.moments[g]
		if m.count < 2 {
			d.out.Delete(key)
		} else {
			d.row[len(key)] = value.FloatWord(m.deviation())
			d.out.Put(d.row)
		}
		if m.count == 0 {
			d.groups.Release(g)
		}
	}
	d.touched = table.Emptied(d.touched)
}

// deviation is the root of (n Σx² − (Σx)²) / (n (n − 1)), whose numerator is worked out exactly.
func (m *moments) deviation() float64 {
	var numerator exactSquares
	for i, word := range m.squares {
		wide(numerator[:]).addProduct(word, uint64(m.count), uint(64*i), false)
	}
	sum := m.sum
	if sum[len(sum)-1]&signBit != 0 {
		wide(sum[:]).negate()
	}
	for i, a := range sum {
		for j := 0; a != 0 && j < len(sum); j++ {
			wide(numerator[:]).addProduct(a, sum[j], uint(64*(i+j)), true)
		}
	}
	mantissa, exponent := wide(numerator[:]).scientific()
	return math.Ldexp(math.Sqrt(mantissa/(float64(m.count)*float64(m.count-1))), exponent/2+lowestPower)
}

func (d *deviation) forget() {
	d.reset()
	d.out.DeleteAll()
}

func (d *deviation) reset() {
	d.groups.Clear()
	d.moments = nil
}
