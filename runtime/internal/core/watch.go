package core

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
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
func (c *Core) Watch(name string, changed func(added, removed seam.Rows)) (stop func(), err error) {
	if _, err := c.DB.FindRelation(name); err != nil {
		return nil, err
	}
	w := &watch{name: name, changed: changed}
	if err := c.Loop.Schedule(func() error { return c.beginWatch(w) }); err != nil {
		return nil, err
	}
	return func() {
		w.stopped = true
		c.Report(c.Loop.Schedule(func() error { return c.endWatch(w) }))
	}, nil
}

func (c *Core) beginWatch(w *watch) error {
	// A view that fails is reported and still watched: it has no earlier state to go back to.
	err := c.Execute(Upkeep("watch "+w.name), func() error {
		c.retain(w)
		return nil
	})
	if err != nil || w.table == plan.None {
		return err
	}
	c.watches = append(c.watches, w)
	c.Loop.Notify(w.notice(c.DB.encodeInOrder(w.table, c.DB.Table(w.table).Sorted()), nil))
	return nil
}

func (c *Core) retain(w *watch) {
	w.table = plan.None
	if relation, err := c.DB.FindRelation(w.name); err == nil {
		w.table = c.DB.Program.Relations[relation].Table
		c.DB.Engine.Retain(w.table)
	}
}

func (c *Core) endWatch(w *watch) error {
	at := slices.Index(c.watches, w)
	if at < 0 {
		return nil
	}
	c.watches = slices.Delete(c.watches, at, at+1)
	if w.table == plan.None {
		return nil
	}
	return c.Execute(Upkeep("stop watching "+w.name), func() error {
		c.DB.Engine.Release(w.table)
		return nil
	})
}

// watchNotices makes the calls that the coming commit owes to watches.
func (c *Core) watchNotices() (notices []func()) {
	for _, w := range c.watches {
		if w.table == plan.None || len(c.DB.Table(w.table).Net()) == 0 {
			continue
		}
		t := c.DB.Table(w.table)
		removed, added := sides(t.Net())
		t.SortByKey(removed)
		t.SortByKey(added)
		notices = append(notices, w.notice(c.DB.encodeInOrder(w.table, added), c.DB.encodeInOrder(w.table, removed)))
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

// WithoutWatches runs transactions of which the watches must hear nothing.
func (c *Core) WithoutWatches(run func()) {
	watches := c.watches
	c.watches = nil
	defer func() { c.watches = watches }()
	run()
}

// CompareWatched notes the rows that each watch has seen. What it returns tells each watch how its rows differ by then,
// which is how watches follow a Reload that changes the program.
func (c *Core) CompareWatched() (tell func()) {
	before := c.watchedRows()
	return func() {
		for i, rows := range c.watchedRows() {
			if added, removed := Difference(rows, before[i]), Difference(before[i], rows); len(added)+len(removed) > 0 {
				c.Loop.Notify(c.watches[i].notice(added, removed))
			}
		}
	}
}

func (c *Core) watchedRows() []seam.Rows {
	rows := make([]seam.Rows, len(c.watches))
	for i, w := range c.watches {
		if w.table != plan.None {
			rows[i] = c.DB.CommittedRows(w.table)
		}
	}
	return rows
}
