package planner

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// An ordering turns a rule's items into one nested-loop plan. It is greedy and knows no table's size: first whatever
// can only drop bindings, then whatever gives one binding at most, and only then a loop, through an index if there is
// any. So a plan scans a table only when nothing that is bound joins with it.
type ordering struct {
	*frame
	waiting []*item
	bound   variableSet
	present variableSet // bound, and known not to be absent
	hoisted map[*term]int
	steps   []plan.Step

	// scanFirst makes the first loop a scan when only constants are bound, since an index would be used just once.
	scanFirst bool
	// derives marks a plan that looks for the derivations of one given row. There, any index is assumed to be selective.
	derives bool
}

// A frame holds what the plans of one rule share.
type frame struct {
	items     []*item
	registers map[*variable]int
	names     []string
	fixed     []*variable // those that have one value at most
	once      bool

	// unindexed lists the items whose result was known, or bounded, while a loop looked for their inputs.
	// That is a join which no index serves.
	unindexed []*item
	// unnamed lists the comparisons that are such joins, but whose computed side has no item yet.
	unnamed []limit
}

func (f *frame) register(v *variable) int {
	r, ok := f.registers[v]
	if !ok {
		r = f.temporary(v.name)
		f.registers[v] = r
	}
	return r
}

func (f *frame) temporary(name string) int {
	f.names = append(f.names, name)
	return len(f.names) - 1
}

func (f *frame) ordering(known []*variable) *ordering {
	o := &ordering{frame: f, waiting: slices.Clone(f.items), bound: setOf(known), present: variableSet{}, hoisted: map[*term]int{}}
	for _, v := range known {
		o.present[v] = !v.optional
	}
	return o
}

// from starts the plan with the changed rows of an atom.
func (o *ordering) from(driver *item) *ordering {
	step := o.atomStep(driver)
	for column, v := range driver.columns {
		switch cell := (plan.Cell{Column: column}); {
		case v == nil:
		case o.bound[v]:
			cell.Register = o.register(v)
			step.Same = append(step.Same, cell)
		case driver.isGiven(column):
			cell.Register = o.bind(v, driver.isSure(column))
			step.Probe = append(step.Probe, cell)
		default:
			cell.Register = o.bind(v, driver.isSure(column))
			step.Bind = append(step.Bind, cell)
		}
	}
	if driver.target != nil {
		step.Target = o.bind(driver.target, true)
	}
	o.steps, o.scanFirst = append(o.steps, step), driver.single
	o.take(driver)
	return o
}

func (o *ordering) bind(v *variable, present bool) int {
	o.bound[v], o.present[v] = true, present || !v.optional
	return o.register(v)
}

func (o *ordering) take(it *item) {
	o.waiting = slices.DeleteFunc(o.waiting, func(other *item) bool { return other == it })
}

func (o *ordering) atomStep(it *item) plan.Step {
	return plan.Step{Kind: it.kind, Table: it.table, Atom: slices.Index(o.items, it), Target: plan.None, At: plan.None}
}

// A cost ranks the items that could run next.
type cost int

const (
	dropsBindings cost = iota
	matchesOne
	computesOne
	looksUpOne
	probesIndex
	searchesRange
	leadsOff
	probesWeakIndex // by bools or constants alone, which seldom narrow much
	enumerates
	notReady
)

func (o *ordering) complete() []plan.Step {
	for len(o.waiting) > 0 {
		next, c := o.cheapest()
		if c >= probesIndex {
			if slices.ContainsFunc(o.waiting, o.solve) {
				continue
			}
			if c > probesIndex || !o.derives {
				o.noteUnindexed(next)
				o.noteComputedLimits(next)
			}
			o.hoist()
		}
		o.take(next)
		o.run(next, c)
	}
	return o.steps
}

// solve binds x when it is y = x + c that is known, so that a join on x + 1 needs no search. Ints wrap, so x is unique.
// The item still runs afterwards, which takes care of absence.
func (o *ordering) solve(it *item) bool {
	if it.kind != plan.Assign || !o.present[it.target] {
		return false
	}
	t, result := it.terms[0], it.target.term()
	if t.op != plan.Add && t.op != plan.Subtract || t.typ != value.Int || t.args[0].typ != value.Int {
		return false
	}
	for side, unknown := range t.args {
		other := t.args[1-side]
		if unknown.variable == nil || o.bound[unknown.variable] || !o.bound.hasAll(other.reads) {
			continue
		}
		inverse := apply(plan.Subtract, value.Int, other.optional, result, other)
		if t.op == plan.Subtract && side == 0 {
			inverse.op = plan.Add
		} else if t.op == plan.Subtract {
			slices.Reverse(inverse.args)
		}
		o.assign(unknown.variable, inverse)
		return true
	}
	return false
}

