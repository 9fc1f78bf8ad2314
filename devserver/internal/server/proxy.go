package server

// This file passes requests on to the servers that the apps name under "proxy" in their rowan.json.

import (
	"fmt"
	"maps"
	"net/http"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/devserver/internal/appdir"
)

// proxied passes on the requests that a proxy covers, and leaves the others to next.
func (s *Server) proxied(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if proxy, base, ok := s.proxyFor(r); ok {
			http.StripPrefix(base, s.forwarder(proxy, base)).ServeHTTP(w, r)
		} else {
			next.ServeHTTP(w, r)
		}
	})
}

// proxyFor finds the proxy that covers a request. An app's proxies cover their paths from the app's base, which is then
// returned, and from the root of the site. There, those of the page that asks come first.
func (s *Server) proxyFor(r *http.Request) (_ appdir.Proxy, base string, ok bool) {
	path := r.URL.Path
	if strings.HasPrefix(path, ownPath) || slices.Contains(strings.Split(path, "/"), "..") {
		return appdir.Proxy{}, "", false
	}
	around := s.root.Locate(path)
	base = strings.TrimSuffix("/"+around.Place, "/")
	if proxy, ok := covering(around.Dir, strings.TrimPrefix(path, base)); ok && base != "" {
		return proxy, base, true
	}
	asking := s.root
	if referrer, err := url.Parse(r.Referer()); err == nil {
		asking = s.root.Locate(referrer.Path).Dir
	}
	s.mu.Lock()
	started := slices.Sorted(maps.Keys(s.apps))
	s.mu.Unlock()
	for _, dir := range append([]appdir.Dir{asking}, started...) {
		if proxy, ok := covering(dir, path); ok {
			return proxy, "", true
		}
	}
	return appdir.Proxy{}, "", false
}

func covering(dir appdir.Dir, path string) (appdir.Proxy, bool) {
	for _, proxy := range dir.Proxies() {
		if proxy.Covers(path) {
			return proxy, true
		}
	}
	return appdir.Proxy{}, false
}

func (s *Server) forwarder(proxy appdir.Proxy, base string) http.Handler {
	origin := proxy.Target.Scheme + "://" + proxy.Target.Host
	return &httputil.ReverseProxy{
		FlushInterval: -1,
		Rewrite: func(r *httputil.ProxyRequest) {
			r.Out.URL.RawQuery = r.In.URL.RawQuery
			r.SetURL(proxy.Target)
			r.SetXForwarded()
			// The guard has checked that the page is one of ours, and many servers refuse an origin other than their own.
			if r.In.Header.Get("Origin") != "" {
				r.Out.Header.Set("Origin", origin)
			}
		},
		ModifyResponse: func(response *http.Response) error {
			location := strings.TrimPrefix(response.Header.Get("Location"), origin)
			location = strings.TrimPrefix(location, strings.TrimSuffix(proxy.Target.EscapedPath(), "/"))
			if path, _, _ := strings.Cut(location, "?"); proxy.Covers(path) {
				response.Header.Set("Location", base+location)
			}
			return nil
		},
		ErrorHandler: func(w http.ResponseWriter, r *http.Request, err error) {
			message := fmt.Sprintf("%s passes %s on to %s, which did not answer: %v", appdir.ConfigFile, proxy.Path, proxy.Target, err)
			if r.Context().Err() == nil {
				s.log.Printf("%s", message)
			}
			http.Error(w, message, http.StatusBadGateway)
		},
	}
}
