package core

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A HandlerCall is the input of a template's handler, in a form that outlives the commit: the event's fields, where the
// copy stood, and the state of the components around it, which is all the component state that a handler can read.
type HandlerCall struct {
	Handler int
	Path    []CopyID
	Fields  []value.Value

	// The rows that the handler had the first time, for when its copy is no longer there.
	rows    []value.Value
	count   int
	idsUsed int
	numbers splitMix
}

// Handle runs a template's handler as a transaction. It must be called within a task. input is the number of the
// handler's copy, and then the event's fields.
func (c *Core) Handle(cause string, handler int, input []value.Word) error {
	tx := &Transaction{Cause: cause, Handler: &c.DB.Program.Handlers[handler], Copy: input[0]}
	return c.execute(tx, func() error {
		return c.runSteps(func() error {
			f, err := c.fire(handler, input)
			if err != nil {
				return err
			}
			if c.RecordHandlers {
				tx.Actions = []Action{{Verb: Handle, Call: c.recordCall(handler, input, f)}}
			}
			return c.runStatements([]firing{f}, 0)
		})
	})
}

func (c *Core) recordCall(handler int, input []value.Word, f firing) *HandlerCall {
	db := c.DB
	types := db.Program.Tables[f.handler.Input].Types
	return &HandlerCall{
		Handler: handler, Path: db.PathTo(input[0], db.blocksOf(handler)), Fields: db.Unpack(types, input)[1:],
		rows: db.Unpack(f.types, f.words), count: f.count, idsUsed: c.tx.idsUsed, numbers: c.tx.numbers,
	}
}

func (c *Core) replayHandler(call *HandlerCall) error {
	f, found, err := c.fireAt(call, len(call.Path)-1, 0)
	if err != nil {
		return err
	}
	if !found {
		h := &c.DB.Program.Handlers[call.Handler]
		f = firing{h, c.DB.Program.Tables[h.Rows].Types, c.DB.Pack(call.rows), call.count}
		c.tx.idsUsed, c.tx.numbers = call.idsUsed, call.numbers
	}
	return c.runSteps(func() error { return c.runStatements([]firing{f}, 0) })
}

// fireAt follows the path inwards from one level, and evaluates the handler at its end. Each component on the way has
// its recorded state for that long only.
func (c *Core) fireAt(call *HandlerCall, level int, parent value.Word) (f firing, found bool, err error) {
	db := c.DB
	if level < 0 {
		f, err = c.fire(call.Handler, append([]value.Word{parent}, db.Pack(call.Fields)...))
		return f, true, err
	}
	id := &call.Path[level]
	number, found := db.findCopy(id, parent)
	if !found {
		return f, false, nil
	}
	states := db.Program.Blocks[id.Block].States
	present := db.exchangeStates(states, number, db.Pack(id.States))
	f, found, err = c.fireAt(call, level-1, number)
	db.exchangeStates(states, number, present)
	return f, found, err
}

// exchangeStates gives a copy's states new values, and returns those that they had.
func (db *Database) exchangeStates(states []plan.LocalState, number value.Word, words []value.Word) []value.Word {
	before := make([]value.Word, len(states))
	for i, state := range states {
		t := db.Table(state.Table)
		if r := t.Find([]value.Word{number}); r != engine.NoRow {
			before[i] = t.Row(r)[1]
			db.PutState(state.Table, number, words[i])
		}
	}
	_ = db.Propagate() // this state is never shown, so a view that fails in it does no harm
	return before
}
