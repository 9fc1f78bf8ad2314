package app

import (
	"errors"
	"fmt"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func problemAt(pos plan.Pos, message string) *seam.Problem {
	return &seam.Problem{File: pos.File, Line: pos.Line, Column: pos.Column, Message: message}
}

func asProblem(err error) *seam.Problem {
	var fromEngine *engine.Problem
	if errors.As(err, &fromEngine) {
		return problemAt(fromEngine.Pos, fromEngine.Message)
	}
	var problem *seam.Problem
	if errors.As(err, &problem) {
		return problem
	}
	return &seam.Problem{Message: err.Error()}
}

func (a *App) report(pos plan.Pos, message string) { a.host.Report(problemAt(pos, message)) }

func (a *App) reportError(err error) {
	if err != nil && !errors.Is(err, errClosed) {
		a.host.Report(asProblem(err))
	}
}

// reportProblems passes on the faults that did not fail a transaction.
func (a *App) reportProblems() {
	problems := a.engine.Problems()
	if a.view != nil {
		problems = append(problems, a.view.Problems()...)
	}
	for _, p := range problems {
		a.report(p.Pos, p.Message)
	}
}

// attempt runs code from outside the app, and turns its panic into an error.
func attempt(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return f()
}

// guard runs code that uses the engine. After a panic there, the engine is rebuilt when the task ends.
func (a *App) guard(f func() error) (err error) {
	defer func() {
		cause := recover()
		if known, ok := cause.(error); ok && a.broken {
			err = known
		} else if cause != nil {
			a.broken, err = true, fmt.Errorf("internal error, and the transaction was taken back: %v", cause)
		}
	}()
	return f()
}

// maxSpelled is how many bytes of one value a message shows.
const maxSpelled = 80

func spellValue(v value.Value) string {
	if len(v.Text) > maxSpelled {
		v.Text = strings.ToValidUTF8(v.Text[:maxSpelled], "") + "…"
	}
	return v.String()
}

// spell writes values for a message: (1, "milk").
func spell(values []value.Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = spellValue(v)
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

func columnName(c plan.Column) string {
	if c.Name == "" {
		return "value"
	}
	return c.Name
}

// spellColumns writes columns as they are declared: (id: int, due: time?).
func spellColumns(columns []plan.Column) string {
	texts := make([]string, len(columns))
	for i, c := range columns {
		if texts[i] = columnName(c) + ": " + c.Type.String(); c.Optional {
			texts[i] += "?"
		}
	}
	return "(" + strings.Join(texts, ", ") + ")"
}
