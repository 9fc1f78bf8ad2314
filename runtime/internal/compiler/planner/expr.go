package planner

import (
	"slices"
	"strconv"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// maxLowered limits the expressions of a program once its funcs and components have been inlined.
const maxLowered = 1_000_000

// term lowers e to a pure term, and adds to b the joins that bind its variables.
func (b *body) term(e *check.Expr, s *scope) *term {
	if b.lowered++; b.lowered > maxLowered || len(b.items) > 10*maxItems {
		refuse(b.pos, "this is too large once its funcs are written out: a program may have "+strconv.Itoa(maxLowered)+
			" expressions, and one handler "+strconv.Itoa(10*maxItems)+" parts", "move the repeated work into a view")
	}
	switch e.Kind {
	case check.Variable:
		return s.lookup(e.Var).term()
	case check.Lookup:
		return b.read(b.reference(s, e.Relation), b.names(e.Args, s), e.Column)
	case check.Exists:
		return b.exists(b.reference(s, e.Relation), b.names(e.Args, s))
	case check.Aggregate:
		return b.aggregate(e, s)
	case check.FuncCall:
		return b.inline(e, s)
	case check.ExternCall:
		return b.extern(e, s)
	case check.Clock:
		return b.clock(e, s)
	case check.Fresh, check.Random:
		return s.stamps[e].term()
	case check.EventField:
		return s.field(e).term()
	}
	return b.pure(e, s)
}

// names lowers expressions to variables, and leaves nil for nil.
func (b *body) names(exprs []*check.Expr, s *scope) []*variable {
	variables := make([]*variable, len(exprs))
	for i, e := range exprs {
		if e != nil {
			variables[i] = b.name(b.term(e, s))
		}
	}
	return variables
}

func (b *body) pure(e *check.Expr, s *scope) *term {
	switch e.Op {
	case plan.Constant:
		v := e.Value
		v.Type = e.Type
		return constant(v)
	case plan.Equal:
		return b.equality(e.Args[0], e.Args[1], s)
	case plan.NotEqual:
		return test(plan.Not, b.equality(e.Args[0], e.Args[1], s))
	}
	args := make([]*term, len(e.Args))
	for i, arg := range e.Args {
		args[i] = b.guarded(branchCondition(e.Op, args[:i]), arg, s)
	}
	t := apply(e.Op, e.Type, e.Optional, args...)
	t.name = e.Name
	return t
}

// branchCondition gives the condition under which a short-circuiting operator evaluates its next operand, from the earlier ones.
func branchCondition(op plan.Op, earlier []*term) *term {
	switch {
	case len(earlier) == 0:
	case op == plan.And, op == plan.Choose && len(earlier) == 1:
		return earlier[0]
	case op == plan.Or, op == plan.Choose:
		return test(plan.Not, earlier[0])
	case op == plan.Coalesce:
		return test(plan.Not, test(plan.Present, earlier[0]))
	}
	return always
}

func (b *body) guarded(condition *term, e *check.Expr, s *scope) *term {
	outer := b.guard
	b.guard = both(outer, condition)
	t := b.term(e, s)
	b.guard = outer
	return t
}

// equality makes "selected() == id" a lookup by value, so that a change of the state finds the two rows it concerns.
func (b *body) equality(left, right *check.Expr, s *scope) *term {
	if right.Kind == check.Lookup && (left.Kind != check.Lookup || len(right.Args) < len(left.Args)) {
		left, right = right, left
	}
	other := b.term(right, s)
	if left.Kind == check.Lookup && len(other.reads) > 0 {
		ref := b.reference(s, left.Relation)
		keys, column := ref.locate(b.names(left.Args, s), left.Column)
		if !other.optional || !ref.mayLack(column) {
			given := make([]*variable, column+1)
			copy(given, keys)
			given[column] = b.name(other)
			return b.lookupRow(ref, given).target.term()
		}
	}
	return test(plan.Equal, b.term(left, s), other)
}

// locate turns the keys and a column of a relation into those of its table.
func (r *reference) locate(keys []*variable, column int) ([]*variable, int) {
	if r.narrow {
		return r.keys, r.column
	}
	return keys, column
}

func (b *body) lookupRow(ref *reference, given []*variable) *item {
	it := b.lookup(ref.table, given)
	it.sure = it.given
	return it
}

func (b *body) read(ref *reference, keys []*variable, column int) *term {
	keys, column = ref.locate(keys, column)
	if !ref.isLocal() {
		return b.result(b.lookupRow(ref, keys), column, ref.relation.Name)
	}
	// Every copy has a row for its state, so this is a plain join, which a plan can start from.
	key := "state " + strconv.Itoa(int(ref.table)) + ":" + keyOf(keys)
	if b.named[key] == nil {
		b.named[key] = b.variable("state", b.out.Tables[ref.table].Types[column], true)
		b.add(b.match(ref.table, keys[0], b.named[key]))
	}
	return b.named[key].term()
}

// exists tests for a row with the given columns, which include the key and are never both absent and optional.
func (b *body) exists(ref *reference, given []*variable) *term {
	if !ref.narrow {
		return b.lookupRow(ref, given).target.term()
	}
	if len(given) == 0 || given[0] == nil {
		return present(b.read(ref, nil, 0))
	}
	row := append(slices.Clone(ref.keys), make([]*variable, ref.column+1-len(ref.keys))...)
	row[ref.column] = given[0]
	return b.lookupRow(ref, row).target.term()
}

func (b *body) inline(e *check.Expr, s *scope) *term {
	inner, complete := new(scope), always
	for i, arg := range b.names(e.Args, s) {
		inner.define(e.Func.Params[i], arg)
		if !e.Func.Params[i].Optional {
			complete = both(complete, present(arg.term()))
		}
	}
	return choose(complete, b.guarded(complete, e.Func.Body, inner), constant(value.None(e.Type)))
}

func (b *body) extern(e *check.Expr, s *scope) *term {
	args, wanted := b.names(e.Args, s), b.guard
	for i, arg := range args {
		if !e.Extern.Params[i].Optional {
			wanted = both(wanted, present(arg.term()))
		}
	}
	return b.outside(plan.Node{Operator: plan.Call, Index: b.externs[e.Extern], Pos: e.Pos}, e.Extern.Name, args, wanted, e.Type)
}

func (b *body) clock(e *check.Expr, s *scope) *term {
	period := b.names(e.Args, s)
	wanted := both(b.guard, test(plan.Less, constant(value.OfInt(0)), period[0].term()))
	return b.outside(plan.Node{Operator: plan.Clock, Pos: e.Pos}, "clock", period, wanted, value.Time)
}

// outside plans an extern call or a clock. Node n fills a table of results by arguments, for the rows of b in which
// wanted holds, and the term that is returned looks args up in it.
func (b *body) outside(n plan.Node, name string, args []*variable, wanted *term, result value.Type) *term {
	n.From = b.seed(args, wanted)
	n.Out = b.helper(name, append(slices.Clone(args), &variable{typ: result}), len(args))
	b.addNode(n)
	return b.result(b.lookup(n.Out, args), len(args), name)
}
