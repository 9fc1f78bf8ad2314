// Package files moves rows between relations and data files: `from`, `load`, pick_file and download.
package files

import (
	"errors"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/tabular"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Host is the part of seam.Host that fetches.
type Host interface {
	Fetch(request seam.Request, done func(seam.Response, error)) (cancel func())
}

// FirstFiles decides what becomes of a relation's `from` file, which a stored relation takes only once.
type FirstFiles interface {
	// WantsFile reports whether the relation has yet to get its file.
	WantsFile(relation int) bool
	// PutFile gives the relation its file's rows, if it still wants them. It is called within a transaction that has no
	// actions, and again whenever that is replayed.
	PutFile(relation int, rows seam.Rows) error
}

// Files is the participant that sends a transaction's loads once it has committed. It goes by relations' names, since a
// request may outlive its plan.
type Files struct {
	core    *core.Core
	host    Host
	visitor seam.Files // nil where there is none
	first   FirstFiles
	Peers   Peers // nil in a binary without requests

	asked  []*request          // by the transaction under way
	latest map[string]*request // for each relation, the only request whose answer counts
}

type request struct {
	relation, url string
	first         bool // it comes from `from`, so its rows are first rows
	tx            *core.Transaction
	cancel        func()
	tracked       Tracked
}

// New joins a Files to c.
func New(c *core.Core, host Host, visitor seam.Files, first FirstFiles) *Files {
	f := &Files{core: c, host: host, visitor: visitor, first: first, latest: map[string]*request{}}
	c.DefineStatement(plan.Load, f.loadStatement)
	c.DefineEvent("download", f.downloadEvent)
	c.DefineEvent("pick_file", f.pickEvent)
	c.Join(f)
	return f
}

// LoadFrom asks for a relation's `from` file, if it has one and wants it. It must be called within a transaction.
func (f *Files) LoadFrom(relation int) {
	if from := f.core.DB.Program.Relations[relation].From; from != "" && f.first.WantsFile(relation) {
		f.load(relation, from).first = true
	}
}

func (f *Files) loadStatement(s *plan.Statement, row []value.Word) error {
	db, url := f.core.DB, row[s.Columns[0]]
	if url == value.Absent {
		return core.ProblemAt(s.Pos, "cannot load "+db.Program.Relations[s.Relation].Name+": its URL is absent")
	}
	if !f.core.Tx().Replaying {
		f.load(s.Relation, db.Engine.Strings.Text(url))
	}
	return nil
}

// load asks for a relation's rows, once the transaction under way has committed.
func (f *Files) load(relation int, url string) *request {
	db := f.core.DB
	r := &request{relation: db.Program.Relations[relation].Name, url: url, tx: f.core.Tx()}
	r.tracked, f.asked = f.track(r), append(f.asked, r)
	db.SetBuiltin("loading", value.OfString(r.relation))
	db.ClearBuiltin("load_error", value.OfString(r.relation))
	return r
}

// Prepare implements core.Participant.
func (*Files) Prepare(*core.Transaction) error { return nil }

// Commit implements core.Participant.
func (f *Files) Commit(tx *core.Transaction) {
	for _, r := range f.asked {
		if r.tx == tx { // a transaction that panicked may have left its requests behind
			f.supersede(r.relation)
			f.latest[r.relation] = r
			f.core.Effect(func() { f.send(r) })
		}
	}
	f.asked = nil
}

// Abort implements core.Participant.
func (f *Files) Abort(*core.Transaction, error) { f.asked = nil }

func (f *Files) supersede(relation string) {
	if old := f.latest[relation]; old != nil && old.cancel != nil {
		old.cancel()
	}
	delete(f.latest, relation)
}

func (f *Files) send(r *request) {
	if f.latest[r.relation] != r {
		return
	}
	r.cancel = f.host.Fetch(seam.Request{Method: "GET", URL: r.url, Header: r.tracked.Header()}, func(response seam.Response, err error) {
		if err == nil && (response.Status < 200 || response.Status > 299) {
			err = errors.New("the request failed with status " + strconv.Itoa(response.Status))
		}
		f.core.Report(f.core.Loop.Schedule(func() error {
			if f.latest[r.relation] != r {
				return nil
			}
			r.cancel = nil
			if err := f.finish(r, response.Body, err); err != nil && !r.tracked.Fail(response) {
				return f.unlessShown(err)
			}
			return nil
		}))
	})
}

// finish makes a file the rows of r's relation, or else keeps the rows and sets load_error. It runs within a task.
func (f *Files) finish(r *request, file []byte, err error) error {
	c := f.core
	relation, missing := c.DB.FindWritable(r.relation)
	if missing != nil {
		return missing
	}
	f.supersede(r.relation)
	declared, name := &c.DB.Program.Relations[relation], value.OfString(r.relation)
	var rows seam.Rows
	if err == nil {
		path, _, _ := strings.Cut(r.url, "?")
		rows, err = tabular.Read(path, file, declared, &c.Env)
	}
	if err == nil {
		if err = f.putRows(r, relation, rows); err == nil {
			return nil
		}
	}
	message := r.url + ": " + err.Error()
	c.Report(c.Execute(core.Upkeep("load "+r.relation), func() error {
		c.DB.ClearBuiltin("loading", name)
		c.DB.SetBuiltin("load_error", name, value.OfString(message))
		return nil
	}))
	return core.ProblemAt(declared.Pos, "cannot load "+r.relation+" from "+message)
}

func (f *Files) putRows(r *request, relation int, rows seam.Rows) error {
	c, name := f.core, value.OfString(r.relation)
	tx := &core.Transaction{Cause: "load " + r.relation, System: r.first}
	return c.Execute(tx, func() error {
		if !tx.Replaying {
			c.DB.ClearBuiltin("loading", name)
			c.DB.ClearBuiltin("load_error", name)
		}
		if r.first {
			return r.tracked.Fill(func() error { return f.first.PutFile(relation, rows) })
		}
		// The action is only recorded, for a replay, since Do would put its own name before an error.
		tx.Actions = []core.Action{{Verb: core.Replace, Name: r.relation, Rows: rows}}
		return r.tracked.Fill(func() error { return c.DB.ReplaceRows(relation, rows) })
	})
}

// unlessShown drops the error of a load if the program reads load_error, and so shows it in its own way.
func (f *Files) unlessShown(err error) error {
	if !f.core.DB.Builtin("load_error").Unread {
		return nil
	}
	return err
}

// LoadFile implements seam.Data.
func (f *Files) LoadFile(relation, name string, data []byte) error {
	return f.core.Loop.Schedule(func() error { return f.finish(f.localFile(relation, name), data, nil) })
}
