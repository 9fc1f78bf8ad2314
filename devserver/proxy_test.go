package main

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"golang.org/x/net/websocket"

	"github.com/rowan-ui/rowan/devserver/internal/testfiles"
)

// startService starts a server that answers with its name and with what it was asked.
func startService(t *testing.T, name string) *httptest.Server {
	t.Helper()
	mux := http.NewServeMux()
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		fmt.Fprintf(w, "%s: %s %s %s%s", name, r.Method, r.RequestURI, r.Header.Get("Authorization"), body)
	})
	mux.HandleFunc("/api/moved", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Location", "http://"+r.Host+"/api/here?a=1")
		w.WriteHeader(http.StatusFound)
	})
	mux.HandleFunc("/api/stream", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(w, "first")
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})
	mux.Handle("/api/socket", websocket.Handler(func(socket *websocket.Conn) {
		var said string
		_ = websocket.Message.Receive(socket, &said)
		_ = websocket.Message.Send(socket, fmt.Sprint(said, socket.Config().Origin.Host == socket.Request().Host))
	}))
	service := httptest.NewServer(mux)
	t.Cleanup(service.Close)
	return service
}

func TestProxy(t *testing.T) {
	outer, inner := startService(t, "outer"), startService(t, "inner")
	dropping := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	defer dropping.Close()
	dir := testfiles.New(t, testfiles.Tree{
		"app.rowan": hello, "shop/app.rowan": hello,
		"rowan.json":      fmt.Sprintf(`{"proxy": {"/api": %q, "/api/v2/": %q, "/down": %q}}`, outer.URL, inner.URL+"/under", dropping.URL),
		"shop/rowan.json": fmt.Sprintf(`{"proxy": {"/api": %q}}`, inner.URL),
	})
	url := startServing(t, dir)

	for _, c := range []struct {
		path   string
		header []string
		status int
		want   string
	}{
		{"/api", nil, 200, "outer: GET /api "},
		{"/api/a%2Fb?q=1;2", []string{"Authorization", "token"}, 200, "outer: GET /api/a%2Fb?q=1;2 token"},
		{"/api/v2/x", nil, 200, "inner: GET /under/api/v2/x "},
		{"/shop/api/x", nil, 200, "inner: GET /api/x "},
		{"/api/x", []string{"Referer", url + "/shop/cart"}, 200, "inner: GET /api/x "},
		{"/shop/api/moved", nil, 200, "inner: GET /api/here?a=1 "},
		{"/apiary", nil, 200, "data-rowan-base"},
		{"/api/../about", nil, 200, "data-rowan-base"},
		{"/api/x", []string{"Origin", "http://other.test"}, 403, "only its own pages"},
		{"/down", nil, 502, "rowan.json passes /down on to " + dropping.URL},
	} {
		if status, body := get(t, url+c.path, c.header...); status != c.status || !strings.Contains(body, c.want) {
			t.Errorf("%s with %q: status %d, want %d and %q in:\n%s", c.path, c.header, status, c.status, c.want, body)
		}
	}
	firstLine := func(method, path, body string) (line, from string) {
		request, err := http.NewRequestWithContext(t.Context(), method, url+path, strings.NewReader(body))
		testfiles.Must(t, err)
		response, err := http.DefaultClient.Do(request)
		testfiles.Must(t, err)
		defer response.Body.Close()
		line, _ = bufio.NewReader(response.Body).ReadString('\n')
		return line, response.Request.URL.String()
	}
	if line, _ := firstLine("PATCH", "/api/1", "{}"); line != "outer: PATCH /api/1 {}" {
		t.Errorf("a request with a body gave %q", line)
	}
	if line, _ := firstLine("GET", "/api/stream", ""); line != "first\n" {
		t.Errorf("a reply that never ends began with %q", line)
	}
	if _, from := firstLine("GET", "/shop/api/moved", ""); from != url+"/shop/api/here?a=1" {
		t.Errorf("a redirect led to %s", from)
	}

	socket, err := websocket.Dial("ws"+strings.TrimPrefix(url, "http")+"/api/socket", "", url)
	testfiles.Must(t, err)
	defer socket.Close()
	var heard string
	testfiles.Must(t, websocket.Message.Send(socket, "same origin: "))
	if err := websocket.Message.Receive(socket, &heard); heard != "same origin: true" {
		t.Errorf("the socket said %q (%v)", heard, err)
	}

	testfiles.Write(t, dir, testfiles.Tree{"rowan.json": fmt.Sprintf(`{"proxy": {"/api": %q}}`, inner.URL)})
	_, body := get(t, url+"/api")
	wantIn(t, body, "inner: GET /api ")
}

func TestMistakenProxiesSayWhatToWrite(t *testing.T) {
	for proxy, want := range map[string]string{
		`"api": "http://127.0.0.1:9000"`:    "the path of a proxy",
		`"/": "http://127.0.0.1:9000"`:      "the path of a proxy",
		`"/api/*": "http://127.0.0.1:9000"`: "the path of a proxy",
		`"/api": "localhost:9000"`:          "must be an http://",
		`"/api": "http://"`:                 "must be an http://",
	} {
		dir := testfiles.New(t, testfiles.Tree{"app.rowan": hello, "rowan.json": `{"proxy": {` + proxy + `}}`})
		wantIn(t, fail(t, "check", dir).err, "rowan.json", want, `{"proxy": {"/api"`)
	}
}
