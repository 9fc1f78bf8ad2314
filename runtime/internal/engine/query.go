package engine

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/engine/batch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A query is one run of a rule in batches: the rows of the base that pass its conditions, and what follows from each.
//
// A rule remembers its last one. If only the conditions differ the next time, as when a filter has changed, then its
// sink needs only the rows that came and went.
type query struct {
	unfolding
	steps    []plan.Step
	driver   int
	selected batch.Bitmap
	head     []*batch.Expr // nil where the rest gives the column
	used     []*batch.Expr
	versions []uint64 // of the base, and of the tables that the rest reads
}

// bulk is what a rule needs to run in batches.
type bulk struct {
	cutoff  *cutoff
	shares  bool         // other rules write to the sink too, so emptying it makes them all start again
	sums    bool         // the sink adds up the head's last column, and can take the total of many rows
	total   *batch.Total // that total, while the sink is being called with it
	last    *query
	spare   batch.Bitmap // the selection before last, whose memory the next one takes over
	current bool         // the sink holds just what last gave it

	rest    func() // compiled for restKey
	restKey []int
	driver  *plan.Step
}

// query unfolds one of the rule's plans and selects its rows. It returns nil if that cannot be done.
func (r *rule) query(steps []plan.Step, driver int) *query {
	return r.pinnedQuery(steps, driver, nil, NoRow)
}

// pinnedQuery is query with one step, unless that is nil, held to one row.
func (r *rule) pinnedQuery(steps []plan.Step, driver int, pinned *plan.Step, row Row) *query {
	t := r.engine.relation(steps[driver].Table)
	base := t.base()
	q := &query{steps: steps, driver: driver, versions: []uint64{base.Version()}}
	q.unfolding = unfolding{
		engine: r.engine, base: base, columns: base.freshColumns(), registers: make([]*batch.Expr, len(r.Registers)),
		pinned: pinned, pinnedRow: row,
	}
	if !q.run(steps, driver, func() symbolicRow { return q.baseRow(t) }) {
		return nil
	}
	if q.never {
		q.rest = nil
		return q
	}
	q.selected = q.columns.Select(q.conditions, r.bulk.spare)
	r.bulk.spare = nil
	for _, register := range r.Head {
		q.head = append(q.head, q.registers[register])
	}
	for _, i := range q.rest {
		if step := &steps[i]; step.Kind == plan.Match || step.Kind == plan.Lookup {
			q.versions = append(q.versions, r.engine.relation(step.Table).Version())
		}
	}
	return q
}

// remember makes q the rule's last query, and keeps its expressions in the cache.
func (r *rule) remember(q *query) {
	if r.bulk.last == nil {
		r.engine.queried = append(r.engine.queried, r)
	} else {
		r.bulk.spare = r.bulk.last.selected
	}
	q.used = q.columns.Finish()
	r.bulk.last, r.bulk.current = q, true
}

// difference returns the rows that came and went since the last query, if each row still gives what it gave then.
func (r *rule) difference(q *query) (gained, lost batch.Bitmap, ok bool) {
	last := r.bulk.last
	if last == nil || !r.bulk.current || q.never || last.never || &q.steps[0] != &last.steps[0] ||
		!slices.Equal(q.versions, last.versions) || !slices.Equal(q.rest, last.rest) || !slices.Equal(q.head, last.head) {
		return nil, nil, false
	}
	for _, register := range q.restReads {
		if q.registers[register] != last.registers[register] {
			return nil, nil, false
		}
	}
	return q.columns.Without(q.selected, last.selected), q.columns.Without(last.selected, q.selected), true
}

// deliver gives the sink what q derives, in place of what it has. A fresh sink has nothing.
func (r *rule) deliver(q *query, fresh bool, forget func()) {
	gained, lost, isDifference := r.difference(q)
	splits := r.splittingStep(q)
	if isDifference = isDifference && !fresh; isDifference {
		changes := gained.Count() + lost.Count()
		if changes == 0 {
			return
		}
		// Totals can start again from none of the rows or from all of them, and must then write each group.
		selected := q.selected.Count()
		again := min(selected, q.base.Live-selected) + batchSpeed*r.engine.relation(r.Out).Live
		isDifference = r.bulk.cutoff == nil && splits == nil && changes < again
	}
	if !isDifference {
		wasEmpty := r.engine.relation(r.Out).Live == 0
		if gained, lost = q.selected, nil; !fresh {
			forget()
		}
		if r.bulk.cutoff != nil && len(q.rest) == 0 && !q.never {
			gained = r.bulk.cutoff.narrow(q, wasEmpty && r.bulk.last == nil)
		}
	}
	if splits == nil {
		r.deriveFrom(q, gained, lost)
		return
	}
	for row := range r.engine.relation(splits.Table).All() {
		part := r.pinnedQuery(q.steps, q.driver, splits, row)
		r.deriveFrom(part, part.selected, nil)
		r.bulk.spare = part.selected
	}
}

