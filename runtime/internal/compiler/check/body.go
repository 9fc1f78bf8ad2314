package check

// The body of a request becomes an ordinary expression that gives JSON text. So it is worked out with the rest of its
// handler, on the rows as they were before the step, and the runtime needs to know nothing of its shape.

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// requestBody gives nil for a request that has none.
func (x *context) requestBody(r *syntax.Request) *Expr {
	if r.Body == nil {
		return nil
	}
	if r.Method.Text == "GET" {
		x.errorf(r.Body.Span, "a GET request cannot have a body").Hintf(`put the values in the address, as in "/api/orders?q={q}"`)
	}
	if e := r.Body.Expr; e != nil && e.Kind == syntax.Ident && r.Body.Query == nil && x.scope.find(e.Name.Text) != nil {
		x.warnf(e.Span, "this sends %s alone, and no object around it", e.Name).Hintf("for an object, write (%s: %[1]s); for the bare value, ((%[1]s))", e.Name)
	}
	return x.json(r.Body)
}

func (x *context) json(j *syntax.JSON) *Expr {
	if j.Query == nil {
		return x.jsonElement(j)
	}
	var element *Expr
	q := x.subquery(j.Query, "an array", queryUse{ordered: true, counts: true}, func() { element = x.jsonElement(j) })
	return jsonArray(element, q)
}

func (x *context) jsonElement(j *syntax.JSON) *Expr {
	if j.Expr == nil {
		return x.jsonObject(j.Members)
	}
	if name, ok := x.entityName(j.Expr); ok && isRelation.has(x.find(name)) && x.find(name).kind() != syntax.StateDecl {
		return x.jsonRows(name)
	}
	return jsonValue(x.expr(j.Expr))
}

func (x *context) jsonObject(sources []*syntax.JSON) *Expr {
	var members []jsonMember
	for _, source := range sources {
		if slices.ContainsFunc(members, func(m jsonMember) bool { return m.path[0] == source.Name.Text }) {
			x.errorf(source.Name.Span, "%s is given twice", source.Name.Text).Hintf("keep only one")
		}
		members = append(members, jsonMember{[]string{source.Name.Text}, x.json(source)})
	}
	return objectOf(members)
}

// jsonRows gives all the rows of a relation, in the order of their keys. Each is an object that a reply could fill the relation from.
func (x *context) jsonRows(name syntax.Name) *Expr {
	of := x.need(name, isRelation)
	if of == nil {
		return absent(value.String)
	}
	r, pos := of.relation, x.pos(name.Span)
	atom := &Clause{Kind: Atom, Relation: r, Args: make([]Arg, len(r.Columns)), Source: name.String(), Pos: pos}
	q := &Query{Clauses: []*Clause{atom}, Pos: pos}
	var keys []*Expr
	var members []jsonMember
	for i, column := range r.Columns {
		cell := &Expr{Kind: Lookup, Type: column.Type, Optional: true, Relation: r, Column: i, Args: keys, Pos: pos}
		if i < r.Keys {
			v := &Var{Name: "_", Type: column.Type, Identity: true, Pos: pos}
			atom.Args[i].Bind, q.Vars, cell = v, append(q.Vars, v), v.expr()
			keys = append(keys, cell)
		}
		if path := memberPath(r, i); path != nil {
			members = append(members, jsonMember{path, jsonValue(cell)})
		}
	}
	x.types.orderByMembers(q)
	return jsonArray(objectOf(members), q)
}

// memberPath says where a column goes in a row's object. It is nil for one that comes from outside that object.
func memberPath(r *Relation, column int) []string {
	var source plan.Source
	if r.Sources != nil {
		source = r.Sources[column]
	}
	switch name := r.Columns[column].Name; {
	case source.RowNumber || strings.HasPrefix(source.Name, "../"):
		return nil
	case source.Name != "":
		return strings.Split(source.Name, ".")
	case name != "":
		return []string{name}
	}
	return []string{"value"}
}

// A jsonMember is JSON text and its place in an object. Members whose paths start alike share an inner object.
type jsonMember struct {
	path []string
	text *Expr
}

func objectOf(members []jsonMember) *Expr {
	parts, written := []*Expr{text("{")}, map[string]bool{}
	for i, m := range members {
		name, content := m.path[0], m.text
		if written[name] {
			continue
		}
		if len(m.path) > 1 {
			content = objectOf(membersWithin(members[i:], name))
		}
		label := string(library.AppendJSONString(nil, name)) + ":"
		if len(written) > 0 {
			label = "," + label
		}
		parts, written[name] = append(parts, text(label), content), true
	}
	return wholeText(append(parts, text("}"))...)
}

func membersWithin(members []jsonMember, name string) (inner []jsonMember) {
	for _, m := range members {
		if len(m.path) > 1 && m.path[0] == name {
			inner = append(inner, jsonMember{m.path[1:], m.text})
		}
	}
	return inner
}

func jsonArray(element *Expr, q *Query) *Expr {
	elements := &Expr{Kind: Aggregate, Fold: Join, Type: value.String, Optional: true, Args: []*Expr{element, text(",")}, Query: q, Pos: q.Pos}
	return wholeText(text("["), elements, text("]"))
}

// wholeText joins texts, and is absent if any of them is. That happens only to one that is too long, and a body must
// then not be sent without it.
func wholeText(parts ...*Expr) *Expr {
	if len(parts) == 1 {
		return parts[0]
	}
	half := len(parts) / 2
	return libraryCall("text.add", wholeText(parts[:half]...), wholeText(parts[half:]...))
}

func jsonValue(e *Expr) *Expr {
	switch {
	case e.Type == unknown:
		return text("null")
	case isNamed(e.Type):
		e = asText(e)
	}
	spelled := concat(e)
	if e.Type == value.String || e.Type == value.Time {
		spelled = libraryCall("json.value", e)
	}
	if !e.Optional {
		return spelled
	}
	return choose(test(plan.Present, e), spelled, text("null"))
}
