package appdir

import (
	"fmt"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"
)

// A Proxy asks the development server to pass the requests under a path on to another server.
type Proxy struct {
	Path   string // with a slash at its start, and none at its end
	Target *url.URL
}

// Proxies reads the proxies that the app declares. One whose path lies within another's comes before that one.
func (d Dir) Proxies() []Proxy {
	read, _ := d.config() // Generate reports a fault in the file.
	proxies, _ := parseProxies(read.Proxy)
	return proxies
}

func parseProxies(declared map[string]string) (proxies []Proxy, _ error) {
	for _, name := range slices.Sorted(maps.Keys(declared)) {
		prefix := strings.TrimSuffix(name, "/")
		if !strings.HasPrefix(prefix, "/") || prefix == "/" || path.Clean(prefix) != prefix || strings.ContainsAny(prefix, "?#*") {
			return nil, fmt.Errorf("the path of a proxy must be like \"/api\", but is %q", name)
		}
		target, err := url.Parse(declared[name])
		if err == nil {
			// One address serves both kinds of request, so either scheme may name it.
			target.Scheme = map[string]string{"http": "http", "https": "https", "ws": "http", "wss": "https"}[target.Scheme]
		}
		if err != nil || target.Scheme == "" || target.Hostname() == "" || target.User != nil {
			return nil, fmt.Errorf("the proxy for %s must be an http:// or https:// address with no user name, but is %q", name, declared[name])
		}
		proxies = append(proxies, Proxy{prefix, target})
	}
	slices.SortStableFunc(proxies, func(a, b Proxy) int { return len(b.Path) - len(a.Path) })
	return proxies, nil
}

// Covers reports whether a URL's path is the proxy's, or lies below it.
func (p Proxy) Covers(urlPath string) bool { return strings.HasPrefix(urlPath+"/", p.Path+"/") }
