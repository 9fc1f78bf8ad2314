package core

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A HandlerCall is the input of a template's handler, in a form that outlives the commit and the copy.
//
// When the handler runs again, the components around it have the state that they had the first time. If its copy is
// there under that state, the copy's variables are read afresh, like the relations. If not, they too are as they were.
type HandlerCall struct {
	handler  int
	input    []value.Value // the copy's number, and the event's fields
	path     []CopyID
	snapshot []snapshotRow
}

// A snapshotRow is a row of a table of copies or of a component's state, for that table's snapshot. See plan.Block.
type snapshotRow struct {
	table  plan.TableID
	values []value.Value
}

// Handle runs a template's handler as a transaction. It must be called within a task. input is the number of the
// handler's copy, and then the event's fields.
func (c *Core) Handle(cause string, handler int, input []value.Word) error {
	db := c.DB
	tx := &Transaction{Cause: cause, Handler: &db.Program.Handlers[handler], Copy: input[0]}
	return c.execute(tx, func() error {
		var snapshot []snapshotRow
		if db.Program.MayReplay() {
			blocks := db.blocksOf(handler)
			snapshot = db.takeSnapshot(input[0], blocks)
			call := &HandlerCall{handler, db.Unpack(db.Program.Tables[tx.Handler.Input].Types, input), db.PathTo(input[0], blocks), snapshot}
			tx.Actions = []Action{{Verb: Handle, Call: call}}
		}
		return c.runHandler(func() (firing, error) { return c.fireOn(snapshot, handler, input) })
	})
}

func (c *Core) runHandler(fire func() (firing, error)) error {
	return c.runSteps(func() error {
		f, err := fire()
		if err != nil {
			return err
		}
		return c.runStatements([]firing{f}, 0)
	})
}

// takeSnapshot gives the row of a copy of one of blocks, and those of the states around it, as far as handlers read them.
func (db *Database) takeSnapshot(number value.Word, blocks []int) (rows []snapshotRow) {
	take := func(from, to plan.TableID) {
		if t := db.Table(from); to != 0 {
			if r := t.Find([]value.Word{number}); r != engine.NoRow {
				rows = append(rows, snapshotRow{to, db.Unpack(db.Program.Tables[from].Types, t.Row(r))})
			}
		}
	}
	for i, innermost := 0, true; i < len(blocks); i++ {
		block := &db.Program.Blocks[blocks[i]]
		r := db.Table(block.Copies).Find([]value.Word{number})
		if r == engine.NoRow {
			continue
		}
		if innermost {
			take(block.Copies, block.Snapshot)
		}
		for _, state := range block.States {
			take(state.Table, state.Snapshot)
		}
		number, blocks, i, innermost = db.Table(block.Copies).Row(r)[plan.ParentColumn], db.parents[blocks[i]], -1, false
	}
	return rows
}

// fireOn is fire with rows in the snapshots for that long.
func (c *Core) fireOn(snapshot []snapshotRow, handler int, input []value.Word) (firing, error) {
	db := c.DB
	for _, row := range snapshot {
		db.Engine.Put(row.table, db.Pack(row.values))
	}
	f, err := c.fire(handler, input)
	for _, row := range snapshot {
		db.Engine.Delete(row.table, db.Pack(row.values[:1]))
	}
	return f, err
}

func (c *Core) replayHandler(call *HandlerCall) error {
	return c.runHandler(func() (firing, error) {
		if err := c.DB.Propagate(); err != nil {
			return firing{}, err
		}
		input, snapshot := c.DB.Pack(call.input), call.snapshot
		c.DB.atCopy(call.path, 0, func(number value.Word) {
			input[0], snapshot = number, c.DB.takeSnapshot(number, []int{call.path[0].Block})
		})
		return c.fireOn(snapshot, call.handler, input)
	})
}

// atCopy follows a path inwards from the copy parent, and calls found if it leads to a copy. Each component on the way
// has its recorded state for that long only.
func (db *Database) atCopy(path []CopyID, parent value.Word, found func(number value.Word)) {
	if len(path) == 0 {
		found(parent)
		return
	}
	outermost := &path[len(path)-1]
	if number, there := db.findCopy(outermost, parent); there {
		states := db.Program.Blocks[outermost.Block].States
		present := db.exchangeStates(states, number, db.Pack(outermost.States))
		db.atCopy(path[:len(path)-1], number, found)
		db.exchangeStates(states, number, present)
	}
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
