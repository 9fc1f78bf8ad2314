package library

import (
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// In a route's pattern, a segment is fixed text, "{}" for one segment of the path, or a last "{...}" for all the rest.
var urlFunctions = []Function{
	{"url_encode", types{tString}, tString, false, "s", "s with percent escapes, safe as one part of a URL.",
		func(_ *Env, a values) value.Value { return bounded(urlEncode(a[0].Text)) }},
	{"url_decode", types{tString}, tString, false, "s", "s with its percent escapes decoded.",
		func(_ *Env, a values) value.Value { return value.OfString(urlDecode(a[0].Text)) }},
	{"route.matches", types{tString, tString}, tBool, false, "path pattern", "Whether path fits pattern.",
		func(_ *Env, a values) value.Value {
			_, ok := matchRoute(a[0].Text, a[1].Text)
			return value.OfBool(ok)
		}},
	{"route.part", types{tString, tString, tInt}, tString, true, "path pattern i", "What path has for hole i of pattern, from 0.", routePart},
}

func urlEncode(s string) string {
	const hex = "0123456789ABCDEF"
	out := make([]byte, 0, len(s))
	for i := range len(s) {
		c := s[i]
		if isDigit(c) || 'a' <= c|' ' && c|' ' <= 'z' || strings.IndexByte("-_.~", c) >= 0 {
			out = append(out, c)
		} else {
			out = append(out, '%', hex[c>>4], hex[c&15])
		}
	}
	return string(out)
}

// urlDecode leaves a malformed escape as it is, as browsers do.
func urlDecode(s string) string {
	if !strings.Contains(s, "%") {
		return s
	}
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c == '%' && i+2 < len(s) {
			if code, err := strconv.ParseUint(s[i+1:i+3], 16, 8); err == nil {
				c = byte(code)
				i += 2
			}
		}
		out = append(out, c)
	}
	return string(out)
}

func routePart(_ *Env, a values) value.Value {
	parts, ok := matchRoute(a[0].Text, a[1].Text)
	i := a[2].Int()
	if !ok || i < 0 || i >= int64(len(parts)) {
		return value.None(tString)
	}
	return value.OfString(urlDecode(parts[i]))
}

// matchRoute gives the text for each hole. Slashes at either end do not matter.
func matchRoute(path, pattern string) (parts []string, ok bool) {
	path = strings.Trim(path, "/")
	for want := range strings.SplitSeq(strings.Trim(pattern, "/"), "/") {
		if want == "{...}" {
			return append(parts, path), true
		}
		var segment string
		segment, path, _ = strings.Cut(path, "/")
		part, ok := matchSegment(segment, want)
		if !ok {
			return nil, false
		}
		if part != "" {
			parts = append(parts, part)
		}
	}
	return parts, path == ""
}

// matchSegment allows fixed text around a hole, as in "@{}" or "{}.html". A hole is never empty.
func matchSegment(segment, want string) (part string, ok bool) {
	before, after, hole := strings.Cut(want, "{}")
	if !hole {
		return "", urlDecode(segment) == urlDecode(want)
	}
	part, hasBefore := strings.CutPrefix(segment, before)
	part, hasAfter := strings.CutSuffix(part, after)
	return part, hasBefore && hasAfter && part != ""
}
