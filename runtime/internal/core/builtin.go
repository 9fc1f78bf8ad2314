package core

import (
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Decode reads an encoded plan, and adds the built-in relations that the program does not read, since JavaScript and Go
// may read them.
func Decode(encoded []byte) (*plan.Program, error) {
	p, err := plan.Decode(encoded)
	if err != nil {
		return nil, err
	}
	for _, r := range plan.Builtins {
		if findBuiltin(p, r.Name) >= 0 {
			continue
		}
		table := plan.Table{Name: r.Name, Keys: r.Keys}
		for _, c := range r.Columns {
			table.Types = append(table.Types, c.Type)
		}
		r.Table, r.Builtin, r.Unread = plan.TableID(len(p.Tables)), true, true
		p.Tables, p.Relations = append(p.Tables, table), append(p.Relations, r)
	}
	return p, nil
}

// findBuiltin gives the index of a built-in relation, or -1.
func findBuiltin(p *plan.Program, name string) int {
	for i := len(p.Relations) - 1; i >= 0; i-- {
		if r := &p.Relations[i]; r.Builtin && r.Name == name {
			return i
		}
	}
	return -1
}

// Builtin gives one of plan.Builtins, even if the program has declared something else by its name.
func (db *Database) Builtin(name string) *plan.Relation {
	return &db.Program.Relations[findBuiltin(db.Program, name)]
}

// SetBuiltin puts a row in a built-in relation.
func (db *Database) SetBuiltin(name string, row ...value.Value) {
	db.Put(db.Builtin(name).Table, db.Pack(row))
}

// ClearBuiltin deletes a row of a built-in relation.
func (db *Database) ClearBuiltin(name string, key ...value.Value) {
	db.Remove(db.Builtin(name).Table, db.Pack(key))
}
