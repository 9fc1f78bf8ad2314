package check

// bind: is shorthand. Each use becomes holes that show the data, and listeners that write the visitor's edits back.

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func (x *context) binding(element, n *syntax.Node, name string) []Node {
	switch {
	case name == "selected":
		return x.setBinding(element, n)
	case name == "checked":
		return x.placeBinding(n, name, "change")
	case name != "value":
		x.errorf(n.Name.Span, "only value, checked and selected can be bound").Hintf("show it with prop:%s={e}, and read it in an on: handler", name)
	case hasTag(element, "select") && attributeOf(element, "multiple") != nil:
		x.warnf(n.Name.Span, "bind:value holds only the first of the options that are picked").
			Hintf("write bind:selected={set}, with a relation that has one key and no values")
	}
	return x.placeBinding(n, name, "input")
}

func hasTag(element *syntax.Node, tag string) bool { return strings.EqualFold(element.Name.Text, tag) }

// attributeOf gives nil if the element has no such attribute outside a directive.
func attributeOf(element *syntax.Node, name string) *syntax.Node {
	for _, a := range element.Attributes {
		if a.Kind == syntax.AttributeNode && a.Name.Text == name {
			return a
		}
	}
	return nil
}

// placeBinding checks bind:value or bind:checked.
func (x *context) placeBinding(n *syntax.Node, name, event string) []Node {
	place := x.place(n.Expr)
	if place == nil {
		return nil
	}
	shown, pos := place.Read(), x.pos(n.Span)
	if name == "checked" && !fits(shown, value.Bool) {
		x.errorf(n.Expr.Span, "what bind:checked binds must be a bool, and this is %s", x.withArticle(shown.Type)).
			Hintf("for one of several values, put bind:value on radio buttons; otherwise show it with checked={…}, and set it in on:change")
	}
	typed := &Expr{Kind: EventField, Type: shown.Type, Optional: true, Name: name, Pos: pos}
	l := writeBack(event, pos, queryOf(pos), place.Write(typed))
	if !place.IsClearable() {
		if place.Relation.Kind == Parameter && place.Relation.State {
			l.Parameter, l.Clearing = place.Relation, l.Handler
		}
		l.Handler = &Handler{Query: queryOf(pos, condition(test(plan.Present, typed))), Statements: l.Handler.Statements, Pos: pos}
	}
	return []Node{&Attribute{Kind: plan.BindHole, Name: name, Exprs: []*Expr{shown}, Pos: pos}, l}
}

func writeBack(event string, pos plan.Pos, q *Query, statements ...*Statement) *Listener {
	return &Listener{Event: event, Handler: &Handler{Query: q, Statements: statements, Pos: pos}, Bind: true, Pos: pos}
}

// queryOf makes a query of clauses that the checker has written itself.
func queryOf(pos plan.Pos, clauses ...*Clause) *Query {
	q := &Query{Clauses: clauses, Pos: pos}
	for _, c := range clauses {
		c.Pos = pos
		if c.Kind == Assign {
			q.Vars = append(q.Vars, c.Var)
		} else if len(c.Args) > 0 {
			q.Vars = append(q.Vars, c.Args[0].Bind)
		}
	}
	return q
}

// A boundSet is the relation that a bind:selected names.
type boundSet struct {
	*Relation
	pos plan.Pos
}

// setBinding checks bind:selected.
func (x *context) setBinding(element, n *syntax.Node) []Node {
	of := x.named(n.Expr, isRelation, "bind:selected")
	if of == nil || !x.isWritable(of, syntax.Name{Span: n.Expr.Span, Text: x.source(n.Expr.Span)}) {
		return nil
	}
	if r := of.relation; r.Keys != 1 || len(r.Columns) != 1 {
		x.errorf(n.Expr.Span, "bind:selected takes a set, and this is %s", of.describe()).
			Hintf("declare a relation with one key and no values, as in relation picked(name: string)")
		return nil
	}
	set, kind := boundSet{of.relation, x.pos(n.Span)}, attributeOf(element, "type")
	switch {
	case hasTag(element, "select"):
		return set.inSelect()
	case !hasTag(element, "input") || kind == nil || kind.Expr == nil || !strings.EqualFold(kind.Expr.Text, "checkbox"):
		x.errorf(n.Name.Span, "bind:selected is for a <select> or a checkbox").Hintf(`write <input type="checkbox" value={key} %s/>`, x.source(n.Span))
		return nil
	}
	if key := x.checkboxKey(element, n, set); key != nil {
		return set.inCheckbox(key)
	}
	return nil
}

