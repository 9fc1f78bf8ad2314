package dev

// What the inspector says about the page: where an element comes from, and why a @query shows nothing.

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const (
	maxFrames      = 30  // a recursive component may nest far deeper
	maxPremises    = 200 // followed for one frame, helpers' rows included
	maxDerivations = 5   // of one row
)

// A copyRef is a live copy of a block.
type copyRef struct {
	block int
	row   engine.Row
}

func (a *App) copyRow(c copyRef) []value.Word {
	return a.DB.Table(a.DB.Program.Blocks[c.block].Copies).Row(c.row)
}

// outwards lists a copy of one of blocks, and then those around it.
func (a *App) outwards(number value.Word, blocks []int) (copies []copyRef) {
	for i := 0; i < len(blocks) && len(copies) < maxFrames; i++ {
		if row := a.DB.Table(a.DB.Program.Blocks[blocks[i]].Copies).Find([]value.Word{number}); row != engine.NoRow {
			c := copyRef{blocks[i], row}
			copies = append(copies, c)
			number, blocks, i = a.copyRow(c)[plan.ParentColumn], a.DB.ParentBlocks(c.block), -1
		}
	}
	return copies
}

// putElement gives a frame to the element, with the rows that its holes show, and one to each copy around it, with the
// rows that its query matched.
func (r *report) putElement(q seam.Question) {
	if r.Page.View() == nil {
		return
	}
	at, found := r.Page.View().Locate(q.Node, q.Path)
	if !found {
		return
	}
	block, number := &r.DB.Program.Blocks[at.Block], value.Word(at.Copy)
	var holes []engine.Premise
	for _, hole := range block.Holes {
		row := r.DB.Table(hole.Table).Find([]value.Word{number})
		if hole.Table != block.Copies && row != engine.NoRow && isWithin(block, hole.Node, at.Markup) {
			holes = append(holes, engine.Premise{Table: hole.Table, Row: row})
		}
	}
	frame := r.newID()
	r.put("frame", frame, markupName(&block.Markup[at.Markup]), block.Markup[at.Markup].Pos)
	r.putPremises(frame, holes)

	for _, c := range r.outwards(number, []int{at.Block}) {
		frame, b := r.newID(), &r.DB.Program.Blocks[c.block]
		r.put("frame", frame, blockLabel(b), b.Pos)
		r.putBindings(frame, []copyRef{c})
		r.putPremises(frame, r.DB.Engine.Why(engine.Premise{Table: b.Copies, Row: c.row}, 1))
	}
	r.putEmptyQueries(func(query int, parent value.Word) bool {
		slot := slices.IndexFunc(block.Markup, func(m plan.Markup) bool { return m.Kind == plan.Slot && m.Block == query })
		return parent == number && isWithin(block, slot, at.Markup)
	})
}

func isWithin(block *plan.Block, node, element int) bool {
	for node != plan.None && node != element {
		node = block.Markup[node].Parent
	}
	return node == element
}

// blockLabel is the last part of a block's name, without its number: "@query shown", "Item".
func blockLabel(b *plan.Block) string {
	label, _, _ := strings.Cut(b.Name[strings.LastIndex(b.Name, "/")+1:], "#")
	return label
}

// putBindings lists the variables and states of some copies. An inner name hides an outer one.
func (r *report) putBindings(owner int, copies []copyRef) {
	var names []string
	put := func(name string, v value.Value) {
		if !slices.Contains(names, name) {
			r.put("binding", owner, len(names), name, r.display(v), typeName(v))
			names = append(names, name)
		}
	}
	for _, c := range copies {
		block, row := &r.DB.Program.Blocks[c.block], r.copyRow(c)
		for _, variable := range block.Variables {
			put(variable.Name, r.DB.ColumnsOf(block.Copies, row, []int{variable.Column})[0])
		}
		for _, state := range block.States {
			if held := r.DB.CommittedRow(state.Table, row[plan.CopyColumn]); held != nil {
				put(state.Name+"()", r.DB.Engine.Strings.Unpack(state.Type, held[1]))
			}
		}
	}
}

