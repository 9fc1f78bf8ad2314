package core

import (
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// PutFirstRows applies the facts and first values of the relations that are new. Those that fail are reported and left
// out, and the rest of the app starts without them.
func (c *Core) PutFirstRows(isNew func(relation int) bool) {
	db := c.DB
	for i := range db.Program.First {
		first := &db.Program.First[i]
		r := &db.Program.Relations[first.Relation]
		if !isNew(first.Relation) {
			continue
		}
		for _, row := range first.Rows {
			if !r.State || !row[0].IsAbsent() {
				db.Put(r.Table, db.Pack(row))
			}
		}
		if len(first.Handlers) > 0 {
			c.Report(c.computeFirstRows(first))
		}
	}
}

func (c *Core) computeFirstRows(first *plan.First) error {
	_, err := c.DB.journaled(func() error {
		return c.runSteps(func() error { return c.handlerStep(first.Handlers, nil, 0) })
	})
	return err
}

// ConstantRows gives those of a relation's first rows that are constants.
func (db *Database) ConstantRows(relation int) (rows seam.Rows) {
	for i := range db.Program.First {
		if first := &db.Program.First[i]; first.Relation == relation {
			for _, row := range first.Rows {
				rows = AppendValues(rows, row)
			}
		}
	}
	return rows
}
