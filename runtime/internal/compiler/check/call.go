package check

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// functionHabits gives Rowan's spelling for the functions of other languages, in lower case.
var functionHabits = map[string]string{
	"string": "write str(x)", "tostring": "write str(x)", "number": "write int(s) or float(s)", "parseint": "write int(s)",
	"parsefloat": "write float(s)", "length": "write len(s)", "substring": "write substr(s, from, n)",
	"coalesce": "write a ?? b", "ifnull": "write a ?? b", "concat": `use holes: "{a}{b}"`, "sprintf": `use holes: "{n} left"`,
	"exists": "write any { clauses }", "usestate": "declare a state: state n: int = 0", "createsignal": "declare a state: state n: int = 0",
	"format": "write format_number, format_money, format_percent or format_date; holes build other text", "format_currency": `write format_money(x, "EUR")`,
	"tolocalestring": "write format_number(x) or format_date(t)", "strftime": `write format_time(t, "2006-01-02")`,
	"regex": "write matches(s, pattern), extract or replace_matches", "regexp": "write matches(s, pattern), extract or replace_matches",
	"regexp_replace": "write replace_matches(s, pattern, new)", "regexp_extract": "write extract(s, pattern)",
	"to_upper": "write upper(s)", "touppercase": "write upper(s)", "toupper": "write upper(s)",
	"to_lower": "write lower(s)", "tolowercase": "write lower(s)", "tolower": "write lower(s)",
	"bool": `compare: s == "true", or n != 0`, "rank": "end the query with order by … index i", "row_number": "end the query with order by … index i",
	"range": "range gives rows, and not a value: write the clause i in range(0, n)",
	"split": `split gives rows, and not a value: write the clause w in split(s, " "), or use split_part`,
}

func functionNames() []string { return append(library.Names(), specialCalls...) }

// isBuiltinCall reports whether name is a built-in function that the app has not shadowed.
func (x *context) isBuiltinCall(name syntax.Name) bool {
	return name.Package == "" && !isCallable.has(x.find(name)) &&
		(slices.Contains(specialCalls, name.Text) || library.Overloads(name.Text) != nil)
}

func (x *context) call(e *syntax.Expr) *Expr {
	if x.isBuiltinCall(e.Name) {
		return x.builtinCall(e)
	}
	callee := x.need(e.Name, isCallable)
	switch {
	case callee == nil:
		x.skip(e.Args...)
		return absent(unknown)
	case callee.relation != nil:
		return x.lookup(callee, e, syntax.Name{})
	case callee.enum != unknown:
		return x.enumConversion(callee, e)
	case callee.extern != nil:
		args := x.arguments(callee, callee.extern.Params, e.Args, e.Span)
		call := &Expr{Kind: ExternCall, Type: callee.extern.Result, Optional: true, Args: args, Extern: callee.extern, Pos: x.pos(e.Span)}
		return x.types.parsed(call, call.Type)
	}
	f := callee.function
	call := &Expr{Kind: FuncCall, Type: f.Body.Type, Optional: f.Body.Optional, Func: f, Pos: x.pos(e.Span)}
	call.Args = x.arguments(callee, f.columns(), e.Args, e.Span)
	for i, arg := range call.Args {
		call.Optional = call.Optional || arg.Optional && !f.Params[i].Optional
	}
	return call
}

// selection checks "e.name": a column of a lookup, or a field of the DOM event.
func (x *context) selection(e *syntax.Expr) *Expr {
	owner := e.Args[0]
	if enum, ok := x.enumNamed(owner); ok {
		return x.member(enum, e.Name)
	}
	if path, ok := x.fieldPath(e); ok {
		return x.eventField(e, path)
	}
	if owner.Kind == syntax.Call && isRelation.has(x.find(owner.Name)) {
		if callee := x.need(owner.Name, isRelation); callee != nil {
			return x.lookup(callee, owner, e.Name)
		}
		x.skip(owner.Args...)
		return absent(unknown)
	}
	if name, ok := x.entityName(e); ok && x.isNew(owner) && isEnum.has(x.find(name)) {
		x.errorf(e.Span, "%s is an enum, and no value", name).Hint = misuseHint(name, x.find(name))
	} else if ok && x.isNew(owner) && x.find(name) != nil {
		x.errorf(e.Span, "expected parentheses after %s", name).Hintf("read it as %s()", name)
	} else if picked := x.expr(owner); picked.Type != unknown {
		x.errorf(e.Name.Span, "%s is %s, which has no columns", x.source(owner.Span), x.withArticle(picked.Type)).
			Hint = x.pickHint(x.source(owner.Span), e.Name.Text)
	}
	return absent(unknown)
}

