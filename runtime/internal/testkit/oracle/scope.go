package oracle

import (
	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// scope is an immutable chain of bindings. The nil scope is empty.
type scope struct {
	outer    *scope
	variable *check.Var
	value    value.Value

	// One of these is set instead of variable where a component's body or a DOM handler begins.
	instance *instance
	fields   map[string]string
}

// instance is one copy of a component.
type instance struct {
	path   string
	use    *check.Use
	caller *scope
}

func (s *scope) with(variable *check.Var, v value.Value) *scope {
	return &scope{outer: s, variable: variable, value: v}
}

func (s *scope) get(variable *check.Var) value.Value {
	for s.variable != variable {
		s = s.outer
	}
	return s.value
}

func (s *scope) row(variables []*check.Var) Row {
	row := make(Row, len(variables))
	for i, variable := range variables {
		row[i] = s.get(variable)
	}
	return row
}

// component is the copy of the component whose source s belongs to.
func (s *scope) component() *instance {
	for s.instance == nil {
		s = s.outer
	}
	return s.instance
}

func (s *scope) field(name string) (text string, ok bool) {
	for s.fields == nil {
		s = s.outer
	}
	text, ok = s.fields[name]
	return text, ok
}

// argument finds what the caller gave for a parameter that is passed by name, and the scope to read it in.
func (s *scope) argument(relation *check.Relation, event *check.Event) (check.Argument, *scope) {
	in := s.component()
	for i, param := range in.use.Component.Params {
		if param.Relation == relation && param.Event == event {
			return in.use.Args[i], in.caller
		}
	}
	panic("oracle: no such parameter")
}

// isClearable reports whether emptying a field makes absent the place that a state parameter stands for.
func (s *scope) isClearable(parameter *check.Relation) bool {
	argument, caller := s.argument(parameter, nil)
	given := argument.Place
	return given.IsClearable() || given.Relation.Kind == check.Parameter && given.Relation.State && caller.isClearable(given.Relation)
}

// cell is the state of one copy of a component.
type cell struct {
	value      value.Value
	parameters string // those that its first value mentions, as they were when it was computed
}

func (s *scope) cellName(state *check.Relation) string { return s.component().path + "." + state.Name }
