package random

// Shrinking works on the text, and knows nothing of how it was made: it cuts out lines and balanced runs of tokens for
// as long as what is left still compiles and still fails. That is slow, but it runs only after a failure.

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

// Case is a program and what to do to it.
type Case struct {
	Source string
	Script []Action
}

func (c Case) String() string {
	return c.Source + "\n" + strings.Join(each(c.Script, Action.String), "\n")
}

type shrinker struct {
	Case
	fails func(Case) bool
}

// Shrink returns a smaller case that still fails.
func Shrink(c Case, fails func(Case) bool) Case {
	s := shrinker{c, fails}
	for size := 0; size != len(s.String()); {
		size = len(s.String())
		s.cutScript()
		s.cutSource(strings.SplitAfter(s.Source, "\n"), 30)
		s.cutSource(token.FindAllString(s.Source, -1), 150)
	}
	return s.Case
}

var token = regexp.MustCompile(`[\w.]+\s*|[=!<>?&|]{1,2}\s*|\S\s*|\s+`)

// try takes over a candidate if it fails, less the actions that no longer fit its program.
func (s *shrinker) try(source string, script []Action) bool {
	program, _ := check.Source(source)
	if program == nil {
		return false
	}
	c := Case{Source: source}
	for _, a := range script {
		changes := len(a.Changes)
		a.Changes = slices.DeleteFunc(slices.Clone(a.Changes), func(c oracle.Change) bool { return !fits(program, c) })
		if (changes == 0 || len(a.Changes) > 0) && (a.Watch == "" || relationNamed(program, a.Watch) != nil) {
			c.Script = append(c.Script, a)
		}
	}
	if !s.fails(c) {
		return false
	}
	s.Case = c
	return true
}

// cut removes each item that it can, from the last to the first.
func cut[T any](items []T, try func([]T) bool) {
	for i := len(items) - 1; i >= 0; i-- {
		if shorter := slices.Delete(slices.Clone(items), i, i+1); try(shorter) {
			items = shorter
		}
	}
}

func (s *shrinker) cutScript() {
	cut(s.Script, func(script []Action) bool { return s.try(s.Source, script) })
	for i := range s.Script {
		tryChanges := func(changes []oracle.Change) bool {
			script := slices.Clone(s.Script)
			script[i].Changes = changes
			return len(changes) > 0 && s.try(s.Source, script)
		}
		cut(s.Script[i].Changes, tryChanges)
		for j, c := range s.Script[i].Changes {
			cut(c.Rows, func(rows []oracle.Row) bool {
				changes := slices.Clone(s.Script[i].Changes)
				changes[j].Rows = rows
				return len(rows) > 0 && tryChanges(changes)
			})
		}
	}
}

// cutSource tries to leave out each run of up to longest pieces, or to put a constant in its place.
func (s *shrinker) cutSource(pieces []string, longest int) {
	for from := len(pieces) - 1; from >= 0; from-- {
		for to := min(from+longest, len(pieces)); to > from; to-- {
			if shorter, ok := s.cutRun(pieces, from, to); ok {
				pieces = shorter
				break
			}
		}
	}
}

func (s *shrinker) cutRun(pieces []string, from, to int) ([]string, bool) {
	run := strings.Join(pieces[from:to], "")
	if !balanced(run) {
		return nil, false
	}
	stand := []string{""}
	if end := strings.TrimRight(run, " "); strings.HasSuffix(end, ")") || strings.HasSuffix(end, "}") {
		stand = append(stand, "1 ", "true ", `"a" `)
	}
	for _, constant := range stand {
		shorter := slices.Replace(slices.Clone(pieces), from, to, constant)
		if len(constant) < len(run) && s.try(strings.Join(shorter, ""), s.Script) {
			return shorter, true
		}
	}
	return nil, false
}

func balanced(text string) bool {
	depth := 0
	for _, c := range text {
		switch c {
		case '(', '{':
			depth++
		case ')', '}':
			if depth--; depth < 0 {
				return false
			}
		}
	}
	return depth == 0
}

func relationNamed(p *check.Program, name string) *check.Relation {
	for _, r := range p.Relations {
		if r.Name == name {
			return r
		}
	}
	return nil
}

func fits(p *check.Program, c oracle.Change) bool {
	accepts := func(columns []plan.Column) bool {
		return !slices.ContainsFunc(c.Rows, func(row oracle.Row) bool {
			return !slices.EqualFunc(columns, row, func(column plan.Column, v value.Value) bool {
				return column.Type == v.Type && column.Admits(v) && (column.Optional || !v.IsAbsent())
			})
		})
	}
	if r := relationNamed(p, c.Name); r != nil {
		return accepts(columnsOf(c.Verb, r))
	}
	return slices.ContainsFunc(p.Events, func(e *check.Event) bool { return e.Name == c.Name && accepts(e.Params) })
}
