package random

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Two further types: a program's one enum, and the type parameter of the component being written.
const (
	enumType = value.Time + 1 + iota
	parameterType
)

// members are out of alphabetical order, and one of them is among the strings that programs handle. The source calls
// each by its first letter.
var members = []string{"z", "a", "m n"}

const enumDeclaration = `enum E { z, a, m = "m n" }`

func typeName(t value.Type) string {
	switch t {
	case enumType:
		return "E"
	case parameterType:
		return "K"
	default:
		return t.String()
	}
}

// makeGeneric gives c a type parameter: the type of a value, and perhaps of a state or of a relation's first key too.
func (w *writer) makeGeneric(c *component, s scope) {
	c.key = w.name("a")
	switch name := w.name("a"); w.IntN(3) {
	case 0:
		c.params = append(c.params, parameter{field: field{name: name}, relation: &relation{name: name, values: []field{{kind: parameterType}}, state: true}})
	case 1:
		model, ok := some(w.dice, s.relations, func(r *relation) bool { return r.writable && !r.named && !r.state })
		if ok {
			r := withFirstKey(model, parameterType)
			r.name, r.writable = name, false
			c.params = append(c.params, parameter{field: field{name: name}, relation: r})
		}
	}
	c.params = append(c.params, parameter{field: field{name: c.key, kind: parameterType}})
}

func withFirstKey(r *relation, t value.Type) *relation {
	changed := *r
	changed.keys = slices.Clone(r.keys)
	changed.keys[0].kind = t
	return &changed
}

// instantiate gives the parameters of c for one use, with a type for which there is something in scope to pass.
func (m markup) instantiate(c *component) []parameter {
	if c.key == "" {
		return c.params
	}
	params, t := slices.Clone(c.params), m.anyType()
	for i, p := range params {
		switch r := p.relation; {
		case r == nil:
		case r.state && r.values[0].kind == parameterType:
			given, _ := some(m.dice, m.scope.relations, func(given *relation) bool { return given.state })
			t, params[i].relation = given.values[0].kind, given
		case !r.state && r.keys[0].kind == parameterType:
			given, _ := some(m.dice, m.scope.relations, func(given *relation) bool {
				return len(given.keys) > 0 && withFirstKey(given, parameterType).signature() == r.signature()
			})
			t, params[i].relation = given.keys[0].kind, given
		}
	}
	params[len(params)-1].kind = t
	return params
}
