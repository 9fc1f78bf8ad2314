package check

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// use checks a component in markup. It gives nil when the component is not known.
func (x *context) use(n *syntax.Node) *Use {
	of := x.need(n.Name, isComponent)
	var lets, others []*syntax.Node
	var passed passedAttributes
	for _, a := range x.withPassed(n.Attributes) {
		switch {
		case a.Kind == syntax.AttributeNode && strings.HasPrefix(a.Name.Text, "let:"):
			lets = append(lets, a)
		case isPassedOn(of, a):
			x.pass(of, a, &passed)
		default:
			others = append(others, a)
		}
	}
	of = x.instance(of, n.Name, others, passed.shapes)
	u := &Use{Args: append(x.useArguments(of, n, others), passed.args...), Pos: x.pos(n.Span)}
	x.open()
	for _, a := range lets {
		u.Lets = append(u.Lets, x.let(of, a))
	}
	u.Children = x.markup(n.Body)
	x.close()
	if of == nil {
		return nil
	}
	if len(n.Body) > 0 && !of.component.placesChildren {
		x.warnf(n.Body[0].Span, "%s has no @children, so this will not show", n.Name).Hintf("place it with @children in the component")
	}
	u.Component = of.component.Component
	return u
}

func (x *context) useArguments(of *entity, n *syntax.Node, attributes []*syntax.Node) []Argument {
	if of == nil {
		for _, a := range attributes {
			x.skip(a.Expr)
		}
		return nil
	}
	c, whole := of.component, true
	given := make([]*Argument, len(c.defaults))
	for _, a := range attributes {
		i := x.parameterFor(of, a)
		if i < 0 {
			x.skip(a.Key, a.Expr)
			whole = false
			continue
		}
		if given[i] != nil {
			x.errorf(a.Name.Span, "%s is given twice", a.Name.Text).Hintf("keep only one")
		}
		arg := x.argument(of, c.Params[i], attributeValue(a))
		given[i] = &arg
	}
	args := make([]Argument, len(given))
	for i, arg := range given {
		if arg == nil {
			arg = c.defaults[i]
		}
		if arg != nil {
			args[i] = *arg
		} else if whole {
			x.errorf(n.Name.Span, "%s needs %s", n.Name, c.Params[i].Name).Hintf("add %s={…}; it is declared as %s", c.Params[i].Name, of.describe())
		}
	}
	return args
}

// attributeValue gives the argument that an attribute passes. A bare one passes true.
func attributeValue(a *syntax.Node) *syntax.Expr {
	if a.Expr == nil {
		return &syntax.Expr{Kind: syntax.Bool, Span: a.Span, Text: "true"}
	}
	return a.Expr
}

// parameterFor gives the index of the parameter that an attribute is for, or -1.
func (x *context) parameterFor(of *entity, a *syntax.Node) int {
	var names []string
	for i, param := range of.component.Params[:len(of.decl.Params)] {
		if names = append(names, param.Name); a.Kind == syntax.AttributeNode && param.Name == a.Name.Text {
			if source := of.decl.Params[i]; x.isRecording() {
				x.note(Symbol{Span: a.Name.Span, Name: param.Name, Detail: of.file.Text[source.Start:source.End], Home: of.file, Declared: source.Name.Span})
			}
			return i
		}
	}
	switch name := a.Name.Text; {
	case a.Kind != syntax.AttributeNode || a.Key != nil:
		x.errorf(a.Span, "a component's arguments are written out, each as name={e}").Hintf("choose a value with ?:, or put the directive around the component")
		x.scope.excuse()
	case strings.Contains(name, ":"):
		x.errorf(a.Name.Span, "%s is for elements, and %s is a component", name, of.name).
			Hintf("put it on an element around the component, or pass an event or a state by name, to a parameter such as pick: event(int) or value: state string")
		x.scope.excuse()
	case name == "key":
		x.errorf(a.Name.Span, "%s has no parameter key", of.name).Hint = attributeHabits[name]
	default:
		if d := x.errorf(a.Name.Span, "%s has no parameter %s", of.name, name); !d.Suggest(name, names) {
			d.Hintf("it is declared as %s", of.describe())
		}
	}
	return -1
}

func (x *context) argument(of *entity, param Param, e *syntax.Expr) Argument {
	what := of.describeArgument(param.Name)
	switch {
	case e.Kind == syntax.Bad:
		return Argument{}
	case param.Var != nil:
		return Argument{Value: x.typed(e, param.Var.Type, what)}
	case param.Event != nil:
		return Argument{Event: x.eventArgument(param.Event, e, what)}
	case !param.Relation.State && isNone(e):
		return Argument{Relation: x.emptyRelation(param.Relation, e)}
	case !param.Relation.State:
		return Argument{Relation: x.relationArgument(param.Relation, e, what)}
	}
	place := x.place(e)
	if wanted := param.Relation.Columns; place != nil && !sameTypes(wanted, place.Relation.Columns[place.Column:][:1]) {
		x.errorf(e.Span, "%s must be a state of type %s, and this holds %s", what, x.types.name(wanted[0].Type), x.withArticle(place.Read().Type)).
			Hintf("it is read and written, so the types must be the same")
	}
	return Argument{Place: place}
}

// named resolves an argument that is passed by name.
func (x *context) named(e *syntax.Expr, wanted sort, what string) *entity {
	name, ok := bareName(e)
	if !ok {
		x.errorf(e.Span, "%s takes the name of %s", what, kindNouns[wanted.kinds[0]]).Hintf("pass it by name, with no parentheses, as in pick={choose}")
		x.skip(e.Args...)
		return nil
	}
	return x.need(name, wanted)
}