// checkboxKey gives the member of the set that a checkbox stands for, or nil after an error.
func (x *context) checkboxKey(element, n *syntax.Node, set boundSet) *Expr {
	own, t := attributeOf(element, "value"), set.Columns[0].Type
	if own == nil || own.Expr == nil {
		x.errorf(n.Name.Span, "a checkbox with bind:selected needs a value").Hintf("add value={key}, which is what ticking it adds to %s", set.Name)
		return nil
	}
	trial := *x // the attribute is checked in its own right too, which reports its errors
	key := trial.muted().expr(own.Expr)
	if key.Type != value.String {
		return x.require(key, own.Expr.Span, t, "the value of a checkbox that is bound to "+set.Name)
	}
	if key.isConstant() && library.Parse(new(library.Env), t, key.Value.Text).IsAbsent() {
		x.errorf(own.Expr.Span, "%q is not %s", key.Value.Text, x.withArticle(t)).Hintf("the value is what ticking the checkbox adds to %s", set.Name)
	}
	return set.parse(key)
}

// parse converts the text of an option or a checkbox to the type of the set's members.
func (s boundSet) parse(text *Expr) *Expr {
	switch t := s.Columns[0].Type; t {
	case value.Int, value.Float, value.Time:
		return libraryCall(t.String(), text)
	case value.Bool:
		return test(plan.Equal, text, constant(value.OfString("true")))
	default:
		return text
	}
}

func (s boundSet) write(verb plan.Verb, key *Expr) *Statement {
	return &Statement{Verb: verb, Relation: s.Relation, Args: []*Expr{key}, Pos: s.pos}
}

func (s boundSet) show(name string, e *Expr) *Attribute {
	return &Attribute{Kind: plan.BindHole, Name: name, Exprs: []*Expr{e}, Pos: s.pos}
}

func (s boundSet) inCheckbox(key *Expr) []Node {
	checked := &Expr{Kind: EventField, Type: value.Bool, Optional: true, Name: "checked", Pos: s.pos}
	return []Node{
		s.show("checked", &Expr{Kind: Exists, Type: value.Bool, Relation: s.Relation, Args: []*Expr{key}, Pos: s.pos}),
		writeBack("change", s.pos, queryOf(s.pos, condition(checked), condition(test(plan.Present, key))), s.write(plan.Insert, key)),
		writeBack("change", s.pos, queryOf(s.pos, condition(test(plan.Not, checked))), s.write(plan.Delete, key)),
	}
}

// inSelect gives the select one hole for each member, as a @query in its opening tag would. One more hole, which is
// always absent, tells the page that the select is bound even while the set is empty.
//
// A change is one transaction, which deletes the member for every option and inserts those that are picked. Members that
// have no option stay. A statement runs for every row, so the row of an option that is not picked inserts one that is.
func (s boundSet) inSelect() []Node {
	member := &Var{Name: "member", Type: s.Columns[0].Type, Identity: true, Pos: s.pos}
	members := queryOf(s.pos, &Clause{Kind: Atom, Relation: s.Relation, Args: []Arg{{Bind: member}}})

	clauses, key, isPicked := s.options()
	fallback := &Var{Name: "picked", Type: key.Type, Pos: s.pos}
	clauses = slices.Insert(clauses, 0, &Clause{Kind: Assign, Var: fallback, Exprs: []*Expr{s.leastPicked()}})
	some := writeBack("change", s.pos, queryOf(s.pos, clauses...),
		s.write(plan.Delete, key), s.write(plan.Insert, choose(isPicked, key, fallback.expr())))

	clauses, key, _ = s.options()
	clauses = slices.Insert(clauses, 0, condition(test(plan.Not, test(plan.Present, s.leastPicked()))))
	none := writeBack("change", s.pos, queryOf(s.pos, clauses...), s.write(plan.Delete, key))

	return []Node{
		s.show("selected", absent(member.Type)),
		&Block{Directive: "query", Query: members, Body: []Node{s.show("selected", member.expr())}, Pos: s.pos},
		some, none,
	}
}

// options gives clauses with a row for each option of the select that has changed.
func (s boundSet) options() (clauses []*Clause, key, isPicked *Expr) {
	all := &Expr{Kind: EventField, Type: value.String, Optional: true, Name: patch.Options, Pos: s.pos}
	option := &Var{Name: "option", Type: value.String, Identity: true, Pos: s.pos}
	member := &Var{Name: "member", Type: s.Columns[0].Type, Pos: s.pos}
	clauses = []*Clause{
		{Kind: Split, Args: []Arg{{Bind: option}, {}}, Exprs: []*Expr{all, constant(value.OfString(patch.Separator))}},
		{Kind: Assign, Var: member, Exprs: []*Expr{s.parse(libraryCall("substr", option.expr(), constant(value.OfInt(1))))}},
	}
	return clauses, member.expr(), libraryCall("starts_with", option.expr(), constant(value.OfString(patch.Picked)))
}

func (s boundSet) leastPicked() *Expr {
	clauses, key, isPicked := s.options()
	picked := queryOf(s.pos, append(clauses, condition(isPicked))...)
	return &Expr{Kind: Aggregate, Fold: Min, Type: key.Type, Optional: true, Query: picked, Args: []*Expr{key}, Pos: s.pos}
}