// splittingStep returns the first step of an aggregate's rest, if it is best to run a query for each row of its table.
// That is so for a few bins, each of which takes a range of a column that has many different values.
func (r *rule) splittingStep(q *query) *plan.Step {
	const mostParts = 64
	if len(q.rest) == 0 || r.node.Operator == plan.Join {
		return nil
	}
	step := &q.steps[q.rest[0]]
	if step.Kind != plan.Match || len(step.Probe) > 0 || q.rest[0] < q.driver {
		return nil
	}
	_, exprs := q.inputs(r.registers, q.restReads)
	if t := r.engine.relation(step.Table); t.virtual != nil || t.Live > mostParts || q.columns.Distinct(exprs)*batchSpeed*8 < q.base.Live {
		return nil
	}
	return step
}

// deriveFrom runs the rest of the plan, and the sink, for some rows. Rows that agree in all that those read go as one.
func (r *rule) deriveFrom(q *query, gained, lost batch.Bitmap) {
	if q.never {
		return
	}
	rest, head := r.restOf(q), r.Head
	var term *batch.Expr
	if r.bulk.sums && len(varying(q.head[len(head)-1:])) > 0 {
		head, term = head[:len(head)-1], q.head[len(head)-1]
	}
	registers, exprs := q.inputs(r.registers, slices.Concat(head, q.restReads))
	run := func(values []value.Word, weight int64) {
		for i, register := range registers {
			r.registers[register] = values[i]
		}
		r.weight = weight
		rest()
	}
	r.later = now
	if !q.isDistinct(exprs) && q.columns.Fold(gained, lost, exprs, term, func(total *batch.Total) {
		if term != nil {
			r.bulk.total = total
		}
		run(total.Group, total.Count)
		r.bulk.total = nil
	}) {
		return
	}
	if term != nil {
		registers, exprs = append(registers, r.Head[len(head)]), append(exprs, term)
	}
	q.columns.Each(lost, exprs, func(values []value.Word) { run(values, -1) })
	q.columns.Each(gained, exprs, func(values []value.Word) { run(values, 1) })
}

// inputs fills those of the wanted registers that are constant, and returns the others that have been unfolded.
func (q *query) inputs(words []value.Word, wanted []int) (registers []int, exprs []*batch.Expr) {
	for _, register := range wanted {
		e := q.registers[register]
		if e == nil || slices.Contains(registers, register) {
			continue
		}
		if w, isConstant := e.Value(); isConstant {
			words[register] = w
		} else {
			registers, exprs = append(registers, register), append(exprs, e)
		}
	}
	return registers, exprs
}

func (r *rule) restOf(q *query) func() {
	b, steps := &r.bulk, make([]plan.Step, len(q.rest))
	for i, at := range q.rest {
		steps[i] = q.steps[at]
		// Batches do not nest, so a view whose rows the rest would ask for gets them now.
		if step := &steps[i]; step.Kind == plan.Match {
			if t := r.engine.relation(step.Table); t.virtual != nil && step.Access(t.Keys) != plan.ByKey {
				t.virtual.fetchAll()
			}
		}
	}
	if b.rest == nil || b.driver != &q.steps[0] || !slices.Equal(b.restKey, q.rest) {
		b.rest, b.restKey, b.driver = r.compile(steps, plan.None, r.sink), q.rest, &q.steps[0]
	}
	return b.rest
}

// isDistinct reports whether exprs include the base's key, so that no two rows agree in all of them.
func (q *query) isDistinct(exprs []*batch.Expr) bool {
	for column := range q.base.Keys {
		if !slices.ContainsFunc(exprs, func(e *batch.Expr) bool { return e.IsColumn(column) }) {
			return false
		}
	}
	return true
}

// varying returns those of exprs that have been unfolded, and differ from row to row.
func varying(exprs []*batch.Expr) (found []*batch.Expr) {
	for _, e := range exprs {
		if e == nil {
			continue
		}
		if _, isConstant := e.Value(); !isConstant {
			found = append(found, e)
		}
	}
	return found
}