func (x *context) eventArgument(param *Event, e *syntax.Expr, what string) *Event {
	given := x.named(e, isEvent, what)
	if given == nil {
		return nil
	}
	if !sameTypes(param.Params, given.event.Params) {
		x.errorf(e.Span, "%s must be an event%s", what, x.types.describeColumns(param.Params)).Hintf("this is %s", given.describe())
	}
	return given.event
}

// A handover records that a relation is passed to a component's relation parameter.
type handover struct {
	param, given *Relation
	file         *diag.File
	at           diag.Span
}

func (x *context) relationArgument(param *Relation, e *syntax.Expr, what string) *Relation {
	of := x.named(e, isRelation, what)
	if of == nil {
		return nil
	}
	given := x.widened(of.relation, param)
	if given.Keys != param.Keys || !sameTypes(param.Columns, given.Columns) {
		x.errorf(e.Span, "%s must be a %s", what, x.types.describeRelation("relation", param)).Hintf("this is %s; a view can give it that shape", of.describe())
	}
	if !x.isMuted() {
		x.handovers = append(x.handovers, handover{param, given, x.file, e.Span})
	}
	return given
}

// emptyRelation gives a view with the shape of param and no rows, which is what none stands for as a relation.
func (x *context) emptyRelation(param *Relation, e *syntax.Expr) *Relation {
	view := &Relation{Kind: View, Name: fmt.Sprint("none.", param.Keys), Keys: param.Keys, Columns: param.Columns, Pos: param.Pos}
	rule := &Rule{Query: &Query{Clauses: []*Clause{condition(constant(value.OfBool(false)))}}, Pos: param.Pos}
	for _, column := range param.Columns {
		rule.Head, view.Name = append(rule.Head, absent(column.Type)), view.Name+"_"+x.types.name(column.Type)
	}
	view.Rules = []*Rule{rule}
	if !x.isMuted() {
		x.handovers = append(x.handovers, handover{param, view, x.file, e.Span})
	}
	if slices.ContainsFunc(param.Columns, func(c plan.Column) bool { return !x.types.isConcrete(c.Type) }) {
		return view
	}
	return x.sharedView(view)
}

// sharedView adds a view that the checker has made to the program, or gives the one of its name that is there already.
func (x *context) sharedView(view *Relation) *Relation {
	if i := slices.IndexFunc(x.views, func(other *Relation) bool { return other.Name == view.Name }); i >= 0 {
		return x.views[i]
	}
	x.views = append(x.views, view)
	return view
}

// widened gives a view of r with floats for its int values, where that is all that keeps it from fitting param.
func (x *context) widened(r, param *Relation) *Relation {
	if r.Kind > View || r.Keys != param.Keys || len(r.Columns) != len(param.Columns) || sameTypes(r.Columns, param.Columns) {
		return r
	}
	view := &Relation{Kind: View, Name: r.Name + ".as", Keys: r.Keys, Columns: slices.Clone(r.Columns), Pos: r.Pos}
	atom := &Clause{Kind: Atom, Relation: r, Args: make([]Arg, len(r.Columns))}
	rule := &Rule{Query: &Query{Clauses: []*Clause{atom}}, Pos: r.Pos}
	var keys []*Expr
	for i, column := range r.Columns {
		e := &Expr{Kind: Lookup, Type: column.Type, Optional: true, Relation: r, Args: keys, Column: i}
		if i < r.Keys {
			atom.Args[i].Bind = &Var{Name: column.Name, Type: column.Type, Identity: true}
			e = atom.Args[i].Bind.expr()
			rule.Query.Vars, keys = append(rule.Query.Vars, e.Var), append(keys, e)
		} else if column.Type == value.Int && param.Columns[i].Type == value.Float {
			e, view.Columns[i].Type = passing(plan.ToFloat, value.Float, e), value.Float
		}
		rule.Head, view.Name = append(rule.Head, e), view.Name+"_"+x.types.name(e.Type)
	}
	view.Rules = []*Rule{rule}
	return x.sharedView(view)
}

// checkHandovers refuses a view where the component, or one that it hands the relation on to, writes rows.
func (c *checker) checkHandovers() {
	for size := -1; size != len(c.written); {
		size = len(c.written)
		for _, h := range c.handovers {
			if c.written[h.param] {
				c.written[h.given] = true
			}
		}
	}
	for _, h := range c.handovers {
		if c.written[h.param] && h.given.Kind != Base && (h.given.Kind != Parameter || h.given.State) {
			c.list.Errorf(h.file, h.at, "the component writes rows to %s, and %s cannot take them", h.param.Name, h.file.Text[h.at.Start:h.at.End]).
				Hintf("pass a relation that is declared with relation, with exactly these types")
		}
	}
}

// let binds what "let:name" or "let:name={other}" receives.
func (x *context) let(of *entity, a *syntax.Node) Let {
	name := strings.TrimPrefix(a.Name.Text, "let:")
	variable := syntax.Name{Span: a.Name.Span, Text: name}
	if a.Expr != nil && a.Expr.Kind == syntax.Ident {
		variable = a.Expr.Name
	} else if a.Expr != nil {
		x.errorf(a.Expr.Span, "let: receives a value, and takes only a new name for it").Hintf("write let:%s, or let:%[1]s={other}", name)
	}
	t := unknown
	if of != nil {
		x.preview(of)
		var found bool
		if t, found = of.component.handed[name]; !found {
			d := x.errorf(a.Name.Span, "%s hands no %s to its children", of.name, name)
			if !d.Suggest(name, slices.Collect(maps.Keys(of.component.handed))) {
				d.Hintf("a component hands values over with @children(%s: e)", name)
			}
		}
	}
	return Let{name, x.parameter(variable, plan.Column{Type: t, Optional: true})}
}
