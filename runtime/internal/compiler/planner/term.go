package planner

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A variable stands for one register in each rule that has it.
type variable struct {
	id       int
	name     string
	typ      value.Type
	optional bool
	isBin    bool   // it counts through a short range of constants, as the bins of a histogram do
	constant bool   // it only ever names a constant
	fixed    bool   // it is a parameter that all copies of its component are given one value for
	home     *block // the block whose copies each have a value for it, if any
}

func (p *planner) variable(name string, typ value.Type, optional bool) *variable {
	p.variables++
	return &variable{id: p.variables, name: name, typ: typ, optional: optional}
}

func typesOf(variables []*variable) []value.Type {
	types := make([]value.Type, len(variables))
	for i, v := range variables {
		types[i] = v.typ
	}
	return types
}

// including returns list with those of more that it lacks.
func including(list []*variable, more ...*variable) []*variable {
	for _, v := range more {
		if v != nil && !slices.Contains(list, v) {
			list = append(list[:len(list):len(list)], v)
		}
	}
	return list
}

type variableSet map[*variable]bool

func setOf(variables []*variable) variableSet {
	s := variableSet{}
	s.add(variables)
	return s
}

func (s variableSet) add(variables []*variable) {
	for _, v := range variables {
		if v != nil {
			s[v] = true
		}
	}
}

func (s variableSet) hasAll(variables []*variable) bool {
	return !slices.ContainsFunc(variables, func(v *variable) bool { return !s[v] })
}

func (s variableSet) hasAny(variables []*variable) bool {
	return slices.ContainsFunc(variables, func(v *variable) bool { return s[v] })
}

// A term is a pure expression over variables.
type term struct {
	op       plan.Op
	typ      value.Type
	optional bool
	args     []*term
	value    value.Value
	variable *variable
	name     string
	reads    []*variable
}

func constant(v value.Value) *term {
	return &term{op: plan.Constant, typ: v.Type, optional: v.IsAbsent(), value: v}
}

func (v *variable) term() *term {
	return &term{op: plan.Register, typ: v.typ, optional: v.optional, variable: v, reads: []*variable{v}}
}

func apply(op plan.Op, typ value.Type, optional bool, args ...*term) *term {
	t := &term{op: op, typ: typ, optional: optional, args: args}
	for _, arg := range args {
		t.reads = including(t.reads, arg.reads...)
	}
	return t
}

func test(op plan.Op, args ...*term) *term { return apply(op, value.Bool, false, args...) }

var always = constant(value.OfBool(true))

func both(a, b *term) *term {
	switch {
	case a == always:
		return b
	case b == always:
		return a
	}
	return test(plan.And, a, b)
}

func present(t *term) *term {
	if !t.optional {
		return always
	}
	return test(plan.Present, t)
}

func choose(condition, then, otherwise *term) *term {
	if condition == always {
		return then
	}
	return apply(plan.Choose, then.typ, then.optional || otherwise.optional, condition, then, otherwise)
}

// key is the same for terms that compute the same thing.
func (t *term) key() string {
	var text strings.Builder
	t.writeKey(&text)
	return text.String()
}

func (t *term) writeKey(text *strings.Builder) {
	switch t.op {
	case plan.Register:
		text.WriteString("$" + strconv.Itoa(t.variable.id))
	case plan.Constant:
		text.WriteString(t.typ.String() + " " + t.value.String())
	default:
		text.WriteString(strconv.Itoa(int(t.op)) + t.name + "(")
		for _, arg := range t.args {
			arg.writeKey(text)
			text.WriteByte(',')
		}
		text.WriteByte(')')
	}
}

func keyOf(variables []*variable) string {
	var text strings.Builder
	for _, v := range variables {
		if v != nil {
			text.WriteString(strconv.Itoa(v.id))
		}
		text.WriteByte(',')
	}
	return text.String()
}

// isWeak reports whether an index on v is likely to be unselective, leaving many rows for one value.
func (v *variable) isWeak() bool { return v.constant || v.typ == value.Bool }
