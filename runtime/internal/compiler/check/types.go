package check

import (
	"math"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// unknown is the type of none, and of whatever has an error. It fits everywhere, so that one mistake gives only one error.
const unknown value.Type = 0

func constant(v value.Value) *Expr {
	return &Expr{Kind: Pure, Op: plan.Constant, Type: v.Type, Optional: v.IsAbsent(), Value: v}
}

func absent(t value.Type) *Expr { return constant(value.None(t)) }

func (e *Expr) isConstant() bool { return e.Kind == Pure && e.Op == plan.Constant }

// passing builds an operation that passes absence on: it is absent when an argument is.
func passing(op plan.Op, t value.Type, args ...*Expr) *Expr {
	return &Expr{Kind: Pure, Op: op, Type: t, Args: args, Optional: slices.ContainsFunc(args, func(e *Expr) bool { return e.Optional })}
}

// test applies an operation that is always true or false.
func test(op plan.Op, args ...*Expr) *Expr {
	return &Expr{Kind: Pure, Op: op, Type: value.Bool, Args: args}
}

func choose(condition, then, otherwise *Expr) *Expr {
	e := passing(plan.Choose, then.Type, then, otherwise)
	e.Args = []*Expr{condition, then, otherwise}
	return e
}

func (v *Var) expr() *Expr { return &Expr{Kind: Variable, Type: v.Type, Optional: v.Optional, Var: v} }

// fits reports whether e can stand where t is expected.
func fits(e *Expr, t value.Type) bool {
	return e.Type == t || e.Type == unknown || t == unknown || e.Type == value.Int && t == value.Float || isUntypedField(e) ||
		t == value.Int && isRounded(e)
}

// isRounded reports whether e is a float that round, floor or ceil has made whole, perhaps with whole numbers added.
func isRounded(e *Expr) bool {
	isWhole := func(operand *Expr) bool {
		return operand.Op == plan.ToFloat || operand.isConstant() && operand.Value.Float() == math.Trunc(operand.Value.Float())
	}
	switch {
	case e.Kind != Pure || e.Type != value.Float:
		return false
	case e.Op == plan.Function:
		return len(e.Args) == 1 && (e.Name == "round" || e.Name == "floor" || e.Name == "ceil")
	case e.Op != plan.Add && e.Op != plan.Subtract && e.Op != plan.Multiply && e.Op != plan.Coalesce:
		return false
	}
	left, right := isRounded(e.Args[0]), isRounded(e.Args[1])
	return left && (right || isWhole(e.Args[1])) || right && isWhole(e.Args[0])
}

// convert gives e, which fits t, that very type.
func convert(e *Expr, t value.Type) *Expr {
	switch {
	case e.Type == t || t == unknown:
		return e
	case e.Kind == EventField:
		field := *e
		field.Type = t
		return &field
	case t == value.Int && isRounded(e):
		return libraryCall("int", e)
	case e.Type != value.Int || t != value.Float:
		return absent(t)
	case e.isConstant() && !e.Optional:
		return constant(value.OfFloat(float64(e.Value.Int())))
	}
	return passing(plan.ToFloat, t, e)
}

// joined gives the type that holds the values of two, or false.
func joined(a, b value.Type) (value.Type, bool) {
	switch {
	case a == unknown || a == value.Int && b == value.Float:
		return b, true
	case b == unknown || a == b || a == value.Float && b == value.Int:
		return a, true
	}
	return a, false
}

// unify converts two expressions to one type.
func unify(a, b *Expr) (left, right *Expr, ok bool) {
	t, ok := joined(a.Type, b.Type)
	switch {
	case ok:
	case isUntypedField(a):
		t = b.Type
	case !isUntypedField(b):
		return a, b, false
	}
	return convert(a, t), convert(b, t), true
}

// settled gives a default type to an expression that has none, such as none, in a place that accepts any type.
func settled(e *Expr) *Expr {
	if e.Type == unknown {
		return absent(value.String)
	}
	return e
}

// typed checks source as a value of type t. what names the place for a message.
func (x *context) typed(source *syntax.Expr, t value.Type, what string) *Expr {
	return x.require(x.expr(source), source.Span, t, what)
}

func (x *context) require(e *Expr, at diag.Span, t value.Type, what string) *Expr {
	if !fits(e, t) {
		x.errorf(at, "%s must be %s, and this is %s", what, x.withArticle(t), x.withArticle(e.Type)).Hint = x.conversionHint(e, t, x.source(at))
	}
	return convert(e, t)
}

func (c *checker) withArticle(t value.Type) string {
	name := c.types.name(t)
	if strings.ContainsRune("aeioAEIO", rune(name[0])) {
		return "an " + name
	}
	return "a " + name
}
