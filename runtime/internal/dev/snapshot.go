package dev

import (
	"errors"
	"maps"
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/client/page"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A snapshot is a memory as a buffer of rows, each of which starts with a word for its kind. It lives only from one
// build to the next, so one in another format is refused, not converted.
const snapshotFormat = "rowan snapshot 1"

var errSnapshot = errors.New("the snapshot is damaged, or comes from another version of Rowan")

// Snapshot implements seam.Development.
func (a *App) Snapshot() []byte {
	a.Loop.Unpause()
	text, m := seam.Text, a.remember()
	rows := seam.Rows(nil).AppendRow(text(snapshotFormat), seam.Integer(m.session))
	for i := range m.relations {
		r := &m.relations[i]
		rows = rows.AppendRow(text("relation"), text(r.name), text(r.from), seam.Bool(r.builtin), text(string(r.rows)), text(string(r.first)))
		for _, c := range r.columns {
			rows = rows.AppendRow(text("column"), text(c.Name), seam.Integer(int64(c.Type)))
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(m.states.Blocks)) {
		for _, name := range m.states.Blocks[kind] {
			rows = rows.AppendRow(text("block"), text(kind), text(name))
		}
	}
	for _, s := range m.states.States {
		rows = rows.AppendRow(text("state"), text(s.Kind), text(s.Block), text(s.Identity), text(s.Arguments),
			seam.Integer(int64(s.Value.Type)), core.CellOf(s.Value))
	}
	return rows
}

func decodeSnapshot(rows seam.Rows) (*memory, error) {
	if count, err := rows.Count(); err != nil || count == 0 {
		return nil, errSnapshot
	}
	cells, rows := rows.NextRow(nil)
	if len(cells) != 2 || cells[0].Text != snapshotFormat {
		return nil, errSnapshot
	}
	m := &memory{session: cells[1].Int, states: page.States{Blocks: map[string][]string{}}}
	for len(rows) > 0 {
		if cells, rows = rows.NextRow(cells); len(cells) == 0 || !m.add(cells[0].Text, cells[1:]) {
			return nil, errSnapshot
		}
	}
	return m, nil
}

// add takes in one row of a snapshot, and says whether it was well formed.
func (m *memory) add(kind string, c []seam.Cell) bool {
	switch {
	case kind == "relation" && len(c) == 5:
		r := keptRelation{name: c[0].Text, from: c[1].Text, builtin: c[2].Kind == seam.True, rows: seam.Rows(c[3].Text), first: seam.Rows(c[4].Text)}
		m.relations = append(m.relations, r)
		_, badRows := r.rows.Count()
		_, badFirst := r.first.Count()
		return badRows == nil && badFirst == nil
	case kind == "column" && len(c) == 2 && len(m.relations) > 0:
		r := &m.relations[len(m.relations)-1]
		r.columns = append(r.columns, plan.Column{Name: c[0].Text, Type: value.Type(c[1].Int)})
	case kind == "block" && len(c) == 2:
		m.states.Blocks[c[0].Text] = append(m.states.Blocks[c[0].Text], c[1].Text)
	case kind == "state" && len(c) == 6:
		v, fits := core.ValueOf(c[5], value.Type(c[4].Int))
		m.states.States = append(m.states.States, page.State{Kind: c[0].Text, Block: c[1].Text, Identity: c[2].Text, Arguments: c[3].Text, Value: v})
		return fits
	default:
		return false
	}
	return true
}

// Restore implements seam.Development. Stored rows come from storage, and `from` files are read again.
func (a *App) Restore(snapshot []byte) error {
	if a.Loop.Started() {
		return errors.New("a snapshot must be restored before the app starts")
	}
	m, err := decodeSnapshot(snapshot)
	if err != nil {
		return err
	}
	a.Session = m.session
	a.IDs.Raise(m.session)
	a.FirstTask = func() error {
		err := a.Execute(&core.Transaction{Cause: "restore", System: true, Tolerant: true}, func() error {
			carried := a.carry(m, func(r *plan.Relation) bool { return !r.Builtin && (!r.Stored || !a.Storage.HasLog()) })
			a.PutStartingRows(func(relation int) bool { return carried[relation] == nil })
			return nil
		})
		if err != nil {
			return err
		}
		return a.Page.MountWith(m.states)
	}
	return nil
}
