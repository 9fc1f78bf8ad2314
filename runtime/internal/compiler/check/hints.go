package check

// Hints that are made from the app's own declarations, so that they name only what its author has written.

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// numberedName fits the name that a view's column gets when its head gives it none.
var numberedName = regexp.MustCompile(`^column\d+$`)

func (r *Relation) isNumbered(column plan.Column) bool {
	return r != nil && r.Kind == View && numberedName.MatchString(column.Name)
}

// writtenColumns gives the columns of r with only the names that the source has.
func (r *Relation) writtenColumns() []plan.Column {
	columns := slices.Clone(r.Columns)
	for i, column := range columns {
		if r.isNumbered(column) {
			columns[i].Name = ""
		}
	}
	return columns
}

// writtenName is what the source calls r.
func (r *Relation) writtenName() string {
	if r.Name == plan.LocaleState {
		return "locale"
	}
	return r.Name
}

// keysOf writes out the keys of a relation's declaration, for a hint.
func keysOf(e *entity) string {
	var names []string
	switch {
	case e.decl == nil:
		for _, key := range e.relation.Columns[:e.relation.Keys] {
			names = append(names, key.Name)
		}
	case e.decl.Head != nil:
		for _, key := range e.decl.Head.Args {
			names = append(names, key.Name.Text)
		}
	default:
		for _, key := range e.decl.Params {
			names = append(names, key.Name.Text)
		}
	}
	for i, name := range names {
		if name == "" {
			names[i] = "key"
		}
	}
	return strings.Join(names, ", ")
}

// ownerOf finds a relation that has a value column of this name. It prefers one that the declaration being checked names.
func (x *context) ownerOf(column string) (name string, owner *entity) {
	names := x.namesOf(isRelation)
	slices.Sort(names)
	for _, candidate := range names {
		e := x.find(splitName(candidate, diag.Span{}))
		if !isRelation.has(e) || !hasValueNamed(e, column) {
			continue
		}
		if strings.Contains(x.file.Text[x.decl.Start:x.decl.End], candidate+"(") {
			return candidate, e
		}
		if owner == nil && e.space == x.space {
			name, owner = candidate, e
		}
	}
	return name, owner
}

func hasValueNamed(e *entity, column string) bool {
	if r := e.relation; r != nil {
		return columnNamed(r.Columns[r.Keys:], column) >= 0
	}
	return slices.ContainsFunc(e.decl.Values, func(p *syntax.Param) bool { return p.Name.Text == column })
}

// pickHint says what to write when the source selects a column from a plain value, which has no columns.
func (x *context) pickHint(source, column string) string {
	if column == "length" {
		return "write len(" + source + ")"
	}
	name, owner := x.ownerOf(column)
	switch {
	case owner == nil:
		return "a variable holds one value, and not a row; a column is picked from a lookup of a relation"
	case strings.Contains(keysOf(owner), ","), keysOf(owner) == "":
		source = keysOf(owner)
	}
	return "a column is picked from a lookup, as in " + name + "(" + source + ")." + column
}

// bindingHint says how to bind an unknown name that does not look like a misspelling of a known one.
func (x *context) bindingHint(name syntax.Name) string {
	if strings.HasSuffix(x.file.Text[:name.Start], "${") {
		return "in quotes, { starts a hole; write the string in `backquotes` to keep ${" + name.Text + "} as it is"
	}
	if relation, owner := x.ownerOf(name.Text); owner != nil {
		column := strings.TrimPrefix(keysOf(owner)+", "+name.Text+": "+name.Text, ", ")
		return "a column is no variable until a clause binds it, as in " + relation + "(" + column + ")"
	}
	return "a query reads left to right: bind " + name.Text + " in an earlier clause, as a relation's argument or with " + name.Text + " = …"
}

// generatorHint says what to write in place of an in that is followed by the wrong thing.
func (x *context) generatorHint(c *syntax.Clause) string {
	target := x.source(c.Target.Span)
	if e := x.find(c.Expr.Name); isRelation.has(e) && (c.Expr.Kind == syntax.Ident || c.Expr.Kind == syntax.Call) {
		if keys := keysOf(e); keys == "" || strings.Contains(keys, ",") {
			target = keys
		}
		return "a relation is a clause by itself: write " + c.Expr.Name.String() + "(" + target + ")"
	}
	return "to test for one of a few values, write " + target + " == … || " + target + " == …"
}

