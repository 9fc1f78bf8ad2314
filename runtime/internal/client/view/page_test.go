package view_test

import (
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/headless"
	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/client/app"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/planner"
)

// A page is a running program on a DOM in memory, and its host.
type page struct {
	*headless.Document
	seam.Host // nil: the methods that no test needs

	t        *testing.T
	app      *app.App
	problems []string
}

type row = []any

func open(t *testing.T, source string) *page {
	t.Helper()
	checked, problems := check.Source(source)
	if checked == nil {
		t.Fatal(problems)
	}
	planned, problems := planner.Plan(checked, planner.Options{})
	if planned == nil {
		t.Fatal(problems)
	}
	p := &page{t: t}
	p.Document = headless.New(func(event patch.Event) { p.app.Dispatch(event) })
	var err error
	p.app, err = app.Open(planned.Encode(), seam.Config{Host: p, Base: "/", Location: seam.Location{Path: "/"}})
	p.must(err)
	p.app.Start(func() {})
	t.Cleanup(func() {
		if len(p.problems) > 0 {
			t.Errorf("unexpected problems: %q", p.problems)
		}
	})
	return p
}

func (p *page) Apply(ops *patch.Patch)       { p.Document.Apply(ops) }
func (p *page) Report(problem *seam.Problem) { p.problems = append(p.problems, problem.Error()) }
func (p *page) Now() int64                   { return 1_700_000_000_000 }
func (p *page) ZoneOffset(int64) int         { return 0 }
func (p *page) KeepID(int64)                 {}

func (p *page) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

// put makes these the only rows of a relation, and gives the number of DOM ops that it took.
func (p *page) put(relation string, rows ...row) (ops int) {
	p.t.Helper()
	before := p.app.Work().Ops
	p.must(p.app.Replace(relation, native.Encode(rows...)))
	return p.app.Work().Ops - before
}

func (p *page) all(selector string) []*headless.Node {
	p.t.Helper()
	nodes, err := p.FindAll(selector)
	p.must(err)
	return nodes
}

func (p *page) one(selector string) *headless.Node {
	p.t.Helper()
	nodes := p.all(selector)
	if len(nodes) != 1 {
		p.t.Fatalf("%d elements match %s in %s", len(nodes), selector, p.HTML())
	}
	return nodes[0]
}

func (p *page) expect(html string) {
	p.t.Helper()
	if got := p.HTML(); got != html {
		p.t.Errorf("the page is\n%s\nwant\n%s", got, html)
	}
}

func (p *page) expectText(selector, text string) {
	p.t.Helper()
	if got := p.one(selector).Text(); got != text {
		p.t.Errorf("%s shows %q, want %q", selector, got, text)
	}
}

// expectProblem takes the one problem that has been reported.
func (p *page) expectProblem(part string) {
	p.t.Helper()
	if len(p.problems) != 1 || !strings.Contains(p.problems[0], part) {
		p.t.Errorf("problems: %q, want one with %q", p.problems, part)
	}
	p.problems = nil
}
