package page

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// States is the state of all components, in a form that outlives its engine.
//
// A state is known by its kind (component, name and type) and by the
// identities of the copies around it, which edits to markup leave alone. Where a component is used in several places,
// the block's name and the copy's arguments tell them apart. A state that still has its first value is not kept, so an
// edit to that value shows.
type States struct {
	Blocks map[string][]string // by kind, the names of the blocks that have it, in order
	States []State
}

// State is one state of one copy.
type State struct {
	Kind, Block         string
	Identity, Arguments string
	Value               value.Value
}

// A liveState is one state of one committed copy.
type liveState struct {
	State
	at    stateCell
	depth int
}

type stateCell struct {
	table plan.TableID
	copy  value.Word
}

func kindOf(block *plan.Block, state *plan.LocalState) string {
	return block.Component + "." + state.Name + ": " + state.Type.String()
}

func blocksByKind(db *core.Database) map[string][]string {
	names := map[string][]string{}
	for b := range db.Program.Blocks {
		block := &db.Program.Blocks[b]
		for i := range block.States {
			kind := kindOf(block, &block.States[i])
			names[kind] = append(names[kind], block.Name)
		}
	}
	return names
}

func liveStates(db *core.Database) (states []liveState) {
	for b := range db.Program.Blocks {
		block := &db.Program.Blocks[b]
		if len(block.States) == 0 {
			continue
		}
		copies := db.Table(block.Copies)
		for _, r := range copies.Committed() {
			row := copies.Row(r)
			path := db.PathTo(row[plan.CopyColumn], []int{b})
			identity, arguments := identityOf(path), argumentsOf(db, block, row)
			for i := range block.States {
				kept := State{kindOf(block, &block.States[i]), block.Name, identity, arguments, path[0].States[i]}
				states = append(states, liveState{kept, stateCell{block.States[i].Table, row[plan.CopyColumn]}, len(path)})
			}
		}
	}
	return states
}

func identityOf(path []core.CopyID) string {
	var identity seam.Rows
	for i := range path {
		if len(path[i].Identity) > 0 {
			identity = core.AppendValues(identity, path[i].Identity)
		}
	}
	return string(identity)
}

func argumentsOf(db *core.Database, block *plan.Block, row []value.Word) string {
	var arguments seam.Rows
	for _, v := range block.Variables {
		arguments = core.AppendValues(arguments, db.ColumnsOf(block.Copies, row, []int{v.Column}))
	}
	return string(arguments)
}

// KeepStates reads the committed state of the components.
func KeepStates(db *core.Database) States {
	kept, firstValues := States{Blocks: blocksByKind(db)}, db.FirstValues()
	for _, s := range liveStates(db) {
		first := db.CommittedRow(firstValues[s.at.table], s.at.copy)
		if first != nil && db.Engine.Strings.Unpack(s.Value.Type, first[1]) != s.Value {
			kept.States = append(kept.States, s.State)
		}
	}
	return kept
}

// restoreStates mounts Main, with no view yet, and gives the copies their kept state. It works from the outside in,
// because a component's state decides which copies are within it and what their arguments are.
func restoreStates(c *core.Core, kept States) {
	db := c.DB
	db.Engine.Mount()
	waiting, now := slices.Clone(kept.States), blocksByKind(db)
	for i := range waiting {
		s := &waiting[i]
		s.Block = successor(s.Block, kept.Blocks[s.Kind], now[s.Kind])
	}
	restored := map[stateCell]bool{}
	for {
		c.Report(db.Engine.Propagate())
		db.Engine.Commit()
		if len(waiting) == 0 {
			return
		}
		live := liveStates(db)
		matches, depth := matchStates(waiting, live, restored)
		left := waiting[:0]
		for i, match := range matches {
			if match == nil || match.depth > depth {
				left = append(left, waiting[i])
				continue
			}
			restored[match.at] = true
			db.PutState(match.at.table, match.at.copy, db.Engine.Strings.Pack(waiting[i].Value))
		}
		if len(left) == len(waiting) {
			return
		}
		waiting = left
	}
}

// successor gives the name that a block has after an edit. If there are as many blocks of its kind as before but under
// other names, they were wrapped or unwrapped, and go by their order.
func successor(name string, before, after []string) string {
	gone, come := without(before, after), without(after, before)
	if len(gone) > 0 && len(before) == len(after) {
		gone, come = before, after
	}
	if at := slices.Index(gone, name); at >= 0 && at < len(come) {
		return come[at]
	}
	return name
}

func without(names, others []string) (rest []string) {
	for _, name := range names {
		if slices.Index(others, name) < 0 {
			rest = append(rest, name)
		}
	}
	return rest
}

// matchStates finds for each kept state the live one that succeeds it, or nil, and the least depth among those.
// The strictest criterion is tried first.
func matchStates(kept []State, live []liveState, restored map[stateCell]bool) (matches []*liveState, depth int) {
	criteria := []func(s *State) string{
		func(s *State) string { return s.Block + "\x00" + s.Arguments },
		func(s *State) string { return s.Arguments },
		func(s *State) string { return s.Block },
	}
	matches = make([]*liveState, len(kept))
	taken := make([]bool, len(live))
	for _, criterion := range criteria {
		candidates := map[string]int{}
		for i := len(live) - 1; i >= 0; i-- {
			if s := &live[i].State; !taken[i] && !restored[live[i].at] && criterion(s) != "" {
				candidates[s.Kind+s.Identity+criterion(s)] = i
			}
		}
		for k := range kept {
			s := &kept[k]
			if i, found := candidates[s.Kind+s.Identity+criterion(s)]; found && matches[k] == nil && !taken[i] {
				matches[k], taken[i] = &live[i], true
				if depth == 0 || live[i].depth < depth {
					depth = live[i].depth
				}
			}
		}
	}
	return matches, depth
}