// lookup checks a relation in an expression, and the column that is picked from it, if one is.
func (x *context) lookup(of *entity, call *syntax.Expr, pick syntax.Name) *Expr {
	r := of.relation
	if slices.ContainsFunc(call.Args, func(arg *syntax.Expr) bool {
		return arg.Kind == syntax.Wildcard || arg.Label.Text != "" && columnNamed(r.Columns, arg.Label.Text) >= r.Keys
	}) {
		x.errorf(call.Span, "in an expression, %s is a lookup, and takes just its keys, all of them", call.Name).
			Hintf("to test for a match, write any { %s }", x.source(call.Span))
		x.skip(call.Args...)
		return absent(unknown)
	}
	e := &Expr{Kind: Lookup, Optional: true, Relation: r, Column: r.Keys, Pos: x.pos(call.Span)}
	e.Args = x.arguments(of, r.Columns[:r.Keys], x.spellRelationName(of, call.Args, false), call.Span)
	x.readRequestBuiltin(r, call.Name, call.Args, firstOf(e.Args))
	switch {
	case pick.Text != "" && r.hasUnnamedValue() && columnNamed(r.Columns, pick.Text) < 0:
		x.errorf(pick.Span, "%s is %s, which has no columns", x.source(call.Span), x.withArticle(r.Columns[r.Keys].Type)).
			Hint = x.pickHint(x.source(call.Span), pick.Text)
		return absent(unknown)
	case pick.Text != "":
		if e.Column = x.valueColumn(of, pick); e.Column < 0 {
			return absent(unknown)
		}
	case !r.hasUnnamedValue():
		e.Kind, e.Type, e.Optional, e.Column = Exists, value.Bool, false, 0
		return e
	}
	e.Type = r.Columns[e.Column].Type
	return e
}

func (x *context) valueColumn(of *entity, name syntax.Name) int {
	column := x.column(of, of.relation.Columns, name)
	if column >= 0 && column < of.relation.Keys {
		x.errorf(name.Span, "%s is a key of %s", name.Text, of.name).Hintf("a lookup is given its keys, and finds the other columns")
		return -1
	}
	return column
}

func (x *context) builtinCall(e *syntax.Expr) *Expr {
	args := make([]*Expr, len(e.Args))
	for i, arg := range e.Args {
		if args[i] = x.expr(arg); arg.Label.Text != "" {
			x.errorf(arg.Label.Span, "the arguments of %s have no names", e.Name).Hintf("leave out %s:", arg.Label.Text)
		}
	}
	if slices.Contains(specialCalls, e.Name.Text) {
		return x.specialCall(e, args)
	}
	if name := e.Name.Text; name == "least" || name == "greatest" {
		for len(args) > 2 {
			var pairs []*Expr // a balanced tree, so that a long list is not deep
			for pair := range slices.Chunk(args, 2) {
				pairs = append(pairs, x.overloaded(e, []*Expr{pair[0], pair[len(pair)-1]}))
			}
			args = pairs
		}
	}
	return x.overloaded(e, args)
}

func (x *context) overloaded(e *syntax.Expr, args []*Expr) *Expr {
	if call := x.namedTypeCall(e.Name.Text, args); call != nil {
		return call
	}
	overloads := library.Overloads(e.Name.Text)
	f := library.Resolve(e.Name.Text, typesOf(args))
	if len(args) == 1 && args[0].Kind == EventField && e.Name.Text == "float" && args[0].Type == value.Int {
		return convert(args[0], value.Float)
	}
	for _, candidate := range overloads {
		if len(candidate.Params) == len(args) && allFit(args, candidate.Params) && (f == nil || narrows(args, f) && !narrows(args, candidate)) {
			f = candidate
		}
	}
	if f == nil {
		x.reportOverloads(e, args, overloads)
		return absent(unknown)
	}
	if x.isRecording() {
		x.note(Symbol{Span: e.Name.Span, Name: f.Name, Detail: "func " + f.Signature() + "\n// " + f.Doc})
	}
	converted := make([]*Expr, len(args))
	for i, arg := range args {
		converted[i] = convert(arg, f.Params[i])
	}
	x.checkConstants(e, converted)
	return x.inLocale(f.Name, converted)
}

