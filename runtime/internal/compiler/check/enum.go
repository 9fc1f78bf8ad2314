package check

// A value of an enum is its name, so that it is stored, sent and shown with no conversion. What sets it apart from a
// string is its order, and so every comparison and sort key is written out here in terms of its rank.

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// maxMembers bounds an enum, since finding a name's rank reads the names before it.
const maxMembers = 1000

func (x *context) declareEnum(e *entity) value.Type {
	d := e.decl
	switch {
	case slices.Contains(typeNames, d.Name.Text):
		x.errorf(e.at, "%s is a built-in type", d.Name.Text).Hintf("choose another name")
		return unknown
	case len(d.Members) == 0:
		x.errorf(e.at, "%s has no members", d.Name.Text).Hintf("write enum %s { open, paid }", d.Name.Text)
		return unknown
	case len(d.Members) > maxMembers:
		x.errorf(e.at, "%s has more than %d members", d.Name.Text, maxMembers).Hintf("keep so many names as rows of a relation")
		return unknown
	}
	var names, values []string
	for _, member := range d.Members {
		switch v := member.Value; {
		case slices.Contains(names, member.Text):
			x.errorf(member.Span, "%s is named twice", member.Text).Hintf("keep only one")
		case slices.Contains(values, v):
			x.errorf(member.Span, "two members have the name %q outside the program", v).Hintf("give each its own")
		case v == "" || v != strings.TrimSpace(v) || strings.ContainsFunc(v, unicode.IsControl):
			x.errorf(member.Span, "%q cannot be the name of a member", v).
				Hintf("write one line with no space at either end; for an empty cell or field, declare the column %s?", d.Name.Text)
		}
		names, values = append(names, member.Text), append(values, member.Value)
	}
	t := x.declareType(plan.Enum{Name: e.name, Members: strings.Join(values, plan.MemberSeparator)}, e.at)
	if x.types.members == nil {
		x.types.members = map[value.Type][]syntax.EnumMember{}
	}
	x.types.members[t] = d.Members
	return t
}

// memberNames lists what the source calls the members of the enum t.
func (n *namedTypes) memberNames(t value.Type) (names []string) {
	for _, member := range n.members[t] {
		names = append(names, member.Text)
	}
	return names
}

// describeMembers spells the members of the enum t as its declaration does.
func (n *namedTypes) describeMembers(t value.Type) string {
	names := n.memberNames(t)
	for i, member := range n.members[t] {
		if member.Value != member.Text {
			names[i] += " = " + strconv.Quote(member.Value)
		}
	}
	return strings.Join(names, ", ")
}

// enumNamed reports whether e is the name of an enum, and gives that enum unless its declaration has an error.
func (x *context) enumNamed(e *syntax.Expr) (of *entity, found bool) {
	name, ok := bareName(e)
	if !ok || !isEnum.has(x.find(name)) {
		return nil, false
	}
	return x.need(name, isEnum), true
}

// member checks the "open" of Status.open.
func (x *context) member(of *entity, name syntax.Name) *Expr {
	if of == nil {
		return absent(unknown)
	}
	names := x.types.memberNames(of.enum)
	i := slices.Index(names, name.Text)
	if i < 0 {
		if d := x.errorf(name.Span, "%s has no member %s", of.name, name.Text); !d.Suggest(name.Text, names) {
			d.Hintf("it is declared as %s", of.describe())
		}
		return withType(text(name.Text), of.enum)
	}
	if x.isRecording() {
		x.note(Symbol{Span: name.Span, Name: name.Text, Detail: of.describe(), Home: of.file, Declared: of.decl.Members[i].Span})
	}
	return withType(text(of.decl.Members[i].Value), of.enum)
}

// enumConversion checks Status(s).
func (x *context) enumConversion(of *entity, call *syntax.Expr) *Expr {
	if len(call.Args) != 1 || call.Args[0].Label.Text != "" {
		x.errorf(call.Span, "%s(…) takes one string, and gives the member of that name", call.Name).Hintf("a member is written %s", x.firstMember(of.enum))
		x.skip(call.Args...)
		return absent(of.enum)
	}
	name := x.expr(call.Args[0])
	if name.Type == of.enum {
		return name
	}
	name = x.require(name, call.Args[0].Span, value.String, "the argument of "+call.Name.String())
	if enum, _ := x.types.enum(of.enum); name.isConstant() && !name.Optional && !enum.Has(name.Value.Text) {
		x.errorf(call.Args[0].Span, "%s has no member %s", of.name, name.Value.Text).Hintf("it is declared as %s", of.describe())
	}
	return x.types.parsed(name, of.enum)
}

// eachMember makes clause go through the members of an enum, as "s in Status" does.
func (x *context) eachMember(clause *Clause, t value.Type) {
	enum, _ := x.types.enum(t)
	clause.Kind, clause.Exprs = Split, []*Expr{text(enum.Members), text(plan.MemberSeparator)}
}

func text(s string) *Expr { return constant(value.OfString(s)) }

func withType(e *Expr, t value.Type) *Expr {
	typed := *e
	typed.Type = t
	return &typed
}

