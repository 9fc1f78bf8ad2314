package engine

import "github.com/rowan-ui/rowan/runtime/internal/engine/table"

// A unique turns a view's candidate rows into one row for each key. A key with two candidates has none, and is
// reported. Each key that a change touches is looked at once.
type unique struct {
	stage
	byKey *index
	seen  store
}

func newUnique(e *Engine, n *node) *unique {
	u := &unique{stage: e.stage(n)}
	u.byKey, u.seen = u.from.IndexOn(leadingColumns(u.out.Keys)), table.NewStore(u.out.Keys, u.out.Keys)
	n.indexes = append(n.indexes, u.byKey)
	return u
}

func (u *unique) update(fresh bool) {
	u.engine.use(u.byKey)
	for _, c := range u.from.News(fresh) {
		if _, isNew := u.seen.Obtain(u.from.Row(c.Latest())[:u.out.Keys]); isNew {
			u.settle(c.Latest())
		}
	}
	u.seen.Clear()
}

// settle decides the key of a candidate that has come or gone.
func (u *unique) settle(candidate Row) {
	keys, only := u.out.Keys, NoRow
	key := u.from.Row(candidate)[:keys]
	for r := u.byKey.First(key); r != NoRow; r = u.byKey.Next(r) {
		if u.from.Flags[r]&now == 0 {
			continue
		}
		if only != NoRow {
			u.reportConflict(only, r)
			only = NoRow
			break
		}
		only = r
	}
	if only == NoRow {
		u.out.Delete(key)
	} else {
		u.out.Put(u.from.Row(only))
	}
}

func (u *unique) reportConflict(a, b Row) {
	e, keys, types := u.engine, u.out.Keys, u.out.types
	e.report(u.Pos, func() string {
		return e.program.Tables[u.Out].Name + e.formatRow(types, u.from.Row(a)[:keys]) + " is given two values, " +
			e.formatRow(types[keys:], u.from.Row(b)[keys:]) + " and " + e.formatRow(types[keys:], u.from.Row(a)[keys:]) +
			", so it has no row"
	})
}
