package engine

import (
	"math"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// An exactSum is a sum of floats with no rounding: a two's complement integer, lowest word first, in units of the
// smallest float, 2^-1074. It is wide enough for 2^63 of the largest. So the sum depends only on the terms that are in
// it, whatever came and went, and it is all zeros again when they have all gone.
type exactSum [34]uint64

const lowestPower = -1074

func (s *exactSum) add(term value.Word, subtract bool) {
	mantissa, place := term.Mantissa()
	s.addAt(mantissa, place, subtract != (term&signBit != 0))
}

// addAt adds or subtracts a number below 2^63, in units of 2^place times the smallest float.
func (s *exactSum) addAt(size uint64, place int, subtract bool) {
	shift := uint(place)
	part, higher := size<<(shift%64), size>>(64-shift%64)
	// higher has 62 bits at most, so a carry always fits into it.
	for i := shift / 64; i < uint(len(s)) && part|higher != 0; i++ {
		old := s[i]
		if subtract {
			if s[i] -= part; s[i] > old {
				higher++
			}
		} else if s[i] += part; s[i] < old {
			higher++
		}
		part, higher = higher, 0
	}
}

// rounded returns the nearest float, ties to even, or an infinity.
func (s *exactSum) rounded() float64 {
	if s[len(s)-1]&signBit == 0 {
		return s.magnitude()
	}
	negated := *s
	wide(negated[:]).negate()
	return -negated.magnitude()
}

func (s *exactSum) magnitude() float64 {
	mantissa, exponent := wide(s[:]).scientific()
	return math.Ldexp(mantissa, exponent+lowestPower)
}
