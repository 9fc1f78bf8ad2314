// Package value defines Rowan's five types and the fixed-size words that hold them in tables.
package value

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// Type is the type of a column or an expression. The checker alone uses further numbers, for enums.
type Type uint16

// The types of the language. The zero Type is "not known".
const (
	Int Type = iota + 1
	Float
	String
	Bool
	Time
)

func (t Type) String() string {
	return [...]string{"unknown", "int", "float", "string", "bool", "time"}[t]
}

// Word is a value in a table: an int, a float's bits, 0 or 1, Unix milliseconds, or the number of an interned string.
// Two words of one type are the same value exactly when they are equal.
type Word uint64

// Absent is the word for "no value" in every type. It is a NaN, and no string, bool or time. It takes one
// arbitrary int out of use, which spares every row and register a separate presence bit.
const Absent Word = 0x7FF9E37B97F4A7C1

// The two bools.
const (
	False Word = 0
	True  Word = 1
)

// MaxTime is the furthest a time lies from 1970, in milliseconds, as for JavaScript's Date.
const MaxTime = 8_640_000_000_000_000

// MaxText is the length in bytes of the longest string that an expression may make.
const MaxText = 64 << 20

// FloatWord packs f. A float that is not finite is absent, and negative zero is zero.
func FloatWord(f float64) Word {
	if f-f != 0 {
		return Absent
	}
	if f == 0 {
		return 0
	}
	return Word(math.Float64bits(f))
}

// BoolWord packs b.
func BoolWord(b bool) Word {
	if b {
		return True
	}
	return False
}

// TimeWord packs Unix milliseconds. An instant beyond MaxTime is absent.
func TimeWord(ms int64) Word {
	if ms < -MaxTime || ms > MaxTime {
		return Absent
	}
	return Word(ms)
}

// Int unpacks an int, or a time's Unix milliseconds.
func (w Word) Int() int64 { return int64(w) }

// Float unpacks a float.
func (w Word) Float() float64 { return math.Float64frombits(uint64(w)) }

// Mantissa gives the size of a float as a whole number, in units of 2^place times the smallest float.
func (w Word) Mantissa() (mantissa uint64, place int) {
	const mantissaBits = 52
	mantissa, place = uint64(w)&(1<<mantissaBits-1), int(w>>mantissaBits)&0x7FF
	if place > 0 {
		return mantissa | 1<<mantissaBits, place - 1
	}
	return mantissa, 0
}

// Value is a value outside a table: it carries its type and its text. Equal values are ==.
type Value struct {
	Type Type
	Word Word   // Absent, or the value itself; 0 for a string that is present
	Text string // a string's bytes
}

// None is the absent value of type t.
func None(t Type) Value { return Value{Type: t, Word: Absent} }

// OfInt wraps an int.
func OfInt(i int64) Value { return Value{Type: Int, Word: Word(i)} }

// OfFloat wraps a float.
func OfFloat(f float64) Value { return Value{Type: Float, Word: FloatWord(f)} }

// OfString wraps a string.
func OfString(s string) Value { return Value{Type: String, Text: s} }

// OfBool wraps a bool.
func OfBool(b bool) Value { return Value{Type: Bool, Word: BoolWord(b)} }

// OfTime wraps Unix milliseconds.
func OfTime(ms int64) Value { return Value{Type: Time, Word: TimeWord(ms)} }

// IsAbsent reports whether v holds no value.
func (v Value) IsAbsent() bool { return v.Word == Absent }

// Int unwraps an int, or a time's Unix milliseconds.
func (v Value) Int() int64 { return v.Word.Int() }

// Float unwraps a float.
func (v Value) Float() float64 { return v.Word.Float() }

// Bool unwraps a bool. Absence is false.
func (v Value) Bool() bool { return v.Word == True }

// Compare orders two values of one type. Strings go by code point, and absence comes last.
func Compare(a, b Value) int {
	switch {
	case a.IsAbsent() || b.IsAbsent():
		return cmp.Compare(BoolWord(a.IsAbsent()), BoolWord(b.IsAbsent()))
	case a.Type == String:
		return strings.Compare(a.Text, b.Text)
	case a.Type == Float:
		return cmp.Compare(a.Float(), b.Float())
	}
	return cmp.Compare(a.Int(), b.Int())
}

// String formats v for a message or a plan dump.
func (v Value) String() string {
	switch {
	case v.IsAbsent():
		return "none"
	case v.Type == String:
		return strconv.Quote(v.Text)
	case v.Type == Float:
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	case v.Type == Bool:
		return strconv.FormatBool(v.Bool())
	case v.Type == Time:
		return "time(" + strconv.FormatInt(v.Int(), 10) + ")"
	}
	return strconv.FormatInt(v.Int(), 10)
}
