package library

import (
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Intl writes numbers and dates as the people of a locale do. Its results must not change while an app runs.
// A locale is a language tag such as "de-CH", or "" for the viewer's.
type Intl interface {
	ViewerLocale() string
	// FormatNumber writes a decimal numeral. The style is "decimal", "percent" or a currency's code, and digits is the
	// number of decimals, or -1 for the style's own.
	FormatNumber(locale, numeral, style string, digits int) string
	// FormatDate writes a reading of the viewer's clock, given as the instant at which UTC reads so, in one of DateStyles.
	FormatDate(locale string, wallMs int64, style string) string
}

// DateStyles lists what format_date can write.
var DateStyles = []string{"short", "medium", "long", "full", "time", "datetime", "month", "day"}

// InLocale starts the name of the twin of a function that takes the locale as its first argument. The compiler calls
// that one, so that a change of locale is a change of rows like any other.
const InLocale = "locale."

// maxLocaleDigits is the most decimals that every browser's Intl accepts.
const maxLocaleDigits = 20

const (
	numberDoc  = "x with the locale's separators, and at most three decimals."
	digitsDoc  = "The same, with exactly that many decimals."
	percentDoc = "x as a percentage, where 1 is 100%: with no decimals, or that many."
	moneyDoc   = "An amount of a currency such as \"EUR\", with that currency's decimals; absent unless the code is three letters."
	amountDoc  = "The same, with that many decimals."
	dateDoc    = "The day of t, or t in one of the styles below; absent for any other style."
)

// localeFunctions lists each function twice: for the viewer's locale, and as its twin.
func localeFunctions() []Function {
	twins := []Function{
		{"format_number", types{tInt}, tString, false, "x", numberDoc, formatNumber("decimal")},
		{"format_number", types{tFloat}, tString, false, "x", numberDoc, formatNumber("decimal")},
		{"format_number", types{tInt, tInt}, tString, false, "x digits", digitsDoc, formatNumber("decimal")},
		{"format_number", types{tFloat, tInt}, tString, false, "x digits", digitsDoc, formatNumber("decimal")},
		{"format_percent", types{tFloat}, tString, false, "x", percentDoc, formatNumber("percent")},
		{"format_percent", types{tFloat, tInt}, tString, false, "x digits", percentDoc, formatNumber("percent")},
		{"format_money", types{tInt, tString}, tString, true, "x currency", moneyDoc, formatMoney},
		{"format_money", types{tFloat, tString}, tString, true, "x currency", moneyDoc, formatMoney},
		{"format_money", types{tFloat, tString, tInt}, tString, true, "x currency digits", amountDoc, formatMoney},
		{"format_date", types{tTime}, tString, false, "t", dateDoc, formatDate},
		{"format_date", types{tTime, tString}, tString, true, "t style", dateDoc, formatDate},
	}
	var all []Function
	for i := range twins {
		twin := &twins[i]
		f := *twin
		f.Call = func(env *Env, a values) value.Value { return twin.Call(env, append(values{value.OfString("")}, a...)) }
		twin.Name, twin.Params, twin.Args = InLocale+f.Name, append(types{tString}, f.Params...), "locale "+f.Args
		all = append(all, f)
	}
	return append(append(all, twins...), Function{"viewer_locale", nil, tString, false, "", "The language that the viewer prefers, such as \"de-CH\".",
		func(env *Env, _ values) value.Value { return value.OfString(env.intl().ViewerLocale()) }})
}

// intl gives the host's Intl. A browser always has one, so its binary is spared the tables of the built-in one.
func (env *Env) intl() Intl {
	if runtime.GOARCH != "wasm" && (env == nil || env.Intl == nil) {
		return builtinIntl{}
	}
	return env.Intl
}

//go:noinline
func formatNumber(style string) func(*Env, values) value.Value {
	return func(env *Env, a values) value.Value { return env.formatNumber(a[0].Text, a[1], style, a[2:]) }
}

func formatMoney(env *Env, a values) value.Value {
	if !IsCurrency(a[2].Text) {
		return value.None(tString)
	}
	return env.formatNumber(a[0].Text, a[1], strings.ToUpper(a[2].Text), a[3:])
}

// IsCurrency reports whether code has the form of an ISO 4217 code, in either case.
func IsCurrency(code string) bool {
	return len(code) == 3 && !strings.ContainsFunc(code, func(r rune) bool { return r|' ' < 'a' || r|' ' > 'z' })
}

// formatNumber takes the number of decimals from optional, if that holds one.
func (env *Env) formatNumber(locale string, x value.Value, style string, optional values) value.Value {
	digits := -1
	if len(optional) > 0 {
		digits = int(min(max(optional[0].Int(), 0), maxLocaleDigits))
	}
	numeral := strconv.FormatInt(x.Int(), 10)
	if x.Type == tFloat {
		numeral = strconv.FormatFloat(x.Float(), 'f', -1, 64)
	}
	return value.OfString(env.intl().FormatNumber(locale, numeral, style, digits))
}

func formatDate(env *Env, a values) value.Value {
	style := "medium"
	if len(a) > 2 {
		style = a[2].Text
	}
	if !slices.Contains(DateStyles, style) {
		return value.None(tString)
	}
	wall := min(max(a[1].Int()+env.offset(a[1].Int()), -value.MaxTime), value.MaxTime)
	return value.OfString(env.intl().FormatDate(a[0].Text, wall, style))
}
