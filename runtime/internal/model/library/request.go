package library

import (
	"strings"
	"time"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// requestFunctions are what the checker builds the address and the body of a request from.
func requestFunctions() []Function {
	return []Function{
		{"json.value", types{tString}, tString, true, "s", "s as a JSON string.",
			func(_ *Env, a values) value.Value { return bounded(string(AppendJSONString(nil, a[0].Text))) }},
		{"json.value", types{tTime}, tString, false, "t", "t as a JSON string in the form of RFC 3339, in UTC.",
			func(_ *Env, a values) value.Value {
				return value.OfString(time.UnixMilli(a[0].Int()).UTC().Format(`"2006-01-02T15:04:05.999Z"`))
			}},
		{"url.segment", types{tString}, tString, true, "s", "s with percent escapes; absent if it would leave its place in a path.", urlSegment},
		{"url.path", types{tString}, tString, false, "url", "url without its query and its fragment.",
			func(_ *Env, a values) value.Value { return value.OfString(WithoutQuery(a[0].Text)) }},
	}
}

// urlSegment refuses the three texts that no escape can keep within one segment. With any of them as its id,
// DELETE /orders/{id} would be sent to the whole collection, or to what lies above it.
func urlSegment(_ *Env, a values) value.Value {
	if s := a[0].Text; s != "" && s != "." && s != ".." {
		return bounded(urlEncode(s))
	}
	return value.None(tString)
}

// WithoutQuery cuts the query and the fragment off a URL.
func WithoutQuery(url string) string {
	if end := strings.IndexAny(url, "?#"); end >= 0 {
		return url[:end]
	}
	return url
}

// AppendJSONString appends s as a JSON string. Bytes beyond ASCII go as they are, so reading it gives back exactly s.
func AppendJSONString(dst []byte, s string) []byte {
	const hex = "0123456789abcdef"
	dst = append(dst, '"')
	for i := range len(s) {
		switch c := s[i]; {
		case c == '"' || c == '\\':
			dst = append(dst, '\\', c)
		case c == '\n':
			dst = append(dst, '\\', 'n')
		case c < ' ':
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		default:
			dst = append(dst, c)
		}
	}
	return append(dst, '"')
}
