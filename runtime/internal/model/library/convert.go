package library

import (
	"math"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const (
	strDoc   = "The text that a hole shows for x."
	leastDoc = "The least of two or more values."
	mostDoc  = "The greatest of two or more values."
)

var conversions = []Function{
	{"str", types{tInt}, tString, false, "x", strDoc, str},
	{"str", types{tFloat}, tString, false, "x", strDoc, str},
	{"str", types{tString}, tString, false, "x", strDoc, unchanged},
	{"str", types{tBool}, tString, false, "x", strDoc, str},
	{"str", types{tTime}, tString, false, "x", strDoc, str},

	{"int", types{tInt}, tInt, false, "x", "x itself.", unchanged},
	{"int", types{tFloat}, tInt, true, "x", "x without its fraction; absent when that is too large.", floatToInt},
	{"int", types{tString}, tInt, true, "s", "The whole number that s spells.",
		func(_ *Env, a values) value.Value { return parseInt(a[0].Text) }},
	{"int", types{tBool}, tInt, false, "b", "1 for true and 0 for false.", wordAsInt},
	{"int", types{tTime}, tInt, false, "t", "The milliseconds since the start of 1970 in UTC.", wordAsInt},

	{"float", types{tInt}, tFloat, false, "x", "The float nearest to x.",
		func(_ *Env, a values) value.Value { return value.OfFloat(float64(a[0].Int())) }},
	{"float", types{tFloat}, tFloat, false, "x", "x itself.", unchanged},
	{"float", types{tString}, tFloat, true, "s", "The decimal number that s spells.",
		func(_ *Env, a values) value.Value { return parseFloat(a[0].Text) }},

	{"time", types{tInt}, tTime, true, "ms", "The instant ms milliseconds after the start of 1970 in UTC.",
		func(_ *Env, a values) value.Value { return value.OfTime(a[0].Int()) }},
	{"time", types{tString}, tTime, true, "s", "The time that s spells as in ISO 8601; the clock and the zone may be left out.",
		func(env *Env, a values) value.Value { return Parse(env, tTime, a[0].Text) }},

	{"least", types{tInt, tInt}, tInt, false, "a b", leastDoc, least},
	{"least", types{tFloat, tFloat}, tFloat, false, "a b", leastDoc, least},
	{"least", types{tString, tString}, tString, false, "a b", leastDoc, least},
	{"least", types{tBool, tBool}, tBool, false, "a b", leastDoc, least},
	{"least", types{tTime, tTime}, tTime, false, "a b", leastDoc, least},
	{"greatest", types{tInt, tInt}, tInt, false, "a b", mostDoc, greatest},
	{"greatest", types{tFloat, tFloat}, tFloat, false, "a b", mostDoc, greatest},
	{"greatest", types{tString, tString}, tString, false, "a b", mostDoc, greatest},
	{"greatest", types{tBool, tBool}, tBool, false, "a b", mostDoc, greatest},
	{"greatest", types{tTime, tTime}, tTime, false, "a b", mostDoc, greatest},
}

// AppendText appends v as it shows in a hole or an interpolation. Absence shows as nothing.
func AppendText(dst []byte, env *Env, v value.Value) []byte {
	switch {
	case v.IsAbsent():
		return dst
	case v.Type == tString:
		return append(dst, v.Text...)
	case v.Type == tFloat:
		return appendFloat(dst, v.Float())
	case v.Type == tBool:
		return strconv.AppendBool(dst, v.Bool())
	case v.Type == tTime:
		return env.local(v.Int()).AppendFormat(dst, "2006-01-02 15:04:05.999")
	}
	return strconv.AppendInt(dst, v.Int(), 10)
}

// appendFloat writes the shortest digits that read back as f, and uses an exponent where JavaScript does.
func appendFloat(dst []byte, f float64) []byte {
	if size := math.Abs(f); size == 0 || size >= 1e-6 && size < 1e21 {
		return strconv.AppendFloat(dst, f, 'f', -1, 64)
	}
	dst = strconv.AppendFloat(dst, f, 'e', -1, 64)
	if n := len(dst); dst[n-3] == '-' && dst[n-2] == '0' {
		return append(dst[:n-2], dst[n-1])
	}
	return dst
}

// Parse converts typed text to t, or gives absence. Space around anything but a string is ignored.
func Parse(env *Env, t value.Type, text string) value.Value {
	switch t {
	case tInt:
		return parseInt(text)
	case tFloat:
		return parseFloat(text)
	case tBool:
		return parseBool(text)
	case tTime:
		return env.parseISO(strings.TrimSpace(text))
	default:
		return value.OfString(text)
	}
}

func parseInt(text string) value.Value {
	i, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return value.None(tInt)
	}
	return value.OfInt(i)
}

func parseFloat(text string) value.Value {
	text = strings.TrimSpace(text)
	f, err := strconv.ParseFloat(text, 64)
	// Go also reads hexadecimal and underscores, which nobody means when typing a number.
	if err != nil || strings.ContainsAny(text, "xX_") {
		return value.None(tFloat)
	}
	return value.OfFloat(f)
}

func parseBool(text string) value.Value {
	text = strings.ToLower(strings.TrimSpace(text))
	if text != "true" && text != "false" {
		return value.None(tBool)
	}
	return value.OfBool(text == "true")
}

func str(env *Env, a values) value.Value {
	var buffer [32]byte
	return value.OfString(string(AppendText(buffer[:0], env, a[0])))
}

func floatToInt(_ *Env, a values) value.Value {
	f := a[0].Float()
	if f < math.MinInt64 || f >= math.MaxInt64 {
		return value.None(tInt)
	}
	return value.OfInt(int64(f))
}

func wordAsInt(_ *Env, a values) value.Value { return value.OfInt(a[0].Int()) }

func least(_ *Env, a values) value.Value {
	if value.Compare(a[1], a[0]) < 0 {
		return a[1]
	}
	return a[0]
}

func greatest(_ *Env, a values) value.Value {
	if value.Compare(a[1], a[0]) > 0 {
		return a[1]
	}
	return a[0]
}
