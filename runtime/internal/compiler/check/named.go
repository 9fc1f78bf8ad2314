package check

import (
	"math"
	"reflect"
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// namedTypes lists a program's enums, and the names of its type parameters, which have no Members. Within the checker
// each is a value.Type of its own, numbered on from the built-in ones. None is left in a Program: see erase.
type namedTypes struct {
	list    []plan.Enum
	members map[value.Type][]syntax.EnumMember // of each enum, as they are declared
}

const (
	firstNamedType = value.Time + 1
	maxNamedTypes  = int(math.MaxUint16 - firstNamedType)
)

func (x *context) declareType(named plan.Enum, at diag.Span) value.Type {
	i := slices.Index(x.types.list, named)
	if i < 0 {
		if i = len(x.types.list); i == maxNamedTypes {
			x.errorf(at, "the app has more than %d enums and type parameters", maxNamedTypes).Hintf("keep such names as rows of a relation")
			return unknown
		}
		x.types.list = append(x.types.list, named)
	}
	return firstNamedType + value.Type(i)
}

func isNamed(t value.Type) bool { return t >= firstNamedType }

// enum gives the enum that t is, if it is one.
func (n *namedTypes) enum(t value.Type) (plan.Enum, bool) {
	if !isNamed(t) {
		return plan.Enum{}, false
	}
	named := n.list[t-firstNamedType]
	return named, named.Members != ""
}

func (n *namedTypes) isParameter(t value.Type) bool {
	_, isEnum := n.enum(t)
	return isNamed(t) && !isEnum
}

// name gives the name that t has in the source.
func (n *namedTypes) name(t value.Type) string {
	if isNamed(t) {
		return n.list[t-firstNamedType].Name
	}
	return t.String()
}

// erase makes a string of each value of an enum in p. A column keeps its enum in Column.Enum.
func (n *namedTypes) erase(p *Program) {
	if len(p.Enums) == 0 {
		return
	}
	e := &eraser{namedTypes: n, seen: map[any]bool{}, waiting: []reflect.Value{reflect.ValueOf(p).Elem()}}
	for ; len(e.waiting) > 0; e.waiting = e.waiting[1:] {
		e.visit(e.waiting[0])
	}
}

// An eraser walks a Program by reflection, so that it cannot miss a field that holds a type.
type eraser struct {
	*namedTypes
	seen    map[any]bool
	waiting []reflect.Value // a list and not recursion, since chains of views may be long
}

func (e *eraser) visit(v reflect.Value) {
	if v.CanAddr() {
		e.rewrite(v.Addr().Interface())
	}
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if v.Field(i).CanSet() {
				e.visit(v.Field(i))
			}
		}
	case kind == reflect.Slice:
		for i := range v.Len() {
			e.visit(v.Index(i))
		}
	case kind == reflect.Interface && !v.IsNil():
		e.visit(v.Elem())
	case kind == reflect.Pointer && !v.IsNil() && !e.seen[v.Interface()]:
		e.seen[v.Interface()], e.waiting = true, append(e.waiting, v.Elem())
	}
}

func (e *eraser) rewrite(pointer any) {
	switch at := pointer.(type) {
	case *value.Type:
		if isNamed(*at) {
			*at = value.String
		}
	case *plan.Column:
		if enum, ok := e.enum(at.Type); ok {
			at.Enum = enum
		}
	case *Expr:
		// A field of a DOM event may hold any text.
		if _, ok := e.enum(at.Type); ok && at.Kind == EventField {
			*at = *e.parsed(asText(at), at.Type)
		}
	}
}
