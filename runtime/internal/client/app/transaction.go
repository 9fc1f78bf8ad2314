package app

import (
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A transaction is a body of writes and events that commits whole or not at all. It keeps all that it drew from
// outside, so that it can be run again to the same effect.
type transaction struct {
	cause  string
	body   func() error
	system bool // the app's own doing, not a user's
	// tolerant commits even when a view fails, because there is no better state to go back to.
	tolerant bool
	// unrecorded hides it from storage and the undo history, which already know its rows.
	unrecorded bool

	// A template's handler, and the copy on which it ran.
	handler *plan.Handler
	copy    value.Word

	now     int64
	seed    random
	ids     []int64
	idsUsed int
	numbers random

	writes    []func() error // what Transact was given
	failure   error          // of the first of writes to fail
	effects   []func()
	replaying bool
}

// submit runs tx now and returns its error, or after the present commit.
func (a *App) submit(tx *transaction) error {
	return a.schedule(func() error { return a.execute(tx, tx.body) })
}

// execute is the whole life of a transaction. It must be called within a task.
func (a *App) execute(tx *transaction, body func() error) error {
	tx.now, tx.seed = a.host.Now(), random(a.seeds.next())
	tx.numbers = tx.seed
	a.tx = tx
	a.work.Transactions++
	if a.tracer != nil {
		a.tracer.begin()
	}
	err := a.guard(func() error {
		if err := a.prepare(tx, body); err != nil {
			a.engine.Rollback()
			tx.effects = nil
			a.commit(tx, err)
			return err
		}
		a.commit(tx, nil)
		return nil
	})
	a.tx, a.open, a.journal = nil, nil, nil
	return err
}

// prepare does all that may fail the transaction.
func (a *App) prepare(tx *transaction, body func() error) error {
	err := body()
	if a.broken {
		panic(err) // a write within Transact panicked, and the engine cannot be trusted to roll back
	}
	if err != nil {
		return err
	}
	if err := a.engine.Propagate(); err != nil {
		if !tx.tolerant {
			return asProblem(err)
		}
		a.reportError(err)
	}
	a.loader.committing(tx)
	if !tx.unrecorded {
		a.history.committing(tx)
		a.storage.committing(tx)
		a.reportError(a.engine.Propagate())
	}
	return nil
}

// commit makes the engine's present state the committed one, shows it, and queues what is owed for it.
func (a *App) commit(tx *transaction, failure error) {
	notices := a.watchNotices()
	if a.tracer != nil {
		a.tracer.beforeCommit(tx, failure)
	}
	ops := a.flush()
	a.engine.Commit()
	a.tx = nil
	a.show(ops)
	a.reportProblems()
	a.keepTimers(a.engine.Periods())
	if a.ids.aheadOf(tx.now) && len(tx.ids) > 0 {
		a.host.KeepID(a.ids.last)
	}
	if a.tracer != nil {
		a.tracer.afterCommit(ops)
	}
	for _, notice := range append(notices, tx.effects...) {
		a.notify(notice)
	}
	tx.effects = nil
}

// effect has f called after the transaction under way commits.
func (a *App) effect(f func()) {
	if !a.tx.replaying {
		a.tx.effects = append(a.tx.effects, f)
	}
}

func (a *App) propagate() error {
	if err := a.engine.Propagate(); err != nil {
		return asProblem(err)
	}
	return nil
}

// write runs one outside write: as a transaction of its own, or as part of the one that Transact has open.
func (a *App) write(cause string, body func() error) error {
	tx := a.open
	if tx == nil || a.inExtern && tx == a.tx {
		return a.submit(&transaction{cause: cause, body: body})
	}
	if tx.failure != nil {
		return tx.failure
	}
	tx.writes = append(tx.writes, body)
	if tx == a.tx {
		tx.failure = a.guard(body)
	}
	return tx.failure
}

// refuse fails an outside write before it starts, and with it any transaction that it is part of.
func (a *App) refuse(err error) error {
	if a.open != nil && a.open.failure == nil {
		a.open.failure = err
	}
	return err
}

// Transact implements seam.App.
func (a *App) Transact(body func() error) error {
	if a.open != nil && !a.inExtern {
		if err := attempt(body); err != nil {
			return a.refuse(err)
		}
		return a.open.failure
	}
	tx := &transaction{cause: "transact"}
	tx.body = tx.repeatWrites
	gather := func() error {
		outer := a.open
		a.open = tx
		err := attempt(body)
		a.open = outer
		if err != nil {
			return err
		}
		return tx.failure
	}
	if !a.mustWait() {
		return a.schedule(func() error { return a.execute(tx, gather) })
	}
	// The body cannot wait, but its writes can.
	if err := gather(); err != nil {
		return err
	}
	return a.submit(tx)
}

func (tx *transaction) repeatWrites() error {
	for _, write := range tx.writes {
		if err := write(); err != nil {
			return err
		}
	}
	return nil
}
