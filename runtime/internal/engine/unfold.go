package engine

// A rule runs in batches over its largest table, the base. Its plan is first unfolded: run once, with an expression over
// the base's columns in each register in place of a value. A state becomes a constant, a read by key becomes a lookup, and
// a virtual view is replaced by its own rule. The steps that may give several rows for one cannot be unfolded. They and
// whatever depends on them are the rest, which goes row by row afterwards.

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/engine/batch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

type unfolding struct {
	engine     *Engine
	base       *relation
	columns    *batch.Columns
	registers  []*batch.Expr // nil for one that the rest fills
	conditions []*batch.Expr
	never      bool       // some condition is false for all rows
	pinned     *plan.Step // a step that is to find only pinnedRow
	pinnedRow  Row
	rest       []int
	restReads  []int // the registers that the rest reads
}

// A symbolicRow stands for the row of some table that goes with each row of the base.
type symbolicRow struct {
	conditions []*batch.Expr // under which there is one
	column     func(int) *batch.Expr
	never      bool
}

// run unfolds steps, of which the one at driver reads the given row. It fails if that step depends on the rest.
func (u *unfolding) run(steps []plan.Step, driver int, row func() symbolicRow) bool {
	for i := 0; i < len(steps) && !u.never; i++ {
		switch step := &steps[i]; {
		case i == driver && i > 0 && !u.knows(step):
			return false
		case i == driver:
			u.match(step, row(), 0)
		case !u.knows(step) || !u.unfold(step):
			u.rest = append(u.rest, i)
			eachRead(step, func(register int) { u.restReads = append(u.restReads, register) })
		}
	}
	return true
}

// knows reports whether all that a step reads has been unfolded.
func (u *unfolding) knows(step *plan.Step) bool {
	known := true
	eachRead(step, func(register int) {
		known = known && (u.registers[register] != nil || slices.ContainsFunc(step.Bind, func(c plan.Cell) bool { return c.Register == register }))
	})
	return known
}

func eachRead(step *plan.Step, visit func(register int)) {
	for _, cell := range step.Probe {
		visit(cell.Register)
	}
	for _, cell := range step.Same {
		visit(cell.Register)
	}
	for _, limit := range step.Limits {
		visit(limit.Register)
	}
	for i := range step.Args {
		eachRegister(&step.Args[i], visit)
	}
	if step.Check {
		visit(step.Target)
	}
	if step.CheckAt {
		visit(step.At)
	}
}

func eachRegister(x *plan.Expr, visit func(register int)) {
	if x.Op == plan.Register {
		visit(x.Register)
	}
	for i := range x.Args {
		eachRegister(&x.Args[i], visit)
	}
}

// unfold reports false for a step that must be left to the rest.
func (u *unfolding) unfold(step *plan.Step) bool {
	switch step.Kind {
	case plan.Filter:
		u.require(u.expr(&step.Args[0]))
	case plan.Assign:
		u.bind(step.Target, u.expr(&step.Args[0]))
	case plan.Lookup:
		u.lookup(step)
	case plan.Match:
		return u.unfoldMatch(step)
	default:
		return false
	}
	return true
}

// unfoldMatch succeeds where the step can find one row at most.
func (u *unfolding) unfoldMatch(step *plan.Step) bool {
	switch t := u.engine.relation(step.Table); {
	case step.Access(t.Keys) == plan.ByKey:
		u.match(step, u.rowByKey(t, u.probeOf(step)[:t.Keys]), t.Keys)
	case t.virtual != nil:
		return false
	case step == u.pinned:
		u.match(step, u.storedRow(t, u.pinnedRow), 0)
	case t.Live <= 1:
		u.match(step, u.storedRow(t, t.onlyRow()), 0)
	case step.Access(t.Keys) == plan.ByIndex && len(varying(u.probeOf(step))) > 0:
		x := t.IndexOn(columnsOf(step.Probe))
		if !x.Built || !x.IsUnique() {
			return false
		}
		u.match(step, u.foundRow(t, u.columns.Find(uniqueIndex{t, x}, u.probeOf(step))), len(step.Probe))
	default:
		return false
	}
	return true
}

func (t *relation) onlyRow() Row {
	for r := range t.All() {
		return r
	}
	return NoRow
}

func (u *unfolding) probeOf(step *plan.Step) []*batch.Expr {
	key := make([]*batch.Expr, len(step.Probe))
	for i := range key {
		key[i] = u.registers[step.Probe[i].Register]
	}
	return key
}

func (u *unfolding) require(condition *batch.Expr) {
	if w, isConstant := condition.Value(); isConstant {
		u.never = u.never || w != value.True
	} else {
		u.conditions = append(u.conditions, condition)
	}
}

// bind fills a register, or requires that it hold e already.
func (u *unfolding) bind(register int, e *batch.Expr) {
	if u.registers[register] == nil {
		u.registers[register] = e
	} else {
		u.require(u.columns.Same(u.registers[register], e))
	}
}