// putPremises follows rows back through helpers and views, and lists those of named relations, the nearest first.
func (r *report) putPremises(owner int, found []engine.Premise) {
	var tables []plan.TableID
	rows, seen := map[plan.TableID][]engine.Row{}, map[engine.Premise]bool{}
	for n := 0; n < len(found) && len(seen) < maxPremises; n++ {
		p := found[n]
		if seen[p] || r.isContext(p.Table) {
			continue
		}
		seen[p] = true
		found = append(found, r.DB.Engine.Why(p, maxDerivations)...)
		if rows[p.Table] == nil {
			tables = append(tables, p.Table)
		}
		rows[p.Table] = append(rows[p.Table], p.Row)
	}
	for _, table := range tables {
		named := slices.IndexFunc(r.DB.Program.Relations, func(relation plan.Relation) bool { return relation.Table == table })
		if named < 0 {
			continue
		}
		l := relationListing(&r.DB.Program.Relations[named])
		r.DB.Table(table).SortByKey(rows[table])
		for _, row := range rows[table] {
			l.add(r.valuesOf(table, row), r.valuesOf(table, row))
		}
		r.putGrid(owner, l)
	}
}

// isContext reports whether a table only says for which copies, or which groups, a query is asked.
func (a *App) isContext(table plan.TableID) bool {
	return strings.Contains(a.DB.Program.Tables[table].Name, "·groups") ||
		slices.ContainsFunc(a.DB.Program.Blocks, func(b plan.Block) bool { return b.Copies == table })
}

// putEmptyQueries lists each @query that has no copy in some wanted parent, once for each clause at which it fails.
func (r *report) putEmptyQueries(wanted func(query int, parent value.Word) bool) {
	for query := range r.DB.Program.Blocks {
		block := &r.DB.Program.Blocks[query]
		if len(block.Probes) == 0 {
			continue
		}
		parents := slices.DeleteFunc(r.childless(query), func(parent value.Word) bool { return !wanted(query, parent) })
		for failing := 0; len(parents) > 0; failing++ {
			var stuck []value.Word
			if stuck, parents = r.probe(block.Probes, failing, parents); len(stuck) > 0 {
				r.putEmptyQuery(query, failing, stuck)
			}
		}
	}
}

// childless lists the copies in which a block could have copies, and has none.
func (a *App) childless(query int) (parents []value.Word) {
	served, copies := map[value.Word]bool{}, a.DB.Table(a.DB.Program.Blocks[query].Copies)
	for row := range copies.All() {
		served[copies.Row(row)[plan.ParentColumn]] = true
	}
	for _, parent := range a.DB.ParentBlocks(query) {
		t := a.DB.Table(a.DB.Program.Blocks[parent].Copies)
		for row := range t.All() {
			if number := t.Row(row)[plan.CopyColumn]; !served[number] {
				parents = append(parents, number)
			}
		}
	}
	return parents
}

// probe splits parents into those for which the clauses up to one have no row, and the rest. Past the last, all are stuck.
func (a *App) probe(probes []plan.Probe, clause int, parents []value.Word) (stuck, rest []value.Word) {
	if clause == len(probes) {
		return parents, nil
	}
	err := a.DB.Engine.Read(probes[clause].Table, func(t *engine.Table) {
		for _, parent := range parents {
			if t.Find([]value.Word{parent}) == engine.NoRow {
				stuck = append(stuck, parent)
			} else {
				rest = append(rest, parent)
			}
		}
	})
	if err != nil {
		return parents, nil
	}
	return stuck, rest
}

func (r *report) putEmptyQuery(query, failing int, parents []value.Word) {
	id, block := r.newID(), &r.DB.Program.Blocks[query]
	r.put("empty", id, block.Component, block.Pos, len(parents), failing)
	for n, probe := range block.Probes {
		r.put("clause", id, n, probe.Clause)
	}
	around := r.outwards(parents[0], r.DB.ParentBlocks(query))
	if outside := slices.IndexFunc(around, func(c copyRef) bool { return r.DB.Program.Blocks[c.block].Component != block.Component }); outside > 0 {
		around = around[:outside]
	}
	r.putBindings(id, around)
}