func updateHint(name syntax.Name, r *Relation, keys string) string {
	switch {
	case len(r.Columns) == r.Keys:
		return name.String() + " has only keys: delete one row and insert another"
	case r.hasUnnamedValue():
		return "write update " + name.String() + "(" + keys + ") => …"
	}
	return "name those to change, as in update " + name.String() + "(" + strings.TrimPrefix(keys+", ", ", ") + r.Columns[r.Keys].Name + ": …)"
}

// conversionHint says how to make a value of type t from e, whose source is text.
func (x *context) conversionHint(e *Expr, t value.Type, text string) string {
	switch {
	case e.Kind == Exists:
		return existenceHint(e, text)
	case isNamed(t):
		return x.namedTypeHint(e, t, text)
	case t == value.Bool && !e.isConstant():
		return x.testHint(e, text)
	case t == value.String:
		return "write str(" + text + ")"
	case t == value.Int && e.Type == value.Float:
		return "write int(" + text + "), which drops the fraction, or int(round(" + text + "))"
	case converts(e, t):
		return "write " + t.String() + "(" + text + ")"
	case t == value.Float && converts(e, value.Int):
		return "write int(" + text + ")"
	}
	return "give it " + x.withArticle(t)
}

// converts reports whether a built-in function makes a value of type t from e, and could succeed.
func converts(e *Expr, t value.Type) bool {
	if isNamed(t) || t == unknown {
		return false
	}
	f := library.Resolve(t.String(), []value.Type{e.Type})
	return f != nil && (!e.isKnown() || !f.Call(nil, []value.Value{e.Value}).IsAbsent())
}

func (x *context) testHint(e *Expr, text string) string {
	hint := "compare it with a value"
	if _, isEnum := x.types.enum(e.Type); isEnum {
		hint = "compare it: " + text + " == " + x.firstMember(e.Type)
	} else if zero := map[value.Type]string{value.String: `""`, value.Int: "0", value.Float: "0"}[e.Type]; zero != "" {
		hint = "compare it: " + text + " != " + zero
	}
	if e.Optional {
		hint += ", or with none to test that it is there"
	}
	return hint
}

// operandsHint says how to give the operands a and b of an operator one type.
func (x *context) operandsHint(operator *syntax.Expr, a, b *Expr) string {
	left, right := x.source(operator.Args[0].Span), x.source(operator.Args[1].Span)
	_, isArithmetic := arithmeticOps[operator.Text]
	if a.Type == value.String || a.Type == value.Bool && b.Type != value.String || b.Type == value.Time && a.Type != value.Time {
		a, b, left, right = b, a, right, left // b is the side to convert
	}
	switch {
	case isArithmetic && a.Type == value.Time:
		return "a time moves by + or - an int of milliseconds, and one time - another gives such an int"
	case isArithmetic && !isNumber(a.Type):
		return operator.Text + " takes numbers"
	case converts(b, a.Type) || a.Type == value.Float && converts(b, value.Int):
		return x.conversionHint(b, a.Type, right)
	}
	return left + " is " + x.withArticle(a.Type) + ", so give the other side that type too"
}

func existenceHint(e *Expr, text string) string {
	r, hint := e.Relation, text+" only says whether the row exists; "
	if len(r.Columns) == r.Keys {
		return hint + r.Name + " has no values, and a query reads its keys"
	}
	for _, column := range r.writtenColumns()[r.Keys:] {
		if column.Name != "" {
			return hint + "pick a column, as in " + text + "." + column.Name
		}
	}
	names := make([]string, len(r.Columns)-r.Keys)
	for i := range names {
		names[i] = "v" + strconv.Itoa(i+1)
	}
	return hint + "its columns have no names, so read them in a query, with " + text + " => (" + strings.Join(names, ", ") + ")"
}
