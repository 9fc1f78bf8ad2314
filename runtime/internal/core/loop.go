package core

import "errors"

// A Loop does one task at a time: a transaction, or a DOM event with all its handlers. A task raised meanwhile waits.
//
// A notice is a call to the outside that a commit owes: to a watch, a listener or an effect. Notices are made in order,
// when no task is running or waiting, so a write from one of them takes effect, or fails, before it returns.
type Loop struct {
	run    func(task func() error) error
	report func(error)

	started   bool
	closed    bool
	busy      bool
	notifying bool
	unpause   func() // set while the loop is paused
	waiting   []task
	notices   []task

	// These two stop callbacks that cause one another without end, as when a watch writes to what it watches.
	depth     int // how many tasks and notices led up to the one in hand
	deepTasks int // how many tasks deeper than shallowDepth have run since the loop was last idle
}

type task struct {
	run   func() error
	depth int
}

const (
	maxDepth     = 2 * 10_000 // each turn of a callback loop is a task and its notice
	shallowDepth = 4
	maxDeepTasks = 100_000
)

// ErrClosed is the error of all that is asked of a Core after Close.
var ErrClosed = errors.New("the app is closed")

var errCascade = errors.New("transactions keep causing further ones; does a watch, a listener or an action always write again?")

// Start lets tasks run. Those that first schedules go before any that were scheduled earlier.
func (l *Loop) Start(first func()) {
	early := l.waiting
	l.waiting, l.started = nil, true
	first()
	for _, t := range early {
		l.report(l.Schedule(t.run))
	}
}

// Started reports whether Start has been called.
func (l *Loop) Started() bool { return l.started }

// Closed reports whether the Core has been closed.
func (l *Loop) Closed() bool { return l.closed }

func (l *Loop) close() { l.closed, l.waiting, l.notices = true, nil, nil }

// Schedule runs a task now and returns its error, or else queues it, to be reported if it fails.
func (l *Loop) Schedule(run func() error) error {
	if l.closed {
		return ErrClosed
	}
	t := task{run, l.depth + 1}
	if l.mustWait() {
		l.waiting = append(l.waiting, t)
		return nil
	}
	err := l.perform(t)
	l.Settle()
	return err
}

func (l *Loop) mustWait() bool { return l.busy || l.Paused() || !l.started }

// Notify owes the outside a call. It must be called within a task.
func (l *Loop) Notify(call func()) {
	l.notices = append(l.notices, task{func() error { call(); return nil }, l.depth + 1})
}

// Pause makes scheduled tasks wait, as they must while the inspector shows the past. A task that cannot wait calls
// Unpause, which calls unpause; that must put things back, end the pause with Pause(nil), and call Settle.
func (l *Loop) Pause(unpause func()) { l.unpause = unpause }

// Paused reports whether Pause is in force.
func (l *Loop) Paused() bool { return l.unpause != nil }

// Unpause asks whoever has paused the loop to end the pause.
func (l *Loop) Unpause() {
	if l.Paused() {
		l.unpause()
	}
}

// Busy reports whether a task is running.
func (l *Loop) Busy() bool { return l.busy }

// RunNow runs a task even in a pause. The loop must not be busy. Its notices wait for Settle.
func (l *Loop) RunNow(run func() error) error { return l.perform(task{run: run}) }

func (l *Loop) perform(t task) error {
	if t.depth > shallowDepth {
		l.deepTasks++
	}
	if t.depth > maxDepth || l.deepTasks > maxDeepTasks {
		return errCascade
	}
	outer := l.depth
	l.busy, l.depth = true, t.depth
	err := l.run(t.run)
	l.busy, l.depth = false, outer
	return err
}

// Settle runs the waiting tasks and makes the notices. Within a notice it leaves the later notices to the call that is
// already making them.
func (l *Loop) Settle() {
	l.runWaiting()
	if l.notifying {
		return
	}
	l.notifying = true
	for len(l.notices) > 0 {
		notice := shift(&l.notices)
		l.depth = notice.depth
		l.report(Attempt(notice.run))
	}
	l.notifying, l.depth, l.deepTasks = false, 0, 0
}

func (l *Loop) runWaiting() {
	for len(l.waiting) > 0 && !l.Paused() {
		err := l.perform(shift(&l.waiting))
		l.report(err)
		if errors.Is(err, errCascade) {
			l.waiting = nil
		}
	}
}

func shift(tasks *[]task) task {
	first := (*tasks)[0]
	(*tasks)[0] = task{}
	*tasks = (*tasks)[1:]
	return first
}
