package requests

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/jsontext"
	"github.com/rowan-ui/rowan/runtime/internal/codec/tabular"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A batch is the rows that a reply has for one relation.
type batch struct {
	relation string
	rows     seam.Rows
	warnings []string
	keys     int
	parent   *batch // for a child, whose rows replace the children of that one's
}

// read finds the rows of each target in a body. A send's reply may be empty, as with status 204, and then has no rows.
func (r *Requests) read(x *exchange, body []byte) (batches []batch, err error) {
	if !x.isLoad && len(bytes.TrimSpace(body)) == 0 {
		return nil, nil
	}
	for _, t := range x.targets {
		more, err := r.readTarget(x, t, body)
		if err != nil {
			return nil, err
		}
		batches = append(batches, more...)
	}
	return batches, nil
}

func (r *Requests) readTarget(x *exchange, t target, body []byte) ([]batch, error) {
	parent, err := r.declared(t.relation)
	if err != nil {
		return nil, err
	}
	input := r.files.Input(parent, t.options)
	input.Name, input.Data, input.Reply = x.path(), body, !x.isLoad
	// A relation's own at describes its files, and not the reply to a send. With children, nothing may be guessed.
	at := t.options.At
	if x.isLoad {
		at = cmp.Or(at, parent.Options.At)
	}
	if !x.isLoad || len(t.children) > 0 {
		input.Options.At = cmp.Or(at, ".")
	}
	table, err := tabular.Read(input)
	if err != nil {
		return nil, core.Prefix("the rows for "+t.relation, err)
	}
	top := r.batchOf(parent, table)
	batches := []batch{top}
	for _, c := range t.children {
		child, err := r.declared(c.relation)
		if err != nil {
			return nil, err
		}
		input.Relation, input.Options, input.Reply = nestedIn(parent, child, c.options.At), c.options, true
		input.Options.At = join(at, c.options.At)
		if lacksMember(string(body), input.Options.At) {
			table = tabular.Table{}
		} else if table, err = tabular.Read(input); err != nil {
			return nil, core.Prefix("the rows for "+c.relation, err)
		}
		renumber(table, child, parent.Keys)
		b := r.batchOf(child, table)
		b.parent = &top
		batches = append(batches, b)
	}
	return batches, nil
}

// lacksMember reports whether a path through objects ends at one that has no such member. The reader takes that for a
// mistaken path, but a reply that is one parent may well leave out an empty list of children.
func lacksMember(body, path string) bool {
	for r := jsontext.NewReader(body); path != "" && r.Peek() == jsontext.Object; {
		var found bool
		if path, found = r.Enter(path); !found {
			return true
		}
	}
	return false
}

func (r *Requests) declared(name string) (*plan.Relation, error) {
	relation, err := r.core.DB.FindWritable(name)
	if err != nil {
		return nil, err
	}
	return &r.core.DB.Program.Relations[relation], nil
}

func (r *Requests) batchOf(relation *plan.Relation, table tabular.Table) batch {
	db := r.core.DB
	b, types := batch{relation: relation.Name, warnings: table.Warnings, keys: relation.Keys}, db.Program.Tables[relation.Table].Types
	for i := range table.Rows {
		b.rows = db.AppendRow(b.rows, types, table.Words[i*len(types):][:len(types)])
	}
	return b
}

// nestedIn describes child to the reader so that its first columns come from the keys of the parent around it.
func nestedIn(parent, child *plan.Relation, path string) *plan.Relation {
	up := "../"
	for i := range len(path) {
		if path[i] == '.' {
			up += "../"
		}
	}
	nested := *child
	nested.Sources = make([]plan.Source, len(child.Columns))
	copy(nested.Sources, child.Sources)
	for i := range min(parent.Keys, child.Keys) {
		if nested.Sources[i].Name = up + parent.Source(i).Name; parent.Source(i).Name == "" {
			nested.Sources[i].Name += parent.Columns[i].Name
		}
	}
	return &nested
}

// renumber makes the columns of a child that are `from row` count within each parent.
func renumber(table tabular.Table, child *plan.Relation, parentKeys int) {
	width, number := len(child.Columns), 0
	for i := range table.Rows {
		row := table.Words[i*width:][:width]
		if number++; i > 0 && !slices.Equal(row[:parentKeys], table.Words[(i-1)*width:][:parentKeys]) {
			number = 1
		}
		for column := parentKeys; column < width; column++ {
			if child.Source(column).RowNumber {
				row[column] = value.Word(number)
			}
		}
	}
}

// write puts a reply's rows, within its transaction.
func (r *Requests) write(x *exchange, batches []batch) error {
	db := r.core.DB
	r.order.begin(x)
	x.claims = nil
	for _, b := range batches {
		if b.parent != nil && len(x.newer) > 0 {
			b.rows = b.withoutOrphans(db)
		}
		if err := x.keepingNewer(r.core, b.relation, func() error { return b.put(db, x.replaces) }); err != nil {
			return core.Prefix("the rows for "+b.relation, err)
		}
		own := claim{number: x.number, relation: b.relation, width: b.keys, prefixes: b.rows}
		if b.parent != nil {
			own.width, own.prefixes = b.parent.keys, b.parent.rows
		}
		x.claims = append(x.claims, own)
		if !r.core.Tx().Replaying {
			r.files.Warn(db.Relation(b.relation), x.URL, b.warnings)
		}
	}
	return nil
}

// withoutOrphans leaves out the children of the rows that a later reply has removed.
func (b *batch) withoutOrphans(db *core.Database) (rows seam.Rows) {
	parents, types := db.Table(db.Relation(b.parent.relation).Table), db.Program.Tables[db.Relation(b.relation).Table].Types
	db.EachTrustedRow(b.rows, types, func(row []value.Word) {
		if parents.Find(row[:b.parent.keys]) != engine.NoRow {
			rows = db.AppendRow(rows, types, row)
		}
	})
	return rows
}

func (b *batch) put(db *core.Database, replace bool) error {
	relation, err := db.FindWritable(b.relation)
	switch r := &db.Program.Relations[relation]; {
	case err != nil:
		return err
	case replace:
		return db.ReplaceRows(relation, b.rows)
	case b.parent != nil:
		if err := db.DeleteRows(relation, rowsStartingWith(db, r, b.parent.rows, b.parent.keys, r.Keys)); err != nil {
			return err
		}
	}
	return db.InsertRows(relation, b.rows)
}
