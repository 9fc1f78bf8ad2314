package oracle

import (
	"fmt"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Node is an element, or a text when it has no Tag.
type Node struct {
	// Path names the node by its place in the source and the identities of the copies around it. A node whose path is
	// on the page before and after a transaction must be the same DOM node, and any other must be a new one.
	Path       string
	Tag        string
	Text       string
	Attributes []Attribute
	Listeners  []Listener
	Children   []*Node
}

// Attribute is an attribute, class, style or property, with what it shows now.
type Attribute struct {
	Kind  plan.HoleKind
	Name  string
	Value value.Value
}

// Listener is a handler on an element, with the variables of its copy.
type Listener struct {
	Event   string
	handler *check.Handler
	scope   *scope
}

// renderer makes one page. Component state that it does not come across has ended.
type renderer struct {
	*World
	previous map[string]cell
}

func (w *World) render() {
	if w.program.Main == nil {
		return
	}
	r := renderer{w, w.cells}
	w.cells = map[string]cell{}
	var root Node
	r.use(&root, &check.Use{Component: w.program.Main}, nil, "")
	w.page = root.Children
}

func (r renderer) nodes(parent *Node, nodes []check.Node, s *scope, path string) {
	for i, node := range nodes {
		r.node(parent, node, s, fmt.Sprint(path, "/", i))
	}
}

func (r renderer) node(parent *Node, node check.Node, s *scope, path string) {
	r.spend()
	switch n := node.(type) {
	case *check.Text:
		parent.Children = append(parent.Children, &Node{Path: path, Text: n.Text})
	case *check.Hole:
		parent.Children = append(parent.Children, &Node{Path: path, Text: r.text(r.eval(n.Expr, s))})
	case *check.Element:
		r.element(parent, n, s, path)
	case *check.Attribute:
		parent.Attributes = append(parent.Attributes, r.attribute(n, s))
	case *check.Listener:
		handler := n.Handler
		if n.Parameter != nil && s.isClearable(n.Parameter) {
			handler = n.Clearing
		}
		parent.Listeners = append(parent.Listeners, Listener{n.Event, handler, s})
	case *check.Block:
		r.block(parent, n, s, path)
	case *check.Use:
		r.use(parent, n, s, path)
	case *check.Children:
		r.children(parent, n, s, path)
	}
}

func (r renderer) element(parent *Node, e *check.Element, s *scope, path string) {
	tag := e.Tag
	if e.TagExpr != nil {
		if tag = r.eval(e.TagExpr, s).Text; tag == "" {
			return
		}
	}
	node := &Node{Path: path + "<" + tag + ">", Tag: tag}
	r.nodes(node, e.Attributes, s, node.Path+"@")
	r.nodes(node, e.Children, s, node.Path)
	parent.Children = append(parent.Children, node)
}

func (r renderer) attribute(a *check.Attribute, s *scope) Attribute {
	values := r.evalAll(a.Exprs, s)
	switch {
	case len(values) == 0:
		return Attribute{a.Kind, a.Name, value.OfString(a.Text)}
	case a.Name == "":
		return Attribute{a.Kind, values[0].Text, values[1]}
	}
	return Attribute{a.Kind, a.Name, values[0]}
}

func (r renderer) block(parent *Node, b *check.Block, s *scope, path string) {
	rows := r.solve(b.Query, s)
	switch {
	case len(rows) == 0:
		r.nodes(parent, b.Else, s, path+"else")
	case b.Once:
		r.nodes(parent, b.Body, s, path+"then")
	default:
		for _, row := range rows {
			id := append(row.row(identity(b.Query)), r.evalAll(b.Query.Reset, row)...)
			r.nodes(parent, b.Body, row, path+id.String())
		}
	}
}

func (r renderer) use(parent *Node, u *check.Use, caller *scope, path string) {
	path += u.Component.Name
	s := &scope{instance: &instance{path, u, caller}}
	for i, param := range u.Component.Params {
		if param.Var == nil {
			continue
		}
		argument := r.eval(u.Args[i].Value, caller)
		if argument.IsAbsent() && !param.Var.Optional {
			return
		}
		s = s.with(param.Var, argument)
	}
	for _, state := range u.Component.States {
		r.cells[s.cellName(state)] = r.keptOrFirst(state, s)
	}
	r.nodes(parent, u.Component.Body, s, path)
}

func (r renderer) keptOrFirst(state *check.Relation, s *scope) cell {
	parameters := s.row(state.Restart).String()
	if kept, ok := r.previous[s.cellName(state)]; ok && kept.parameters == parameters {
		return kept
	}
	if state.First == nil {
		return cell{absent, parameters}
	}
	return cell{r.eval(state.First, s), parameters}
}

func (r renderer) children(parent *Node, c *check.Children, s *scope, path string) {
	in := s.component()
	caller := in.caller
	for _, let := range in.use.Lets {
		caller = caller.with(let.Var, absent)
		for _, handed := range c.Values {
			if handed.Name == let.Name {
				caller.value = r.eval(handed.Expr, s)
			}
		}
	}
	r.nodes(parent, in.use.Children, caller, path)
}
