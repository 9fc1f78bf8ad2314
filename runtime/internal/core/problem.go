package core

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// ProblemAt is an error with a place in the source.
func ProblemAt(pos plan.Pos, message string) *seam.Problem {
	return &seam.Problem{File: pos.File, Line: pos.Line, Column: pos.Column, Message: message}
}

// AsProblem gives any error in the form that hosts take, with its place if it has one.
func AsProblem(err error) *seam.Problem {
	var fromEngine *engine.Problem
	if errors.As(err, &fromEngine) {
		return ProblemAt(fromEngine.Pos, fromEngine.Message)
	}
	var problem *seam.Problem
	if errors.As(err, &problem) {
		return problem
	}
	return &seam.Problem{Message: err.Error()}
}

// Prefix says what was being done when err happened. It keeps nil.
func Prefix(cause string, err error) error {
	if err == nil {
		return nil
	}
	return errors.New(cause + ": " + err.Error())
}

// Report tells the developer of an error that no caller is waiting for. It ignores nil.
func (c *Core) Report(err error) {
	if err != nil && !errors.Is(err, ErrClosed) && !IsHandled(err) {
		c.Host.Report(AsProblem(err))
	}
}

// ReportProblems reports faults that did not fail a transaction.
func (c *Core) ReportProblems(problems []engine.Problem) {
	for _, p := range problems {
		c.Host.Report(ProblemAt(p.Pos, p.Message))
	}
}

// Attempt runs code from outside the app, and turns its panic into an error.
func Attempt(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return f()
}

// guard runs code that uses the engine. After a panic there, the engine is rebuilt when the task ends.
func (c *Core) guard(f func() error) (err error) {
	defer func() {
		cause := recover()
		if known, ok := cause.(error); ok && c.broken {
			err = known
		} else if cause != nil {
			c.broken, err = true, fmt.Errorf("internal error, and the transaction was taken back: %v", cause)
		}
	}()
	return f()
}

// maxFormatted is how many bytes of one value a message shows.
const maxFormatted = 80

// FormatValue writes a value for a message.
func FormatValue(v value.Value) string {
	if len(v.Text) > maxFormatted {
		v.Text = strings.ToValidUTF8(v.Text[:maxFormatted], "") + "…"
	}
	return v.String()
}

// FormatRow writes values for a message: (1, "milk").
func FormatRow(values []value.Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = FormatValue(v)
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

// ColumnName is what a message calls a column.
func ColumnName(c plan.Column) string {
	if c.Name == "" {
		return "value"
	}
	return c.Name
}

// formatColumns writes columns as they are declared: (id: int, due: time?).
func formatColumns(columns []plan.Column) string {
	texts := make([]string, len(columns))
	for i, c := range columns {
		if texts[i] = ColumnName(c) + ": " + cmp.Or(c.Enum.Name, c.Type.String()); c.Optional {
			texts[i] += "?"
		}
	}
	return "(" + strings.Join(texts, ", ") + ")"
}
