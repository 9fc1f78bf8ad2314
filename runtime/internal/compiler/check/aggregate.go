package check

import (
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// aggregateForms describes the aggregates whose names are not reserved.
var aggregateForms = map[string]struct {
	fold Fold
	args int
	form string
}{
	"median":   {Quantile, 1, "median(e) { clauses }"},
	"quantile": {Quantile, 2, "quantile(e, 0.9) { clauses }"},
	"stddev":   {Stddev, 1, "stddev(e) { clauses }"},
	"join":     {Join, 2, `join(e, ", ") { clauses order by key }`},
	"first":    {FirstRow, 1, "first(e) { clauses order by key }"},
}

// aggregateHint explains a call that has the name of an aggregate and no query, or gives "" for any other name.
func aggregateHint(name syntax.Name) string {
	if !syntax.IsContextualAggregate(name) {
		return ""
	}
	form := aggregateForms[name.Text].form
	return name.Text + " is an aggregate: write " + form + "; where a { could start a body or markup, put all that in parentheses"
}

// contextualAggregate checks median, quantile, stddev, join or first.
func (x *context) contextualAggregate(source *syntax.Expr) *Expr {
	name := source.Name.Text
	form := aggregateForms[name]
	if len(source.Args) != form.args || source.Args[0].Label.Text != "" || source.Args[form.args-1].Label.Text != "" {
		x.errorf(source.Name.Span, "%s is an aggregate, and takes the form %s", name, form.form).Hintf("write %s", form.form)
		return absent(unknown)
	}
	e := &Expr{Kind: Aggregate, Fold: form.fold, Optional: true, Pos: x.pos(source.Span)}
	use := queryUse{ordered: e.Fold == Join || e.Fold == FirstRow, counts: e.Fold != FirstRow || hasWindow(source.Query)}
	e.Query = x.subquery(source.Query, name, use, func() {
		if e.Args = []*Expr{x.aggregateTerm(e.Fold, name, source.Args[0])}; form.args == 2 {
			e.Args = append(e.Args, x.aggregateSetting(e.Fold, source.Args[1]))
		}
	})
	if name == "median" {
		e.Args = append(e.Args, constant(value.OfFloat(0.5)))
	}
	if e.Type = e.Args[0].Type; e.Type == unknown {
		return absent(unknown)
	}
	return e
}

func (x *context) aggregateTerm(fold Fold, name string, source *syntax.Expr) *Expr {
	switch fold {
	case FirstRow:
		return x.expr(source)
	case Join:
		term := x.shown(source)
		if term.Type == value.String {
			return term
		}
		if call := x.namedTypeCall("str", []*Expr{term}); call != nil {
			return call
		}
		return libraryCall("str", term)
	}
	return x.typed(source, value.Float, "the term of "+name)
}

// aggregateSetting checks the fraction of quantile or the separator of join, which is the same for all of a group's rows.
func (x *context) aggregateSetting(fold Fold, source *syntax.Expr) *Expr {
	if fold == Join {
		return x.outsideQuery(source, value.String, "the separator of join")
	}
	e := x.outsideQuery(source, value.Float, "the fraction of quantile")
	if e.isConstant() && e.Type == value.Float && (e.Value.Float() < 0 || e.Value.Float() > 1) {
		x.errorf(source.Span, "the fraction of quantile must be from 0 to 1").Hintf("write 0.9 for the 90th percentile")
	}
	return e
}

// adoptBody reads "view mid() => median(x) { … }" as a view whose value is an aggregate, as it would be with max. The
// parser has taken the braces for the view's own, which they are if the app declares something of that name.
func (x *context) adoptBody(d *syntax.Decl) {
	if d.Kind != syntax.ViewDecl || d.Broken || d.Head.Value == nil || len(d.Query.Clauses) == 0 {
		return
	}
	last := d.Head.Value
	for last.Kind == syntax.Binary || last.Kind == syntax.Unary || last.Kind == syntax.Choice {
		last = last.Args[len(last.Args)-1]
	}
	if last.Kind == syntax.Call && syntax.IsContextualAggregate(last.Name) && !isCallable.has(x.find(last.Name)) {
		last.Kind, last.Query, d.Query = syntax.Aggregate, d.Query, &syntax.Query{Span: d.Query.Span}
	}
}
