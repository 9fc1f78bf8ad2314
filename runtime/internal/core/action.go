package core

import (
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// An Action is one thing that a user's transaction does. It names its target, so it outlives the plan.
type Action struct {
	Verb Verb
	Name string       // of the event or the relation
	Rows seam.Rows    // one row of arguments, or the rows or keys to write
	Call *HandlerCall // for Handle
}

// Verb is the kind of an Action.
type Verb uint8

// The kinds of action.
const (
	Emit Verb = iota
	Insert
	Delete
	Replace
	Announce // runs a built-in event, even if the program has declared another by its name
	Handle   // runs a template's handler
)

var verbNames = [...]string{"emit", "insert", "delete", "replace", "announce", "handle"}

func (a *Action) String() string { return verbNames[a.Verb] + " " + a.Name }

// Do adds an action to the transaction under way, and runs it.
func (c *Core) Do(action Action) error {
	c.tx.Actions = append(c.tx.Actions, action)
	return c.perform(&action)
}

// submitActions runs a transaction whose actions are known beforehand, as Submit does.
func (c *Core) submitActions(tx *Transaction) error {
	return c.Loop.Schedule(func() error { return c.execute(tx, c.performAll) })
}

// performAll runs the actions of the transaction under way.
func (c *Core) performAll() error {
	for i := range c.tx.Actions {
		if err := c.perform(&c.tx.Actions[i]); err != nil {
			return err
		}
	}
	return nil
}

func (c *Core) perform(a *Action) error {
	switch a.Verb {
	case Emit:
		event, err := c.DB.FindEvent(a.Name)
		if err != nil {
			return err
		}
		return c.performEvent(a, event)
	case Announce:
		if event := c.builtinEvent(a.Name); event >= 0 {
			return c.performEvent(a, event)
		}
		return nil
	case Handle:
		return c.replayHandler(a.Call)
	default:
		return c.performWrite(a)
	}
}

func (c *Core) performEvent(a *Action, event int) error {
	words, _, err := c.DB.ReadRow(nil, a.Rows, c.DB.Program.Events[event].Params, "parameter")
	if err != nil {
		return Prefix(a.String(), err)
	}
	return c.RunEvent(event, words)
}

func (c *Core) performWrite(a *Action) error {
	relation, err := c.DB.FindWritable(a.Name)
	if err != nil {
		return err
	}
	switch a.Verb {
	case Insert:
		err = c.DB.InsertRows(relation, a.Rows)
	case Delete:
		err = c.DB.DeleteRows(relation, a.Rows)
	default:
		err = c.DB.ReplaceRows(relation, a.Rows)
	}
	return Prefix(a.String(), err)
}

// builtinEvent gives the index of a built-in event, or -1 if the program does not mention it.
func (c *Core) builtinEvent(name string) int {
	for i := range c.DB.Program.Events {
		if event := &c.DB.Program.Events[i]; event.Builtin && event.Name == name {
			return i
		}
	}
	return -1
}

// Announce runs a built-in event as a transaction of its own, if the program mentions it. A failure is reported.
func (c *Core) Announce(name string, args ...value.Value) {
	if c.builtinEvent(name) >= 0 {
		action := Action{Verb: Announce, Name: name, Rows: AppendValues(nil, args)}
		c.Report(c.submitActions(&Transaction{Cause: name, Intent: Intent{Actions: []Action{action}}}))
	}
}
