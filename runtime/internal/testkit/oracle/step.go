package oracle

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Verb is a way to write from outside a program.
type Verb string

// The verbs, named as in the JavaScript API.
const (
	Insert  Verb = "insert"
	Delete  Verb = "delete" // its rows are keys
	Replace Verb = "replace"
	Emit    Verb = "emit" // its one row is the arguments
)

// Change is one write from outside, to the relation or event of that name.
type Change struct {
	Verb Verb
	Name string
	Rows []Row
}

// Apply makes changes, in order, as one transaction. After an error nothing has changed.
func (w *World) Apply(changes ...Change) error {
	return w.transact(func() error {
		for _, c := range changes {
			if err := w.apply(c); err != nil {
				return err
			}
		}
		return nil
	})
}

// Rehearse gives the error that Apply would, and changes nothing.
func (w *World) Rehearse(changes ...Change) error { return w.clone().Apply(changes...) }

func (w *World) apply(c Change) error {
	if c.Verb == Emit {
		i := slices.IndexFunc(w.program.Events, func(e *check.Event) bool { return e.Name == c.Name })
		return w.finish(&step{emitted: []occurrence{{w.program.Events[i], c.Rows[0]}}})
	}
	relation := w.relation(c.Name)
	if c.Verb == Replace {
		clear(w.tables[relation])
		clear(w.derived)
	}
	for _, row := range c.Rows {
		if c.Verb == Delete {
			w.remove(relation, row)
		} else {
			w.put(relation, row)
		}
	}
	return nil
}

// Fire runs a listener on the present page as one transaction. fields are those of the DOM event, as text.
func (w *World) Fire(l Listener, fields map[string]string) error {
	return w.transact(func() error {
		var s step
		s.handle(w, l.handler, &scope{outer: l.scope, fields: fields})
		return w.finish(&s)
	})
}

// A step is what one event's handlers ask for. They all read the state before it.
type step struct {
	writes  []write
	emitted []occurrence
	sent    []Request
	failure error
}

type occurrence struct {
	event *check.Event
	args  Row
}

// A write is a statement with its arguments computed. A column that is not given is the zero Value.
type write struct {
	verb     plan.Verb
	relation *check.Relation
	cell     string // for component state
	row      Row
}

func given(v value.Value) bool { return v != value.Value{} }

func (s *step) handle(w *World, h *check.Handler, outer *scope) {
	for _, row := range w.solve(h.Query, outer) {
		for _, statement := range h.Statements {
			s.statement(w, statement, row)
		}
	}
}

func firstStatement(relation *check.Relation, fact check.Fact) *check.Statement {
	if relation.State {
		return &check.Statement{Verb: plan.Set, Relation: relation, Args: fact.Row}
	}
	return &check.Statement{Verb: plan.Insert, Relation: relation, Args: fact.Row}
}

func (s *step) statement(w *World, statement *check.Statement, in *scope) {
	row := make(Row, len(statement.Args))
	for i, arg := range statement.Args {
		if arg != nil {
			row[i] = w.eval(arg, in)
		}
	}
	switch statement.Verb {
	case plan.Emit:
		s.emit(statement.Event, row, in)
	case plan.Refuse:
		s.failure = errors.New("refused: " + row[0].Text)
	case plan.Send:
		s.send(statement.Request, row, in)
	default:
		s.write(w, write{verb: statement.Verb, relation: statement.Relation, row: row}, in)
	}
}

func (s *step) emit(event *check.Event, args Row, in *scope) {
	for event != nil && event.Parameter {
		argument, caller := in.argument(nil, event)
		event, in = argument.Event, caller
	}
	if event != nil {
		s.require(event.Name, event.Params, args)
		s.emitted = append(s.emitted, occurrence{event, args})
	}
}

