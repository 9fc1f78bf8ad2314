package requests

// Replies come in any order, and a reply must never overwrite rows from a request that was sent later. So while an
// earlier request is waiting to fill a relation, a later reply leaves a claim on the keys that it and its handlers wrote
// there, deletions included. When the earlier reply comes, its rows are written, and whatever lies under those claims is
// put back. Replies that come in order leave no claims, and cost nothing here.

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A claim covers the rows of a relation whose first columns are one of prefixes.
type claim struct {
	number   int // of the request whose reply made it
	relation string
	width    int       // how many columns each prefix has
	prefixes seam.Rows // it may hold whole rows, whose further columns are ignored
	// onlyLoads limits it to earlier loads. A load that has replaced all rows outdates any other load, but an earlier
	// send may still add a row that the server had yet to make.
	onlyLoads bool
}

// fill is the part that an exchange has in the order of replies.
type fill struct {
	filled bool    // its reply has given rows, or has been a success with none
	claims []claim // those that its rows would make
	newer  []claim // those of later requests, as they stood when its reply came
}

type order struct {
	claims []claim
}

// begin notes that x is about to write its rows. A replay finds it as the first run left it.
func (o *order) begin(x *exchange) {
	if x.ended {
		return
	}
	x.filled, x.newer = true, nil
	for _, c := range o.claims {
		if c.number > x.number && (x.isLoad || !c.onlyLoads) {
			x.newer = append(x.newer, c)
		}
	}
}

// record keeps the claims of a reply whose transaction is committing, on the relations that earlier requests wait for.
func (o *order) record(db *core.Database, x *exchange, waiting []*exchange) {
	if !x.filled {
		return
	}
	var awaited []string
	for i := 0; i < len(waiting) && waiting[i].number < x.number; i++ {
		waiting[i].eachRelation(func(name string) {
			if !slices.Contains(awaited, name) {
				awaited = append(awaited, name)
			}
		})
	}
	for _, name := range awaited {
		if r := db.Relation(name); r != nil {
			o.claims = append(o.claims, x.claimsOn(db, r)...)
		}
	}
	x.claims = nil
}

func (x *exchange) claimsOn(db *core.Database, r *plan.Relation) (claims []claim) {
	changed := db.Net(r.Table)
	keys := slices.Concat(changed.Removed, changed.Added)
	if x.replaces && x.fills(r.Name) {
		keys = append(keys, db.CurrentRows(r.Table)...)
		claims = append(claims, claim{x.number, r.Name, 0, seam.Rows{}.EndRow(), true})
	}
	for _, c := range x.claims {
		if c.relation == r.Name {
			claims = append(claims, c)
		}
	}
	return append(claims, claim{x.number, r.Name, r.Keys, keys, false})
}

// forget drops the claims that no waiting request is older than.
func (o *order) forget(waiting []*exchange) {
	o.claims = slices.DeleteFunc(o.claims, func(c claim) bool { return len(waiting) == 0 || c.number < waiting[0].number })
}

// keepingNewer calls write, and then puts back what later requests have claimed in a relation.
func (x *exchange) keepingNewer(c *core.Core, name string, write func() error) error {
	db := c.DB
	relation, err := db.FindWritable(name)
	if err != nil {
		return err
	}
	r := &db.Program.Relations[relation]
	kept := x.claimedRows(db, r, len(r.Columns))
	if err := write(); err != nil {
		return err
	}
	stale := x.claimedRows(db, r, r.Keys)
	if tx := c.Tx(); len(tx.Actions) > 0 && len(stale)+len(kept) > 0 { // a replay runs those, and not this
		tx.Actions = append(tx.Actions, core.Action{Verb: core.Delete, Name: name, Rows: stale}, core.Action{Verb: core.Insert, Name: name, Rows: kept})
	}
	if err := db.DeleteRows(relation, stale); err != nil {
		return err
	}
	return db.InsertRows(relation, kept)
}

// claimedRows gives the first columns of the rows of r that later requests have claimed.
func (x *exchange) claimedRows(db *core.Database, r *plan.Relation, columns int) (rows seam.Rows) {
	for _, c := range x.newer {
		if c.relation == r.Name && c.width <= r.Keys {
			rows = append(rows, rowsStartingWith(db, r, c.prefixes, c.width, columns)...)
		}
	}
	return rows
}

// rowsStartingWith gives the first columns of each row of r that starts as one of prefixes does, for width columns.
func rowsStartingWith(db *core.Database, r *plan.Relation, prefixes seam.Rows, width, columns int) (rows seam.Rows) {
	table, types := db.Table(r.Table), db.Program.Tables[r.Table].Types
	matched := make([]int, width)
	for i := range matched {
		matched[i] = i
	}
	db.EachTrustedRow(prefixes, types[:width], func(prefix []value.Word) {
		db.Engine.Matching(r.Table, matched, prefix, func(row engine.Row) {
			rows = db.AppendRow(rows, types[:columns], table.Row(row)[:columns])
		})
	})
	return rows
}
