package requests

// This file keeps the built-in relations that say what is under way: sending(url) for sends, and loading(r) for loads.

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func (x *exchange) path() string { return library.WithoutQuery(x.URL) }

// builtinTable gives the table of one of plan.RequestBuiltins, if the program reads it.
func builtinTable(db *core.Database, name string) (table plan.TableID, isRead bool) {
	for i := range db.Program.Relations {
		if r := &db.Program.Relations[i]; r.Builtin && r.Name == name {
			return r.Table, true
		}
	}
	return plan.None, false
}

func (r *Requests) showAsked(x *exchange) {
	db := r.core.DB
	if x.isLoad {
		x.eachRelation(func(name string) {
			db.SetBuiltin("loading", value.OfString(name))
			db.ClearBuiltin("load_error", value.OfString(name))
		})
	} else if _, isRead := builtinTable(db, plan.Sending); isRead {
		db.SetBuiltin(plan.Sending, value.OfString(x.path()))
	}
}

func (r *Requests) showEnded(x *exchange) {
	db := r.core.DB
	if x.isLoad {
		r.showLoading()
	} else if _, isRead := builtinTable(db, plan.Sending); isRead && r.sending[x.path()] == 1 {
		db.ClearBuiltin(plan.Sending, value.OfString(x.path()))
	}
}

// showLoading makes loading(r) hold for just the relations that a load will still be filling after this transaction.
// A load of one relation may cancel that of several, so package files cannot tell this by itself.
func (r *Requests) showLoading() {
	var going []*exchange
	for _, x := range slices.Concat(r.loads, r.asked) {
		if !x.isLoad {
			continue
		}
		x.eachRelation(func(name string) { r.core.DB.ClearBuiltin("loading", value.OfString(name)) })
		if x.replaces && !x.plain && x.askedBy != nil { // only plain loads have a progress, and this one cancels them
			x.eachRelation(func(name string) { r.core.DB.ClearBuiltin("load_progress", value.OfString(name)) })
		}
		if going = slices.DeleteFunc(going, x.supersedes); x != r.ending {
			going = append(going, x)
		}
	}
	for _, x := range going {
		x.eachRelation(func(name string) { r.core.DB.SetBuiltin("loading", value.OfString(name)) })
	}
}