func (s *step) write(w *World, x write, in *scope) {
	switch {
	case x.relation.Kind == check.Parameter:
		argument, caller := in.argument(x.relation, nil)
		if argument.Place != nil {
			constant := &check.Expr{Op: plan.Constant, Type: x.row[0].Type, Optional: true, Value: x.row[0]}
			s.statement(w, argument.Place.Write(constant), caller)
			return
		}
		x.relation = argument.Relation
		s.write(w, x, caller)
		return
	case x.relation.Kind == check.Local:
		x.cell = in.cellName(x.relation)
	case x.verb == plan.Insert || x.verb == plan.Update:
		s.require(x.relation.Name, x.relation.Columns, x.row)
	}
	s.writes = append(s.writes, x)
}

func (s *step) require(name string, columns []plan.Column, row Row) {
	for i, column := range columns {
		if row[i].IsAbsent() && !column.Optional {
			s.failure = fmt.Errorf("%s%v lacks a required value", name, row)
		}
	}
}

// finish applies a step, and then runs the events that follow from it, first in first out.
func (w *World) finish(s *step) error {
	var queue []occurrence
	for {
		if err := errors.Join(s.failure, conflict(w.commit(s.writes))); err != nil {
			return err
		}
		w.sent = append(w.sent, s.sent...)
		if queue = append(queue, s.emitted...); len(queue) == 0 {
			return nil
		}
		s, queue = w.occur(queue[0]), queue[1:]
	}
}

func (w *World) occur(o occurrence) *step {
	var s step
	for _, h := range w.program.Handlers {
		if h.Event == o.event {
			var params *scope
			for i, param := range h.Params {
				params = params.with(param, o.args[i])
			}
			s.handle(w, h, params)
		}
	}
	return &s
}

// conflict finds two different values for one key and column.
func conflict(writes []write) error {
	values := map[string]value.Value{}
	for _, x := range writes {
		for column, v := range x.row {
			if !given(v) || x.deletes() {
				continue
			}
			place := fmt.Sprint(x.relation.Name, x.cell, x.row[:x.relation.Keys], column)
			if earlier, ok := values[place]; ok && earlier != v {
				return fmt.Errorf("%s is given both %v and %v", place, earlier, v)
			}
			values[place] = v
		}
	}
	return nil
}

func (x write) deletes() bool {
	return x.verb == plan.Delete || x.verb == plan.Set && x.row[0].IsAbsent()
}

// commit applies deletions, then whole rows, then updates of the rows that are there.
// It returns all but the updates that found no row.
func (w *World) commit(writes []write) (applied []write) {
	rank := func(x write) int {
		return slices.Index([]bool{x.deletes(), x.verb != plan.Update, true}, true)
	}
	slices.SortStableFunc(writes, func(a, b write) int { return rank(a) - rank(b) })
	for _, x := range writes {
		switch {
		case x.cell != "":
			w.cells[x.cell] = cell{x.row[0], w.cells[x.cell].parameters}
		case x.verb == plan.Delete:
			w.deleteMatches(x.relation, x.row)
		case x.deletes():
			w.remove(x.relation, nil)
		case x.verb == plan.Update:
			if !w.update(x.relation, x.row) {
				continue
			}
		default:
			w.put(x.relation, x.row)
		}
		applied = append(applied, x)
	}
	return applied
}

func (w *World) deleteMatches(relation *check.Relation, pattern Row) {
	for _, row := range w.rows(relation, nil) {
		if slices.EqualFunc(pattern, row, func(p, v value.Value) bool { return !given(p) || p == v && !p.IsAbsent() }) {
			w.remove(relation, row[:relation.Keys])
		}
	}
}

func (w *World) update(relation *check.Relation, columns Row) bool {
	old, ok := w.find(relation, columns[:relation.Keys], nil)
	if !ok {
		return false
	}
	row := make(Row, len(old))
	for i, v := range columns {
		row[i] = choose(given(v), v, old[i])
	}
	w.put(relation, row)
	return true
}
