// Package rowantest runs an app under plain `go test`, on an in-memory DOM and with no browser.
//
//	func TestAdding(t *testing.T) {
//		page := rowantest.Open(t, ".", runtime.New())
//		page.Type("input", "milk")
//		page.Press("input", "Enter")
//		if got := page.Text("li"); got != "milk" {
//			t.Errorf("the item is %q", got)
//		}
//	}
//
// A method that cannot do what it is asked fails the test. So does any error that the app reports, unless the test takes
// it with [Page.Problems].
package rowantest

import (
	"context"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"
	"time"

	"github.com/rowan-ui/rowan/devserver/internal/appdir"
	"github.com/rowan-ui/rowan/devserver/internal/program"
	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/internal/workbook"
	"github.com/rowan-ui/rowan/runtime"
)

// patience is how long Settle and WaitFor wait.
const patience = 10 * time.Second

// Page is a running app. Call its methods from the test's goroutine.
type Page struct {
	t        testing.TB
	host     *native.Host
	clock    *native.Clock
	problems []string // Only the app's thread may use this.
}

// Option changes the address, the clock or the server with which Open starts an app.
type Option struct {
	apply func(*native.Options)
}

// At opens the app at an address, such as "/album/3?tab=tracks".
func At(url string) Option {
	return Option{func(o *native.Options) { o.URL = url }}
}

// Now sets the time, and makes its zone the viewer's. Without it, the time is noon UTC on 1 January 2026.
func Now(now time.Time) Option {
	return Option{func(o *native.Options) { o.Clock.Now, o.Zone = now.UnixMilli(), now.Location() }}
}

// Server answers the requests for URLs that name no host and no file under public/. Without it, they get 404.
func Server(handler http.Handler) Option {
	return Option{func(o *native.Options) {
		o.Serve = func(request *http.Request) *http.Response {
			recorder := httptest.NewRecorder()
			handler.ServeHTTP(recorder, request)
			return recorder.Result()
		}
	}}
}

// Open compiles the Rowan files in dir, and starts them with the Go handlers and funcs of app, until the test ends.
// Time stands still, random() gives the same numbers on every run, and stored relations are kept in memory.
func Open(t testing.TB, dir string, app *runtime.App, options ...Option) *Page {
	t.Helper()
	folder, err := appdir.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	compiled := program.Compile(folder, program.Local)
	if err := compiled.Err(); err != nil {
		t.Fatal(err)
	}
	p := &Page{t: t, clock: &native.Clock{Now: time.Date(2026, time.January, 1, 12, 0, 0, 0, time.UTC).UnixMilli()}}
	world := native.Options{Public: os.DirFS(folder.Public()), Clock: p.clock, Report: func(problem *seam.Problem) {
		p.problems = append(p.problems, problem.Error())
	}}
	world.Warn, world.Unpack = func(problem *seam.Problem) { t.Log(problem) }, workbook.Unpack
	for _, option := range options {
		option.apply(&world)
	}
	if p.host, err = native.Start(app, compiled.Plan, world); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		t.Helper()
		p.host.Close()
		for _, problem := range p.Problems() {
			t.Error("the app reported: " + problem)
		}
	})
	return p
}

// Problems takes the errors that the app has reported since the last call, such as those of failed transactions.
func (p *Page) Problems() (problems []string) {
	p.host.Do(func() { problems, p.problems = p.problems, nil })
	return problems
}

// Settle waits until every Go handler and watcher has returned, and every request has been answered.
func (p *Page) Settle() {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if !p.host.Settle(ctx.Done()) {
		p.t.Fatalf("after %v, a Go handler or a request is still running", patience)
	}
}

// WaitFor waits until an element matches selector. Unlike Settle, it lets other handlers go on running.
func (p *Page) WaitFor(selector string) {
	p.t.Helper()
	for start := time.Now(); p.Count(selector) == 0; time.Sleep(time.Millisecond) {
		if time.Since(start) > patience {
			p.t.Fatalf("after %v, nothing matches %q in %s", patience, selector, p.HTML())
		}
	}
}

// Advance moves the time on, and makes each clock tick on the way.
func (p *Page) Advance(d time.Duration) {
	p.host.Do(func() { p.clock.Advance(d.Milliseconds()) })
}

// Navigate goes to an address within the app.
func (p *Page) Navigate(url string) {
	p.host.Do(func() { p.host.Navigate(url) })
}

// URL is the present address, from its path on.
func (p *Page) URL() (url string) {
	p.host.Do(func() { url = p.host.URL() })
	return url
}

// do runs f on the app's thread, and fails the test with its error.
func (p *Page) do(f func() error) {
	p.t.Helper()
	var err error
	if p.host.Do(func() { err = f() }); err != nil {
		p.t.Fatal(err)
	}
}
