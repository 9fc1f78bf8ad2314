// Package files moves rows between relations and data files: `from`, `load`, pick_file and download.
package files

import (
	"errors"
	"strconv"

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
	// PutFile gives a stored relation its file's rows, if it still wants them. It is called within a transaction that has no
	// actions, and again whenever that is replayed.
	PutFile(relation int, rows seam.Rows) error
	// ForgoFile says that the transaction under way fills a stored relation from another file, in place of that one.
	ForgoFile(relation int)
}

// Files is the participant that sends a transaction's loads once it has committed. It goes by relations' names, since a
// request may outlive its plan.
type Files struct {
	core    *core.Core
	host    Host
	extras  seam.FileHost // nil until UseHost gives one
	yielder seam.Yielder  // likewise
	visitor seam.Files    // nil where there is none
	first   FirstFiles
	Peers   Peers // nil in a binary without requests

	asked    []*request          // by the transaction under way
	latest   map[string]*request // for each relation, the only request whose answer counts
	readings []*reading          // the files that have arrived, in that order
}

type request struct {
	relation, url string
	options       plan.FileOptions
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
		f.load(s.Relation, db.Engine.Strings.Text(url)).options = s.Options
	}
	return nil
}

// load asks for a relation's rows, once the transaction under way has committed.
func (f *Files) load(relation int, url string) *request {
	db := f.core.DB
	r := &request{relation: db.Program.Relations[relation].Name, url: url, tx: f.core.Tx()}
	r.tracked, f.asked = f.track(r), append(f.asked, r)
	f.setLoading(r.relation, 0)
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
	// A file that is there at once was fetched ahead for the first render, which must not go without its rows.
	atOnce := true
	asked := seam.Request{Method: "GET", URL: r.url, Header: r.tracked.Header(), MaxSize: tabular.MaxSize}
	cancel := f.host.Fetch(asked, func(response seam.Response, err error) {
		if err == nil && (response.Status < 200 || response.Status > 299) {
			err = errors.New("the request failed with status " + strconv.Itoa(response.Status))
		}
		file := &reading{request: r, data: response.Body, err: err, whole: atOnce}
		if err == nil {
			response.Body = nil // so that it can be freed as soon as it is read
		}
		file.done = func(err error) {
			if err != nil && !r.tracked.Fail(response) {
				f.core.Report(f.unlessShown(err))
			}
		}
		f.core.Report(f.core.Loop.Schedule(func() error {
			if f.latest[r.relation] == r {
				f.enqueue(file)
			}
			return nil
		}))
	})
	if atOnce = false; r.cancel == nil {
		r.cancel = cancel
	}
}

// unlessShown drops the error of a load if the program reads load_error, and so shows it in its own way.
func (f *Files) unlessShown(err error) error {
	if !f.core.DB.Builtin("load_error").Unread {
		return nil
	}
	return err
}

// LoadFile implements seam.Data.
func (f *Files) LoadFile(relation, name string, data []byte, done func(error)) {
	f.loadLocal(relation, name, data, nil, done)
}

// loadLocal loads a file from the visitor or from JavaScript, unless err says why there is none.
func (f *Files) loadLocal(relation, name string, data []byte, err error, done func(error)) {
	notify := func(err error) { f.core.Loop.Notify(func() { done(err) }) }
	file := &reading{data: data, err: err, done: notify}
	refused := f.core.Loop.Schedule(func() error {
		file.request = f.localFile(relation, name)
		f.supersede(relation)
		f.enqueue(file)
		return nil
	})
	if refused != nil {
		done(refused)
	}
}
