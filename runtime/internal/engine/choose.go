package engine

// A rule has two ways to bring its sink up to date. Row by row, it follows each change through indexes, at a cost that does
// not depend on the size of its tables. In batches it reads the whole of its largest table, at a small cost for each row.
// It estimates the rows that the first way would visit, and takes the cheaper one. Both give the same rows.

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const (
	// batchSpeed is how many rows a batch gets through in the time that the row way takes for one.
	batchSpeed = 32
	// fewRows is the guess for what a range of numbers, a split string or a range of an index gives.
	fewRows = 4
)

// update derives what has changed in this round, or when fresh, all rows. forget empties the sink.
func (r *rule) update(fresh bool, forget func()) {
	out := r.engine.relation(r.Out)
	// A handler's rule has no delta plans, yet what it reads may take several rounds to settle.
	whole := fresh || len(r.deltas) == 0
	if out.virtual != nil || r.readsLargeTable() {
		if whole = whole || r.readsReplacedTable(); r.updateInBatches(fresh, whole, forget) {
			return
		}
	}
	r.bulk.current = false
	switch {
	case out.virtual != nil:
		out.virtual.followChanges()
	case whole:
		if !fresh {
			forget()
		}
		r.runFull()
	case r.bulk.shares:
		r.runChanges(nil)
	default:
		r.runChanges(forget)
	}
}

func (r *rule) readsLargeTable() bool {
	for _, t := range r.node.inputs {
		if t.Live >= r.engine.largeTable || t.virtual != nil || t.replaced {
			return true
		}
	}
	return false
}

func (r *rule) readsReplacedTable() bool {
	return slices.ContainsFunc(r.deltas, func(d delta) bool { return d.table.replaced })
}

// updateInBatches reports false, having done nothing, if the row way is the better one.
func (r *rule) updateInBatches(fresh, whole bool, forget func()) bool {
	e, out := r.engine, r.engine.relation(r.Out)
	steps, driver := r.batchPlan()
	if steps == nil {
		return false
	}
	cost := estimate{engine: e, runsOnce: len(r.deltas) > 0}
	if whole {
		cost.add(r.Full, 1)
		cost.isNarrow = len(r.deltas) == 0
	} else {
		cost = r.estimateChanges()
	}
	t := e.relation(steps[driver].Table)
	isCheaper := cost.rows > float64(t.base().Live)/batchSpeed && cost.rows > r.batchCost(steps, driver, whole)
	if e.inBatches != nil {
		isCheaper = e.inBatches()
	}
	if !isCheaper && (!whole || out.virtual == nil) {
		return false
	}
	q := r.query(steps, driver)
	if q == nil {
		return false
	}
	v := r.asVirtual(&steps[driver])
	stores := v == nil || out.mustStore() || v.lacksIndex(q)
	if stores && out.virtual == nil {
		r.deliver(q, fresh, forget)
	} else {
		v.replaceRows(q, fresh)
	}
	r.remember(q)
	if stores && out.virtual != nil {
		v.store()
	}
	if cost.isNarrow && cost.missedIndex != nil && cost.missedIndex.virtual != nil {
		cost.missedIndex.virtual.charge()
	}
	return true
}

// batchPlan returns the plan to unfold, and the step in it that reads the largest table.
func (r *rule) batchPlan() (steps []plan.Step, driver int) {
	e := r.engine
	if v := e.relation(r.Out).virtual; v != nil {
		return v.driver.plan, 0
	}
	most := -1
	consider := func(candidate []plan.Step, at int) {
		if step := &candidate[at]; step.Kind == plan.Match {
			t := e.relation(step.Table)
			// Of two tables over one base, the view may lack the index that a plan from the other would need.
			size := 2*t.base().Live + int(value.BoolWord(t.virtual != nil))
			if size > most && t.Keys > 0 && (t.Live >= e.largeTable || t.virtual != nil) {
				steps, driver, most = candidate, at, size
			}
		}
	}
	for i := range r.deltas {
		consider(r.deltas[i].plan, 0)
	}
	for i := 0; i < len(r.Full) && len(r.deltas) == 0; i++ {
		consider(r.Full, i)
	}
	return steps, driver
}

