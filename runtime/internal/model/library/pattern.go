//go:build !rowan_no_patterns

package library

import (
	"regexp"
	"strings"
	"sync"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const groupOfDoc = "What the group of that number or name holds in the first match. Group 0 is the whole match."

// patternFunctions are absent for a pattern that does not compile.
func patternFunctions() []Function {
	return []Function{
		{"matches", types{tString, tString}, tBool, true, "s pattern", "Whether pattern matches anywhere in s.", matches},
		{"extract", types{tString, tString}, tString, true, "s pattern",
			"The first match in s, or what its first group holds if pattern has one; absent when there is none.", extract},
		{"extract", types{tString, tString, tInt}, tString, true, "s pattern group", groupOfDoc, extract},
		{"extract", types{tString, tString, tString}, tString, true, "s pattern group", groupOfDoc, extract},
		{"replace_matches", types{tString, tString, tString}, tString, true, "s pattern new",
			"s with every match replaced by new, in which `$1` or `${name}` stands for a group and `$$` for a dollar sign.", replaceMatches},
	}
}

// compiledPatterns keeps the patterns that are in use, with nil for a bad one. Patterns may come from data, as from a
// search box, so it is emptied when it is full.
var compiledPatterns struct {
	sync.Mutex
	byText map[string]*regexp.Regexp
}

const maxCompiledPatterns = 256

func compiled(pattern string) *regexp.Regexp {
	cache := &compiledPatterns
	cache.Lock()
	defer cache.Unlock()
	re, found := cache.byText[pattern]
	if found || len(pattern) > MaxPattern {
		return re
	}
	if cache.byText == nil || len(cache.byText) == maxCompiledPatterns {
		cache.byText = map[string]*regexp.Regexp{}
	}
	pattern = strings.Clone(pattern) // an argument's bytes may lie in a buffer that is used again
	re, _ = regexp.Compile(pattern)
	cache.byText[pattern] = re
	return re
}

func matches(_ *Env, a values) value.Value {
	re := compiled(a[1].Text)
	if re == nil {
		return value.None(tBool)
	}
	return value.OfBool(re.MatchString(a[0].Text))
}

func extract(_ *Env, a values) value.Value {
	re := compiled(a[1].Text)
	if re == nil {
		return value.None(tString)
	}
	group := int64(min(re.NumSubexp(), 1))
	if len(a) > 2 && a[2].Type == tInt {
		group = a[2].Int()
	} else if len(a) > 2 {
		group = int64(re.SubexpIndex(a[2].Text))
	}
	at := re.FindStringSubmatchIndex(a[0].Text)
	if group < 0 || group >= int64(len(at)/2) || at[2*group] < 0 {
		return value.None(tString)
	}
	return value.OfString(a[0].Text[at[2*group]:at[2*group+1]])
}

// replaceMatches is regexp's ReplaceAllString, except that it stops when the text grows too long.
func replaceMatches(_ *Env, a values) value.Value {
	re, s, with := compiled(a[1].Text), a[0].Text, a[2].Text
	if re == nil {
		return value.None(tString)
	}
	var out []byte
	done, references := 0, strings.Count(with, "$")
	for _, at := range re.FindAllStringSubmatchIndex(s, -1) {
		if len(out) > value.MaxText || references*(at[1]-at[0]) > 4*value.MaxText {
			return value.None(tString)
		}
		out, done = re.ExpandString(append(out, s[done:at[0]]...), with, s, at), at[1]
	}
	return bounded(string(append(out, s[done:]...)))
}
