package app

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// replay runs an earlier transaction again, within the one under way and on whatever the relations now hold. It has the
// same inputs, time, ids and random numbers, and no effects. If it fails, it alone is taken back.
func (a *App) replay(tx *transaction) ([]change, error) {
	// The state between two replays is never shown, so a view that fails there fails neither of them.
	_ = a.engine.Propagate()
	outer := a.tx
	a.tx = tx
	tx.replaying, tx.idsUsed, tx.numbers = true, 0, tx.seed
	j, err := a.journaled(func() error {
		if err := tx.body(); err != nil {
			return err
		}
		return a.propagate()
	})
	a.tx, tx.replaying = outer, false
	if err != nil {
		return nil, err
	}
	return j.changes(), nil
}

// A recording is the input of a template's handler, in a form that outlives the commit: the event's fields, where the
// copy stood, and the state of the components around it, which is all the component state that a handler can read.
type recording struct {
	app     *App
	handler int
	path    []place
	fields  []value.Value

	// The rows that the handler had the first time, for when its copy is no longer there.
	rows    []value.Value
	count   int
	idsUsed int
	numbers random
}

func (a *App) record(handler int, input []value.Word, f firing) *recording {
	types := a.program.Tables[f.handler.Input].Types
	return &recording{
		app: a, handler: handler, path: a.pathTo(input[0], a.blocks.blocksOf(handler)), fields: a.unpack(types, input)[1:],
		rows: a.unpack(f.types, f.words), count: f.count, idsUsed: a.tx.idsUsed, numbers: a.tx.numbers,
	}
}

func (r *recording) replay() error {
	a := r.app
	f, found, err := r.fireAt(len(r.path)-1, 0)
	if err != nil {
		return err
	}
	if !found {
		h := &a.program.Handlers[r.handler]
		f = firing{h, a.program.Tables[h.Rows].Types, a.pack(r.rows), r.count}
		a.tx.idsUsed, a.tx.numbers = r.idsUsed, r.numbers
	}
	return a.runSteps(func() error { return a.runStatements([]firing{f}, 0) })
}

// fireAt follows the path inwards from one level, and evaluates the handler at its end. Each component on the way has
// its recorded state for that long only.
func (r *recording) fireAt(level int, parent value.Word) (f firing, found bool, err error) {
	a := r.app
	if level < 0 {
		f, err = a.fire(r.handler, append([]value.Word{parent}, a.pack(r.fields)...))
		return f, true, err
	}
	p := &r.path[level]
	number, found := a.findCopy(p, parent)
	if !found {
		return f, false, nil
	}
	states := a.program.Blocks[p.block].States
	present := a.exchangeStates(states, number, a.pack(p.states))
	f, found, err = r.fireAt(level-1, number)
	a.exchangeStates(states, number, present)
	return f, found, err
}

// exchangeStates gives a copy's states new values, and returns those that they had.
func (a *App) exchangeStates(states []plan.LocalState, number value.Word, words []value.Word) []value.Word {
	before := make([]value.Word, len(states))
	for i, state := range states {
		t := a.table(state.Table)
		if r := t.Find([]value.Word{number}); r != engine.NoRow {
			before[i] = t.Row(r)[1]
			a.putState(state.Table, number, words[i])
		}
	}
	_ = a.engine.Propagate() // this state is never shown either
	return before
}
