package app

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A blockTree leads from a block to those that it may stand in, which the plan only says the other way round.
type blockTree struct {
	blocks  []plan.Block
	parents [][]int // more than one only under recursion
}

func newBlockTree(p *plan.Program) blockTree {
	tree := blockTree{p.Blocks, make([][]int, len(p.Blocks))}
	for parent := range p.Blocks {
		for _, m := range p.Blocks[parent].Markup {
			if m.Kind == plan.Slot {
				tree.parents[m.Block] = append(tree.parents[m.Block], parent)
			}
		}
	}
	return tree
}

// blocksOf lists the blocks that have a listener with this handler.
func (t *blockTree) blocksOf(handler int) (blocks []int) {
	for b := range t.blocks {
		for i := range t.blocks[b].Listeners {
			if t.blocks[b].Listeners[i].Handler == handler {
				blocks = append(blocks, b)
			}
		}
	}
	return blocks
}

func (t *blockTree) stateName(table plan.TableID) string {
	for b := range t.blocks {
		for _, state := range t.blocks[b].States {
			if state.Table == table {
				return state.Name
			}
		}
	}
	return ""
}

// A place is a copy, told by what outlives its number.
type place struct {
	block    int
	slot     value.Word
	identity []value.Value
	states   []value.Value
}

// pathTo describes a committed copy of one of blocks, and then each copy around it, out to Main.
func (a *App) pathTo(number value.Word, blocks []int) (path []place) {
	for i := 0; i < len(blocks); i++ {
		block := &a.program.Blocks[blocks[i]]
		row := a.committedRow(block.Copies, number)
		if row == nil {
			continue
		}
		p := place{block: blocks[i], slot: row[plan.SlotColumn], identity: a.columnsOf(block.Copies, row, block.Identity)}
		for _, state := range block.States {
			v := value.None(state.Type)
			if row := a.committedRow(state.Table, number); row != nil {
				v = a.engine.Strings.Unpack(state.Type, row[1])
			}
			p.states = append(p.states, v)
		}
		path = append(path, p)
		number, blocks, i = row[plan.ParentColumn], a.blocks.parents[p.block], -1
	}
	return path
}

// committedRow finds the row that a table had for a copy at the last commit, or nil.
func (a *App) committedRow(table plan.TableID, number value.Word) []value.Word {
	t := a.table(table)
	if r := t.FindCommitted([]value.Word{number}); r != engine.NoRow {
		return t.Row(r)
	}
	return nil
}

func (a *App) columnsOf(table plan.TableID, row []value.Word, columns []int) []value.Value {
	values := make([]value.Value, len(columns))
	for i, column := range columns {
		values[i] = a.engine.Strings.Unpack(a.program.Tables[table].Types[column], row[column])
	}
	return values
}

// findCopy gives the number of the copy that is now at p within parent.
func (a *App) findCopy(p *place, parent value.Word) (number value.Word, found bool) {
	block := &a.program.Blocks[p.block]
	t, identity := a.table(block.Copies), a.pack(p.identity)
	for r := range t.All() {
		row := t.Row(r)
		found = row[plan.ParentColumn] == parent && row[plan.SlotColumn] == p.slot
		for i := 0; found && i < len(identity); i++ {
			found = row[block.Identity[i]] == identity[i]
		}
		if found {
			return row[plan.CopyColumn], true
		}
	}
	return 0, false
}
