package check

// A component with type parameters is checked once as it is written, with each of them as a type of its own, which is
// where its errors are found. It is then checked again for each list of types that it is used with, and only those
// instances are in the Program.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// maxInstances bounds the lists of types that one component is used with.
const maxInstances = 1000

// typeArguments says what the type parameters of the component being checked stand for.
type typeArguments struct {
	types      []value.Type  // one for each of the declaration's TypeParams
	passed     []passedShape // the attributes that the component passes on
	isInstance bool
}

func (o *origin) typeParameter(name syntax.Name) int {
	if o.decl == nil || name.Package != "" {
		return -1
	}
	return slices.IndexFunc(o.decl.TypeParams, func(p syntax.Name) bool { return p.Text == name.Text })
}

// isConcrete reports whether the component e can be planned: each of its type parameters stands for a real type.
func (e *entity) isConcrete() bool {
	types := e.space.types
	return !slices.ContainsFunc(e.given.types, func(t value.Type) bool { return !types.isConcrete(t) }) &&
		!slices.ContainsFunc(e.given.passed, func(p passedShape) bool { return !types.isConcrete(p.typ) })
}

func (n *namedTypes) isConcrete(typ value.Type) bool { return typ != unknown && !n.isParameter(typ) }

func (x *context) declareTypeParameters(e *entity) {
	for i, name := range e.decl.TypeParams {
		switch {
		case slices.Contains(typeNames, name.Text):
			x.errorf(name.Span, "%s is a built-in type", name.Text).Hintf("give the type parameter a name of its own, such as K")
		case x.typeParameter(name) != i:
			x.errorf(name.Span, "%s is named twice", name.Text).Hintf("give each its own name")
		case !slices.ContainsFunc(e.decl.Params, func(p *syntax.Param) bool { return mentionsType(p, name.Text) }):
			x.errorf(name.Span, "no parameter of %s has the type %s, so no use could tell what it is", e.decl.Name, name.Text).
				Hintf("use it in a parameter, as in value: state %s, or leave it out", name.Text)
		}
		e.given.types = append(e.given.types, x.declareType(plan.Enum{Name: name.Text}, name.Span))
	}
	x.given, e.instances = e.given, map[string]*entity{fmt.Sprint(e.given.types, e.given.passed): e}
}

func mentionsType(param *syntax.Param, name string) bool {
	return param.Type.String() == name ||
		slices.ContainsFunc(slices.Concat(param.Params, param.Values), func(p *syntax.Param) bool { return mentionsType(p, name) })
}

// instance gives the component of, with the types that the attributes of one use give its type parameters,
// and with a parameter for each attribute that it is to pass on.
func (x *context) instance(of *entity, name syntax.Name, attributes []*syntax.Node, passed []passedShape) *entity {
	if of == nil || len(of.decl.TypeParams)+len(passed) == 0 {
		return of
	}
	types := x.infer(of, attributes)
	key := fmt.Sprint(types, passed)
	if of.instances == nil {
		of.instances = map[string]*entity{}
	}
	if known := of.instances[key]; known != nil {
		return known
	}
	if len(of.instances) > maxInstances {
		x.errorf(name.Span, "%s is used with more than %d lists of types and attributes", name, maxInstances).Hintf("give it fewer type parameters")
		return nil
	}
	e := &entity{origin: of.origin, name: of.name, at: of.at, reached: true}
	e.given = typeArguments{types, passed, true}
	of.instances[key], x.entities = e, append(x.entities, e)
	inner := x.enter(e.origin)
	if x.list.Errors() > 0 || !e.isConcrete() {
		inner.muted() // whatever is wrong with it has been said of the component as it is written
	}
	inner.componentSignature(e)
	return e
}

// An argument implies the type of a type parameter either loosely or exactly. The stronger evidence wins.
const (
	loosely = iota + 1 // a value, or a relation's value column: an int there passes for a float
	exactly
)

// An inference gathers what the arguments of one use say of a component's type parameters.
type inference struct {
	of       *entity
	types    []value.Type
	strength []int
}

// infer gives a type for each type parameter. Where arguments disagree the first counts, and the check of the
// arguments then reports the others.
func (x *context) infer(of *entity, attributes []*syntax.Node) []value.Type {
	n := len(of.decl.TypeParams)
	found := &inference{of, make([]value.Type, n), make([]int, n)}
	trial := *x
	trial.muted()
	for i, param := range of.decl.Params {
		at := slices.IndexFunc(attributes, func(a *syntax.Node) bool { return a.Kind == syntax.AttributeNode && a.Name.Text == param.Name.Text })
		generic := slices.ContainsFunc(of.decl.TypeParams, func(name syntax.Name) bool { return mentionsType(param, name.Text) })
		switch {
		case !generic:
		case at >= 0:
			trial.gather(found, param, attributeValue(attributes[at]))
		case of.component.defaults[i] == nil:
			found.unknown(param)
		}
	}
	for i, strength := range found.strength {
		if strength == 0 {
			found.types[i] = value.String // every argument for it is absent, so any type will do
		}
	}
	return found.types
}

func (x *context) gather(found *inference, param *syntax.Param, arg *syntax.Expr) {
	if isNone(arg) {
		return
	}
	found.unknown(param)
	switch param.Kind {
	case syntax.ValueParam:
		found.add(param, x.expr(arg).Type, loosely)
	case syntax.StateParam:
		if place := x.place(arg); place != nil {
			found.add(param, place.Read().Type, exactly)
		}
	case syntax.EventParam:
		if given := x.named(arg, isEvent, ""); given != nil {
			found.addColumns(param.Params, given.event.Params, exactly)
		}
	case syntax.RelationParam:
		if given := x.named(arg, isRelation, ""); given != nil {
			r := given.relation
			found.addColumns(param.Params, r.Columns[:r.Keys], exactly)
			found.addColumns(param.Values, r.Columns[r.Keys:], loosely)
		}
	}
}

// unknown leaves the type parameters of param unknown unless something else settles them, so that an argument that has
// an error, or is missing, gives one message.
func (f *inference) unknown(param *syntax.Param) {
	for i, name := range f.of.decl.TypeParams {
		if mentionsType(param, name.Text) {
			f.strength[i] = max(f.strength[i], loosely)
		}
	}
}

func (f *inference) addColumns(params []*syntax.Param, columns []plan.Column, strength int) {
	for i, param := range params[:min(len(params), len(columns))] {
		f.add(param, columns[i].Type, strength)
	}
}

func (f *inference) add(param *syntax.Param, t value.Type, strength int) {
	switch i := f.of.typeParameter(param.Type); {
	case i < 0 || t == unknown || f.strength[i] == exactly:
	case strength == exactly:
		f.types[i], f.strength[i] = t, exactly
	default:
		f.types[i], _ = joined(f.types[i], t)
	}
}

// describeArgument names a parameter for a message, with what its type parameters stand for in this use.
func (e *entity) describeArgument(param string) string {
	var settled []string
	source := e.decl.Params[slices.IndexFunc(e.decl.Params, func(p *syntax.Param) bool { return p.Name.Text == param })]
	for i, name := range e.decl.TypeParams {
		if t := e.given.types[i]; e.given.isInstance && t != unknown && mentionsType(source, name.Text) {
			settled = append(settled, name.Text+" is "+e.space.types.name(t))
		}
	}
	if len(settled) == 0 {
		return param + " of " + e.name
	}
	return param + " of " + e.name + ", where " + strings.Join(settled, " and ") + ","
}
