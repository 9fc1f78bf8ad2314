package batch

// The loops for the commonest operations. Each must give what the engine's code for one row gives, which the random
// programs check by running both ways.

import (
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func hasLoop(e *Expr) bool {
	switch e.op {
	case plan.Not, plan.Present, plan.ToFloat, plan.And, plan.Or, plan.Coalesce, plan.Choose:
		return true
	case plan.Add, plan.Subtract, plan.Multiply:
		return e.typ == value.Int || e.typ == value.Float
	case plan.Divide:
		return e.typ == value.Float
	case plan.Equal, plan.NotEqual:
		return !e.args[0].makesText() && !e.args[1].makesText()
	case plan.Less, plan.LessOrEqual:
		return e.args[0].typ != value.String
	}
	return false
}

func operate(e *Expr, out []value.Word, in [][]value.Word) {
	a, b := in[0], in[len(in)-1]
	switch e.op {
	case plan.Not, plan.Present, plan.ToFloat:
		unary(e.op, out, a)
	case plan.And, plan.Or:
		for i, w := range a {
			out[i] = value.BoolWord(w == value.True && b[i] == value.True || e.op == plan.Or && (w == value.True || b[i] == value.True))
		}
	case plan.Coalesce:
		for i, w := range a {
			if out[i] = w; w == absent {
				out[i] = b[i]
			}
		}
	case plan.Choose:
		for i, w := range a {
			if out[i] = b[i]; w == value.True {
				out[i] = in[1][i]
			}
		}
	case plan.Equal, plan.NotEqual, plan.Less, plan.LessOrEqual:
		compare(e.op, e.args[0].typ, out, a, b)
	default:
		if e.typ == value.Float {
			floatArithmetic(e.op, out, a, b)
		} else {
			intArithmetic(e.op, out, a, b)
		}
	}
}

func unary(op plan.Op, out, a []value.Word) {
	for i, w := range a {
		switch {
		case op == plan.Not:
			w = value.BoolWord(w != value.True)
		case op == plan.Present:
			w = value.BoolWord(w != absent)
		case w != absent:
			w = value.FloatWord(float64(w.Int()))
		}
		out[i] = w
	}
}

func compare(op plan.Op, t value.Type, out, a, b []value.Word) {
	for i, v := range a {
		w := b[i]
		var holds bool
		switch {
		case v == absent || w == absent:
			holds = op == plan.NotEqual
		case v == w:
			holds = op == plan.Equal || op == plan.LessOrEqual
		case op == plan.Equal || op == plan.NotEqual:
			holds = op == plan.NotEqual
		case t == value.Float:
			holds = v.Float() < w.Float()
		default:
			holds = v.Int() < w.Int()
		}
		out[i] = value.BoolWord(holds)
	}
}

// floatArithmetic needs no test for absence, which is a NaN and so comes out absent again.
func floatArithmetic(op plan.Op, out, a, b []value.Word) {
	for i, w := range a {
		f, g := w.Float(), b[i].Float()
		switch op {
		case plan.Multiply:
			f *= g
		case plan.Add:
			f += g
		case plan.Subtract:
			f -= g
		default:
			f /= g
		}
		out[i] = value.FloatWord(f)
	}
}

func intArithmetic(op plan.Op, out, a, b []value.Word) {
	for i, v := range a {
		switch w := b[i]; {
		case v == absent || w == absent:
			out[i] = absent
		case op == plan.Multiply:
			out[i] = v * w
		case op == plan.Add:
			out[i] = v + w
		default:
			out[i] = v - w
		}
	}
}
