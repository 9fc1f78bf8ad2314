package app_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/headless"
	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/planner"
	"github.com/rowan-ui/rowan/runtime/internal/dev"
)

const fixtureTime = 1_800_000_000_000

// A fixture is an app on a native host whose time stands still. Nothing is posted to the host's thread, so the test's
// own goroutine may stand in for it.
type fixture struct {
	*native.Host
	t        testing.TB
	clock    native.Clock
	problems []string
	keptID   int64
	debug    bool // its plans are for development

	// Hooks into the calls that the app makes.
	onApply func()
	onZone  func()
	extern  func(args []any) any
	config  func(*seam.Config)
}

// hooked is the fixture as the app's host.
type hooked struct {
	seam.Host
	f *fixture
}

func (f *fixture) open(plan []byte, config seam.Config) (seam.App, error) {
	if config.Host = (hooked{config.Host, f}); f.config != nil {
		f.config(&config)
	}
	return dev.Open(plan, config)
}

func (h hooked) Apply(p *patch.Patch) {
	if h.Host.Apply(p); h.f.onApply != nil {
		h.f.onApply()
	}
}

func (h hooked) ZoneOffset(int64) int {
	if h.f.onZone != nil {
		h.f.onZone()
	}
	return 0
}

func (h hooked) Call(_ string, args seam.Rows) (seam.Rows, error) {
	return native.Encode(row{h.f.extern(native.Decode(args)[0])}), nil
}

func (h hooked) KeepID(id int64) { h.f.keptID = id }

type row = []any

func (f *fixture) plan(source string) []byte {
	t := f.t
	t.Helper()
	checked, diagnostics := check.Source(source)
	if checked == nil {
		t.Fatalf("the program does not check: %v", diagnostics)
	}
	planned, diagnostics := planner.Plan(checked, planner.Options{Debug: f.debug})
	if planned == nil {
		t.Fatalf("the program is not planned: %v", diagnostics)
	}
	return planned.Encode()
}

// opened gives an app that has yet to start. The test fails if it leaves a report unread.
func opened(t testing.TB, source string, prepare ...func(*fixture)) *fixture {
	t.Helper()
	f := &fixture{t: t, clock: native.Clock{Now: fixtureTime}}
	for _, p := range prepare {
		p(f)
	}
	var err error
	f.Host, err = native.Open(new(seam.OpenFunc(f.open)), f.plan(source), native.Options{
		Clock: &f.clock, Report: func(p *seam.Problem) { f.problems = append(f.problems, p.Error()) },
	})
	f.must(err)
	t.Cleanup(func() {
		if len(f.problems) > 0 {
			t.Errorf("the app reported %q", f.problems)
		}
	})
	return f
}

func started(t testing.TB, source string, prepare ...func(*fixture)) *fixture {
	t.Helper()
	f := opened(t, source, prepare...)
	f.App.Start(func() {})
	return f
}

func (f *fixture) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *fixture) tryEmit(event string, args ...any) error {
	return f.App.Emit(event, native.Encode(args))
}

func (f *fixture) emit(event string, args ...any) {
	f.t.Helper()
	f.must(f.tryEmit(event, args...))
}

func (f *fixture) insert(relation string, rows ...row) {
	f.t.Helper()
	f.must(f.App.Insert(relation, native.Encode(rows...)))
}

func (f *fixture) rows(relation string) []row {
	f.t.Helper()
	rows, err := f.App.Rows(relation)
	f.must(err)
	return native.Decode(rows)
}

func (f *fixture) node(selector string) *headless.Node {
	f.t.Helper()
	node, err := f.DOM.Find(selector)
	if f.must(err); node == nil {
		f.t.Fatalf("nothing matches %q in %s", selector, f.DOM.HTML())
	}
	return node
}

func (f *fixture) click(selector string) {
	f.t.Helper()
	f.DOM.Click(f.node(selector))
}

func (f *fixture) want(what string, got any, want string) {
	f.t.Helper()
	if text := fmt.Sprint(got); text != want {
		f.t.Errorf("%s:\n got %s\nwant %s", what, text, want)
	}
}

func (f *fixture) wantRows(relation, want string) {
	f.t.Helper()
	f.want(relation, f.rows(relation), want)
}

func (f *fixture) wantText(want string) {
	f.t.Helper()
	f.want("the page's text", f.DOM.Root().Text(), want)
}

func (f *fixture) wantError(err error, parts ...string) {
	f.t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			f.t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// wantReport reads the one report that should have been made.
func (f *fixture) wantReport(parts ...string) {
	f.t.Helper()
	if len(f.problems) != 1 {
		f.t.Fatalf("got the reports %q, want one", f.problems)
	}
	f.wantError(&seam.Problem{Message: f.problems[0]}, parts...)
	f.problems = nil
}

// watch collects each change to a relation as "+added -removed".
func (f *fixture) watch(relation string) (changes *[]string, stop func()) {
	f.t.Helper()
	changes = new([]string)
	stop, err := f.App.Watch(relation, func(added, removed seam.Rows) {
		*changes = append(*changes, fmt.Sprintf("+%v -%v", native.Decode(added), native.Decode(removed)))
	})
	f.must(err)
	return changes, stop
}
