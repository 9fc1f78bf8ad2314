package app

import (
	"github.com/rowan-ui/rowan/runtime/internal/client/view"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Start implements seam.App. Main is mounted last, so the first patch already shows what start() did.
func (a *App) Start(ready func()) {
	a.storage.open(func() {
		early := a.waiting
		a.waiting, a.started = nil, true
		if a.restore != nil {
			a.reportError(a.schedule(a.restore))
			a.restore = nil
		} else {
			a.startAfresh()
		}
		for _, t := range early {
			a.reportError(a.schedule(t.run))
		}
		a.reportError(attempt(func() error { ready(); return nil }))
	})
}

func (a *App) startAfresh() {
	a.reportError(a.submit(&transaction{cause: "first rows", system: true, tolerant: true, body: func() error {
		a.putStartingRows(func(int) bool { return true })
		return nil
	}}))
	a.announce("start")
	a.announce("visit")
	a.reportError(a.schedule(func() error {
		return a.execute(upkeep("mount"), func() error { a.mount(); return nil })
	}))
}

// putStartingRows is the first transaction. Only a relation that is empty may get its first rows.
func (a *App) putStartingRows(isEmpty func(relation int) bool) {
	a.putSurroundings()
	a.storage.seed()
	a.putFirstRows(func(relation int) bool { return isEmpty(relation) && a.storage.isNew(relation) })
	a.loader.start()
}

// putSurroundings fills the built-in relations that describe the tab.
func (a *App) putSurroundings() {
	a.setBuiltin("session", value.OfInt(a.session))
	a.setBuiltin("sessions", value.OfInt(a.session))
	a.putLocation(a.location)
}

// putFirstRows applies the facts and first values of the relations that are new. Those that fail are reported and left
// out, and the rest of the app starts without them.
func (a *App) putFirstRows(isNew func(relation int) bool) {
	for i := range a.program.First {
		first := &a.program.First[i]
		r := &a.program.Relations[first.Relation]
		if !isNew(first.Relation) {
			continue
		}
		for _, row := range first.Rows {
			if !r.State || !row[0].IsAbsent() {
				a.put(r.Table, a.pack(row))
			}
		}
		if len(first.Handlers) > 0 {
			a.reportError(a.computeFirstRows(first))
		}
	}
}

func (a *App) computeFirstRows(first *plan.First) error {
	_, err := a.journaled(func() error {
		return a.runSteps(func() error { return a.handlerStep(first.Handlers, nil, 0) })
	})
	return err
}

func (a *App) mount() {
	if len(a.program.Blocks) > 0 {
		a.engine.Mount()
		a.view = view.New(a.program, a.engine, &a.env)
		a.view.Base = a.config.Base
	}
}
