package core

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// encodeInOrder is encode for rows of a relation or a view that the engine has sorted by key. To the engine an enum is a
// string, so this first puts those in the order of their declaration.
func (db *Database) encodeInOrder(table plan.TableID, rows []engine.Row) seam.Rows {
	r := db.RelationOf(table)
	keys := r.Columns[:r.Keys]
	for len(keys) > 0 && keys[len(keys)-1].Enum.Name == "" {
		keys = keys[:len(keys)-1]
	}
	db.orderEnums(db.Table(table), keys, 0, rows)
	return db.encode(table, rows)
}

// orderEnums reorders rows that agree in the keys before column. Those that agree in that one too lie side by side.
func (db *Database) orderEnums(t *engine.Table, keys []plan.Column, column int, rows []engine.Row) {
	if column == len(keys) || len(rows) < 2 {
		return
	}
	enum := keys[column].Enum
	var byRank [][]engine.Row
	for start, end := 0, 0; start < len(rows); start = end {
		word := t.Row(rows[start])[column]
		for end < len(rows) && t.Row(rows[end])[column] == word {
			end++
		}
		if db.orderEnums(t, keys, column+1, rows[start:end]); enum.Name != "" {
			rank, _ := enum.Rank(db.Engine.Strings.Text(word))
			byRank = append(byRank, make([][]engine.Row, max(0, rank+1-len(byRank)))...)
			byRank[rank] = append(byRank[rank], rows[start:end]...)
		}
	}
	copy(rows, slices.Concat(byRank...))
}