func (x *context) reportOverloads(e *syntax.Expr, args []*Expr, overloads []*library.Function) {
	var given, forms []string
	for _, arg := range args {
		given = append(given, x.types.name(arg.Type))
	}
	for _, f := range overloads {
		forms = append(forms, f.Signature())
	}
	d := x.errorf(e.Span, "%s cannot take (%s)", e.Name, strings.Join(given, ", "))
	if d.Hintf("it is %s", strings.Join(forms, ", or ")); slices.ContainsFunc(typesOf(args), isNamed) {
		d.Hint += "; str(x) gives any value's text"
	}
}

// narrows reports whether f takes a float among args as an int.
func narrows(args []*Expr, f *library.Function) bool {
	for i, arg := range args {
		if arg.Type == value.Float && f.Params[i] == value.Int {
			return true
		}
	}
	return false
}

func allFit(args []*Expr, types []value.Type) bool {
	for i, arg := range args {
		if !fits(arg, types[i]) {
			return false
		}
	}
	return true
}

func typesOf(exprs []*Expr) []value.Type {
	types := make([]value.Type, len(exprs))
	for i, e := range exprs {
		types[i] = e.Type
	}
	return types
}

// libraryCall calls the function that takes exactly the types of args.
func libraryCall(name string, args ...*Expr) *Expr {
	f := library.Resolve(name, typesOf(args))
	e := passing(plan.Function, f.Result, args...)
	e.Name, e.Optional = name, e.Optional || f.Partial
	return e
}

func (x *context) specialCall(source *syntax.Expr, args []*Expr) *Expr {
	name, e := source.Name.Text, &Expr{Type: value.Time, Pos: x.pos(source.Span)}
	if x.isRecording() {
		x.note(Symbol{Span: source.Name.Span, Name: name, Detail: specialDetails[name]})
	}
	switch name {
	case "clock":
		if len(args) != 1 {
			x.errorf(source.Span, "clock takes its period").Hintf("write clock(1000) for the time, once a second")
			return absent(value.Time)
		}
		e.Kind, e.Optional, e.Args = Clock, true, []*Expr{x.require(args[0], source.Args[0].Span, value.Int, "the period of clock")}
		return e
	case "copy_id":
		return x.copyID(source, args)
	case "now":
		e.Kind, e.Op = Pure, plan.Now
	case "fresh":
		e.Kind, e.Type = Fresh, value.Int
	default:
		e.Kind, e.Type = Random, value.Float
	}
	switch {
	case len(args) > 0:
		x.errorf(source.Span, "%s takes no arguments", name).Hintf("write %s()", name)
	case !x.inHandler && name == "now":
		x.errorf(source.Span, "only a handler may call now()").Hintf("for a time that keeps up, write clock(1000); for a first value, set it in on start()")
	case !x.inHandler:
		x.errorf(source.Span, "only a handler may call %s()", name).Hintf("call it in a handler, such as on start(), and keep the result in a relation")
	case x.subqueries > 0 && name != "now":
		x.errorf(source.Span, "%s() cannot stand within a subquery", name).Hintf("bind it in a clause before that: r = %s()", name)
	}
	return e
}

func (x *context) copyID(source *syntax.Expr, args []*Expr) *Expr {
	switch {
	case len(args) > 0:
		x.errorf(source.Span, "copy_id takes no arguments").Hintf("write copy_id()")
	case x.owner == nil:
		x.errorf(source.Span, "only the body of a component may call copy_id()").Hintf("call it there, and pass the number as an argument")
	default:
		return x.owner.Copy.expr()
	}
	return absent(value.Int)
}
