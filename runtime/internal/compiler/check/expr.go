package check

import (
	"errors"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func (x *context) expr(e *syntax.Expr) *Expr {
	switch e.Kind {
	case syntax.Number:
		return x.number(e, "")
	case syntax.String:
		return constant(value.OfString(e.Text))
	case syntax.Bool:
		return constant(value.OfBool(e.Text == "true"))
	case syntax.Interpolated:
		return x.interpolated(e, func(part *Expr) *Expr { return part })
	case syntax.Ident:
		return x.variable(e.Name)
	case syntax.Maybe:
		x.errorf(e.Span, "a ? can follow only a new variable in a clause").Hintf("leave it out: an expression needs no mark to be absent")
		x.scope.excuse()
	case syntax.Call:
		return x.call(e)
	case syntax.Select:
		return x.selection(e)
	case syntax.Unary:
		return x.unary(e)
	case syntax.Binary:
		return x.binary(e)
	case syntax.Choice:
		return x.choice(e)
	case syntax.Aggregate:
		return x.aggregate(e)
	case syntax.Group:
		if len(e.Args) == 1 && e.Args[0].Label.Text == "" {
			return x.expr(e.Args[0])
		}
		x.errorf(e.Span, "a list in parentheses is not a value").Hintf("it can stand only after =>, for the values of a row")
		x.skip(e.Args...)
	case syntax.Wildcard:
		x.errorf(e.Span, "_ has no value").Hintf("it can stand only for a column, in a clause or a delete")
	}
	return absent(unknown)
}

// skip checks expressions whose place has an error, so that their variables count as used.
func (x *context) skip(exprs ...*syntax.Expr) {
	for _, e := range exprs {
		switch {
		case e == nil || e.Kind == syntax.Wildcard || e.Kind == syntax.Maybe || x.isNew(e):
		case e.Kind == syntax.Group:
			x.skip(e.Args...)
		default:
			x.expr(e)
		}
	}
}

func (x *context) number(e *syntax.Expr, sign string) *Expr {
	text, base := e.Text, 0
	if len(text) < 2 || !strings.ContainsRune("xXbBoO", rune(text[1])) {
		text, base = strings.ReplaceAll(text, "_", ""), 10
	}
	var v value.Value
	var err error
	if base == 10 && strings.ContainsAny(text, ".eE") {
		var f float64
		f, err = strconv.ParseFloat(sign+text, 64)
		v = value.OfFloat(f)
	} else {
		var i int64
		i, err = strconv.ParseInt(sign+text, base, 64)
		v = value.OfInt(i)
	}
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		x.errorf(e.Span, "%s is not a number", x.source(e.Span)).Hintf(`text with a unit goes in quotes, as in "10px"`)
	case err != nil || v.IsAbsent():
		x.errorf(e.Span, "%s is out of range", x.source(e.Span)).Hintf("ints and floats have 64 bits")
	default:
		return constant(v)
	}
	return absent(unknown)
}

// shown checks an expression that becomes text.
func (x *context) shown(source *syntax.Expr) *Expr {
	e := x.expr(source)
	// loading is kept as a set, but to a program it is a bool.
	if e.Kind == Exists && e.Relation != x.builtins.names["loading"].relation {
		x.errorf(source.Span, "%s has no value to show", x.source(source.Span)).Hint = existenceHint(e, x.source(source.Span))
	}
	return settled(e)
}

// interpolated joins the parts of a string, each hole after a pass through wrap.
func (x *context) interpolated(e *syntax.Expr, wrap func(*Expr) *Expr) *Expr {
	parts := make([]*Expr, len(e.Args))
	for i, part := range e.Args {
		parts[i] = x.shown(part)
		if isHole := part.Start > 0 && x.file.Text[part.Start-1] == '{'; part.Kind != syntax.String || isHole {
			parts[i] = wrap(parts[i])
		}
	}
	return concat(parts...)
}

// concat is absent only when its text passes value.MaxText.
func concat(parts ...*Expr) *Expr {
	return &Expr{Kind: Pure, Op: plan.Concat, Type: value.String, Optional: true, Args: parts}
}

