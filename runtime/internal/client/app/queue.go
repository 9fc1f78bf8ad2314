package app

import "errors"

// The app does one task at a time: a transaction, or a DOM event with all its handlers. A task raised meanwhile waits.
// Notices are the calls to the outside that commits owe: watches, listeners and effects. They are made in order, when
// no task is running or waiting, so a write from one of them takes effect, or fails, before it returns.
type queue struct {
	started   bool
	busy      bool
	paused    bool // the inspector is showing the past
	notifying bool
	waiting   []task
	notices   []task

	generation int // of the task or notice in hand: how many others led up to it
	echoes     int // tasks of a late generation since the app was last at rest
}

type task struct {
	run        func() error
	generation int
}

// Limits on tasks that raise one another, as when a watch writes to what it watches.
const (
	maxGeneration  = 10_000
	lateGeneration = 4
	maxEchoes      = 100_000
)

var (
	errClosed  = errors.New("the app is closed")
	errCascade = errors.New("transactions keep causing further ones; does a watch, a listener or an action always write again?")
)

// schedule runs a task now and returns its error, or else queues it, to be reported if it fails.
func (a *App) schedule(run func() error) error {
	if a.closed {
		return errClosed
	}
	t := task{run, a.generation + 1}
	if a.mustWait() {
		a.waiting = append(a.waiting, t)
		return nil
	}
	err := a.perform(t)
	a.settle()
	return err
}

func (q *queue) mustWait() bool { return q.busy || q.paused || !q.started }

func (a *App) perform(t task) error {
	if t.generation > lateGeneration {
		a.echoes++
	}
	if t.generation > 2*maxGeneration || a.echoes > maxEchoes { // a round is a task and its notice
		return errCascade
	}
	outer := a.generation
	a.busy, a.generation = true, t.generation
	err := a.guard(t.run)
	if a.broken {
		a.rebuild()
	}
	a.busy, a.generation = false, outer
	return err
}

// notify owes the outside a call.
func (a *App) notify(call func()) {
	a.notices = append(a.notices, task{func() error { call(); return nil }, a.generation + 1})
}

// settle brings the app to rest. Within a notice it leaves the later notices to the call that is already making them.
func (a *App) settle() {
	a.runWaiting()
	if a.notifying {
		return
	}
	a.notifying = true
	for len(a.notices) > 0 {
		notice := shift(&a.notices)
		a.generation = notice.generation
		a.reportError(attempt(notice.run))
	}
	a.notifying, a.generation, a.echoes = false, 0, 0
}

func (a *App) runWaiting() {
	for len(a.waiting) > 0 && !a.paused {
		err := a.perform(shift(&a.waiting))
		a.reportError(err)
		if errors.Is(err, errCascade) {
			a.waiting = nil
		}
	}
}

func shift(tasks *[]task) task {
	first := (*tasks)[0]
	(*tasks)[0] = task{}
	*tasks = (*tasks)[1:]
	return first
}
