package planner

// A rule's row may have many derivations that differ only in columns which the rule drops. A change to another of its
// atoms would then visit each of them: in "sale(_, region: r), n = count { sale(_, region: r) }", every sale of the
// region for each new one. So such rows are first made distinct, in a table of their own.

import (
	"fmt"
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// narrow returns items with one such step taken, or nil if there is none to take.
func (b *body) narrow(items []*item, head []*variable) []*item {
	if b.once || b.counted || slices.ContainsFunc(items, b.cycle.isReadBy) {
		return nil
	}
	for i, it := range items {
		if isExistenceTest(it, items) {
			return slices.Replace(slices.Clone(items), i, i+1, b.distinctRows(it))
		}
	}
	return b.lookUpLast(items, head)
}

// isExistenceTest reports whether an atom drops part of its key, and only says which rows of other atoms have a match.
func isExistenceTest(it *item, items []*item) bool {
	if it.kind != plan.Match || it.leads || len(it.columns) >= it.keys && !slices.Contains(it.columns[:it.keys], nil) {
		return false
	}
	others := variableSet{}
	for _, other := range items {
		if other != it && other.isAtom() {
			others.add(other.variables())
		}
	}
	return len(others) > 0 && !slices.ContainsFunc(it.variables(), func(v *variable) bool { return !others[v] && !v.isWeak() })
}

func (b *body) distinctRows(it *item) *item {
	var kept []int
	var sure []bool
	var columns, own []*variable
	whole := b.match(it.table, make([]*variable, len(it.columns))...)
	for column, v := range it.columns {
		if v != nil {
			whole.columns[column] = b.variable(v.name, v.typ, true)
			kept, sure, columns, own = append(kept, column), append(sure, it.isSure(column)), append(columns, v), append(own, whole.columns[column])
		}
	}
	key := fmt.Sprint(it.table, kept)
	table, shared := b.distinct[key]
	if !shared {
		source := b.body(setting{owner: b.out.Tables[it.table].Name, pos: b.pos})
		source.add(whole)
		table = source.project("distinct", own, len(own))
		b.distinct[key] = table
	}
	distinct := b.match(table, columns...)
	distinct.sure = sure
	return distinct
}

// lookUpLast makes the rest of a rule distinct before the lookups that depend on its head alone.
func (b *body) lookUpLast(items []*item, head []*variable) []*item {
	settled := determined(items, head)
	var last []*item
	for _, it := range items {
		if it.kind != plan.Lookup || !settled.hasAll(it.inputs()) || slices.Contains(last, it) {
			continue
		}
		if group := dependents(items, it); !slices.ContainsFunc(group, func(d *item) bool { return d.loops() || !settled.hasAll(d.variables()) }) {
			last = append(last, slices.DeleteFunc(group, func(d *item) bool { return slices.Contains(last, d) })...)
		}
	}
	first := slices.DeleteFunc(slices.Clone(items), func(it *item) bool { return slices.Contains(last, it) })
	columns := carried(first, last, head, false)
	ordered, _ := runnable(first)
	known := determined(first, columns)
	repeats := slices.ContainsFunc(first, func(it *item) bool { return it.kind == plan.Match && !it.hasKey(known) })
	if len(last) == 0 || len(ordered) < len(first) || !repeats {
		return nil
	}
	stage := b.aside()
	stage.items, stage.context = first, nil
	return append([]*item{b.match(stage.project("distinct", columns, len(columns)), columns...)}, last...)
}

// dependents lists an item, and all those that share in what it finds.
func dependents(items []*item, root *item) []*item {
	group, found := []*item{root}, setOf(root.outputs())
	for size := 0; size != len(group); {
		size = len(group)
		for _, it := range items {
			if !slices.Contains(group, it) && found.hasAny(it.variables()) {
				group = append(group, it)
				found.add(it.outputs())
			}
		}
	}
	return group
}
