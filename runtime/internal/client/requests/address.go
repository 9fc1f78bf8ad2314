package requests

import (
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/library"
)

// covers reports whether a header that is declared for prefix goes with a request to url. Both are as the program wrote
// them. A header often holds a secret, so an address that a browser might take somewhere else is never covered.
func covers(prefix, url string) bool {
	prefix, url = rooted(prefix), rooted(url)
	rest, found := strings.CutPrefix(url, prefix)
	if !found || prefix == "" || strings.HasPrefix(url, "//") && !strings.HasPrefix(prefix, "//") || mayStray(url, len(prefix)) {
		return false
	}
	// "/api" does not cover "/apiary", nor "https://example.com" "https://example.com.evil.test".
	return rest == "" || strings.HasSuffix(prefix, "/") || strings.IndexByte("/?#", rest[0]) >= 0 || strings.Contains(prefix, "?")
}

// rooted spells a relative address from the app's base, where it starts. Anything that may name a scheme is left alone.
func rooted(url string) string {
	if first := strings.IndexAny(url, ":/?#"); url == "" || url[0] == '/' || url[0] <= ' ' || first >= 0 && url[first] == ':' {
		return url
	}
	return "/" + strings.TrimPrefix(url, "./")
}

// mayStray reports whether the path of url has, from the offset on, something by which it can leave what stands before:
// a ".." in any spelling, a backslash, which browsers read as a slash, or a control character, which they drop.
func mayStray(url string, offset int) bool {
	path := library.WithoutQuery(url)
	rest := strings.ToLower(path[min(offset, len(path)):])
	if strings.ContainsFunc(rest, func(r rune) bool { return r < ' ' || r == '\\' }) {
		return true
	}
	for segment := range strings.SplitSeq(strings.TrimRight(rest, " "), "/") {
		if strings.ReplaceAll(segment, "%2e", ".") == ".." {
			return true
		}
	}
	return false
}
