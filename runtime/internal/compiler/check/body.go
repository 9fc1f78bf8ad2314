package check

// The body of a request becomes an ordinary expression that gives JSON text. So it is worked out with the rest of its
// handler, on the rows as they were before the step, and the runtime needs to know nothing of its shape.

import (
	"slices"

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
	switch {
	case j.Query != nil:
		x.errorf(j.Query.Span, "a body cannot hold an array").Hintf("send each row by itself")
		return absent(value.String)
	case j.Expr == nil:
		return x.jsonObject(j.Members)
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
