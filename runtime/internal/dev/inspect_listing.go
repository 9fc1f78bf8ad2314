package dev

import (
	"strings"
	"time"

	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A listing is some rows of a relation, or of a change to it, for the inspector to show as a table.
type listing struct {
	name, kind string
	pos        plan.Pos
	columns    []plan.Column
	keys       int
	rows       []listedRow
	total      int // with the rows that are left out
}

// componentState is the kind of listing whose first column names a copy.
const componentState = "component state"

// A listedRow has no before if it was added, and no after if it was removed. One that did not change has both the same.
type listedRow struct {
	before, after []value.Value
}

func (l *listing) add(before, after []value.Value) {
	if l.total++; len(l.rows) < maxTracedRows {
		l.rows = append(l.rows, listedRow{before, after})
	}
}

func relationListing(r *plan.Relation) *listing {
	kind := "relation"
	switch {
	case r.Builtin:
		kind = "built in"
	case r.View:
		kind = "view"
	case r.State:
		kind = "state"
	}
	return &listing{name: r.Name, kind: kind, pos: r.Pos, columns: r.Columns, keys: r.Keys}
}

func (a *App) stateListing(block int, state *plan.LocalState) *listing {
	b := &a.DB.Program.Blocks[block]
	columns := []plan.Column{{Name: "copy"}, {Type: state.Type}}
	return &listing{name: b.Component + "." + state.Name, kind: componentState, columns: columns, keys: 1}
}

// ownerOf names the copy of a component by the identities around it, as in Item(3).
func (a *App) ownerOf(path []core.CopyID) value.Value {
	var identity []value.Value
	for i := range path {
		identity = append(identity, path[len(path)-1-i].Identity...)
	}
	name := a.DB.Program.Blocks[path[0].Block].Component
	if len(identity) > 0 {
		name += core.FormatRow(identity)
	}
	return value.OfString(name)
}

func (a *App) valuesOf(table plan.TableID, r engine.Row) []value.Value {
	if r == engine.NoRow {
		return nil
	}
	// A row with no columns must not look like none.
	return append([]value.Value{}, a.DB.Unpack(a.DB.Program.Tables[table].Types, a.DB.Table(table).Row(r))...)
}

func (a *App) listChange(r *plan.Relation, net []engine.Change) *listing {
	var rows []engine.Row
	changes := map[engine.Row]engine.Change{}
	for _, c := range net[:min(len(net), maxTracedRows)] {
		row := max(c.Old, c.New)
		rows, changes[row] = append(rows, row), c
	}
	a.DB.Table(r.Table).SortByKey(rows)
	l := relationListing(r)
	for _, row := range rows {
		l.add(a.valuesOf(r.Table, changes[row].Old), a.valuesOf(r.Table, changes[row].New))
	}
	l.total = len(net)
	return l
}

// listRelation gives one page of the rows that contain filter. It sorts only the rows that may come before its end.
func (a *App) listRelation(r *plan.Relation, filter string, offset, limit int) *listing {
	const batch = 4096
	l, end := relationListing(r), offset+limit
	// A view that fails has been reported, or will be when the app reads it.
	_ = a.DB.Engine.Read(r.Table, func(t *engine.Table) {
		var rows []engine.Row
		narrow := func() {
			t.SortByKey(rows)
			rows = rows[:min(len(rows), end)]
		}
		for row := range t.All() {
			if filter != "" && !a.mentions(a.valuesOf(r.Table, row), filter) {
				continue
			}
			l.total++
			if rows = append(rows, row); len(rows) == 2*end+batch {
				narrow()
			}
		}
		narrow()
		for _, row := range rows[min(offset, len(rows)):] {
			values := a.valuesOf(r.Table, row)
			l.rows = append(l.rows, listedRow{values, values})
		}
	})
	return l
}

// listState is listRelation for a component's state, in all the places that use the component. It is nil if there is none.
func (a *App) listState(name, filter string, offset, limit int) (l *listing) {
	a.DB.EachState(func(block int, state *plan.LocalState) {
		empty := a.stateListing(block, state)
		if empty.name != name {
			return
		}
		if l == nil {
			l = empty
		}
		t := a.DB.Table(state.Table)
		for _, r := range t.Sorted() {
			if !a.DB.HasCopy(block, t.Row(r)[0]) {
				continue
			}
			values := []value.Value{a.ownerOf(a.DB.PathTo(t.Row(r)[0], []int{block})), a.DB.Engine.Strings.Unpack(state.Type, t.Row(r)[1])}
			if !a.mentions(values, filter) {
				continue
			}
			if l.total++; l.total > offset && len(l.rows) < limit {
				l.rows = append(l.rows, listedRow{values, values})
			}
		}
	})
	return l
}

func (a *App) mentions(row []value.Value, text string) bool {
	text = strings.ToLower(text)
	for _, v := range row {
		if v.Type != value.String || v.IsAbsent() {
			v.Text = a.display(v)
		}
		if strings.Contains(strings.ToLower(v.Text), text) {
			return true
		}
	}
	return false
}

// maxDisplayed is how many bytes of a string the inspector shows.
const maxDisplayed = 300

// display writes a value as the source would, but for a time, which it writes in the viewer's zone.
func (a *App) display(v value.Value) string {
	if v.Type == value.Time && !v.IsAbsent() {
		offset := time.Duration(a.Host.ZoneOffset(v.Int())) * time.Second
		return time.UnixMilli(v.Int()).Add(offset).UTC().Format("2006-01-02 15:04:05.999")
	}
	if len(v.Text) > maxDisplayed {
		v.Text = strings.ToValidUTF8(v.Text[:maxDisplayed], "") + "…"
	}
	return v.String()
}