func (x *context) unary(e *syntax.Expr) *Expr {
	if e.Text == "!" {
		return test(plan.Not, x.typed(e.Args[0], value.Bool, "what follows !"))
	}
	if e.Args[0].Kind == syntax.Number {
		return x.number(e.Args[0], "-")
	}
	operand := x.expr(e.Args[0])
	if isUntypedField(operand) {
		operand = convert(operand, value.Float)
	}
	if isNumber(operand.Type) {
		return passing(plan.Negate, operand.Type, operand)
	}
	if operand.Type != unknown {
		x.errorf(e.Span, "only a number can be negated, and this is %s", x.withArticle(operand.Type)).Hintf("to sort downwards, write desc after the key")
	}
	return absent(unknown)
}

func isNumber(t value.Type) bool { return t == value.Int || t == value.Float }

func (x *context) binary(e *syntax.Expr) *Expr {
	if e.Text == "&&" || e.Text == "||" {
		op, what := plan.And, "each side of "+e.Text
		if e.Text == "||" {
			op = plan.Or
		}
		return test(op, x.typed(e.Args[0], value.Bool, what), x.typed(e.Args[1], value.Bool, what))
	}
	a, b := x.expr(e.Args[0]), x.expr(e.Args[1])
	if op, ok := arithmeticOps[e.Text]; ok {
		return x.arithmetic(e, op, a, b)
	}
	x.warnOfDropped(e)
	left, right, ok := unify(a, b)
	switch {
	case !ok:
		x.mismatch(e, a, b)
		return absent(unknown)
	case e.Text != "??":
		return x.comparison(e, settled(left), settled(right))
	case left.Type == unknown:
		return left
	}
	return &Expr{Kind: Pure, Op: plan.Coalesce, Type: left.Type, Optional: left.Optional && right.Optional, Args: []*Expr{left, right}}
}

func (x *context) mismatch(e *syntax.Expr, a, b *Expr) {
	d := x.errorf(e.Span, "%s does not work on %s and %s", e.Text, x.withArticle(a.Type), x.withArticle(b.Type))
	switch {
	case a.Kind == Exists:
		d.Hint = existenceHint(a, x.source(e.Args[0].Span))
	case b.Kind == Exists:
		d.Hint = existenceHint(b, x.source(e.Args[1].Span))
	case isNamed(a.Type) && arithmeticOps[e.Text] == 0:
		d.Hint = x.namedTypeHint(b, a.Type, x.source(e.Args[1].Span))
	case isNamed(b.Type) && arithmeticOps[e.Text] == 0:
		d.Hint = x.namedTypeHint(a, b.Type, x.source(e.Args[0].Span))
	case e.Text == "+" && (a.Type == value.String || b.Type == value.String):
		d.Hintf(`to build text, use holes: "{a} and {b}"; to read a number, int(s) or float(s)`)
	case isNamed(a.Type) || isNamed(b.Type):
		d.Hintf("a value of an enum or a type parameter can be compared, sorted and shown, but is no number")
	case e.Args[0].Kind == syntax.Binary && a.Type == value.Bool:
		d.Hintf("comparisons do not chain: write a < b && b < c")
	default:
		d.Hint = x.operandsHint(e, a, b)
	}
}

func (x *context) comparison(e *syntax.Expr, a, b *Expr) *Expr {
	if e.Text == "==" || e.Text == "!=" {
		return equality(e, a, b)
	}
	if a.Type == value.Bool && e.Args[0].Kind == syntax.Binary {
		x.mismatch(e, a, b)
	}
	if a, b = x.types.rank(a), x.types.rank(b); e.Text[0] == '>' {
		a, b = b, a
	}
	if len(e.Text) == 2 {
		return test(plan.LessOrEqual, a, b)
	}
	return test(plan.Less, a, b)
}

func equality(e *syntax.Expr, a, b *Expr) *Expr {
	switch {
	case isNone(e.Args[0]):
		a = b
	case isNone(e.Args[1]):
	case e.Text == "==":
		return test(plan.Equal, a, b)
	default:
		return test(plan.NotEqual, a, b)
	}
	present := test(plan.Present, a)
	if a.Kind == Exists {
		present = a
	}
	if e.Text == "==" {
		return test(plan.Not, present)
	}
	return present
}

