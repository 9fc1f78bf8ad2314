package plan

import "slices"

// Outputs lists the tables that n fills.
func (n *Node) Outputs() []TableID {
	if n.Operator != Fixpoint {
		return []TableID{n.Out}
	}
	var tables []TableID
	for i := range n.Rules {
		tables = include(tables, n.Rules[i].Out)
	}
	return tables
}

// Inputs lists the tables that n reads.
func (n *Node) Inputs() []TableID {
	switch {
	case n.Operator == Window && n.Bounds != None, n.Operator == Running, n.Operator == Quantile:
		return []TableID{n.From, n.Bounds}
	case n.Operator >= Unique:
		return []TableID{n.From}
	}
	var tables []TableID
	if n.FeedsWindow && n.Bounds != None {
		tables = append(tables, n.Bounds)
	}
	for i := range n.Rules {
		for _, step := range n.Rules[i].Full {
			if step.Kind == Match || step.Kind == Lookup {
				tables = include(tables, step.Table)
			}
		}
	}
	return tables
}

func include(tables []TableID, t TableID) []TableID {
	if slices.Contains(tables, t) {
		return tables
	}
	return append(tables, t)
}

// Access is the way in which a step finds its rows.
type Access uint8

// The ways to find rows.
const (
	ByKey Access = iota
	ByIndex
	ByScan
	ByRange
)

// Access says how a Match or Lookup reads a table with so many keys.
func (s *Step) Access(keys int) Access {
	switch {
	case keys == 0 || len(s.Probe) >= keys && s.Probe[keys-1].Column == keys-1:
		return ByKey
	case len(s.Limits) > 0:
		return ByRange
	case len(s.Probe) > 0:
		return ByIndex
	}
	return ByScan
}
