package app

import (
	"slices"
	"strconv"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// An event is one step: all its handlers read the state before it, and then their writes apply together. The events
// that it emits wait in a flat queue, first in first out, and each is a step of its own.
type stepper struct {
	emits []emitted
	args  []value.Word // of all emits in turn

	deep       int // emits that can only have come from recursion
	rowsAtDeep int // the engine's work when the first of them was made

	writer
}

type emitted struct {
	event, depth int32
}

// A firing is the rows for which one handler runs its statements.
type firing struct {
	handler *plan.Handler
	types   []value.Type
	words   []value.Word
	count   int
}

func (f *firing) row(i int) []value.Word { return f.words[i*len(f.types) : (i+1)*len(f.types)] }

// Limits on one outside event. A chain of emits longer than the list of events has met some event twice, so only
// recursion counts against the first two.
const (
	maxRecursiveEmits = 100_000
	maxRecursiveRows  = 20_000_000
	maxEmits          = 2_000_000
)

// runEvent runs an event and all that follow from it.
func (a *App) runEvent(event int, args []value.Word) error {
	return a.runSteps(func() error { return a.eventStep(event, args, 0) })
}

// runSteps runs a first step, and then the events that are emitted until there are no more.
func (a *App) runSteps(first func() error) error {
	s := &a.steps
	s.emits, s.args, s.deep = emptied(s.emits), emptied(s.args), 0
	err := first()
	for next, at := 0, 0; err == nil && next < len(s.emits); next++ {
		e := s.emits[next]
		end := at + len(a.program.Events[e.event].Params)
		err = a.eventStep(int(e.event), s.args[at:end], e.depth)
		at = end
	}
	return err
}

// emptied keeps a slice's memory for the next use, unless one large transaction would then hold it for good.
func emptied[T any](s []T) []T {
	const kept = 1 << 12
	if cap(s) > kept {
		return nil
	}
	return s[:0]
}

func (a *App) eventStep(index int, args []value.Word, depth int32) error {
	event := &a.program.Events[index]
	if a.tracer != nil {
		a.tracer.step(event, args)
	}
	if err := a.handlerStep(event.Handlers, args, depth); err != nil {
		return err
	}
	a.tellListeners(event, args)
	if event.Builtin {
		return a.builtinStep(event, a.arguments(event, args))
	}
	return nil
}

func (a *App) arguments(event *plan.Event, args []value.Word) []value.Value {
	values := make([]value.Value, len(args))
	for i, w := range args {
		values[i] = a.engine.Strings.Unpack(event.Params[i].Type, w)
	}
	return values
}

func (a *App) handlerStep(handlers []int, input []value.Word, depth int32) error {
	var room [4]firing
	firings := room[:0]
	for _, handler := range handlers {
		f, err := a.fire(handler, input)
		if err != nil {
			return err
		}
		firings = append(firings, f)
	}
	return a.runStatements(firings, depth)
}

// fire evaluates a handler's query on the present state.
func (a *App) fire(handler int, input []value.Word) (firing, error) {
	if err := a.propagate(); err != nil {
		return firing{}, err
	}
	words, count, err := a.engine.Run(handler, input)
	if err != nil {
		return firing{}, asProblem(err)
	}
	h := &a.program.Handlers[handler]
	return firing{h, a.program.Tables[h.Rows].Types, words, count}, nil
}

// runStatements is the second half of a step.
func (a *App) runStatements(firings []firing, depth int32) error {
	a.work.Steps++
	if err := a.applyWrites(firings); err != nil {
		return err
	}
	for i := range firings {
		if err := a.raise(&firings[i], depth+1); err != nil {
			return err
		}
	}
	return nil
}

// raise runs a handler's emits and loads, by row and then in source order.
func (a *App) raise(f *firing, depth int32) (err error) {
	statements := f.handler.Statements
	if !slices.ContainsFunc(statements, func(s plan.Statement) bool { return s.Verb >= plan.Emit }) {
		return nil
	}
	for r := range f.count {
		for i := 0; i < len(statements) && err == nil; i++ {
			switch s := &statements[i]; s.Verb {
			case plan.Emit:
				err = a.emit(s, f.row(r), depth)
			case plan.Load:
				err = a.loadStatement(s, f.row(r))
			default:
			}
		}
	}
	return err
}

func (a *App) emit(statement *plan.Statement, row []value.Word, depth int32) error {
	s, event := &a.steps, &a.program.Events[statement.Event]
	start := len(s.args)
	s.args = pick(s.args, statement.Columns, row)
	for i, param := range event.Params {
		if s.args[start+i] == value.Absent && !param.Optional {
			call := event.Name + spell(a.arguments(event, s.args[start:]))
			return problemAt(statement.Pos, "cannot emit "+call+": its parameter "+param.Name+" is absent")
		}
	}
	s.emits = append(s.emits, emitted{int32(statement.Event), depth})
	if limit := a.passedLimit(depth); limit != "" {
		call := event.Name + spell(a.arguments(event, s.args[start:]))
		return problemAt(statement.Pos, "events keep emitting events: "+call+" passes the limit of "+limit+" in one transaction")
	}
	return nil
}

// passedLimit counts an emit, and names the limit that it passes, if any.
func (a *App) passedLimit(depth int32) string {
	s := &a.steps
	if len(s.emits) > maxEmits {
		return strconv.Itoa(maxEmits) + " emits"
	}
	if int(depth) <= len(a.program.Events) {
		return ""
	}
	if s.deep++; s.deep == 1 {
		s.rowsAtDeep = a.engine.Work.Rows
	}
	switch {
	case s.deep > maxRecursiveEmits:
		return strconv.Itoa(maxRecursiveEmits) + " recursive emits"
	case a.engine.Work.Rows-s.rowsAtDeep > maxRecursiveRows:
		return strconv.Itoa(maxRecursiveRows) + " rows touched by recursive emits"
	}
	return ""
}

func (a *App) loadStatement(s *plan.Statement, row []value.Word) error {
	url := row[s.Columns[0]]
	if url == value.Absent {
		return problemAt(s.Pos, "cannot load "+a.program.Relations[s.Relation].Name+": its URL is absent")
	}
	if !a.tx.replaying {
		a.loader.load(s.Relation, a.engine.Strings.Text(url))
	}
	return nil
}

// pick appends the words that a statement takes from a handler's row, and absence for the columns that it leaves out.
func pick(words []value.Word, columns []int, row []value.Word) []value.Word {
	for _, column := range columns {
		if column == plan.None {
			words = append(words, value.Absent)
		} else {
			words = append(words, row[column])
		}
	}
	return words
}
