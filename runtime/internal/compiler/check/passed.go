package check

// A component that has @attributes in a tag takes any attribute that is not one of its parameters, and writes it there.
// Each list of such attributes makes an instance of the component, as a list of types does. The instance has one more
// parameter for each of them, so the planner sees only ordinary parameters and attributes.

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A passedShape is what an instance knows of an attribute that it passes on.
type passedShape struct {
	name string
	typ  value.Type
	bare bool // it was written with no value, and so needs no parameter
}

// variable names the attribute's parameter, with a name that cannot be written in source.
func (p passedShape) variable() string { return "@" + p.name }

// passedAttributes collects what one use passes on.
type passedAttributes struct {
	shapes []passedShape
	args   []Argument // one for each shape that is not bare
}

func isPassedNode(n *syntax.Node) bool { return n.Kind == syntax.PassedNode }

// noteTag records whether a tag of the component has @attributes, and which attributes follow that.
func (c *component) noteTag(n *syntax.Node) {
	at := slices.IndexFunc(n.Attributes, isPassedNode)
	if at < 0 {
		return
	}
	c.passesOn = true
	eachNode(n.Attributes[at+1:], func(a *syntax.Node) {
		if a.Kind == syntax.AttributeNode && a.Name.Text != "class" {
			c.reserved = append(c.reserved, strings.TrimPrefix(a.Name.Text, "bind:"))
		}
	})
}

// isPassedOn reports whether the component of takes the attribute a for its @attributes. Only values can be passed on.
func isPassedOn(of *entity, a *syntax.Node) bool {
	if of == nil || !of.component.passesOn || a.Kind != syntax.AttributeNode || a.Key != nil {
		return false
	}
	prefix, _, _ := strings.Cut(a.Name.Text, ":")
	if prefix != a.Name.Text && slices.Contains([]string{"on", "bind", "use"}, prefix) {
		return false
	}
	return !slices.ContainsFunc(of.decl.Params, func(p *syntax.Param) bool { return p.Name.Text == a.Name.Text })
}

// pass checks an attribute as an element's, so that its errors are reported where it is written.
func (x *context) pass(of *entity, a *syntax.Node, passed *passedAttributes) {
	name := a.Name.Text
	switch {
	case slices.Contains(of.component.reserved, name):
		x.errorf(a.Name.Span, "%s sets %s itself", of.name, name).Hintf("leave it out, or put it on an element around the component")
	case slices.ContainsFunc(passed.shapes, func(p passedShape) bool { return p.name == name }):
		x.errorf(a.Name.Span, "%s is given twice", name).Hintf("keep only one")
	}
	x.warnOfMisspelt(of, a.Name)
	for _, node := range x.attribute(nil, a) {
		checked, _ := node.(*Attribute)
		shape := passedShape{name: name, typ: value.String, bare: a.Expr == nil}
		switch {
		case len(checked.Exprs) > 0:
			shape.typ, passed.args = checked.Exprs[0].Type, append(passed.args, Argument{Value: checked.Exprs[0]})
		case !shape.bare:
			passed.args = append(passed.args, Argument{Value: constant(value.OfString(checked.Text))})
		}
		passed.shapes = append(passed.shapes, shape)
	}
}

func (x *context) warnOfMisspelt(of *entity, name syntax.Name) {
	var params []string
	for _, param := range of.decl.Params {
		params = append(params, param.Name.Text)
	}
	if meant := diag.Near(name.Text, params); meant != "" {
		x.warnf(name.Span, "%s has no parameter %s, so it is passed on as an attribute", of.name, name.Text).Hintf("did you mean %s?", meant)
	}
}

func passedParams(shapes []passedShape, pos plan.Pos) (params []Param) {
	for _, shape := range shapes {
		if !shape.bare {
			params = append(params, Param{Name: shape.variable(), Var: &Var{Name: shape.variable(), Type: shape.typ, Optional: true, Pos: pos}})
		}
	}
	return params
}

// withPassed gives a tag's attributes, with those that the component was given in place of its @attributes.
// A given class is added to the tag's own, and any other attribute replaces the tag's own.
func (x *context) withPassed(own []*syntax.Node) []*syntax.Node {
	at := slices.IndexFunc(own, isPassedNode)
	if at < 0 {
		return own
	}
	where, all := own[at].Span, slices.Concat(own[:at], own[at+1:])
	for _, shape := range x.given.passed {
		a := &syntax.Node{Kind: syntax.AttributeNode, Span: where, Name: syntax.Name{Span: where, Text: shape.name}}
		if !shape.bare {
			a.Expr = &syntax.Expr{Kind: syntax.Ident, Span: where, Name: syntax.Name{Span: where, Text: shape.variable()}}
		}
		same := slices.IndexFunc(all, func(n *syntax.Node) bool { return n.Kind == syntax.AttributeNode && n.Name.Text == shape.name })
		switch {
		case same < 0:
			all, at = slices.Insert(all, at, a), at+1
		case shape.name != "class" || all[same].Expr == nil:
			all[same] = a
		case !shape.bare:
			space := &syntax.Expr{Kind: syntax.String, Span: where, Text: " "}
			a.Expr = &syntax.Expr{Kind: syntax.Interpolated, Span: where, Args: []*syntax.Expr{all[same].Expr, space, a.Expr}}
			all[same] = a
		}
	}
	return all
}