func (o *ordering) cheapest() (best *item, lowest cost) {
	lowest = notReady
	var bestReach int
	for _, it := range o.waiting {
		c := o.cost(it)
		if c > lowest || c == notReady {
			continue
		}
		var reach int
		if c >= probesIndex {
			reach = o.reach(it, c)
		}
		if c < lowest || reach > bestReach {
			best, lowest, bestReach = it, c, reach
		}
	}
	return best, lowest
}

// reach is a score that breaks ties between loops. An index probe scores for each column that is known, and a scan
// for each other atom that can then be read by key.
func (o *ordering) reach(it *item, c cost) (reach int) {
	if c == probesIndex {
		return len(o.narrowing(it))
	}
	if c == searchesRange {
		return len(o.limits(it))
	}
	known := it.variables()
	for v := range o.bound {
		known = append(known, v)
	}
	follows := determined(o.waiting, known)
	for _, other := range o.waiting {
		if other != it && other.kind == plan.Match && other.hasKey(follows) {
			reach++
		}
	}
	return reach
}

func (o *ordering) cost(it *item) cost {
	ready := o.bound.hasAll(it.inputs())
	switch {
	case it.kind == plan.Match || it.kind == plan.Lookup && !ready && o.findsByValue(it):
		return o.matchCost(it)
	case !ready && it.alias() != nil && o.bound[it.target]:
		return dropsBindings
	case !ready:
		return notReady
	case it.kind == plan.Filter, it.kind != plan.Split && o.bound[it.target]:
		return dropsBindings
	case it.kind == plan.Assign:
		return computesOne
	case it.kind == plan.Lookup && o.bound.hasAny(it.outputs()):
		return matchesOne
	case it.kind == plan.Lookup:
		return looksUpOne
	case o.bound[it.target]:
		return matchesOne
	case len(it.inputs()) > 0:
		return probesWeakIndex
	}
	return enumerates
}

// findsByValue reports whether a Lookup's value is already known, so that it can only be a row that is there.
func (o *ordering) findsByValue(it *item) bool {
	return slices.ContainsFunc(it.outputs(), func(v *variable) bool { return v != it.target && o.present[v] })
}

func (o *ordering) matchCost(it *item) cost {
	switch {
	case it.hasKey(o.bound):
		return matchesOne
	case len(o.narrowing(it)) > 0:
		return probesIndex
	case len(o.limits(it)) > 0:
		return searchesRange
	case it.leads:
		return leadsOff
	case o.bound.hasAny(it.columns):
		return probesWeakIndex
	}
	return enumerates
}

func (o *ordering) narrowing(it *item) []*variable {
	return slices.DeleteFunc(slices.Clone(it.columns), func(v *variable) bool { return !o.bound[v] || v.isWeak() })
}

func (o *ordering) noteUnindexed(loop *item) {
	if !loop.isAtom() {
		return
	}
	for _, it := range o.waiting {
		known := slices.ContainsFunc(it.outputs(), func(v *variable) bool { return o.bound[v] && !v.isWeak() && !o.isConstant(v) })
		if it == loop || !it.computes() || !known || it.kind == plan.Lookup && o.findsByValue(it) {
			continue
		}
		if slices.Contains(support(o.items, it), loop) {
			o.unindexed = append(o.unindexed, it)
		}
	}
}

// isConstant reports whether the rule sets v to a constant.
func (f *frame) isConstant(v *variable) bool {
	return slices.ContainsFunc(f.items, func(it *item) bool {
		return it.kind == plan.Assign && it.target == v && len(it.inputs()) == 0
	})
}

