package planner

import "github.com/rowan-ui/rowan/runtime/internal/model/plan"

// A handler in a template reads its copy's variables and the state of the components around it. In an app with stored
// relations the handler may run again after another tab's change has removed that copy. So there it does not read the
// tables of copies and states, but snapshots of them: inputs that the runtime fills for each run with the few rows that
// concern it, either from the live tables or from its record of the first run.

// readSnapshots points the rules that only handlers need at snapshots. It comes after the whole page has been planned.
func (p *planner) readSnapshots() {
	if !p.out.MayReplay() {
		return
	}
	snapshots := map[plan.TableID]*plan.TableID{}
	for b := range p.out.Blocks {
		block := &p.out.Blocks[b]
		snapshots[block.Copies] = &block.Snapshot
		for s := range block.States {
			snapshots[block.States[s].Table] = &block.States[s].Snapshot
		}
	}
	shown := p.shownTables()
	for i := range p.out.Nodes {
		if n := &p.out.Nodes[i]; !shown[n.Outputs()[0]] {
			eachTableRead(n, func(table *plan.TableID) {
				if snapshot := snapshots[*table]; snapshot != nil {
					if source := p.out.Tables[*table]; *snapshot == 0 {
						*snapshot = p.table(source.Name+"·snapshot", source.Types, source.Keys)
					}
					*table = *snapshot
				}
			})
		}
	}
}

// shownTables finds the tables that the page and the inspector need, directly or not.
func (p *planner) shownTables() map[plan.TableID]bool {
	filledBy := map[plan.TableID]*plan.Node{}
	for i := range p.out.Nodes {
		for _, table := range p.out.Nodes[i].Outputs() {
			filledBy[table] = &p.out.Nodes[i]
		}
	}
	var waiting []plan.TableID
	for b := range p.out.Blocks {
		block := &p.out.Blocks[b]
		waiting = append(append(waiting, block.Copies), block.Needs...)
		for _, probe := range block.Probes {
			waiting = append(waiting, probe.Table)
		}
	}
	shown := map[plan.TableID]bool{}
	for next := 0; next < len(waiting); next++ {
		if table := waiting[next]; !shown[table] {
			shown[table] = true
			if n := filledBy[table]; n != nil {
				waiting = append(append(waiting, n.Inputs()...), n.Outputs()...)
			}
		}
	}
	return shown
}

func eachTableRead(n *plan.Node, visit func(table *plan.TableID)) {
	if len(n.Rules) == 0 {
		visit(&n.From)
	}
	for r := range n.Rules {
		rule := &n.Rules[r]
		for _, steps := range append([][]plan.Step{rule.Full, rule.Derive}, rule.Deltas...) {
			for s := range steps {
				if steps[s].Kind == plan.Match || steps[s].Kind == plan.Lookup {
					visit(&steps[s].Table)
				}
			}
		}
	}
}
