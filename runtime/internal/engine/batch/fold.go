package batch

// Rows are counted and summed by the code of their group, in plain arrays. A float sum must not depend on the order of its
// terms, so each float is cut at fixed binary places into a few ints, its limbs, which add without rounding or overflow.

import (
	"math/bits"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Total is what some rows add to one group. Its numbers are negative where more has been taken away than added.
type Total struct {
	Group []value.Word
	Count int64
	// Sums has one int for an int term. For a float, Sums[i] is in units of 2^Places[i] times the smallest float.
	Sums   []int64
	Places []int
}

const maxLimbs = 4

// Fold adds up the gained rows, less the lost ones, for each value of group, and visits the groups that change. The term
// may be nil. It reports false, having visited nothing, when going row by row is the better way.
func (c *Columns) Fold(gained, lost Bitmap, group []*Expr, term *Expr, visit func(*Total)) bool {
	size, codes, rows := 1, []uint16(nil), gained.Count()+lost.Count()
	if rows < c.env.Size/32 {
		return false
	}
	if len(group) > 0 {
		var domain *Expr
		if domain, group = c.encode(group, smallDomain/8); domain == nil || domain.dictionary.size > 8*rows {
			return false
		}
		size, codes = domain.dictionary.size, domain.dictionary.codes
	}
	terms, places, ok := c.asInts(term)
	if !ok {
		return false
	}
	totals := make([]int64, size*(1+len(terms)))
	if lost != nil {
		c.accumulate(totals, lost, codes, terms)
		for i := range totals {
			totals[i] = -totals[i]
		}
	}
	c.accumulate(totals, gained, codes, terms)

	for _, e := range group {
		e.extend()
	}
	total := &Total{Group: make([]value.Word, len(group)), Sums: make([]int64, len(terms)), Places: places}
	for code, count := range totals[:size] {
		changed := count
		for i := range terms {
			total.Sums[i] = totals[(i+1)*size+code]
			changed |= total.Sums[i]
		}
		if total.Count = count; changed != 0 {
			for i, e := range group {
				total.Group[i] = e.byCode[code]
			}
			visit(total)
		}
	}
	return true
}

// accumulate adds rows to totals, which has the count of each group and then its sum of each term.
func (c *Columns) accumulate(totals []int64, rows Bitmap, codes []uint16, terms []*Expr) {
	size := len(totals) / (1 + len(terms))
	if codes == nil {
		if totals[0] += int64(rows.Count()); len(terms) == 0 {
			return
		}
	}
	for _, term := range terms {
		term.prepare(rows)
	}
	for k := c.cursor(rows); k.next(); {
		if codes != nil {
			countByCode(totals[:size], codes, k.rows)
		}
		for i, term := range terms {
			if codes == nil {
				totals[i+1] += sum(term.values(k.rows))
			} else {
				sumByCode(totals[(i+1)*size:][:size], codes, k.rows, term.values(k.rows))
			}
		}
	}
}

func countByCode(counts []int64, codes []uint16, rows []int32) {
	for _, r := range rows {
		counts[codes[r]]++
	}
}

func sumByCode(sums []int64, codes []uint16, rows []int32, terms []value.Word) {
	terms = terms[:len(rows)]
	for i, r := range rows {
		sums[codes[r]] += int64(terms[i])
	}
}

func sum(terms []value.Word) (total int64) {
	for _, w := range terms {
		total += int64(w)
	}
	return total
}

// asInts returns the ints to add in place of term. It fails for floats whose sizes lie too far apart.
func (c *Columns) asInts(term *Expr) (terms []*Expr, places []int, ok bool) {
	if term == nil {
		return nil, nil, true
	}
	if term = c.encodeColumn(term); term.typ != value.Float {
		term.keeps = term.isByRow()
		return []*Expr{term}, nil, true
	}
	span, width := c.intern(Expr{kind: extent}, term).measure(), 63-bits.Len(uint(c.room))
	if span.to-span.from > maxLimbs*width {
		return nil, nil, false
	}
	for place := span.from; place < span.to; place += width {
		e := c.intern(Expr{kind: limb, typ: value.Int, number: uint64(place), upper: uint64(width)}, term)
		e.keeps = e.isByRow()
		terms, places = append(terms, e), append(places, place)
	}
	return terms, places, true
}

// A bitRange holds the places of all the bits of some floats, counted from that of the smallest float there is.
type bitRange struct {
	from, to int
}

func (e *Expr) measure() bitRange {
	c, term := e.columns, e.args[0]
	missing := e.known.missing(c.live)
	if missing == nil {
		return e.bits
	}
	if term.extend(); term.domain != nil {
		e.bits.include(term.byCode)
	} else {
		term.prepare(missing)
		for k := c.cursor(missing); k.next(); {
			e.bits.include(term.values(k.rows))
		}
	}
	e.known = e.known.union(missing)
	return e.bits
}

func (b *bitRange) include(floats []value.Word) {
	for _, w := range floats {
		if w == 0 || w == absent {
			continue
		}
		mantissa, place := w.Mantissa()
		from, to := place+bits.TrailingZeros64(mantissa), place+bits.Len64(mantissa)
		if b.to == 0 {
			b.from = from
		}
		b.from, b.to = min(b.from, from), max(b.to, to)
	}
}

// limbs gives, with its sign, the width bits of each float that start at a place.
func limbs(out, floats []value.Word, from int, width uint) {
	for i, w := range floats {
		mantissa, place := w.Mantissa()
		if place >= from {
			mantissa <<= uint(place - from)
		} else {
			mantissa >>= uint(from - place)
		}
		if out[i] = value.Word(mantissa & (1<<width - 1)); w.Int() < 0 {
			out[i] = -out[i]
		}
	}
}
