package app

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Emit implements seam.App.
func (a *App) Emit(name string, args seam.Rows) error {
	if _, err := a.findEvent(name); err != nil {
		return a.refuse(err)
	}
	cause := "emit " + name
	if count, err := args.Count(); err != nil || count != 1 {
		return a.refuse(failed(cause, seam.ErrDamaged))
	}
	return a.write(cause, func() error {
		event, err := a.findEvent(name) // again, because the plan may have been swapped while this waited
		if err != nil {
			return err
		}
		words, _, err := a.readRow(nil, args, a.program.Events[event].Params, "parameter")
		if err != nil {
			return failed(cause, err)
		}
		return a.runEvent(event, words)
	})
}

// Insert implements seam.App. Of two rows with one key, the later stays.
func (a *App) Insert(name string, rows seam.Rows) error {
	return a.writeRows("insert", name, rows, (*App).insertRows)
}

// Delete implements seam.App.
func (a *App) Delete(name string, keys seam.Rows) error {
	return a.writeRows("delete", name, keys, (*App).deleteRows)
}

// Replace implements seam.App.
func (a *App) Replace(name string, rows seam.Rows) error {
	return a.writeRows("replace", name, rows, (*App).replaceRows)
}

func (a *App) writeRows(verb, name string, rows seam.Rows, write func(*App, int, seam.Rows) error) error {
	if _, err := a.findWritable(name); err != nil {
		return a.refuse(err)
	}
	cause := verb + " " + name
	return a.write(cause, func() error {
		relation, err := a.findWritable(name)
		if err != nil {
			return err
		}
		return failed(cause, write(a, relation, rows))
	})
}

func failed(cause string, err error) error {
	if err == nil {
		return nil
	}
	return errors.New(cause + ": " + err.Error())
}

// columnsToWrite lets an absent value stand for a state with no row.
func columnsToWrite(r *plan.Relation) []plan.Column {
	if !r.State {
		return r.Columns
	}
	return []plan.Column{{Name: r.Columns[0].Name, Type: r.Columns[0].Type, Optional: true}}
}

func (a *App) insertRows(relation int, rows seam.Rows) error {
	count, err := rows.Count()
	if err != nil {
		return err
	}
	r := &a.program.Relations[relation]
	a.engine.Reserve(r.Table, max(0, count-a.table(r.Table).Len()))
	return a.eachRow(rows, columnsToWrite(r), func(row []value.Word) {
		if r.State && row[0] == value.Absent {
			a.remove(r.Table, nil)
		} else {
			a.put(r.Table, row)
		}
	})
}

func (a *App) deleteRows(relation int, keys seam.Rows) error {
	if _, err := keys.Count(); err != nil {
		return err
	}
	r := &a.program.Relations[relation]
	return a.eachRow(keys, r.Columns[:r.Keys], func(key []value.Word) { a.remove(r.Table, key) })
}

// replaceRows checks rows and makes them the whole of a relation. After an error the transaction must fail.
func (a *App) replaceRows(relation int, rows seam.Rows) error {
	count, err := rows.Count()
	if err != nil {
		return err
	}
	r := &a.program.Relations[relation]
	width := len(r.Columns)
	words := make([]value.Word, 0, count*width)
	err = a.eachRow(rows, columnsToWrite(r), func(row []value.Word) {
		if r.State && row[0] == value.Absent {
			count--
		} else {
			words = append(words, row...)
		}
	})
	if err != nil {
		return err
	}
	a.journal.noteReplace(r.Table, words, count)
	if at := a.engine.Replace(r.Table, words, count); at != plan.None {
		key := spell(a.unpack(a.program.Tables[r.Table].Types, words[at*width:][:r.Keys]))
		return errors.New("row " + strconv.Itoa(at+1) + ": an earlier row has the key " + key + " with different values")
	}
	return nil
}

var errReadInExtern = errors.New("an extern func must be pure, and cannot read rows")

// Rows implements seam.App.
func (a *App) Rows(name string) (rows seam.Rows, err error) {
	relation, err := a.findRelation(name)
	switch {
	case err != nil:
		return nil, err
	case a.inExtern:
		return nil, errReadInExtern
	case a.broken:
		return nil, errors.New("the app is recovering from an internal error")
	}
	read := func() error {
		if err := a.propagate(); err != nil {
			return a.refuse(err)
		}
		rows, err = a.read(a.program.Relations[relation].Table)
		return err
	}
	if a.mustWait() {
		err = a.guard(read)
		return rows, err
	}
	err = a.schedule(read)
	return rows, err
}

// read gives all the rows of a table by key, after Propagate.
func (a *App) read(id plan.TableID) (rows seam.Rows, err error) {
	if err := a.engine.Read(id, func(t *engine.Table) { rows = a.encode(id, t.Sorted()) }); err != nil {
		return nil, asProblem(err)
	}
	if a.tx == nil {
		a.reportProblems()
	}
	return rows, nil
}

func (a *App) findRelation(name string) (int, error) {
	if _, named := a.relations[name]; !named {
		if unread := findBuiltin(a.program, name); unread >= 0 {
			return unread, nil
		}
	}
	return find(a.relations, name, "relation or view")
}

func (a *App) findEvent(name string) (int, error) { return find(a.events, name, "event") }

func (a *App) findWritable(name string) (int, error) {
	relation, err := a.findRelation(name)
	switch {
	case err != nil:
	case a.program.Relations[relation].View:
		err = errors.New("cannot write to " + name + ": it is a view, so write to the relations that it reads")
	case a.program.Relations[relation].Builtin:
		err = errors.New("cannot write to " + name + ": it is built in")
	}
	return relation, err
}

func find(names map[string]int, name, kind string) (int, error) {
	if index, found := names[name]; found {
		return index, nil
	}
	known := make([]string, 0, len(names))
	for name := range names {
		known = append(known, name)
	}
	slices.Sort(known)
	message := "there is no " + kind + " named " + strconv.Quote(name)
	if len(known) > 0 {
		message += "; the app has " + strings.Join(known, ", ")
	}
	return 0, errors.New(message)
}

// callExtern is engine.Host.Extern.
func (a *App) callExtern(index int, args []value.Value) (result value.Value, err error) {
	extern := &a.program.Externs[index]
	var reply seam.Rows
	a.inExtern = true
	err = attempt(func() (err error) {
		reply, err = a.host.Call(extern.Name, appendValues(nil, args))
		return err
	})
	a.inExtern = false
	if err != nil {
		return result, err
	}
	if count, err := reply.Count(); err != nil || count != 1 {
		return result, seam.ErrDamaged
	}
	cell, _ := reply.Next()
	result, fits := fit(cell, extern.Result)
	if !fits {
		return result, errors.New("its result: " + misfit(cell, extern.Result))
	}
	return result, nil
}
