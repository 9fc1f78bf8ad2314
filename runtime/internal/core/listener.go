package core

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A listener hears of an event after its commit.
type listener struct {
	event    string
	happened func(args seam.Rows)
	stopped  bool
}

// On implements seam.App.
func (c *Core) On(name string, happened func(args seam.Rows)) (stop func(), err error) {
	if _, err := c.DB.FindEvent(name); err != nil {
		return nil, err
	}
	l := &listener{event: name, happened: happened}
	c.listeners = append(c.listeners, l)
	return func() {
		l.stopped = true
		c.listeners = slices.DeleteFunc(c.listeners, func(other *listener) bool { return other == l })
	}, nil
}

func (c *Core) tellListeners(event *plan.Event, args []value.Word) {
	for _, l := range c.listeners {
		if l.event != event.Name || event != &c.DB.Program.Events[c.DB.events[l.event]] {
			continue
		}
		row := AppendValues(nil, c.DB.Arguments(event, args))
		c.Effect(func() {
			if !l.stopped {
				l.happened(row)
			}
		})
	}
}
