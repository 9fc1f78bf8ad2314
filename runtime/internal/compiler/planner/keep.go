package planner

// A handler's rules are run whole, for one event. But the views that it reads, and its aggregates over a group, are
// planned to follow changes, so that the engine can keep them between runs. See engine/lease.go.

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// volatileTables finds the tables that are computed from a clock or an extern func. Those are not kept for a handler,
// since a clock would then tick, and a call could fail a transaction that has no use for it.
func (p *planner) volatileTables() map[plan.TableID]bool {
	volatile := map[plan.TableID]bool{}
	for size := -1; size != len(volatile); {
		size = len(volatile)
		for i := range p.out.Nodes {
			n := &p.out.Nodes[i]
			if n.Operator == plan.Call || n.Operator == plan.Clock || slices.ContainsFunc(n.Inputs(), func(t plan.TableID) bool { return volatile[t] }) {
				for _, t := range n.Outputs() {
					volatile[t] = true
				}
			}
		}
	}
	return volatile
}

// forAllGroups returns q in a form that can be kept for all its groups, or nil if that would not pay.
//
// Each argument that is computed from outside q, as in "item(_, owner: chosen())", becomes a variable of the group.
// given has the expression for each of those.
func (b *body) forAllGroups(q *check.Query, s *scope, terms []*check.Expr) (kept *check.Query, inner *scope, given map[*variable]*check.Expr) {
	copied := *q
	kept, inner, given = &copied, s.inner(), map[*variable]*check.Expr{}
	kept.Clauses = slices.Clone(q.Clauses)
	for i, c := range q.Clauses {
		if c.Kind != check.Atom {
			continue
		}
		atom := *c
		atom.Args, kept.Clauses[i] = slices.Clone(c.Args), &atom
		for column, arg := range c.Args {
			if e := arg.Match; e != nil && e.Kind != check.Variable && !readsRowOf(q, e) && len(s.outerVariables(nil, e)) > 0 {
				source := &check.Var{Type: e.Type}
				given[b.declareVariable(inner, source)] = e
				atom.Args[column].Match = &check.Expr{Kind: check.Variable, Type: e.Type, Var: source}
			}
		}
	}
	group := inner.outerVariables(kept, terms...)
	if !b.canKeep(kept, inner, terms) || len(group) > 0 && (!bindsOwnGroups(kept, terms, inner, group) || readsByKeyAlone(kept)) {
		return nil, nil, nil
	}
	return kept, inner, given
}

// canKeep reports whether q's rows follow from the app's relations alone, and it is small enough to plan for each change.
func (b *body) canKeep(q *check.Query, s *scope, terms []*check.Expr) bool {
	m := mentionsOf(terms...)
	m.query(q)
	return !m.outside && len(m.seen) < maxItems && !slices.ContainsFunc(m.relations, func(r *check.Relation) bool {
		ref := b.reference(s, r)
		return ref.isLocal() || b.volatile[ref.table]
	})
}

// readsByKeyAlone reports whether each atom has its key from the group or from an atom before it.
func readsByKeyAlone(q *check.Query) bool {
	return !slices.ContainsFunc(q.Clauses, func(c *check.Clause) bool {
		return c.Kind == check.Atom && slices.ContainsFunc(c.Args[:c.Relation.Keys], func(arg check.Arg) bool { return arg.Match == nil })
	})
}

// markKept lists, on the node of each handler's rows, the tables to keep for it.
func (p *planner) markKept() {
	fillers := p.fillers()
	for _, rows := range p.recurring {
		handler, seen := &p.out.Nodes[fillers[rows]], map[plan.TableID]bool{}
		var visit func(plan.TableID)
		visit = func(t plan.TableID) {
			at, isDerived := fillers[t]
			if !isDerived || seen[t] {
				return
			}
			seen[t] = true
			switch n := &p.out.Nodes[at]; {
			case n.Operator == plan.Mint || n.Operator == plan.Latch: // The page keeps these.
			case p.helpers[t].once || p.volatile[t]:
				for _, input := range n.Inputs() {
					visit(input)
				}
			default:
				handler.Keeps = append(handler.Keeps, t)
			}
		}
		visit(rows)
	}
}

// fillers gives the index of the node that fills each derived table.
func (p *planner) fillers() map[plan.TableID]int {
	fillers := map[plan.TableID]int{}
	for i := range p.out.Nodes {
		for _, t := range p.out.Nodes[i].Outputs() {
			fillers[t] = i
		}
	}
	return fillers
}
