package engine

import (
	"math/bits"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A wide is a two's complement integer of many words, lowest first. An exactSum is one.
type wide []uint64

// addProduct adds or subtracts (a × b) << shift.
func (w wide) addProduct(a, b uint64, shift uint, subtract bool) {
	high, low := bits.Mul64(a, b)
	by := shift % 64
	parts := [3]uint64{low << by, high<<by | low>>(64-by), high >> (64 - by)}
	var carry uint64
	for i := shift / 64; i < uint(len(w)) && parts[0]|parts[1]|parts[2]|carry != 0; i++ {
		if subtract {
			w[i], carry = bits.Sub64(w[i], parts[0], carry)
		} else {
			w[i], carry = bits.Add64(w[i], parts[0], carry)
		}
		parts = [3]uint64{parts[1], parts[2], 0}
	}
}

// addFloat adds a float so many times, which may be fewer than none.
func (w wide) addFloat(term value.Word, times int64) {
	mantissa, place := term.Mantissa()
	w.addProduct(mantissa, uint64(max(times, -times)), uint(place), term.Int() < 0 != (times < 0))
}

func (w wide) add(other wide) {
	var carry uint64
	for i, word := range other {
		w[i], carry = bits.Add64(w[i], word, carry)
	}
}

func (w wide) negate() {
	var borrow uint64
	for i, word := range w {
		w[i], borrow = bits.Sub64(0, word, borrow)
	}
}

// scientific returns w, which is not negative, as the nearest float times two to an even power.
func (w wide) scientific() (mantissa float64, exponent int) {
	top := len(w) - 1
	for top > 0 && w[top] == 0 {
		top--
	}
	if top == 0 {
		return float64(w[0]), 0
	}
	// The leading bits decide, once their last one says whether anything follows them.
	zeros := bits.LeadingZeros64(w[top]) &^ 1
	leading, rest := w[top]<<zeros|w[top-1]>>(64-zeros), w[top-1]<<zeros
	for _, word := range w[:top-1] {
		rest |= word
	}
	return float64(leading | min(rest, 1)), top*64 - zeros
}
