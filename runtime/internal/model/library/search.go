package library

import (
	"math/bits"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// TextTest gives the function of that name if it is a test on two strings, for callers that have many to test.
func TextTest(name string) func(a, b string) bool {
	switch name {
	case "contains":
		return contains
	case "starts_with":
		return strings.HasPrefix
	case "ends_with":
		return strings.HasSuffix
	}
	return nil
}

// LowersASCII reports whether the function of that name does nothing to ASCII text but put it in lower case.
func LowersASCII(name string) bool { return name == "lower" || name == "fold" }

// contains looks at eight positions at once for part's first and last bytes. WebAssembly has no quick strings.Index,
// and a filter runs this for every row on every keystroke.
func contains(whole, part string) bool {
	const ones, highs, longest = 0x0101010101010101, 0x8080808080808080, 64
	n, last := len(part), len(whole)-len(part)
	if n == 0 || last < 0 {
		return n == 0
	}
	if n > longest { // the standard search is never quadratic
		return strings.Contains(whole, part)
	}
	if last < 7 {
		for at := 0; at <= last; at++ {
			if whole[at] == part[0] && whole[at+n-1] == part[n-1] && whole[at:at+n] == part {
				return true
			}
		}
		return false
	}
	first, final := uint64(part[0])*ones, uint64(part[n-1])*ones
	for at := 0; ; at = min(at+8, last-7) {
		differs := (value.Leading(whole[at:]) ^ first) | (value.Leading(whole[at+n-1:]) ^ final)
		for hits := (differs - ones) &^ differs & highs; hits != 0; hits &= hits - 1 {
			if start := at + bits.TrailingZeros64(hits)/8; n == 1 || whole[start:start+n] == part {
				return true
			}
		}
		if at == last-7 {
			return false
		}
	}
}