// match joins a row. The first probed cells of the step are the key by which it was found.
func (u *unfolding) match(step *plan.Step, row symbolicRow, keys int) {
	if u.never = u.never || row.never; u.never {
		return
	}
	u.conditions = append(u.conditions, row.conditions...)
	for _, cells := range [...][]plan.Cell{step.Probe[keys:], step.Bind, step.Same} {
		for _, cell := range cells {
			u.bind(cell.Register, row.column(cell.Column))
		}
	}
}

func (u *unfolding) lookup(step *plan.Step) {
	c, t := u.columns, u.engine.relation(step.Table)
	row := u.rowByKey(t, u.probeOf(step)[:t.Keys])
	found := c.Bool(!row.never)
	if !row.never {
		for _, condition := range row.conditions {
			found = c.Test(plan.And, found, condition)
		}
		for _, cell := range step.Probe[t.Keys:] {
			found = c.Test(plan.And, found, c.Same(row.column(cell.Column), u.registers[cell.Register]))
		}
	}
	for _, cell := range step.Bind {
		result := c.Constant(t.types[cell.Column], absent)
		if !row.never {
			result = c.Apply(plan.Choose, result.Type(), "", found, row.column(cell.Column), result)
		}
		u.registers[cell.Register] = result
	}
	if step.Target != plan.None {
		u.registers[step.Target] = found
	}
}

func (u *unfolding) expr(x *plan.Expr) *batch.Expr {
	c := u.columns
	switch x.Op {
	case plan.Constant:
		return c.Constant(x.Type, u.engine.Strings.Pack(x.Value))
	case plan.Register:
		return u.registers[x.Register]
	case plan.Now:
		return c.Current(value.Time, value.TimeWord(u.engine.host.Now()))
	}
	args := make([]*batch.Expr, len(x.Args))
	for i := range args {
		args[i] = u.expr(&x.Args[i])
	}
	return c.Apply(x.Op, x.Type, x.Name, args...)
}

// baseRow is the row of t that rests on each row of the base: that row itself, or a virtual view's.
func (u *unfolding) baseRow(t *relation) symbolicRow {
	if v := t.virtual; v != nil {
		if v.unfolded.column == nil || v.unfoldedOver != u.columns {
			v.unfolded, v.unfoldedOver = u.viewRow(v, u.baseRow(v.driver.table)), u.columns
			t.noteTransient()
		}
		return v.unfolded
	}
	return symbolicRow{column: func(i int) *batch.Expr { return u.columns.Column(t.types[i], i) }}
}

func (u *unfolding) rowByKey(t *relation, key []*batch.Expr) symbolicRow {
	c := u.columns
	if v := t.virtual; v != nil {
		driverKey := make([]*batch.Expr, len(v.keyColumns))
		for i, column := range v.keyColumns {
			driverKey[i] = key[column]
		}
		row := u.viewRow(v, u.rowByKey(v.driver.table, driverKey))
		for i := 0; i < len(key) && !row.never; i++ {
			if !slices.Contains(v.keyColumns, i) {
				row.conditions = append(row.conditions, c.Same(row.column(i), key[i]))
			}
		}
		return row
	}
	isOwnKey, words := t == u.base && len(key) > 0, make([]value.Word, 0, len(key))
	for i, e := range key {
		isOwnKey = isOwnKey && e.IsColumn(i)
		if w, isConstant := e.Value(); isConstant {
			words = append(words, w)
		}
	}
	if isOwnKey {
		return u.baseRow(t)
	}
	switch a := t.annotating(u.base, key); {
	case a != nil:
		return u.foundRow(t, c.FindByRow(a, key))
	case t.Live == 0:
		return symbolicRow{never: true}
	case len(words) == len(key):
		return u.storedRow(t, t.FindIn(words, now))
	}
	return u.foundRow(t, c.Find(t, key))
}

// foundRow is the row of t whose number an expression gives.
func (u *unfolding) foundRow(t *relation, found *batch.Expr) symbolicRow {
	c := u.columns
	return symbolicRow{conditions: []*batch.Expr{c.Test(plan.Present, found)}, column: func(i int) *batch.Expr {
		return c.Cell(found, t.types[i], i)
	}}
}

// storedRow is one row for all those of the base.
func (u *unfolding) storedRow(t *relation, r Row) symbolicRow {
	return symbolicRow{never: r == NoRow, column: func(i int) *batch.Expr { return u.columns.Current(t.types[i], t.Row(r)[i]) }}
}

// viewRow unfolds a virtual view's rule, given the row of its driver.
func (u *unfolding) viewRow(v *virtual, driver symbolicRow) symbolicRow {
	inner := &unfolding{engine: u.engine, base: u.base, columns: u.columns, registers: make([]*batch.Expr, len(v.rule.Registers))}
	inner.run(v.driver.plan, 0, func() symbolicRow { return driver })
	return symbolicRow{inner.conditions, func(i int) *batch.Expr { return inner.registers[v.rule.Head[i]] }, inner.never}
}
