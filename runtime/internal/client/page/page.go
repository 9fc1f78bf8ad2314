// Package page joins a view to a running program. It shows each commit, and turns DOM events into transactions.
package page

import (
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/client/view"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Host is the part of seam.Host that shows a page.
type Host interface {
	Apply(*patch.Patch)
}

// Page is the participant that draws Main.
type Page struct {
	// Ops counts the DOM ops so far.
	Ops int

	core *core.Core
	host Host
	base string

	view      *view.View
	mounted   *core.Database // the one that view reads
	lastPatch *patch.Patch
}

// New joins a Page to c. base is the path under which the app is served. Nothing is drawn until Mount.
func New(c *core.Core, host Host, base string) *Page {
	p := &Page{core: c, host: host, base: base}
	c.BeforeRebuild = func() (after func() error) {
		states := KeepStates(c.DB)
		return func() error { return p.MountWith(states) }
	}
	c.Join(p)
	return p
}

// View is nil until Main has been mounted on the core's present engine.
func (p *Page) View() *view.View {
	if p.mounted != p.core.DB {
		return nil
	}
	return p.view
}

// Mount draws the whole page, if the program has one. It must be called within a task.
func (p *Page) Mount() error {
	c := p.core
	return c.Execute(core.Upkeep("mount"), func() error {
		if db := c.DB; len(db.Program.Blocks) > 0 {
			db.Engine.Mount()
			p.view, p.mounted = view.New(db.Program, db.Engine, &c.Env), db
			p.view.Base = p.base
		}
		return nil
	})
}

// MountWith is Mount for a new engine whose components take over the state of an earlier one's.
func (p *Page) MountWith(states States) error {
	restoreStates(p.core, states)
	return p.Mount()
}

// Dispatch implements seam.App.
func (p *Page) Dispatch(event patch.Event) {
	c := p.core
	if c.Loop.Paused() {
		return // the event names nodes of the past, whose numbers will mean others by the time that the app goes on
	}
	c.Report(c.Loop.Schedule(func() error {
		v := p.View()
		if v == nil {
			return nil
		}
		v.Dispatch(event, func(handler int, input []value.Word) {
			if !c.Broken() {
				c.Report(c.Handle(event.Type(), handler, input))
			}
		})
		if !c.Broken() {
			p.lastPatch = v.Flush() // a field whose edit was rejected gets its value back
			p.show()
		}
		return nil
	}))
}

// Prepare implements core.Participant.
func (*Page) Prepare(*core.Transaction) error { return nil }

// Commit implements core.Participant.
func (p *Page) Commit(*core.Transaction) { p.flush() }

// Abort implements core.Participant. A rollback may give copies new rows, which the view must follow.
func (p *Page) Abort(*core.Transaction, error) { p.flush() }

// flush makes the patch while the tables still tell what has changed. It is shown after the commit, because showing it
// may run the app's scripts.
func (p *Page) flush() {
	p.lastPatch = nil
	if v := p.View(); v != nil {
		p.lastPatch = v.Flush()
		p.core.AfterCommit(p.show)
	}
}

func (p *Page) show() {
	if ops := p.lastPatch; !ops.Empty() {
		p.Ops += ops.Ops
		p.core.Report(core.Attempt(func() error { p.host.Apply(ops); return nil }))
	}
	p.core.ReportProblems(p.view.Problems())
}

// LastPatch is what the latest transaction did to the page, or nil. It is valid until the next.
func (p *Page) LastPatch() *patch.Patch { return p.lastPatch }
