package files

// A file that has arrived is read a slice at a time, with the page free in between, and its rows then go in as one
// transaction. A relation's files are read one after another, so the last to arrive has the last word.

import (
	"errors"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/tabular"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// sliceMs is how long a file is read before the page gets a turn.
const sliceMs = 30

// A reading is a file on its way into a relation.
type reading struct {
	*request
	data  []byte
	err   error       // why there is no data
	whole bool        // it is read with no pause
	done  func(error) // called in the task that ends it, unless it is superseded

	sheets []seam.Sheet
	reader *tabular.Reader
	stop   func() // cancels what it waits for
}

// UseHost lets f warn, read workbooks and named zones, and pause. Either argument may be nil.
func (f *Files) UseHost(extras seam.FileHost, yielder seam.Yielder) {
	f.extras, f.yielder = extras, yielder
}

// Input gives what tabular needs to read a file into a relation, but for the file. It holds for one task.
func (f *Files) Input(relation *plan.Relation, options plan.FileOptions) tabular.Input {
	input := tabular.Input{Relation: relation, Options: options, Env: &f.core.Env, Strings: f.core.DB.Engine.Strings}
	if f.extras != nil {
		input.Zone = f.extras.NamedZone
	}
	return input
}

// enqueue starts on a file, or has it wait for the relation's earlier ones. It runs within a task.
func (f *Files) enqueue(r *reading) {
	r.cancel = func() { f.dequeue(r) }
	if f.readings = append(f.readings, r); f.firstFor(r.relation) == r {
		f.advance(r)
	}
}

func (f *Files) firstFor(relation string) *reading {
	for _, r := range f.readings {
		if r.relation == relation {
			return r
		}
	}
	return nil
}

// dequeue drops a reading, and lets the next one for its relation start.
func (f *Files) dequeue(r *reading) {
	wasFirst := f.firstFor(r.relation) == r
	at := slices.Index(f.readings, r)
	f.readings = append(f.readings[:at:at], f.readings[at+1:]...)
	if r.stop != nil {
		r.stop()
	}
	r.dropReader()
	r.cancel, r.data, r.sheets = nil, nil, nil
	if next := f.firstFor(r.relation); next != nil && wasFirst {
		f.resume(next)
	}
}

func (r *reading) dropReader() {
	if r.reader != nil {
		r.reader.Strings.Release()
		r.reader = nil
	}
}

// resume goes on with a reading in a task of its own.
func (f *Files) resume(r *reading) {
	r.stop = nil
	f.core.Report(f.core.Loop.Schedule(func() error {
		if f.firstFor(r.relation) == r {
			f.advance(r)
		}
		return nil
	}))
}

// advance reads one slice, and then either pauses or ends the load. It runs within a task.
func (f *Files) advance(r *reading) {
	relation, err := f.core.DB.FindWritable(r.relation)
	if err != nil {
		f.dequeue(r)
		r.done(err)
		return
	}
	if r.err == nil && r.sheets == nil && f.extras != nil && tabular.IsWorkbook(r.data) {
		f.unpack(r)
		return
	}
	done := true
	if r.err == nil {
		r.err = core.Attempt(func() (err error) {
			done, err = f.readSlice(r, &f.core.DB.Program.Relations[relation])
			return err
		})
	}
	if !done && r.err == nil {
		f.showProgress(r, r.reader.Progress())
		r.stop = f.yielder.Yield(func() { f.resume(r) })
		return
	}
	f.finish(r, relation)
}

func (f *Files) unpack(r *reading) {
	f.showProgress(r, 0)
	r.stop = f.extras.Unpack(r.data, func(sheets []seam.Sheet, err error) {
		if err == nil && len(sheets) == 0 {
			err = errors.New("the workbook has no sheets")
		}
		r.data, r.sheets, r.err = nil, sheets, err
		f.resume(r)
	})
}

func (f *Files) readSlice(r *reading, declared *plan.Relation) (done bool, err error) {
	// A swap of the plan, or a panic, replaces the engine, and the reading must then start again.
	if input := f.Input(declared, r.options); r.reader == nil || r.reader.Strings != input.Strings || r.reader.Relation != declared {
		r.dropReader()
		input.Name, _, _ = strings.Cut(r.url, "?")
		input.Data, input.Workbook = r.data, r.sheets
		r.reader = tabular.NewReader(input)
		r.reader.Strings.Hold()
	}
	for start := f.core.Host.Now(); ; {
		if done, err = r.reader.Step(); done || f.yielder != nil && !r.whole && f.core.Host.Now()-start >= sliceMs {
			return done, err
		}
	}
}

func (f *Files) showProgress(r *reading, progress float64) {
	f.core.Report(f.core.Execute(core.Upkeep("load "+r.relation), func() error {
		f.setLoading(r.relation, progress)
		return nil
	}))
}

// finish makes a file the rows of its relation, or else keeps the rows and sets load_error.
func (f *Files) finish(r *reading, relation int) {
	c, err := f.core, r.err
	var table tabular.Table
	if err == nil {
		table = r.reader.Table()
	}
	if f.latest[r.relation] == r.request {
		delete(f.latest, r.relation)
	}
	f.dequeue(r)
	if err == nil {
		err = f.putRows(r.request, relation, table)
	}
	if err != nil {
		message := r.url + ": " + core.ForVisitor(err)
		c.Report(c.Execute(core.Upkeep("load "+r.relation), func() error {
			f.endLoading(r.relation)
			c.DB.SetBuiltin("load_error", value.OfString(r.relation), value.OfString(message))
			return nil
		}))
		err = core.ProblemAt(c.DB.Program.Relations[relation].Pos, "cannot load "+r.relation+" from "+r.url+": "+err.Error())
	}
	r.done(err)
}

func (f *Files) putRows(r *request, relation int, table tabular.Table) error {
	c, declared := f.core, &f.core.DB.Program.Relations[relation]
	tx := &core.Transaction{Cause: "load " + r.relation, System: r.first}
	// Words last only until strings are next swept. A copy of the table of strings keeps their text for a replay.
	texts := *c.DB.Engine.Strings
	put := func() error {
		if tx.Replaying {
			return c.DB.ReplaceRows(relation, encode(declared, table, &texts))
		}
		words := table.Words
		if slices.ContainsFunc(c.DB.Program.Relations, func(r plan.Relation) bool { return r.Stored }) {
			words = append(make([]value.Word, 0, cap(words)), words...) // a replay will need them as they are
		}
		c.DB.Replace(declared.Table, words, table.Rows)
		return nil
	}
	if declared.Stored {
		rows := encode(declared, table, &texts)
		if put = func() error { return f.first.PutFile(relation, rows) }; !r.first {
			// The action is only recorded, for a replay, since Do would put its own name before an error.
			tx.Actions = []core.Action{{Verb: core.Replace, Name: r.relation, Rows: rows}}
			put = func() error {
				f.first.ForgoFile(relation)
				return c.DB.ReplaceRows(relation, rows)
			}
		}
	}
	return c.Execute(tx, func() error {
		if !tx.Replaying {
			f.endLoading(r.relation)
			f.Warn(declared, r.url, table.Warnings)
		}
		return r.tracked.Fill(put)
	})
}

func encode(relation *plan.Relation, table tabular.Table, texts *value.Strings) seam.Rows {
	const bytesPerCell = 9
	rows := make(seam.Rows, 0, len(table.Words)*bytesPerCell+table.Rows)
	for words := table.Words; len(words) > 0; words = words[len(relation.Columns):] {
		for i := range relation.Columns {
			rows = rows.Append(core.CellOf(texts.Unpack(relation.Columns[i].Type, words[i])))
		}
		rows = rows.EndRow()
	}
	return rows
}
