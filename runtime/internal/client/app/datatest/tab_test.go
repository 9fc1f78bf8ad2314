// Package datatest tests stored relations, tabs, undo and loading, with whole programs on a log in memory.
package datatest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/headless"
	"github.com/rowan-ui/rowan/internal/memlog"
	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/planner"
	"github.com/rowan-ui/rowan/runtime/internal/dev"
)

// A tab is a running app and its host, in which nothing happens unless the test makes it.
type tab struct {
	*dev.App
	seam.Host // nil: the methods that no test needs

	t    *testing.T
	link *memlog.Tab
	dom  *headless.Document
	now  int64

	ready    bool
	problems []string
	warning  string
	timers   []func()
	requests map[string]func(seam.Response, error)
	picked   func(name string, data []byte, err error)
	files    map[string]string
}

var plans = map[string][]byte{}

func compile(t *testing.T, source string) []byte {
	t.Helper()
	if plans[source] == nil {
		checked, problems := check.Source(source)
		if checked == nil {
			t.Fatal(problems)
		}
		planned, problems := planner.Plan(checked, planner.Options{})
		if planned == nil {
			t.Fatal(problems)
		}
		plans[source] = planned.Encode()
	}
	return plans[source]
}

var lanes int

// launch starts a tab on log, which may be nil, and runs none of its callbacks.
func launch(t *testing.T, log *memlog.Log, source string) *tab {
	t.Helper()
	b := &tab{t: t, now: 1_700_000_000_000, requests: map[string]func(seam.Response, error){}, files: map[string]string{}}
	b.dom = headless.New(func(event patch.Event) { b.Dispatch(event) })
	lanes++
	config := seam.Config{Host: b, Lane: lanes % seam.Lanes, Seed: uint64(lanes), Location: seam.Location{Path: "/"}}
	config.Store = seam.Store{Files: b, Warn: func(cause string) { b.warning = cause }}
	if log != nil {
		b.link = log.Open()
		config.Store.Log, config.Store.Handoffs, config.Store.Tabs = b.link, b.link, b.link
	}
	var err error
	if b.App, err = dev.Open(compile(t, source), config); err != nil {
		t.Fatal(err)
	}
	b.Start(func() { b.ready = true })
	t.Cleanup(func() {
		if len(b.problems) > 0 {
			t.Errorf("unexpected problems: %q", b.problems)
		}
	})
	return b
}

// open is launch, and then lets every tab come to rest.
func open(t *testing.T, log *memlog.Log, source string) *tab {
	t.Helper()
	b := launch(t, log, source)
	if log != nil {
		log.Settle()
	}
	return b
}

func (b *tab) Apply(p *patch.Patch)   { b.dom.Apply(p) }
func (b *tab) Report(p *seam.Problem) { b.problems = append(b.problems, p.Error()) }
func (b *tab) Now() int64             { return b.now }
func (b *tab) ZoneOffset(int64) int   { return 0 }
func (b *tab) KeepID(int64)           {}
func (b *tab) Navigate(url string)    { b.SetLocation(seam.Location{Path: url}) }

func (b *tab) After(_ int64, f func()) (cancel func()) {
	b.timers = append(b.timers, f)
	return func() {}
}

// Fetch goes on after it is cancelled, as a request does whose answer is already on its way.
func (b *tab) Fetch(request seam.Request, done func(seam.Response, error)) (cancel func()) {
	b.requests[request.URL] = done
	return func() {}
}

func (b *tab) Pick(_ string, picked func(string, []byte, error)) { b.picked = picked }
func (b *tab) Download(name string, data []byte)                 { b.files[name] = string(data) }
func (b *tab) Alert(message string)                              { b.problems = append(b.problems, message) }

func (b *tab) answer(url string, status int, body string) {
	b.t.Helper()
	if b.requests[url] == nil {
		b.t.Fatalf("%s was not asked for; these were: %v", url, b.requests)
	}
	b.requests[url](seam.Response{Status: status, Body: []byte(body)}, nil)
}

func (b *tab) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *tab) emit(event string, args ...any) {
	b.t.Helper()
	b.must(b.Emit(event, native.Encode(args)))
}

func (b *tab) insert(relation string, row ...any) {
	b.t.Helper()
	b.must(b.Insert(relation, native.Encode(row)))
}

func (b *tab) find(selector string) *headless.Node {
	b.t.Helper()
	node, err := b.dom.Find(selector)
	if node == nil {
		b.t.Fatalf("no %s in %s: %v", selector, b.dom.HTML(), err)
	}
	return node
}

func (b *tab) click(selector string) {
	b.t.Helper()
	b.dom.Click(b.find(selector))
}

func (b *tab) rows(relation string) [][]any {
	b.t.Helper()
	rows, err := b.Rows(relation)
	b.must(err)
	return native.Decode(rows)
}

func (b *tab) expect(relation, want string) {
	b.t.Helper()
	if got := fmt.Sprint(b.rows(relation)); got != want {
		b.t.Fatalf("%s is %s, want %s", relation, got, want)
	}
}

// expectProblem takes the one problem that has been reported.
func (b *tab) expectProblem(part string) {
	b.t.Helper()
	if len(b.problems) != 1 || !strings.Contains(b.problems[0], part) {
		b.t.Fatalf("problems: %q, want one with %q", b.problems, part)
	}
	b.problems = nil
}

// An outcome is what a callback was told, if it has been called.
type outcome struct {
	done bool
	err  error
}

func (o *outcome) set(err error) { o.done, o.err = true, err }

func (b *tab) saved() *outcome {
	o := &outcome{}
	b.Saved(o.set)
	return o
}
