package planner

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// An item is one constraint of a rule. Items have no order and no direction: whichever comes first in a plan binds a
// variable, and the others that have it check it.
type item struct {
	kind plan.StepKind

	table   plan.TableID
	keys    int
	leads   bool        // a plan should start here: its table holds the copies or groups that the rule is computed for
	single  bool        // its table is the copies of a block that has one at most
	columns []*variable // nil where a column is not used; may be shorter than the table is wide
	unique  []*variable // a second unique key of the table, which has no index
	given   []bool      // for a Lookup: the columns that it is found by
	sure    []bool      // the columns in which the rule accepts no absence, although their variable is optional

	terms      []*term
	target, at *variable // a Lookup's target says whether it found a row
}

func (p *planner) match(table plan.TableID, columns ...*variable) *item {
	return &item{kind: plan.Match, table: table, keys: p.keys(table), columns: columns}
}

func (p *planner) lead(table plan.TableID, columns ...*variable) *item {
	it := p.match(table, columns...)
	it.leads = true
	return it
}

func (it *item) isAtom() bool { return it.kind == plan.Match || it.kind == plan.Lookup }

func (it *item) isGiven(column int) bool { return column < len(it.given) && it.given[column] }

func (it *item) isSure(column int) bool { return column < len(it.sure) && it.sure[column] }

// alias returns the variable that an Assign merely copies, if it does.
func (it *item) alias() *variable {
	if it.kind != plan.Assign {
		return nil
	}
	return it.terms[0].variable
}

// computes reports whether the item finds its outputs from its inputs, and cannot go the other way.
func (it *item) computes() bool {
	return it.kind == plan.Split || it.kind == plan.Lookup || it.kind == plan.Assign && it.alias() == nil
}

// inputs lists the variables that must be bound before the item can run.
func (it *item) inputs() (inputs []*variable) {
	for column, v := range it.columns {
		if it.isGiven(column) {
			inputs = including(inputs, v)
		}
	}
	for _, t := range it.terms {
		inputs = including(inputs, t.reads...)
	}
	return inputs
}

// outputs lists the variables that the item can bind.
func (it *item) outputs() (outputs []*variable) {
	for column, v := range it.columns {
		if !it.isGiven(column) {
			outputs = including(outputs, v)
		}
	}
	return including(outputs, it.target, it.at)
}

func (it *item) variables() []*variable { return including(it.inputs(), it.outputs()...) }

// hasKey reports whether known holds an atom's whole key, so that it finds one row at most.
func (it *item) hasKey(known variableSet) bool {
	return len(it.columns) >= it.keys && known.hasAll(it.columns[:it.keys])
}

// loops reports whether the item can give several bindings even when all else about it is known.
func (it *item) loops() bool {
	return it.kind == plan.Range || it.kind == plan.Split || it.kind == plan.Match && it.keys > 0
}

// runnable returns the items that can run with no variable from elsewhere, in an order in which they can.
func runnable(items []*item) (ordered []*item, bound variableSet) {
	bound = variableSet{}
	for waiting, progress := slices.Clone(items), true; progress; {
		progress = false
		waiting = slices.DeleteFunc(waiting, func(it *item) bool {
			if !bound.hasAll(it.inputs()) && (it.alias() == nil || !bound[it.target]) {
				return false
			}
			bound.add(it.variables())
			ordered, progress = append(ordered, it), true
			return true
		})
	}
	return ordered, bound
}

// determined returns known with all the variables whose values follow from it.
func determined(items []*item, known []*variable) variableSet {
	set := setOf(known)
	for size := -1; size != len(set); {
		size = len(set)
		for _, it := range items {
			switch {
			case it.isAtom() && it.hasKey(set) && set.hasAll(it.inputs()), it.unique != nil && set.hasAll(it.unique):
				set.add(it.outputs())
			case it.kind == plan.Assign && (set.hasAll(it.inputs()) || it.alias() != nil && set[it.target]):
				set.add(it.variables())
			}
		}
	}
	return set
}

// connected returns the items that a chain of shared variables links to one of from.
func connected(items []*item, from []*variable) []*item {
	reached := setOf(from)
	links := func(it *item) bool {
		return slices.ContainsFunc(it.variables(), func(v *variable) bool { return reached[v] && !v.constant })
	}
	for size := -1; size != len(reached); {
		size = len(reached)
		for _, it := range items {
			if links(it) {
				reached.add(it.variables())
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(items), func(it *item) bool { return !reached.hasAny(it.variables()) })
}

// simplify returns a rule's own copy of its items, without the columns and items that nothing depends on,
// and with each Lookup that must find its row made a Match, from which a plan can start.
func simplify(items []*item, head []*variable) []*item {
	own := make([]*item, len(items))
	for i, it := range items {
		clone := *it
		clone.columns = slices.Clone(it.columns)
		own[i] = &clone
	}
	return prune(strengthen(own), head)
}

func strengthen(items []*item) []*item {
	needed, holds := neededVariables(items)
	alwaysFound := variableSet{}
	for _, it := range items {
		found := it.target
		isNeededValue := func(v *variable) bool { return v != found && needed[v] }
		if it.kind == plan.Lookup && found != nil && (holds[found] || slices.ContainsFunc(it.outputs(), isNeededValue)) {
			it.kind, it.given, it.target, alwaysFound[found] = plan.Match, nil, nil, true
			items = append(items, &item{kind: plan.Assign, target: found, terms: []*term{always}})
		}
	}
	return slices.DeleteFunc(items, func(it *item) bool { return it.kind == plan.Filter && alwaysFound[it.terms[0].variable] })
}

// neededVariables finds the variables that are present in every row of a rule, and among them those that are true.
func neededVariables(items []*item) (needed, holds variableSet) {
	needed, holds = variableSet{}, variableSet{}
	for _, it := range items {
		switch it.kind {
		case plan.Filter:
			t := it.terms[0]
			if t.op == plan.Register {
				holds[t.variable], needed[t.variable] = true, true
			}
			if t.op == plan.Present || t.op == plan.Equal || t.op == plan.Less || t.op == plan.LessOrEqual {
				for _, arg := range t.args {
					needed.add([]*variable{arg.variable})
				}
			}
		case plan.Match:
			for column, v := range it.columns {
				if v != nil && it.isSure(column) {
					needed[v] = true
				}
			}
		}
	}
	for _, it := range items {
		if source := it.alias(); source != nil && needed[it.target] {
			needed[source] = true
		}
	}
	return needed, holds
}

func prune(items []*item, head []*variable) []*item {
	for size := -1; size != len(items); {
		size = len(items)
		uses := countUses(items, head)
		items = slices.DeleteFunc(items, func(it *item) bool {
			for column, v := range it.columns {
				if v != nil && uses[v] == 1 {
					it.columns[column] = nil
				}
			}
			if it.kind == plan.Lookup && uses[it.target] == 1 {
				it.target = nil
			}
			return it.kind == plan.Lookup && len(it.outputs()) == 0 || it.kind == plan.Assign && uses[it.target] == 1
		})
	}
	return items
}

func countUses(items []*item, head []*variable) map[*variable]int {
	uses := map[*variable]int{}
	count := func(variables ...*variable) {
		for _, v := range variables {
			uses[v]++
		}
	}
	count(head...)
	for _, it := range items {
		count(it.columns...)
		count(it.target, it.at)
		for _, t := range it.terms {
			count(t.reads...)
		}
	}
	return uses
}
