package check

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Prefixes lists what can stand before the colon in an element's attribute.
var Prefixes = []string{"on", "bind", "class", "style", "prop", "use"}

// attributeHabits gives Rowan's spelling for the attributes of other frameworks.
var attributeHabits = map[string]string{
	"className": "write class", "htmlFor": "write for", "classList": "write class:name={condition}",
	"defaultValue": "write value, or bind:value={draft()}", "defaultChecked": "write checked",
	"dangerouslySetInnerHTML": "data is always text; a use: action can build other content",
	"innerHTML":               "data is always text; a use: action can build other content",
	"key":                     "leave it out: the variables of a @query are a copy's identity",
	"v-if":                    "put @if condition { … } around the element", "v-for": "put @query clauses { … } around the element",
	"v-model": "write bind:value={draft()}", "bind:this": "a use: action is given the element",
	"bind:group": "write bind:value={choice()} on each radio button, or bind:selected={set} on each checkbox",
}

// attributes checks nodes that stand in the opening tag of an element.
func (x *context) attributes(element *syntax.Node, nodes []*syntax.Node) (out []Node) {
	seen := map[string]bool{}
	for _, n := range nodes {
		switch name := n.Name.Text; {
		case n.Kind == syntax.PassedNode:
			x.errorf(n.Span, "@attributes stands once in a tag, and not within a directive").Hintf("put the directive around the element")
		case n.Kind == syntax.ChildrenNode:
			x.errorf(n.Span, "@children cannot stand within an opening tag").Hintf("put it between the tags")
		case n.Kind != syntax.AttributeNode:
			out = append(out, x.block(n, func(inner []*syntax.Node) []Node { return x.attributes(element, inner) }))
		case n.Key != nil:
			out = append(out, x.dataAttribute(n))
		case seen[name] && !strings.HasPrefix(name, "on:") && !strings.HasPrefix(name, "use:"):
			x.errorf(n.Name.Span, "%s is given twice", name).Hintf("keep only one; a class that comes and goes is class:name={condition}")
			x.skip(n.Expr)
		default:
			seen[name] = true
			out = append(out, x.attribute(element, n)...)
		}
	}
	return out
}

// dataAttribute checks {k}={v}.
func (x *context) dataAttribute(n *syntax.Node) *Attribute {
	a := &Attribute{Kind: plan.AttributeHole, Pos: x.pos(n.Span)}
	if n.Expr == nil {
		x.errorf(n.Span, "this attribute has no name").Hintf("write name=%s, or {k}={v} to take the name from data too", x.source(n.Span))
		x.skip(n.Key)
		return a
	}
	a.Exprs = []*Expr{x.typed(n.Key, value.String, "an attribute's name"), settled(x.expr(n.Expr))}
	return a
}

func (x *context) attribute(element, n *syntax.Node) []Node {
	a := &Attribute{Kind: plan.AttributeHole, Name: n.Name.Text, Pos: x.pos(n.Span)}
	prefix, name, found := strings.Cut(a.Name, ":")
	switch {
	case x.refuseHabit(n):
		x.scope.excuse() // its value may have been meant as something else, and is left unread
		return nil
	case found && slices.Contains(Prefixes, prefix):
		return x.prefixed(element, n, prefix, name)
	case n.Expr == nil:
		a.Fixed = true
	case n.Quoted && n.Expr.Kind == syntax.String:
		a.Fixed, a.Text = true, n.Expr.Text
	case strings.EqualFold(a.Name, "style"):
		a.Exprs = []*Expr{confineStyle(settled(x.expr(n.Expr)))}
	default:
		a.Exprs = []*Expr{settled(x.expr(n.Expr))}
	}
	return []Node{a}
}

// refuseHabit reports whether an attribute is another framework's, and if so gives an error that shows Rowan's form.
func (x *context) refuseHabit(n *syntax.Node) bool {
	name := n.Name.Text
	hint := attributeHabits[name]
	prefix, rest, prefixed := strings.Cut(name, ":")
	fixed := n.Expr == nil || n.Quoted && n.Expr.Kind == syntax.String
	switch event := strings.ToLower(strings.TrimPrefix(name[min(len(name), 1):], "n")); {
	case name == "key":
		if !fixed {
			x.warnf(n.Name.Span, "key is an ordinary attribute here").Hint = hint
		}
		return false
	case hint != "":
	case name[0] == '@':
		hint = "write on:" + name[1:] + "={statements}"
	case syntax.IsForeignHandler(name) && !fixed && name == strings.ToLower(name) && x.isText(n.Expr):
		x.warnf(n.Name.Span, "data never becomes script, so %s will be refused", name).Hintf("write on:%s={statements}", event)
		return false
	case syntax.IsForeignHandler(name) && (!fixed || slices.Contains(DOMEvents, event)):
		hint = "write on:" + event + "={statements}"
	case !prefixed || slices.Contains(Prefixes, prefix):
	case prefix == "" || prefix == "v-bind":
		hint = "write " + rest + "={e}"
	case prefix == "v-on":
		hint = "write on:" + rest + "={statements}"
	case prefix == "let":
		hint = "let: goes on a component, and receives what its @children hands over"
	case diag.Near(prefix, Prefixes) != "":
		hint = "did you mean " + diag.Near(prefix, Prefixes) + ":" + rest + "?"
	}
	if hint != "" {
		x.errorf(n.Name.Span, "Rowan has no attribute %s", name).Hint = hint
	}
	return hint != ""
}

func (x *context) isText(e *syntax.Expr) bool {
	trial := *x
	return trial.muted().expr(e).Type == value.String
}

func (x *context) prefixed(element, n *syntax.Node, prefix, name string) []Node {
	a := &Attribute{Name: name, Pos: x.pos(n.Span)}
	code := prefix == "on" || prefix == "use"
	switch {
	case name == "":
		x.errorf(n.Name.Span, "expected a name after %s:", prefix).Hintf("write %s:name={…}", prefix)
	case code && n.Expr != nil, !code && n.Expr == nil, prefix == "bind" && n.Quoted:
		x.errorf(n.Span, "%s takes its value in braces", n.Name.Text).Hintf("write %s={…}", n.Name.Text)
	case prefix == "on":
		l := x.listener(n, name)
		if l.Event != "resize" {
			return []Node{l}
		}
		// Browsers fire no such event at an element, so the loader's action of this name does.
		a.Kind, a.Name = plan.ActionHole, "on:resize"
		return []Node{l, a}
	case prefix == "bind":
		return x.binding(element, n, name)
	case prefix == "use":
		a.Kind = plan.ActionHole
		for _, arg := range n.Args {
			a.Exprs = append(a.Exprs, settled(x.expr(arg)))
		}
	case prefix == "class":
		a.Kind, a.Exprs = plan.ClassHole, []*Expr{x.typed(n.Expr, value.Bool, "the value of "+n.Name.Text)}
	case prefix == "style":
		a.Kind, a.Exprs = plan.StyleHole, []*Expr{x.shown(n.Expr)}
	default:
		a.Kind, a.Exprs = plan.PropertyHole, []*Expr{settled(x.expr(n.Expr))}
	}
	return []Node{a}
}
