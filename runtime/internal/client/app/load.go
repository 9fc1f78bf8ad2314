package app

import (
	"errors"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/tabular"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A loader fills relations from URLs and files. It goes by relations' names, since a request may outlive its plan.
type loader struct {
	app    *App
	asked  []*request          // by transactions that have yet to commit
	latest map[string]*request // for each relation, the only request whose answer counts
}

type request struct {
	relation, url string
	first         bool // it comes from `from`, so its rows are first rows
	tx            *transaction
	cancel        func()
}

func newLoader(a *App) *loader {
	return &loader{app: a, latest: map[string]*request{}}
}

// start asks for the `from` files.
func (l *loader) start() {
	for i := range l.app.program.Relations {
		l.loadFrom(i)
	}
}

// loadFrom asks for a relation's `from` file, if it has one and its first rows apply.
func (l *loader) loadFrom(relation int) {
	if from := l.app.program.Relations[relation].From; from != "" && l.app.storage.isNew(relation) {
		l.load(relation, from)
		l.asked[len(l.asked)-1].first = true
	}
}

// load asks for a relation's rows, once the transaction under way has committed.
func (l *loader) load(relation int, url string) {
	a := l.app
	r := &request{relation: a.program.Relations[relation].Name, url: url, tx: a.tx}
	l.asked = append(l.asked, r)
	a.setBuiltin("loading", value.OfString(r.relation))
	a.clearBuiltin("load_error", value.OfString(r.relation))
}

// committing sends the requests that tx made, and forgets those of transactions that failed.
func (l *loader) committing(tx *transaction) {
	for _, r := range l.asked {
		if r.tx == tx {
			l.supersede(r.relation)
			l.latest[r.relation] = r
			l.app.effect(func() { l.send(r) })
		}
	}
	l.asked = nil
}

func (l *loader) supersede(relation string) {
	if old := l.latest[relation]; old != nil && old.cancel != nil {
		old.cancel()
	}
	delete(l.latest, relation)
}

func (l *loader) send(r *request) {
	if l.latest[r.relation] != r {
		return
	}
	a := l.app
	r.cancel = a.host.Fetch(seam.Request{Method: "GET", URL: r.url}, func(response seam.Response, err error) {
		if err == nil && (response.Status < 200 || response.Status > 299) {
			err = errors.New("the request failed with status " + strconv.Itoa(response.Status))
		}
		a.reportError(a.schedule(func() error {
			if l.latest[r.relation] != r {
				return nil
			}
			r.cancel = nil
			return l.unlessShown(l.finish(r, response.Body, err))
		}))
	})
}

// finish makes a file the rows of r's relation, or else keeps the rows and sets load_error. It runs within a task.
func (l *loader) finish(r *request, file []byte, err error) error {
	a := l.app
	relation, missing := a.findWritable(r.relation)
	if missing != nil {
		return missing
	}
	l.supersede(r.relation)
	declared, name := &a.program.Relations[relation], value.OfString(r.relation)
	var rows seam.Rows
	if err == nil {
		path, _, _ := strings.Cut(r.url, "?")
		rows, err = tabular.Read(path, file, declared, &a.env)
	}
	if err == nil {
		tx := &transaction{cause: "load " + r.relation, system: r.first}
		tx.body = func() error {
			if !tx.replaying {
				a.clearBuiltin("loading", name)
				a.clearBuiltin("load_error", name)
			}
			if r.first && !a.storage.isNew(relation) {
				return nil // another tab was quicker
			}
			return a.replaceRows(relation, rows)
		}
		if err = a.execute(tx, tx.body); err == nil {
			return nil
		}
	}
	message := r.url + ": " + err.Error()
	a.reportError(a.execute(upkeep("load "+r.relation), func() error {
		a.clearBuiltin("loading", name)
		a.setBuiltin("load_error", name, value.OfString(message))
		return nil
	}))
	return problemAt(declared.Pos, "cannot load "+r.relation+" from "+message)
}

// unlessShown drops the error of a load if the program reads load_error, and so shows it in its own way.
func (l *loader) unlessShown(err error) error {
	if !l.app.builtin("load_error").Unread {
		return nil
	}
	return err
}

// LoadFile implements seam.Data.
func (a *App) LoadFile(relation, name string, data []byte) error {
	return a.schedule(func() error { return a.loader.finish(&request{relation: relation, url: name}, data, nil) })
}
