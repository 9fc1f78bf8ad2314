package batch

// Rows are counted and summed by the code of their group, in plain arrays. A float sum must not depend on the order of its
// terms, so each float is cut at fixed binary places into a few ints, its limbs, which add without rounding or overflow.

import (
	"math/bits"
	"unsafe"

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

// A groupTotal has room for two terms, which one pass adds up together. Further terms take further passes.
type groupTotal struct {
	count int64
	sums  [2]int64
}

// Fold adds up the gained rows, less the lost ones, for each value of group, and visits the groups that change. The term
// may be nil. It reports false, having visited nothing, when going row by row is the better way.
func (c *Columns) Fold(gained, lost Bitmap, group []*Expr, term *Expr, visit func(*Total)) bool {
	f, rows := folder{columns: c, domain: c.Bool(true), size: 1}, gained.Count()+lost.Count()
	if rows < c.env.Size/32 {
		return false
	}
	if len(group) > 0 {
		if f.domain, group = c.encode(group, smallDomain/8); f.domain == nil || f.domain.dictionary.size > 8*rows {
			return false
		}
		f.size, f.codes = f.domain.dictionary.size, f.domain.dictionary.codes
	}
	terms, places, ok := c.asInts(term)
	if !ok {
		return false
	}
	f.terms = terms
	totals := f.totals(gained, lost)
	for _, e := range group {
		e.extend()
	}
	total := &Total{Group: make([]value.Word, len(group)), Sums: make([]int64, len(terms)), Places: places}
	for code := range f.size {
		total.Count = totals[code].count
		changed := total.Count
		for i := range total.Sums {
			total.Sums[i] = totals[i/2*f.size+code].sums[i%2]
			changed |= total.Sums[i]
		}
		if changed != 0 {
			for i, e := range group {
				total.Group[i] = e.byCode[code]
			}
			visit(total)
		}
	}
	return true
}

type folder struct {
	columns *Columns
	domain  *Expr
	size    int      // the number of groups
	codes   []uint16 // nil for one group
	terms   []*Expr
}

// totals has an item for each group and each two terms. When most rows are gained, as when a filter has been cleared, it
// starts from the totals of all rows, which are kept, and takes the others away.
func (f *folder) totals(gained, lost Bitmap) []groupTotal {
	c := f.columns
	all := c.intern(Expr{kind: tally}, append([]*Expr{f.domain}, f.terms...)...)
	totals := make([]groupTotal, f.size*max(1, (len(f.terms)+1)/2))
	if others := c.count - gained.Count(); lost == nil && (8*others <= c.count || 2*others < c.count && all.totals != nil) {
		if all.totals == nil {
			all.totals = make([]groupTotal, len(totals))
			f.accumulate(all.totals, c.live)
		}
		f.accumulate(totals, c.Without(c.live, gained))
		subtractFrom(all.totals, totals)
		return totals
	}
	if lost != nil {
		f.accumulate(totals, lost)
		subtractFrom(make([]groupTotal, len(totals)), totals)
	}
	f.accumulate(totals, gained)
	return totals
}

// subtractFrom sets each of totals to the one of whole, less itself.
func subtractFrom(whole, totals []groupTotal) {
	for i, t := range totals {
		totals[i] = groupTotal{whole[i].count - t.count, [2]int64{whole[i].sums[0] - t.sums[0], whole[i].sums[1] - t.sums[1]}}
	}
}

func (f *folder) accumulate(totals []groupTotal, rows Bitmap) {
	c, count := f.columns, rows.Count()
	switch {
	case count == 0:
		return
	case len(f.terms) == 0 && f.codes == nil:
		totals[0].count += int64(count)
		return
	case len(f.terms) == 0:
		countByCode(totals, rows, f.codes)
	}
	*c.env.Work += count
	for i := 0; i < len(f.terms); i += 2 {
		f.addTerms(totals[i/2*f.size:], rows, f.terms[i], f.terms[min(i+1, len(f.terms)-1)])
	}
}

// addTerms counts rows and adds up two terms, which are either both known by code or both kept by row.
func (f *folder) addTerms(totals []groupTotal, rows Bitmap, a, b *Expr) {
	for _, term := range [...]*Expr{a, b} {
		term.extend()
		term.prepare(f.columns.live)
	}
	switch {
	case a.domain == nil && f.codes == nil:
		totals[0].count += int64(rows.Count())
		sum(&totals[0], rows, a.byRow, b.byRow)
	case a.domain == nil:
		sumByCode(totals, rows, f.codes, a.byRow, b.byRow)
	case f.codes != nil:
		sumCodedByCode(totals, rows, f.codes, a.domain.dictionary.codes, a.byCode, b.byCode)
	default:
		byTerm := make([]groupTotal, len(a.byCode))
		countByCode(byTerm, rows, a.domain.dictionary.codes)
		for code, t := range byTerm {
			totals[0].count += t.count
			totals[0].sums[0] += t.count * int64(a.byCode[code])
			totals[0].sums[1] += t.count * int64(b.byCode[code])
		}
	}
}

// These loops take most of the time of a dashboard's click. Each reads a word's 64 rows through a pointer to an array, and
// trusts a code to lie within totals, which spares every row its bounds checks.

func countByCode(totals []groupTotal, rows Bitmap, codes []uint16) {
	first := unsafe.Pointer(&totals[0])
	for i, w := range rows {
		for block := (*[64]uint16)(codes[i*64:]); w != 0; w &= w - 1 {
			(*groupTotal)(unsafe.Add(first, uintptr(block[bits.TrailingZeros64(w)&63])*unsafe.Sizeof(groupTotal{}))).count++
		}
	}
}

func sumByCode(totals []groupTotal, rows Bitmap, codes []uint16, a, b []value.Word) {
	first := unsafe.Pointer(&totals[0])
	for i, w := range rows {
		block, as, bs := (*[64]uint16)(codes[i*64:]), (*[64]value.Word)(a[i*64:]), (*[64]value.Word)(b[i*64:])
		for ; w != 0; w &= w - 1 {
			r := bits.TrailingZeros64(w) & 63
			t := (*groupTotal)(unsafe.Add(first, uintptr(block[r])*unsafe.Sizeof(groupTotal{})))
			t.count++
			t.sums[0] += int64(as[r])
			t.sums[1] += int64(bs[r])
		}
	}
}

func sumCodedByCode(totals []groupTotal, rows Bitmap, codes, termCodes []uint16, a, b []value.Word) {
	first := unsafe.Pointer(&totals[0])
	b = b[:len(a)]
	for i, w := range rows {
		for block, terms := (*[64]uint16)(codes[i*64:]), (*[64]uint16)(termCodes[i*64:]); w != 0; w &= w - 1 {
			r := bits.TrailingZeros64(w) & 63
			t, term := (*groupTotal)(unsafe.Add(first, uintptr(block[r])*unsafe.Sizeof(groupTotal{}))), int(terms[r])
			t.count++
			t.sums[0] += int64(a[term])
			t.sums[1] += int64(b[term])
		}
	}
}

func sum(total *groupTotal, rows Bitmap, a, b []value.Word) {
	var first, second value.Word
	for i, w := range rows {
		for as, bs := (*[64]value.Word)(a[i*64:]), (*[64]value.Word)(b[i*64:]); w != 0; w &= w - 1 {
			r := bits.TrailingZeros64(w) & 63
			first, second = first+as[r], second+bs[r]
		}
	}
	total.sums[0] += int64(first)
	total.sums[1] += int64(second)
}

// asInts returns the ints to add in place of term. It fails for floats whose sizes lie too far apart.
func (c *Columns) asInts(term *Expr) (terms []*Expr, places []int, ok bool) {
	if term == nil {
		return nil, nil, true
	}
	if term = c.encodeColumn(term); term.typ != value.Float {
		return []*Expr{c.kept(term)}, nil, true
	}
	span, width := c.intern(Expr{kind: extent}, term).measure(), 63-bits.Len(uint(c.room))
	if span.to-span.from > maxLimbs*width {
		return nil, nil, false
	}
	for place := span.from; place < span.to; place += width {
		e := c.intern(Expr{kind: limb, typ: value.Int, number: uint64(place), upper: uint64(width)}, term)
		terms, places = append(terms, c.kept(e)), append(places, place)
	}
	return terms, places, true
}

// kept returns e as an expression that keeps a value for each row, or for each of so few codes that they stay in the
// processor's cache.
func (c *Columns) kept(e *Expr) *Expr {
	const mostCodes = 4096
	if e.domain != nil && e.domain.dictionary.size > min(mostCodes, c.count/16) {
		e = c.intern(Expr{kind: expansion, typ: e.typ}, e)
	}
	e.keeps = e.isByRow()
	return e
}

// A bitRange holds the places of all the bits of some floats, counted from that of the smallest float there is.
type bitRange struct {
	from, to int
}

func (e *Expr) measure() bitRange {
	c, term := e.columns, e.args[0]
	missing := c.missing(&e.known, c.live)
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