// hoist computes, before a loop, the parts of waiting expressions that the loop does not change.
func (o *ordering) hoist() {
	var visit func(t *term)
	visit = func(t *term) {
		if _, done := o.hoisted[t]; done || len(t.args) == 0 {
			return
		}
		if !o.bound.hasAll(t.reads) {
			for _, arg := range t.args {
				visit(arg)
			}
			return
		}
		target := o.temporary("")
		o.steps = append(o.steps, plan.Step{Kind: plan.Assign, Args: []plan.Expr{o.expr(t)}, Target: target, At: plan.None})
		o.hoisted[t] = target
	}
	for _, it := range o.waiting {
		for _, t := range it.terms {
			visit(t)
		}
	}
}

func (o *ordering) expr(t *term) plan.Expr {
	if register, ok := o.hoisted[t]; ok {
		return plan.Expr{Op: plan.Register, Type: t.typ, Register: register}
	}
	x := plan.Expr{Op: t.op, Type: t.typ, Value: t.value, Name: t.name}
	if t.op == plan.Register {
		x.Register = o.register(t.variable)
	}
	for _, arg := range t.args {
		x.Args = append(x.Args, o.expr(arg))
	}
	return x
}

func (o *ordering) run(it *item, c cost) {
	switch {
	case it.kind == plan.Match, it.kind == plan.Lookup && o.findsByValue(it):
		o.runMatch(it, o.scanFirst && c == probesWeakIndex)
	case it.kind == plan.Lookup:
		o.runLookup(it)
	case it.alias() != nil && !o.bound[it.alias()]:
		o.assign(it.alias(), it.target.term())
	case it.kind == plan.Assign:
		o.assign(it.target, it.terms[0])
	default:
		o.runOther(it)
	}
	o.scanFirst = o.scanFirst && (c < probesIndex || it.single)
}

func (o *ordering) runMatch(it *item, scan bool) {
	step := o.atomStep(it)
	step.Kind, step.Limits = plan.Match, o.planLimits(it)
	var fresh []*variable
	// A bool does not narrow enough to deserve an index of its own beside the one that the other columns have.
	skipsBools := !it.hasKey(o.bound) && len(o.narrowing(it)) > 0
	for column, v := range it.columns {
		switch {
		case v == nil:
		case !o.bound[v]:
			step.Bind, fresh = append(step.Bind, plan.Cell{Column: column, Register: o.bind(v, it.isSure(column))}), append(fresh, v)
		case scan || slices.Contains(fresh, v) || skipsBools && v.typ == value.Bool:
			step.Same = append(step.Same, plan.Cell{Column: column, Register: o.register(v)})
		default:
			step.Probe = append(step.Probe, plan.Cell{Column: column, Register: o.register(v)})
		}
	}
	o.steps = append(o.steps, step)
	if it.target != nil {
		o.assign(it.target, always)
	}
}

func (o *ordering) runLookup(it *item) {
	step := o.atomStep(it)
	var checks []plan.Step
	// A result that is already bound goes to a register of its own, and is compared afterwards.
	result := func(v *variable) int {
		if !o.bound[v] {
			return o.bind(v, false)
		}
		found := plan.Expr{Op: plan.Register, Type: v.typ, Register: o.temporary("")}
		checks = append(checks, plan.Step{Kind: plan.Assign, Args: []plan.Expr{found}, Target: o.register(v), At: plan.None, Check: true})
		return found.Register
	}
	for column, v := range it.columns {
		if it.isGiven(column) {
			step.Probe = append(step.Probe, plan.Cell{Column: column, Register: o.register(v)})
		} else if v != nil {
			step.Bind = append(step.Bind, plan.Cell{Column: column, Register: result(v)})
		}
	}
	if it.target != nil {
		step.Target = result(it.target)
	}
	o.steps = append(append(o.steps, step), checks...)
}

func (o *ordering) assign(target *variable, t *term) {
	step := plan.Step{Kind: plan.Assign, Args: []plan.Expr{o.expr(t)}, At: plan.None, Check: o.bound[target]}
	step.Target = o.bind(target, o.present[target] || !t.optional || o.present[t.variable])
	o.steps = append(o.steps, step)
}

func (o *ordering) runOther(it *item) {
	step := plan.Step{Kind: it.kind, Target: plan.None, At: plan.None}
	for _, t := range it.terms {
		step.Args = append(step.Args, o.expr(t))
	}
	if it.target != nil {
		step.Check = o.bound[it.target]
		step.Target = o.bind(it.target, true)
	}
	if it.at != nil {
		step.CheckAt = o.bound[it.at]
		step.At = o.bind(it.at, true)
	}
	o.steps = append(o.steps, step)
}
