package core

import (
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// Schema implements seam.App.
func (c *Core) Schema() seam.Schema {
	p := c.DB.Program
	schema := seam.Schema{HasMain: len(p.Blocks) > 0}
	for i := range p.Relations {
		if r := &p.Relations[i]; c.DB.relations[r.Name] == i && !r.Unread {
			schema.Relations = append(schema.Relations, seam.Relation{
				Name: r.Name, Columns: describe(r.Columns), Keys: r.Keys,
				View: r.View, State: r.State, Stored: r.Stored, Builtin: r.Builtin, From: r.From,
			})
		}
	}
	for i := range p.Events {
		if e := &p.Events[i]; c.DB.events[e.Name] == i {
			schema.Events = append(schema.Events, seam.Signature{Name: e.Name, Params: describe(e.Params), Builtin: e.Builtin})
		}
	}
	for _, e := range p.Enums {
		schema.Enums = append(schema.Enums, seam.Enum{Name: e.Name, Members: e.Names()})
	}
	for _, f := range p.Externs {
		schema.Externs = append(schema.Externs, seam.Signature{Name: f.Name, Params: describe(f.Params), Result: f.Result.String()})
	}
	return schema
}

func describe(columns []plan.Column) []seam.Column {
	described := make([]seam.Column, len(columns))
	for i, c := range columns {
		described[i] = seam.Column{Name: c.Name, Type: c.Type.String(), Optional: c.Optional, Enum: c.Enum.Name}
	}
	return described
}
