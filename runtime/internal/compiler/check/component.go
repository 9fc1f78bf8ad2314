package check

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A component is a Component, and what its uses need to know of it.
type component struct {
	*Component
	defaults       []*Argument // nil where a parameter is required
	placesChildren bool
	passesOn       bool                  // it has @attributes
	reserved       []string              // the attributes that it writes after @attributes, which a use cannot replace
	hands          bool                  // some @children hands over values
	handed         map[string]value.Type // nil until it has been previewed
}

// maxPreviews bounds a chain of components that each take their let: values from the next.
const maxPreviews = 100

func (x *context) componentSignature(e *entity) {
	d := e.decl
	if !syntax.IsCapital(d.Name.Text) {
		x.errorf(e.at, "a component's name starts with a capital").Hintf("in markup, a tag in lower case is an element")
	}
	c := &component{Component: &Component{Name: e.name, Copy: &Var{Name: "copy", Type: value.Int}, Pos: x.pos(e.at)}}
	for _, source := range d.Params {
		if slices.ContainsFunc(c.Params, func(p Param) bool { return p.Name == source.Name.Text }) {
			x.errorf(source.Name.Span, "%s is named twice", source.Name.Text).Hintf("give each its own name")
		}
		param := x.componentParam(source)
		c.Params, c.defaults = append(c.Params, param), append(c.defaults, x.defaultArgument(e, param, source))
	}
	c.Params = append(c.Params, passedParams(e.given.passed, c.Pos)...)
	eachNode(d.Body, func(n *syntax.Node) {
		c.noteTag(n)
		if n.Kind == syntax.ChildrenNode {
			c.placesChildren, c.hands = true, c.hands || len(n.Args) > 0
		}
	})
	if e.component = c; !e.given.isInstance || e.isConcrete() {
		x.bodies = append(x.bodies, e)
	}
}

func (x *context) componentParam(source *syntax.Param) Param {
	name, at := source.Name.Text, source.Name.Span
	p := Param{Name: name}
	switch source.Kind {
	case syntax.StateParam:
		p.Relation = x.shape(Parameter, name, nil, []*syntax.Param{{Type: source.Type, Optional: source.Optional}}, at)
		x.makeState(p.Relation, false)
	case syntax.RelationParam:
		p.Relation = x.shape(Parameter, name, source.Params, source.Values, at)
	case syntax.EventParam:
		p.Event = &Event{Name: name, Params: x.columns(source.Params), Parameter: true, Pos: x.pos(at)}
	default:
		p.Var = &Var{Name: name, Type: x.valueType(source.Type), Optional: source.Optional, Pos: x.pos(at)}
	}
	return p
}

func (x *context) defaultArgument(of *entity, param Param, source *syntax.Param) *Argument {
	switch {
	case source.Default != nil:
		arg := x.argument(of, param, source.Default)
		return &arg
	case source.Optional && param.Var != nil:
		return &Argument{Value: absent(param.Var.Type)}
	case source.Optional && param.Event != nil:
		return new(Argument)
	}
	return nil
}

func (c *checker) componentBody(e *entity) {
	if e.given.isInstance && c.list.Errors() > 0 {
		return // it could only repeat the errors of the component as it is written
	}
	c.preview(e)
	e.component.States, e.component.Body = c.enter(e.origin).body(e)
}

// preview finds the types of the values that a component hands to its children, by a trial run.
func (c *checker) preview(e *entity) {
	if !e.component.hands || e.component.handed != nil {
		return
	}
	e.component.handed = map[string]value.Type{}
	if c.previews++; c.previews > maxPreviews {
		c.enter(e.origin).errorf(e.at, "more than %d components each take let: values from the next", maxPreviews).Hintf("pass the values as parameters")
	} else {
		c.enter(e.origin).muted().body(e)
	}
	c.previews--
}

func (x *context) body(e *entity) (states []*Relation, body []Node) {
	x.owner, x.locals = e.component, map[string]*entity{}
	for _, param := range e.component.Params[len(e.decl.Params):] {
		x.bind(syntax.Name{Text: param.Name}, param.Var.Type).Var = param.Var
	}
	for i, param := range e.component.Params[:len(e.decl.Params)] {
		name := e.decl.Params[i].Name
		if param.Var == nil {
			x.declareLocal(name, &entity{relation: param.Relation, event: param.Event})
			continue
		}
		b := x.bind(name, param.Var.Type)
		b.Var = param.Var
		x.noteRequired(e.decl.Params[i], "the component is hidden while it is")
	}
	for _, d := range e.decl.States {
		if state := x.localState(d); state != nil {
			states = append(states, state)
		}
	}
	return states, x.markup(e.decl.Body)
}

func (x *context) declareLocal(name syntax.Name, e *entity) {
	e.space, e.file, e.name, e.at, e.reached = x.space, x.file, name.Text, name.Span, true
	x.locals[name.Text] = e
	x.noteEntity(name.Span, e)
}

func (x *context) localState(d *syntax.Decl) *Relation {
	if d.Broken {
		x.declareLocal(d.Name, &entity{origin: origin{decl: d}})
		return nil
	}
	if d.Stored || d.Undoable {
		x.errorf(d.Span, "a component's state ends with its copy, so it cannot be stored or undoable").Hintf("declare it at the top of the file")
	}
	if x.locals[d.Name.Text] != nil {
		x.errorf(d.Name.Span, "%s is already declared in this component", d.Name.Text).Hintf("choose another name")
	}
	r := x.shape(Local, d.Name.Text, nil, d.Values, d.Name.Span)
	x.makeState(r, d.Expr == nil)
	if d.Expr != nil {
		r.First = x.typed(d.Expr, r.Columns[0].Type, "the first value of "+r.Name)
		r.First.Walk(func(e *Expr) {
			isParam := func(p Param) bool { return p.Var == e.Var }
			if e.Kind == Variable && slices.ContainsFunc(x.owner.Params, isParam) && !slices.Contains(r.Restart, e.Var) {
				r.Restart = append(r.Restart, e.Var)
			}
		})
	}
	x.declareLocal(d.Name, &entity{relation: r})
	return r
}

func (x *context) children(n *syntax.Node) *Children {
	out := &Children{Pos: x.pos(n.Span)}
	for _, arg := range n.Args {
		name := arg.Label.Text
		if name == "" && arg.Kind == syntax.Ident {
			name = arg.Name.Text
		}
		e := x.expr(arg)
		if name == "" || slices.ContainsFunc(out.Values, func(h Handed) bool { return h.Name == name }) {
			x.errorf(arg.Span, "each value that @children hands over needs a name of its own").Hintf("write @children(first: e), which is received with let:first")
			continue
		}
		if x.isMuted() {
			x.owner.handed[name], _ = joined(x.owner.handed[name], e.Type)
		}
		out.Values = append(out.Values, Handed{name, x.require(e, arg.Span, x.owner.handed[name], name+", which another @children hands over too,")})
	}
	return out
}

func sameTypes(a, b []plan.Column) bool {
	return slices.EqualFunc(a, b, func(c, d plan.Column) bool { return c.Type == d.Type || c.Type == unknown || d.Type == unknown })
}