// asText gives the name of a member of an enum.
func asText(e *Expr) *Expr { return withType(e, value.String) }

// parsed gives the member of t that a string names, or absence. For any other type it gives e.
func (n *namedTypes) parsed(e *Expr, t value.Type) *Expr {
	enum, ok := n.enum(t)
	if !ok {
		return e
	}
	return withType(libraryCall("enum.parse", asText(e), text(enum.Members)), t)
}

// rank gives what e is ordered by: its position if it is of an enum, and otherwise e itself.
func (n *namedTypes) rank(e *Expr) *Expr {
	enum, ok := n.enum(e.Type)
	if !ok {
		return e
	}
	return libraryCall("enum.rank", asText(e), text(enum.Members))
}

// unrank is the inverse of rank, for a value of type t.
func (n *namedTypes) unrank(rank *Expr, t value.Type) *Expr {
	enum, ok := n.enum(t)
	if !ok {
		return rank
	}
	name := libraryCall("split_part", text(enum.Members), text(plan.MemberSeparator), rank)
	name.Type, name.Optional = t, rank.Optional
	return name
}

// orderByMembers writes out the order of rows that tie, which is by their identity, as far as its last enum.
func (n *namedTypes) orderByMembers(q *Query) {
	var keys []SortKey
	for _, v := range q.Vars {
		if !v.Identity {
			continue
		}
		keys = append(keys, SortKey{Expr: n.rank(v.expr())})
		if _, ok := n.enum(v.Type); ok {
			q.Order, keys = append(q.Order, keys...), nil
		}
	}
}

// namedTypeCall checks the built-in functions that take a value of any type, given one of an enum or a type parameter.
// It gives nil for any other call.
func (x *context) namedTypeCall(name string, args []*Expr) *Expr {
	i := slices.IndexFunc(args, func(arg *Expr) bool { return isNamed(arg.Type) })
	if i < 0 {
		return nil
	}
	switch t := args[i].Type; {
	case name == "str" && len(args) == 1:
		return libraryCall(name, asText(args[0]))
	case name != "least" && name != "greatest" || len(args) != 2 || !allFit(args, []value.Type{t, t}):
		return nil
	case x.types.isParameter(t):
		return passing(plan.Function, t, args...)
	default:
		return x.types.unrank(libraryCall(name, x.types.rank(convert(args[0], t)), x.types.rank(convert(args[1], t))), t)
	}
}

// spelling gives the name of the enum t as the file being checked must write it, with the prefix of its import.
func (x *context) spelling(t value.Type) string {
	names := x.namesOf(isEnum)
	slices.Sort(names)
	for _, name := range names {
		if x.find(splitName(name, diag.Span{})).enum == t {
			return name
		}
	}
	return x.types.name(t)
}

func (x *context) firstMember(t value.Type) string {
	if names := x.types.memberNames(t); len(names) > 0 {
		return x.spelling(t) + "." + names[0]
	}
	return x.spelling(t) + ".member" // its declaration has an error
}

// namedTypeHint says how to get a value of the enum or type parameter t, in place of e.
func (x *context) namedTypeHint(e *Expr, t value.Type, source string) string {
	enum, ok := x.types.enum(t)
	switch {
	case !ok:
		return x.types.name(t) + " stands for any type, so a value of it can only come from the component's parameters"
	case e.Type != value.String:
		return "give it a member, such as " + x.firstMember(t)
	case !e.isConstant():
		return "write " + x.spelling(t) + "(" + source + "), which is absent for any other name"
	}
	names := x.types.memberNames(t)
	if rank, found := enum.Rank(e.Value.Text); found && rank < len(names) {
		return "write " + x.spelling(t) + "." + names[rank]
	}
	if slices.Contains(names, e.Value.Text) {
		return "write " + x.spelling(t) + "." + e.Value.Text
	}
	if near := diag.Near(e.Value.Text, names); near != "" {
		return "did you mean " + x.spelling(t) + "." + near + "?"
	}
	return "write a member of " + enum.Name + " (" + strings.Join(names, ", ") + "), such as " + x.firstMember(t)
}

// enumsWith lists the enums in sight that have a member of this name, each as "Status.open".
func (x *context) enumsWith(member string) (found []string) {
	for _, name := range x.namesOf(isEnum) {
		if slices.ContainsFunc(x.find(splitName(name, diag.Span{})).decl.Members, func(m syntax.EnumMember) bool { return m.Text == member }) {
			found = append(found, name+"."+member)
		}
	}
	slices.Sort(found)
	return found
}

// warnOfBareMember catches order(id, status: open), where a new variable takes any status and Status.open was meant.
func (x *context) warnOfBareMember(name syntax.Name, t value.Type) bool {
	ok := slices.Contains(x.types.memberNames(t), name.Text)
	if ok {
		x.warnf(name.Span, "%s is a new variable here, which matches every %s", name.Text, x.spelling(t)).
			Hintf("write %s.%s for the member, or give the variable another name", x.spelling(t), name.Text)
	}
	return ok
}
