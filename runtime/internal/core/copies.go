package core

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A copy is one instance of a template's block, and is a row in the block's table of copies. Copies and the state of their
// components are rows like any others, so they are known here; the DOM nodes that show them are not.

// A CopyID identifies a copy among those of its parent, by its block and the values that its query binds. The copy's
// number will not do, because it is given to another copy once this one is gone, and differs from engine to engine.
type CopyID struct {
	Block    int
	Slot     value.Word // which of the parent's slots holds it
	Identity []value.Value
	States   []value.Value // the values that its component's states had
}

// parentBlocks leads from a block to those that it may stand in, which the plan only says the other way round.
func parentBlocks(p *plan.Program) [][]int {
	parents := make([][]int, len(p.Blocks))
	for parent := range p.Blocks {
		for _, m := range p.Blocks[parent].Markup {
			if m.Kind == plan.Slot {
				parents[m.Block] = append(parents[m.Block], parent)
			}
		}
	}
	return parents
}

// ParentBlocks lists the blocks that a block may stand in.
func (db *Database) ParentBlocks(block int) []int { return db.parents[block] }

// blocksOf lists the blocks that have a listener with this handler.
func (db *Database) blocksOf(handler int) (blocks []int) {
	for b := range db.Program.Blocks {
		if slices.ContainsFunc(db.Program.Blocks[b].Listeners, func(l plan.Listener) bool { return l.Handler == handler }) {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// EachState visits the states of every component, once for each block that the component is planned as.
func (db *Database) EachState(visit func(block int, state *plan.LocalState)) {
	for b := range db.Program.Blocks {
		for s := range db.Program.Blocks[b].States {
			visit(b, &db.Program.Blocks[b].States[s])
		}
	}
}

// HasCopy reports whether a committed copy belongs to a block. The blocks of a recursion may share a state's table.
func (db *Database) HasCopy(block int, number value.Word) bool {
	return db.CommittedRow(db.Program.Blocks[block].Copies, number) != nil
}

// FirstValues gives, for the table of each component state, the table of its first values.
func (db *Database) FirstValues() []plan.TableID {
	tables := make([]plan.TableID, len(db.Program.Tables))
	for i := range db.Program.Nodes {
		if n := &db.Program.Nodes[i]; n.Operator == plan.Latch {
			tables[n.Out] = n.From
		}
	}
	return tables
}

// PutState gives one copy's state a value, if the copy is there.
func (db *Database) PutState(state plan.TableID, copyNumber, word value.Word) {
	t := db.Table(state)
	if r := t.Find([]value.Word{copyNumber}); r != engine.NoRow {
		row := slices.Clone(t.Row(r))
		row[1] = word
		db.Engine.Put(state, row)
	}
}

// PathTo describes a committed copy of one of blocks, and then each copy around it, out to Main.
func (db *Database) PathTo(number value.Word, blocks []int) (path []CopyID) {
	for i := 0; i < len(blocks); i++ {
		block := &db.Program.Blocks[blocks[i]]
		row := db.CommittedRow(block.Copies, number)
		if row == nil {
			continue
		}
		p := CopyID{Block: blocks[i], Slot: row[plan.SlotColumn], Identity: db.ColumnsOf(block.Copies, row, block.Identity)}
		for _, state := range block.States {
			v := value.None(state.Type)
			if row := db.CommittedRow(state.Table, number); row != nil {
				v = db.Engine.Strings.Unpack(state.Type, row[1])
			}
			p.States = append(p.States, v)
		}
		path = append(path, p)
		number, blocks, i = row[plan.ParentColumn], db.parents[p.Block], -1
	}
	return path
}

// CommittedRow finds the row that a table had for a copy at the last commit, or nil.
func (db *Database) CommittedRow(table plan.TableID, number value.Word) []value.Word {
	t := db.Table(table)
	if r := t.FindCommitted([]value.Word{number}); r != engine.NoRow {
		return t.Row(r)
	}
	return nil
}

// ColumnsOf unpacks some columns of a table's row.
func (db *Database) ColumnsOf(table plan.TableID, row []value.Word, columns []int) []value.Value {
	values := make([]value.Value, len(columns))
	for i, column := range columns {
		values[i] = db.Engine.Strings.Unpack(db.Program.Tables[table].Types[column], row[column])
	}
	return values
}

// findCopy gives the number of the copy that p identifies within parent.
func (db *Database) findCopy(p *CopyID, parent value.Word) (number value.Word, found bool) {
	block := &db.Program.Blocks[p.Block]
	t, identity := db.Table(block.Copies), db.Pack(p.Identity)
	for r := range t.All() {
		row := t.Row(r)
		found = row[plan.ParentColumn] == parent && row[plan.SlotColumn] == p.Slot
		for i := 0; found && i < len(identity); i++ {
			found = row[block.Identity[i]] == identity[i]
		}
		if found {
			return row[plan.CopyColumn], true
		}
	}
	return 0, false
}

// CopyAt gives the number of the copy that a path from PathTo leads to now.
func (db *Database) CopyAt(path []CopyID) (number value.Word, found bool) {
	for level := range slices.Backward(path) {
		if number, found = db.findCopy(&path[level], number); !found {
			break
		}
	}
	return number, found
}
