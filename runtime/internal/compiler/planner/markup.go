package planner

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func (at cursor) markup(nodes []check.Node) {
	for _, node := range nodes {
		switch n := node.(type) {
		case *check.Text:
			at.text(n)
		case *check.Hole:
			hole := plan.Hole{Kind: plan.ContentHole, Node: at.add(plan.Markup{Kind: plan.TextHole, Pos: n.Pos}), Pos: n.Pos}
			at.hole(hole, n.Expr)
		case *check.Element:
			at.anyElement(n)
		case *check.Attribute:
			at.attribute(n)
		case *check.Listener:
			at.listener(n)
		case *check.Block:
			at.directive(n)
		case *check.Use:
			at.component(n)
		case *check.Children:
			at.children(n)
		}
	}
}

func (at cursor) listener(n *check.Listener) {
	source := n.Handler
	if n.Parameter != nil && at.scope.relations[n.Parameter].clearable {
		source = n.Clearing
	}
	handler := at.handler(source, at.scope, at.block)
	at.Listeners = append(at.Listeners, plan.Listener{Node: at.element, Event: n.Event, Modifiers: n.Modifiers, Handler: handler, Bind: n.Bind})
}

func (at cursor) add(m plan.Markup) int {
	m.Parent = at.element
	at.Markup = append(at.Markup, m)
	return len(at.Markup) - 1
}

// text joins fixed texts that @children has brought side by side.
func (at cursor) text(n *check.Text) {
	if last := len(at.Markup) - 1; last >= 0 && at.Markup[last].Kind == plan.Text && at.Markup[last].Parent == at.element {
		at.Markup[last].Text += n.Text
		return
	}
	at.add(plan.Markup{Kind: plan.Text, Text: n.Text, Pos: n.Pos})
}

// anyElement gives an element whose tag comes from data a block of its own, with the tag as its identity.
func (at cursor) anyElement(n *check.Element) {
	if n.TagExpr == nil {
		at.fixedElement(n)
		return
	}
	child, b := at.child("<>", n.Pos)
	tag := child.own(b.variable("tag", n.TagExpr.Type, false))
	b.equate(tag, b.term(n.TagExpr, at.scope))
	child.identify(tag)
	child.Holes = []plan.Hole{{Kind: plan.TagHole, Table: child.copies, Columns: child.Identity, Pos: n.Pos}}
	cursor{child, at.scope, plan.None, at.namespace, false}.fixedElement(n)
	child.finish(b, child.ownColumns)
}

func (at cursor) fixedElement(n *check.Element) {
	switch n.Tag {
	case "svg":
		at.namespace = plan.SVG
	case "math":
		at.namespace = plan.MathML
	}
	at.element = at.add(plan.Markup{Kind: plan.Element, Text: n.Tag, Namespace: at.namespace, Names: attributeOrder(n), Pos: n.Pos})
	at.inTag = true
	at.markup(n.Attributes)
	at.inTag = false
	if slices.Contains(holdsHTML[at.namespace], n.Tag) {
		at.namespace = plan.HTML
	}
	at.markup(n.Children)
}

// attributeOrder lists the names of an element's attributes, unless they are all fixed.
func attributeOrder(n *check.Element) (names []string) {
	mixed := false
	for _, node := range n.Attributes {
		a, ok := node.(*check.Attribute)
		if !ok || a.Name == "" {
			continue
		}
		name := writtenAs(a)
		if mixed = mixed || !a.Fixed; name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if !mixed || len(names) < 2 {
		return nil
	}
	return names
}

// writtenAs gives the attribute of HTML that a shows in, or "" for one that shows in none.
func writtenAs(a *check.Attribute) string {
	switch a.Kind {
	case plan.AttributeHole, plan.BindHole:
		return a.Name
	case plan.ClassHole:
		return "class"
	case plan.StyleHole:
		return "style"
	default:
		return ""
	}
}

// holdsHTML lists the foreign elements whose children are HTML again.
var holdsHTML = map[plan.Namespace][]string{
	plan.SVG:    {"foreignObject", "desc", "title"},
	plan.MathML: {"mi", "mo", "mn", "ms", "mtext"},
}

func (at cursor) attribute(n *check.Attribute) {
	hole := plan.Hole{Kind: n.Kind, Node: at.element, Name: n.Name, Pos: n.Pos}
	switch {
	case !n.Fixed:
		at.hole(hole, n.Exprs...)
	case at.element == plan.None:
		at.hole(hole, fixedText(n.Text))
	default:
		element := &at.Markup[at.element]
		element.Attributes = append(element.Attributes, plan.Attribute{Name: n.Name, Value: n.Text})
	}
}

// A pendingHole waits for the end of its block, when it is known which holes can share a table.
type pendingHole struct {
	index int // in Holes
	exprs []*check.Expr
	scope *scope
}

func (at cursor) hole(hole plan.Hole, exprs ...*check.Expr) {
	if !slices.ContainsFunc(exprs, func(e *check.Expr) bool { return e.Kind != check.Variable }) {
		hole.Table = at.copies
		for _, e := range exprs {
			hole.Columns = append(hole.Columns, at.column(at.scope.lookup(e.Var)))
		}
	} else {
		at.holes = append(at.holes, pendingHole{len(at.Holes), exprs, at.scope})
	}
	at.Holes = append(at.Holes, hole)
}

// maxHoleGroup bounds the holes in one table, since a change to any of them computes them all again.
const maxHoleGroup = 12

// planHoles gives one table to the holes that read the same relations. A copy then needs few rows,
// and a change computes little that it does not concern.
func (b *block) planHoles() {
	var groups [][]pendingHole
	open := map[string]int{}
	for _, hole := range b.holes {
		m := mentionsOf(hole.exprs...)
		var names []string
		for _, r := range m.relations {
			names = append(names, r.Name)
		}
		slices.Sort(names)
		key := strings.Join(names, " ")
		if m.nests {
			key = strconv.Itoa(hole.index)
		}
		if at, ok := open[key]; !ok || len(groups[at]) == maxHoleGroup {
			open[key], groups = len(groups), append(groups, nil)
		}
		groups[open[key]] = append(groups[open[key]], hole)
	}
	for _, group := range groups {
		b.planHoleGroup(group)
	}
}

func (b *block) planHoleGroup(group []pendingHole) {
	rule, columns := b.rule(b.name, b.Holes[group[0].index].Pos), []*variable{b.copy}
	for _, hole := range group {
		for _, v := range rule.names(hole.exprs, hole.scope) {
			columns = including(columns, v)
			b.Holes[hole.index].Columns = append(b.Holes[hole.index].Columns, slices.Index(columns, v))
		}
	}
	table := rule.project("holes", columns, 1)
	for _, hole := range group {
		b.Holes[hole.index].Table = table
	}
	b.Needs = append(b.Needs, table)
}

func fixedText(text string) *check.Expr {
	return &check.Expr{Kind: check.Pure, Op: plan.Constant, Type: value.String, Value: value.OfString(text)}
}
