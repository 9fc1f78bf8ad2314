package app

import (
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Dispatch implements seam.App.
func (a *App) Dispatch(event patch.Event) {
	if a.paused {
		return // its nodes will be others by the time that the app goes on
	}
	a.reportError(a.schedule(func() error {
		if a.view == nil {
			return nil
		}
		a.view.Dispatch(event, func(handler int, input []value.Word) {
			if !a.broken {
				a.reportError(a.handle(event.Type(), handler, input))
			}
		})
		if !a.broken {
			a.show(a.flush()) // a field whose edit was rejected gets its value back
		}
		return nil
	}))
}

// handle runs a template's handler as a transaction.
func (a *App) handle(cause string, handler int, input []value.Word) error {
	tx := &transaction{cause: cause, handler: &a.program.Handlers[handler], copy: input[0]}
	return a.execute(tx, func() error {
		return a.runSteps(func() error {
			f, err := a.fire(handler, input)
			if err != nil {
				return err
			}
			if a.config.Store.Log != nil {
				tx.body = a.record(handler, input, f).replay
			}
			return a.runStatements([]firing{f}, 0)
		})
	})
}

// flush gives the DOM ops for the changes since the last commit, or nil if there is no page.
func (a *App) flush() *patch.Patch {
	if a.view == nil {
		return nil
	}
	return a.view.Flush()
}

func (a *App) show(ops *patch.Patch) {
	if ops == nil || ops.Empty() {
		return
	}
	a.work.Ops += ops.Ops
	a.reportError(attempt(func() error { a.host.Apply(ops); return nil }))
}
