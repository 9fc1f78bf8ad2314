package app

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A watch keeps a relation or a view maintained, and hears of its changes.
type watch struct {
	name    string
	table   plan.TableID // None while the program has no such relation
	changed func(added, removed seam.Rows)
	stopped bool
}

// notice is the call that tells w of a change, unless it is stopped by then.
func (w *watch) notice(added, removed seam.Rows) func() {
	return func() {
		if !w.stopped {
			w.changed(added, removed)
		}
	}
}

// Watch implements seam.App.
func (a *App) Watch(name string, changed func(added, removed seam.Rows)) (stop func(), err error) {
	if _, err := a.findRelation(name); err != nil {
		return nil, err
	}
	w := &watch{name: name, changed: changed}
	if err := a.schedule(func() error { return a.beginWatch(w) }); err != nil {
		return nil, err
	}
	return func() {
		w.stopped = true
		a.reportError(a.schedule(func() error { return a.endWatch(w) }))
	}, nil
}

func (a *App) beginWatch(w *watch) error {
	// A view that fails is reported and still watched: it has no earlier state to go back to.
	err := a.execute(upkeep("watch "+w.name), func() error {
		a.retain(w)
		return nil
	})
	if err != nil || w.table == plan.None {
		return err
	}
	a.watches = append(a.watches, w)
	a.notify(w.notice(a.encode(w.table, a.table(w.table).Sorted()), nil))
	return nil
}

func (a *App) retain(w *watch) {
	w.table = plan.None
	if relation, err := a.findRelation(w.name); err == nil {
		w.table = a.program.Relations[relation].Table
		a.engine.Retain(w.table)
	}
}

func (a *App) endWatch(w *watch) error {
	at := slices.Index(a.watches, w)
	if at < 0 {
		return nil
	}
	a.watches = slices.Delete(a.watches, at, at+1)
	if w.table == plan.None {
		return nil
	}
	return a.execute(upkeep("stop watching "+w.name), func() error {
		a.engine.Release(w.table)
		return nil
	})
}

// upkeep is a transaction that changes what is maintained, and no relation.
func upkeep(cause string) *transaction {
	return &transaction{cause: cause, system: true, tolerant: true, unrecorded: true}
}

// watchNotices makes the calls that the coming commit owes to watches.
func (a *App) watchNotices() (notices []func()) {
	for _, w := range a.watches {
		if w.table == plan.None || len(a.table(w.table).Net()) == 0 {
			continue
		}
		t := a.table(w.table)
		removed, added := sides(t.Net())
		t.SortByKey(removed)
		t.SortByKey(added)
		notices = append(notices, w.notice(a.encode(w.table, added), a.encode(w.table, removed)))
	}
	return notices
}

// sides splits changes into their old rows and their new ones.
func sides(changes []engine.Change) (removed, added []engine.Row) {
	for _, c := range changes {
		if c.Old != engine.NoRow {
			removed = append(removed, c.Old)
		}
		if c.New != engine.NoRow {
			added = append(added, c.New)
		}
	}
	return removed, added
}

// A listener hears of an event after its commit.
type listener struct {
	event    string
	happened func(args seam.Rows)
	stopped  bool
}

// On implements seam.App.
func (a *App) On(name string, happened func(args seam.Rows)) (stop func(), err error) {
	if _, err := a.findEvent(name); err != nil {
		return nil, err
	}
	l := &listener{event: name, happened: happened}
	a.listeners = append(a.listeners, l)
	return func() {
		l.stopped = true
		a.listeners = slices.DeleteFunc(a.listeners, func(other *listener) bool { return other == l })
	}, nil
}

func (a *App) tellListeners(event *plan.Event, args []value.Word) {
	for _, l := range a.listeners {
		if l.event != event.Name || event != &a.program.Events[a.events[l.event]] {
			continue
		}
		row := appendValues(nil, a.arguments(event, args))
		a.effect(func() {
			if !l.stopped {
				l.happened(row)
			}
		})
	}
}
