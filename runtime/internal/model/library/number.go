package library

import (
	"bytes"
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// maxDigits bounds the decimals of fixed, thousands and round, as JavaScript bounds those of toFixed.
const maxDigits = 100

const (
	absDoc   = "x without its sign."
	signDoc  = "-1, 0 or 1, as x is negative, zero or positive."
	clampDoc = "x, but no less than low and no more than high."
	roundDoc = "The whole number nearest to x; a half goes away from zero."
	floorDoc = "The greatest whole number that is not above x."
	ceilDoc  = "The least whole number that is not below x."
	fixedDoc = "x with exactly that many decimals; a half goes away from zero."
	groupDoc = "As `fixed`, with commas between the thousands."
)

var numberFunctions = []Function{
	{"abs", types{tInt}, tInt, false, "x", absDoc,
		func(_ *Env, a values) value.Value { return value.OfInt(max(a[0].Int(), -a[0].Int())) }},
	{"abs", types{tFloat}, tFloat, false, "x", absDoc, ofFloat(math.Abs)},
	{"sign", types{tInt}, tInt, false, "x", signDoc, sign},
	{"sign", types{tFloat}, tInt, false, "x", signDoc, sign},
	{"clamp", types{tInt, tInt, tInt}, tInt, false, "x low high", clampDoc, clamp},
	{"clamp", types{tFloat, tFloat, tFloat}, tFloat, false, "x low high", clampDoc, clamp},
	{"mod", types{tInt, tInt}, tInt, true, "x n", "The remainder with the sign of n, for wrapping round: `mod(-1, 7)` is 6.", mod},

	{"round", types{tInt}, tInt, false, "x", roundDoc, unchanged},
	{"round", types{tFloat}, tFloat, false, "x", roundDoc, ofFloat(math.Round)},
	{"round", types{tFloat, tInt}, tFloat, true, "x digits", "x rounded to that many decimals; to tens and hundreds for -1 and -2.", roundTo},
	{"floor", types{tInt}, tInt, false, "x", floorDoc, unchanged},
	{"floor", types{tFloat}, tFloat, false, "x", floorDoc, ofFloat(math.Floor)},
	{"ceil", types{tInt}, tInt, false, "x", ceilDoc, unchanged},
	{"ceil", types{tFloat}, tFloat, false, "x", ceilDoc, ofFloat(math.Ceil)},

	{"fixed", types{tInt, tInt}, tString, false, "x digits", fixedDoc, fixed},
	{"fixed", types{tFloat, tInt}, tString, false, "x digits", fixedDoc, fixed},
	{"thousands", types{tInt}, tString, false, "x", "x with commas between the thousands.",
		func(_ *Env, a values) value.Value { return value.OfString(grouped(decimals(a[0], 0))) }},
	{"thousands", types{tInt, tInt}, tString, false, "x digits", groupDoc, thousands},
	{"thousands", types{tFloat, tInt}, tString, false, "x digits", groupDoc, thousands},

	{"sqrt", types{tFloat}, tFloat, true, "x", "The square root of x.", ofFloat(math.Sqrt)},
	{"pow", types{tFloat, tFloat}, tFloat, true, "x y", "x to the power of y.",
		func(_ *Env, a values) value.Value { return value.OfFloat(math.Pow(a[0].Float(), a[1].Float())) }},
	{"exp", types{tFloat}, tFloat, true, "x", "e to the power of x.", ofFloat(math.Exp)},
	{"log", types{tFloat}, tFloat, true, "x", "The natural logarithm of x.", ofFloat(math.Log)},
	{"log2", types{tFloat}, tFloat, true, "x", "The logarithm of x to base 2.", ofFloat(math.Log2)},
	{"log10", types{tFloat}, tFloat, true, "x", "The logarithm of x to base 10.", ofFloat(log10)},

	{"pi", nil, tFloat, false, "", "Half a turn, in radians.",
		func(*Env, values) value.Value { return value.OfFloat(math.Pi) }},
	{"sin", types{tFloat}, tFloat, false, "x", "The sine of x radians.", ofFloat(math.Sin)},
	{"cos", types{tFloat}, tFloat, false, "x", "The cosine of x radians.", ofFloat(math.Cos)},
	{"tan", types{tFloat}, tFloat, false, "x", "The tangent of x radians.", ofFloat(math.Tan)},
	{"asin", types{tFloat}, tFloat, true, "x", "The angle whose sine is x.", ofFloat(math.Asin)},
	{"acos", types{tFloat}, tFloat, true, "x", "The angle whose cosine is x.", ofFloat(math.Acos)},
	{"atan", types{tFloat}, tFloat, false, "x", "The angle whose tangent is x.", ofFloat(math.Atan)},
	{"atan2", types{tFloat, tFloat}, tFloat, false, "y x", "The angle from the x axis to the point (x, y).",
		func(_ *Env, a values) value.Value { return value.OfFloat(math.Atan2(a[0].Float(), a[1].Float())) }},
}

// ofFloat is kept out of line so that all its uses share one body in the binary.
//
//go:noinline
func ofFloat(f func(float64) float64) func(*Env, values) value.Value {
	return func(_ *Env, a values) value.Value { return value.OfFloat(f(a[0].Float())) }
}

// sign reads the word as an int whatever its type: a float's sign bit is in the same place, and its zero is 0.
func sign(_ *Env, a values) value.Value { return value.OfInt(int64(cmp.Compare(a[0].Int(), 0))) }

func clamp(env *Env, a values) value.Value {
	return greatest(env, values{least(env, values{a[0], a[2]}), a[1]})
}

func mod(_ *Env, a values) value.Value {
	x, n := a[0].Int(), a[1].Int()
	if n == 0 {
		return value.None(tInt)
	}
	rest := x % n
	if rest != 0 && (rest < 0) != (n < 0) {
		rest += n
	}
	return value.OfInt(rest)
}

// log10 is exact at powers of ten, where math.Log10 can fall just short and so floor(log10(1000)) would be 2.
func log10(x float64) float64 {
	log := math.Log10(x)
	if whole := math.Round(log); math.Abs(whole) <= 22 && math.Pow10(int(whole)) == x {
		return whole
	}
	return log
}

func roundTo(_ *Env, a values) value.Value {
	digits := a[1].Int()
	if digits >= 0 {
		return parseFloat(decimals(a[0], digits))
	}
	unit := math.Pow10(int(-max(digits, -maxDigits)))
	return value.OfFloat(math.Round(a[0].Float()/unit) * unit)
}

func fixed(_ *Env, a values) value.Value { return value.OfString(decimals(a[0], a[1].Int())) }

func thousands(_ *Env, a values) value.Value {
	return value.OfString(grouped(decimals(a[0], a[1].Int())))
}

// decimals formats an int or a float with a fixed number of digits after the point.
func decimals(x value.Value, digits int64) string {
	n := int(min(max(digits, 0), maxDigits))
	if x.Type == tFloat {
		text := floatDecimals(x.Float(), n)
		if strings.Trim(text, "-0.") == "" {
			return strings.TrimPrefix(text, "-")
		}
		return text
	}
	if n == 0 {
		return strconv.FormatInt(x.Int(), 10)
	}
	return strconv.FormatInt(x.Int(), 10) + "." + strings.Repeat("0", n)
}

// floatDecimals rounds the decimal that f shows, so 1.005 becomes 1.01 although its float is a little less.
func floatDecimals(f float64, n int) string {
	shown := strconv.AppendFloat(nil, f, 'f', -1, 64)
	point := bytes.IndexByte(shown, '.')
	if point < 0 {
		point, shown = len(shown), append(shown, '.')
	}
	shown = append(shown, strings.Repeat("0", n+1)...)
	kept := shown[:point+1+n]
	if shown[len(kept)] >= '5' {
		kept = roundUp(kept)
	}
	return strings.TrimSuffix(string(kept), ".")
}

// roundUp adds one to the last digit of a spelled number, away from zero.
func roundUp(number []byte) []byte {
	at := len(number) - 1
	for ; at >= 0 && number[at] != '-'; at-- {
		switch number[at] {
		case '.':
		case '9':
			number[at] = '0'
		default:
			number[at]++
			return number
		}
	}
	number = append(number, 0)
	copy(number[at+2:], number[at+1:])
	number[at+1] = '1'
	return number
}

// grouped puts commas into the whole part of a spelled number.
func grouped(number string) string {
	whole, _, _ := strings.Cut(number, ".")
	out := make([]byte, 0, len(number)+len(whole)/3)
	for i := range len(whole) {
		if i > 0 && (len(whole)-i)%3 == 0 && whole[i-1] != '-' {
			out = append(out, ',')
		}
		out = append(out, whole[i])
	}
	return string(append(out, number[len(whole):]...))
}
