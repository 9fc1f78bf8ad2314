package library

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A string that would pass value.MaxText is absent too. That limit does not make a function Partial unless an
// argument sets the length.
var textFunctions = []Function{
	{"text.add", types{tString, tString}, tString, false, "a b", "a + b.",
		func(_ *Env, a values) value.Value { return bounded(a[0].Text + a[1].Text) }},
	{"len", types{tString}, tInt, false, "s", "The number of code points in s.",
		func(_ *Env, a values) value.Value { return value.OfInt(length(a[0].Text)) }},
	{"lower", types{tString}, tString, false, "s", "s in lower case.",
		func(_ *Env, a values) value.Value { return bounded(strings.ToLower(a[0].Text)) }},
	{"upper", types{tString}, tString, false, "s", "s in upper case.",
		func(_ *Env, a values) value.Value { return bounded(strings.ToUpper(a[0].Text)) }},
	{"capitalize", types{tString}, tString, false, "s", "s with its first letter in upper case.", capitalize},
	{"fold", types{tString}, tString, false, "s", "s in lower case and without accents, for searching.",
		func(_ *Env, a values) value.Value { return bounded(fold(a[0].Text)) }},
	{"collate", types{tString}, tString, false, "s", "A sort key for human order: case and accents aside, and runs of digits as numbers.",
		func(_ *Env, a values) value.Value { return bounded(collate(a[0].Text)) }},

	{"trim", types{tString}, tString, false, "s", "s without white space at either end.",
		func(_ *Env, a values) value.Value { return value.OfString(strings.TrimSpace(a[0].Text)) }},
	{"trim_prefix", types{tString, tString}, tString, false, "s prefix", "s without prefix, if it starts with it.",
		func(_ *Env, a values) value.Value { return value.OfString(strings.TrimPrefix(a[0].Text, a[1].Text)) }},
	{"trim_suffix", types{tString, tString}, tString, false, "s suffix", "s without suffix, if it ends with it.",
		func(_ *Env, a values) value.Value { return value.OfString(strings.TrimSuffix(a[0].Text, a[1].Text)) }},

	{"contains", types{tString, tString}, tBool, false, "whole part", "Whether part occurs in whole.",
		func(_ *Env, a values) value.Value { return value.OfBool(contains(a[0].Text, a[1].Text)) }},
	{"starts_with", types{tString, tString}, tBool, false, "s prefix", "Whether s starts with prefix.",
		func(_ *Env, a values) value.Value { return value.OfBool(strings.HasPrefix(a[0].Text, a[1].Text)) }},
	{"ends_with", types{tString, tString}, tBool, false, "s suffix", "Whether s ends with suffix.",
		func(_ *Env, a values) value.Value { return value.OfBool(strings.HasSuffix(a[0].Text, a[1].Text)) }},
	{"index_of", types{tString, tString}, tInt, true, "whole part", "Where part first occurs in whole; absent when it does not.",
		func(_ *Env, a values) value.Value { return position(a[0].Text, strings.Index(a[0].Text, a[1].Text)) }},
	{"last_index_of", types{tString, tString}, tInt, true, "whole part", "Where part last occurs in whole; absent when it does not.",
		func(_ *Env, a values) value.Value {
			return position(a[0].Text, strings.LastIndex(a[0].Text, a[1].Text))
		}},

	{"substr", types{tString, tInt}, tString, false, "s from", "The code points of s from position from on.",
		func(_ *Env, a values) value.Value { return value.OfString(skip(a[0].Text, a[1].Int())) }},
	{"substr", types{tString, tInt, tInt}, tString, false, "s from n", "Up to n code points of s, from position from on.", substr},
	{"split_part", types{tString, tString, tInt}, tString, true, "s separator i", "The part that `split` gives at position i.", splitPart},
	{"replace", types{tString, tString, tString}, tString, false, "s old new", "s with every old replaced by new.", replace},
	{"repeat", types{tString, tInt}, tString, true, "s n", "s, n times over.", repeat},
	{"pad_left", types{tString, tInt, tString}, tString, true, "s width fill", "s after as much fill as makes it width long.",
		func(_ *Env, a values) value.Value { return pad(a, true) }},
	{"pad_right", types{tString, tInt, tString}, tString, true, "s width fill", "s before as much fill as makes it width long.",
		func(_ *Env, a values) value.Value { return pad(a, false) }},

	{"char", types{tInt}, tString, true, "code", "The character with that code point.", char},
	{"code_point", types{tString}, tInt, true, "s", "The first code point of s; absent when s is empty.", codePoint},
}

func length(s string) int64 { return int64(utf8.RuneCountInString(s)) }

// skip drops the first n code points of s.
func skip(s string, n int64) string {
	for i := range s {
		if n <= 0 {
			return s[i:]
		}
		n--
	}
	return ""
}

// take keeps the first n code points of s.
func take(s string, n int64) string { return s[:len(s)-len(skip(s, n))] }

// position turns a search's byte offset into code points.
func position(s string, offset int) value.Value {
	if offset < 0 {
		return value.None(tInt)
	}
	return value.OfInt(length(s[:offset]))
}

func capitalize(_ *Env, a values) value.Value {
	first, size := utf8.DecodeRuneInString(a[0].Text)
	if title := unicode.ToTitle(first); title != first {
		return bounded(string(title) + a[0].Text[size:])
	}
	return a[0]
}

func substr(_ *Env, a values) value.Value {
	return value.OfString(take(skip(a[0].Text, a[1].Int()), a[2].Int()))
}

func splitPart(_ *Env, a values) value.Value {
	i := a[2].Int()
	for part := range strings.SplitSeq(a[0].Text, a[1].Text) {
		if i == 0 {
			return value.OfString(part)
		}
		i--
	}
	return value.None(tString)
}

func replace(_ *Env, a values) value.Value {
	s, old, with := a[0].Text, a[1].Text, a[2].Text
	if growth := len(with) - len(old); growth > 0 && len(s)+growth*strings.Count(s, old) > value.MaxText {
		return value.None(tString)
	}
	return value.OfString(strings.ReplaceAll(s, old, with))
}

func repeat(_ *Env, a values) value.Value { return repeated(a[0].Text, a[1].Int()) }

func repeated(s string, n int64) value.Value {
	switch {
	case s == "" || n <= 0:
		return value.OfString("")
	case n > int64(value.MaxText/len(s)):
		return value.None(tString)
	}
	return value.OfString(strings.Repeat(s, int(n)))
}

func pad(a values, left bool) value.Value {
	s, width, fill := a[0].Text, a[1].Int(), a[2].Text
	if width <= length(s) || fill == "" {
		return a[0]
	}
	missing := width - length(s)
	whole := repeated(fill, missing/length(fill))
	if whole.IsAbsent() {
		return whole
	}
	padding := whole.Text + take(fill, missing%length(fill))
	if left {
		return bounded(padding + s)
	}
	return bounded(s + padding)
}

func char(_ *Env, a values) value.Value {
	code := a[0].Int()
	if code < 0 || code > utf8.MaxRune || !utf8.ValidRune(rune(code)) {
		return value.None(tString)
	}
	return value.OfString(string(rune(code)))
}

func codePoint(_ *Env, a values) value.Value {
	first, size := utf8.DecodeRuneInString(a[0].Text)
	if size == 0 {
		return value.None(tInt)
	}
	return value.OfInt(int64(first))
}
