package check

// A clause drops the rows for which a variable would be absent, unless the source marks that variable with a ?.

import (
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// mayLack reports whether a row of r can be without a column. A parameter may stand for a relation whose rows are.
func (r *Relation) mayLack(column int) bool {
	return r.Columns[column].Optional || r.Kind == Parameter && !r.State && column >= r.Keys
}

// maybe binds the n of "n?" to a column, in all the rows that have it and all that do not.
func (b *builder) maybe(e *syntax.Expr, of *entity, column int, identity bool) Arg {
	r := of.relation
	if b.scope.find(e.Name.Text) != nil {
		b.errorf(e.Span, "only a new variable can take a ?, and %s is already bound", e.Name).
			Hintf("to compare, leave out the ?; for a new value, choose another name")
		b.variable(e.Name)
		return Arg{}
	}
	v := b.introduce(e.Name, r.Columns[column].Type, identity)
	if v.Optional = r.mayLack(column); !v.Optional {
		b.warnf(e.Span, "%s is never absent, so the ? does nothing", nameColumn(of, r.Columns[column])).
			Hintf("a ? keeps a row that lacks a column; where the whole row may be missing, use a lookup in an expression, with ?? after it")
	}
	b.noteVariable(e.Name.Span, v)
	return Arg{Bind: v.Var}
}

// noteDrop remembers, of a variable that arg binds to a column which may be absent, how to keep such rows.
func (b *builder) noteDrop(arg Arg, source *syntax.Expr, column plan.Column) {
	v := b.scope.names[source.Name.Text]
	if v == nil || v.Var != arg.Bind || !column.Optional {
		return
	}
	spelled := "=> (" + v.Name + "?)"
	if column.Name != "" {
		spelled = column.Name + ": " + v.Name + "?"
	}
	v.drops, v.remedy = "its clause drops the rows that lack it", "to keep those rows, write "+spelled+" in that clause"
}

// noteRequired is noteDrop for a parameter that has just been bound.
func (x *context) noteRequired(param *syntax.Param, drops string) {
	if v := x.scope.names[param.Name.Text]; !param.Optional {
		v.drops, v.remedy = drops, "to accept absence, declare it as "+v.Name+": "+param.Type.String()+"?"
	}
}

// warnOfDropped points out a test for absence that cannot fire, since whatever would fire it is gone by then.
func (x *context) warnOfDropped(operator *syntax.Expr) {
	tested := operator.Args[0]
	switch {
	case operator.Text == "??":
	case operator.Text != "==" && operator.Text != "!=":
		return
	case isNone(tested):
		tested = operator.Args[1]
	case !isNone(operator.Args[1]):
		return
	}
	for tested.Kind == syntax.Group && len(tested.Args) == 1 {
		tested = tested.Args[0]
	}
	if v := x.scope.find(tested.Name.Text); tested.Kind == syntax.Ident && v != nil && v.drops != "" {
		x.warnf(tested.Span, "%s is never absent here: %s", v.Name, v.drops).Hint = v.remedy
	}
}
