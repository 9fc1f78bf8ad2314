package app

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Component state outlives its engine by name. A state is known by its kind (component, name and type) and by the
// identities of the copies around it, which edits to markup leave alone. Where a component is used in several places,
// the block's name and the copy's arguments tell them apart. A state that still has its first value is not kept, so an
// edit to that value shows.
type keptStates struct {
	blocks map[string][]string // by kind, the names of the blocks that have it, in order
	states []keptState
}

type keptState struct {
	kind, block         string
	identity, arguments string
	value               value.Value
}

// A liveState is one state of one committed copy.
type liveState struct {
	keptState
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

func (a *App) blocksByKind() map[string][]string {
	names := map[string][]string{}
	for b := range a.program.Blocks {
		block := &a.program.Blocks[b]
		for i := range block.States {
			kind := kindOf(block, &block.States[i])
			names[kind] = append(names[kind], block.Name)
		}
	}
	return names
}

func (a *App) liveStates() (states []liveState) {
	for b := range a.program.Blocks {
		block := &a.program.Blocks[b]
		if len(block.States) == 0 {
			continue
		}
		copies := a.table(block.Copies)
		for _, r := range copies.Committed() {
			row := copies.Row(r)
			path := a.pathTo(row[plan.CopyColumn], []int{b})
			identity, arguments := identityOf(path), a.argumentsOf(block, row)
			for i := range block.States {
				kept := keptState{kindOf(block, &block.States[i]), block.Name, identity, arguments, path[0].states[i]}
				states = append(states, liveState{kept, stateCell{block.States[i].Table, row[plan.CopyColumn]}, len(path)})
			}
		}
	}
	return states
}

func identityOf(path []place) string {
	var identity seam.Rows
	for i := range path {
		if len(path[i].identity) > 0 {
			identity = appendValues(identity, path[i].identity)
		}
	}
	return string(identity)
}

func (a *App) argumentsOf(block *plan.Block, row []value.Word) string {
	var arguments seam.Rows
	for _, v := range block.Variables {
		arguments = appendValues(arguments, a.columnsOf(block.Copies, row, []int{v.Column}))
	}
	return string(arguments)
}

// firstValues gives, for the table of each component state, the table of its first values.
func (a *App) firstValues() []plan.TableID {
	tables := make([]plan.TableID, len(a.program.Tables))
	for i := range a.program.Nodes {
		if n := &a.program.Nodes[i]; n.Operator == plan.Latch {
			tables[n.Out] = n.From
		}
	}
	return tables
}

func (a *App) keepStates() keptStates {
	kept, firstValues := keptStates{blocks: a.blocksByKind()}, a.firstValues()
	for _, s := range a.liveStates() {
		first := a.committedRow(firstValues[s.at.table], s.at.copy)
		if first != nil && a.engine.Strings.Unpack(s.value.Type, first[1]) != s.value {
			kept.states = append(kept.states, s.keptState)
		}
	}
	return kept
}

// restoreStates mounts Main, with no view yet, and gives the copies their kept state. It works from the outside in,
// because a component's state decides which copies are within it and what their arguments are.
func (a *App) restoreStates(kept keptStates) {
	a.engine.Mount()
	waiting, now := slices.Clone(kept.states), a.blocksByKind()
	for i := range waiting {
		s := &waiting[i]
		s.block = successor(s.block, kept.blocks[s.kind], now[s.kind])
	}
	restored := map[stateCell]bool{}
	for {
		a.reportError(a.engine.Propagate())
		a.engine.Commit()
		if len(waiting) == 0 {
			return
		}
		live := a.liveStates()
		heirs, depth := matchStates(waiting, live, restored)
		left := waiting[:0]
		for i, heir := range heirs {
			if heir == nil || heir.depth > depth {
				left = append(left, waiting[i])
				continue
			}
			restored[heir.at] = true
			a.putState(heir.at.table, heir.at.copy, a.engine.Strings.Pack(waiting[i].value))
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
// The closest likeness goes first.
func matchStates(kept []keptState, live []liveState, restored map[stateCell]bool) (heirs []*liveState, depth int) {
	likenesses := []func(s *keptState) string{
		func(s *keptState) string { return s.block + "\x00" + s.arguments },
		func(s *keptState) string { return s.arguments },
		func(s *keptState) string { return s.block },
	}
	heirs = make([]*liveState, len(kept))
	taken := make([]bool, len(live))
	for _, likeness := range likenesses {
		candidates := map[string]int{}
		for i := len(live) - 1; i >= 0; i-- {
			if s := &live[i].keptState; !taken[i] && !restored[live[i].at] && likeness(s) != "" {
				candidates[s.kind+s.identity+likeness(s)] = i
			}
		}
		for k := range kept {
			s := &kept[k]
			if i, found := candidates[s.kind+s.identity+likeness(s)]; found && heirs[k] == nil && !taken[i] {
				heirs[k], taken[i] = &live[i], true
				if depth == 0 || live[i].depth < depth {
					depth = live[i].depth
				}
			}
		}
	}
	return heirs, depth
}

// committedRows is what a table held at the last commit, by key.
func (a *App) committedRows(table plan.TableID) seam.Rows {
	t := a.table(table)
	rows := t.Committed()
	t.SortByKey(rows)
	return a.encode(table, rows)
}
