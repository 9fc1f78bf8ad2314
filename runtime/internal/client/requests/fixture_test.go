package requests_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/memlog"
	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/dev"
	"github.com/rowan-ui/rowan/runtime/lang"
	"testing/fstest"
)

// A client is an app on a network where nothing is answered until the test does it.
type client struct {
	*dev.App
	seam.Host // nil: the methods that no test needs

	t        *testing.T
	sent     []*request
	timers   map[int64][]func()
	problems []string
}

type request struct {
	seam.Request
	done      func(seam.Response, error)
	cancelled bool
}

func (r *request) String() string {
	return strings.TrimSpace(r.Method + " " + r.URL + " " + string(r.Body))
}

// answer also works after the request has been cancelled, as when the reply is already on its way.
func (r *request) answer(status int, body string, header ...[2]string) {
	r.done(seam.Response{Status: status, Body: []byte(body), Header: header}, nil)
}

func compile(t *testing.T, source string) []byte {
	t.Helper()
	result := lang.Compile(fstest.MapFS{"app.rowan": {Data: []byte(source)}}, lang.Options{})
	if len(result.Diagnostics) > 0 {
		t.Fatal(result.Diagnostics)
	}
	return result.Plan
}

func start(t *testing.T, source string) *client {
	t.Helper()
	return startOn(t, nil, 0, source)
}

func startOn(t *testing.T, log *memlog.Log, lane int, source string) *client {
	t.Helper()
	c := &client{t: t, timers: map[int64][]func(){}}
	config := seam.Config{Host: c, Lane: lane, Location: seam.Location{Path: "/"}}
	if log != nil {
		link := log.Open()
		config.Store = seam.Store{Log: link, Tabs: link, Warn: func(string) {}}
		defer log.Settle()
	}
	var err error
	if c.App, err = dev.Open(compile(t, source), config); err != nil {
		t.Fatal(err)
	}
	c.Start(func() {})
	t.Cleanup(func() {
		if len(c.problems) > 0 {
			t.Errorf("unexpected problems: %q", c.problems)
		}
	})
	return c
}

func (*client) Apply(*patch.Patch)       {}
func (*client) Now() int64               { return 1_700_000_000_000 }
func (*client) ZoneOffset(int64) int     { return 3600 }
func (*client) KeepID(int64)             {}
func (c *client) Report(p *seam.Problem) { c.problems = append(c.problems, p.Error()) }

func (c *client) After(ms int64, f func()) (cancel func()) {
	cancelled := false
	c.timers[ms] = append(c.timers[ms], func() {
		if !cancelled {
			f()
		}
	})
	return func() { cancelled = true }
}

func (c *client) Fetch(outgoing seam.Request, done func(seam.Response, error)) (cancel func()) {
	r := &request{Request: outgoing, done: done}
	c.sent = append(c.sent, r)
	return func() { r.cancelled = true }
}

// ask emits an event, and gives the one request that it leads to.
func (c *client) ask(event string, args ...any) *request {
	c.t.Helper()
	before := len(c.sent)
	if c.emit(event, args...); len(c.sent) != before+1 {
		c.t.Fatalf("%s sent %v", event, c.sent[before:])
	}
	return c.sent[before]
}

func (c *client) emit(event string, args ...any) {
	c.t.Helper()
	if err := c.Emit(event, native.Encode(args)); err != nil {
		c.t.Fatal(err)
	}
}

func (c *client) rows(relation string) string {
	c.t.Helper()
	rows, err := c.Rows(relation)
	if err != nil {
		c.t.Fatal(err)
	}
	return fmt.Sprint(native.Decode(rows))
}

func (c *client) expect(relation, want string) {
	c.t.Helper()
	equal(c.t, c.rows(relation), want)
}

// expectProblem takes the one problem that has been reported.
func (c *client) expectProblem(part string) {
	c.t.Helper()
	if len(c.problems) != 1 || !slices.ContainsFunc(c.problems, func(p string) bool { return strings.Contains(p, part) }) {
		c.t.Fatalf("problems: %q, want one with %q", c.problems, part)
	}
	c.problems = nil
}

func equal(t *testing.T, got any, want string) {
	t.Helper()
	if text := fmt.Sprint(got); text != want {
		t.Fatalf("got  %s\nwant %s", text, want)
	}
}