// batchCost estimates a run in batches, in the time that the row way takes for one row.
func (r *rule) batchCost(steps []plan.Step, driver int, whole bool) float64 {
	t, out := r.engine.relation(steps[driver].Table), r.engine.relation(r.Out)
	rows := float64(t.base().Live)
	rest := estimate{engine: r.engine}
	rest.add(steps[driver+1:], 1)
	cost := rows / batchSpeed
	if rest.widest > 1 {
		cost += rows / 4 * rest.widest
	}
	switch {
	case r.asVirtual(&steps[driver]) != nil:
		return cost
	case r.node.Operator == plan.Join && r.bulk.cutoff == nil && (whole || len(t.Changes) > 0) && r.keepsKeyOf(&steps[driver]):
		return cost + rows // each row is stored either way, and that is most of the work
	}
	return cost + float64(out.Live)
}

// keepsKeyOf reports whether the head has all the key of the row that a step finds.
func (r *rule) keepsKeyOf(step *plan.Step) bool {
	return r.headColumns(step, r.engine.relation(step.Table).Keys, len(r.Head)) != nil
}

// headColumns gives, for each of a step's first n columns, which of the head's first few holds it. It is nil if none does.
func (r *rule) headColumns(step *plan.Step, n, few int) []int {
	columns := make([]int, n)
	for column := range columns {
		columns[column] = -1
		for _, cell := range slices.Concat(step.Probe, step.Bind, step.Same) {
			if cell.Column == column {
				columns[column] = slices.Index(r.Head[:few], cell.Register)
			}
		}
		if columns[column] < 0 {
			return nil
		}
	}
	return columns
}

// An estimate counts the rows that plans would visit one by one. It takes every filter to pass them all.
type estimate struct {
	engine *Engine
	// runsOnce marks the full plan of a maintained rule. An index that it must build counts as a pass over its table. A
	// handler's plan is not marked, because it runs again and again and keeps its indexes.
	runsOnce    bool
	rows        float64
	widest      float64   // the most rows that reach any one step
	missedIndex *relation // a virtual view that a plan would read by an index
	isNarrow    bool      // the change is a small part of its table, so that such an index would find few rows
}

func (r *rule) estimateChanges() estimate {
	cost := estimate{engine: r.engine, isNarrow: true}
	for i := range r.deltas {
		d := &r.deltas[i]
		changes := len(d.table.Changes)
		if changes == 0 || changes == 1 && !d.matters(d.table.Changes[0]) {
			continue
		}
		cost.isNarrow = cost.isNarrow && changes*batchSpeed <= d.table.Live
		cost.add(d.plan[1:], float64(changes))
	}
	return cost
}

// add counts a plan that is run for so many rows.
func (c *estimate) add(steps []plan.Step, rows float64) {
	c.rows += rows
	for i := range steps {
		switch step := &steps[i]; step.Kind {
		case plan.Lookup, plan.Filter, plan.Assign:
			continue
		case plan.Match:
			t := c.engine.relation(step.Table)
			switch step.Access(t.Keys) {
			case plan.ByKey:
				continue
			case plan.ByRange:
				rows *= c.inRange(t, rows)
				if t.virtual != nil {
					c.missedIndex = t
					c.addFetchAll(t)
				}
			default:
				rows *= c.matches(t, columnsOf(step.Probe))
			}
		default:
			rows *= fewRows
		}
		c.rows, c.widest = c.rows+rows, max(c.widest, rows)
	}
}

// addFetchAll counts the fetching of all the rows of a virtual view.
func (c *estimate) addFetchAll(t *relation) { c.rows += fewRows * float64(t.base().Live) }

// inRange estimates the rows of t in one range. One change finds few, but a whole run may well cover the table.
func (c *estimate) inRange(t *relation, ranges float64) float64 {
	if c.runsOnce {
		return max(fewRows, float64(t.Live)/max(1, ranges))
	}
	return fewRows
}

// matches estimates the rows of t that agree in some columns.
func (c *estimate) matches(t *relation, columns []int) float64 {
	base := t.base()
	if t.virtual != nil {
		if len(columns) > 0 {
			c.missedIndex = t
		}
		if columns, _ = t.virtual.inBase(columns, make([]value.Word, len(columns))); len(columns) == 0 {
			c.addFetchAll(t)
		}
	}
	if len(columns) == 0 {
		return float64(base.Live)
	}
	x := base.IndexOn(columns)
	if !x.Built && c.runsOnce && t == base {
		c.rows += float64(base.Live)
	}
	return float64(base.Live) / float64(x.EstimateGroups())
}