func isNone(e *syntax.Expr) bool {
	return e.Kind == syntax.None || e.Kind == syntax.Group && len(e.Args) == 1 && isNone(e.Args[0])
}

var arithmeticOps = map[string]plan.Op{"+": plan.Add, "-": plan.Subtract, "*": plan.Multiply, "/": plan.Divide, "%": plan.Remainder}

func (x *context) arithmetic(e *syntax.Expr, op plan.Op, a, b *Expr) *Expr {
	if result := timeArithmetic(op, a, b); result != nil {
		return result
	}
	left, right, ok := unify(a, b)
	switch {
	case a.Type == unknown || b.Type == unknown:
		return absent(left.Type)
	case ok && left.Type == value.String && op == plan.Add:
		return libraryCall("text.add", left, right)
	case !ok || !isNumber(left.Type):
		x.mismatch(e, a, b)
		return absent(unknown)
	}
	result := passing(op, left.Type, left, right)
	divides := op == plan.Divide || op == plan.Remainder
	if left.Type == value.Float || divides && (!right.isConstant() || right.Value.Int() == 0) {
		result.Optional = true
	}
	return result
}

// timeArithmetic gives nil unless a time moves by milliseconds, or two times subtract.
func timeArithmetic(op plan.Op, a, b *Expr) *Expr {
	if op == plan.Add && b.Type == value.Time {
		a, b = b, a
	}
	switch {
	case op != plan.Add && op != plan.Subtract:
	case op == plan.Subtract && b.Type == value.Time && fits(a, value.Time):
		return passing(op, value.Int, convert(a, value.Time), b)
	case a.Type == value.Time && fits(b, value.Int):
		moved := passing(op, value.Time, a, convert(b, value.Int))
		moved.Optional = true
		return moved
	}
	return nil
}

func (x *context) choice(e *syntax.Expr) *Expr {
	condition := x.typed(e.Args[0], value.Bool, "the condition before ?")
	a, b := x.expr(e.Args[1]), x.expr(e.Args[2])
	then, otherwise, ok := unify(a, b)
	if !ok {
		x.errorf(e.Args[2].Span, "the two choices must have one type, and they are %s and %s", x.withArticle(a.Type), x.withArticle(b.Type)).
			Hint = x.conversionHint(b, a.Type, x.source(e.Args[2].Span))
	}
	if !ok || then.Type == unknown {
		return absent(unknown)
	}
	return choose(condition, then, otherwise)
}

var folds = map[string]Fold{"count": Count, "sum": Sum, "min": Min, "max": Max, "avg": Avg, "count_distinct": CountDistinct, "any": Any}

func (x *context) aggregate(source *syntax.Expr) *Expr {
	if syntax.IsContextualAggregate(source.Name) {
		return x.contextualAggregate(source)
	}
	e := &Expr{Kind: Aggregate, Fold: folds[source.Name.Text], Type: value.Int, Pos: x.pos(source.Span)}
	counts := e.Fold == Count || e.Fold == Sum || e.Fold == Avg || hasWindow(source.Query)
	var term *Expr
	e.Query = x.subquery(source.Query, source.Name.Text, queryUse{counts: counts}, func() {
		if len(source.Args) > 0 {
			term = x.expr(source.Args[0])
		}
	})
	switch {
	case e.Fold == Any:
		e.Type = value.Bool
	case e.Fold == Count:
	case e.Fold == CountDistinct:
		e.Args = []*Expr{settled(term)}
	case term.Type == unknown:
		return absent(unknown)
	case e.Fold == Min || e.Fold == Max:
		rank := x.types.rank(term)
		e.Type, e.Optional, e.Args = rank.Type, true, []*Expr{rank}
		return x.types.unrank(e, term.Type)
	case e.Fold == Sum && term.Type == value.Int:
		e.Args = []*Expr{term}
	default:
		e.Type, e.Optional = value.Float, true
		e.Args = []*Expr{x.require(term, source.Args[0].Span, value.Float, "the term of "+source.Name.Text)}
	}
	return e
}
