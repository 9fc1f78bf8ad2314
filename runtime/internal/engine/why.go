package engine

// Provenance for the inspector: the rows from which a derived row follows. The engine keeps no record of that, so it
// runs the row's rules again with their head bound. That costs a lookup for each atom whose key is then known, and at
// worst a scan for the others.

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Premise is a row that another follows from.
type Premise struct {
	Table plan.TableID
	Row   Row
}

// A rangeReader is an operator whose rows each follow from a range of the rows of its input.
type rangeReader interface {
	premises(row []value.Word, limit int) []Premise
}

// Why lists the premises of up to limit derivations of a row, in a table that is maintained. It leaves no trace.
func (e *Engine) Why(of Premise, limit int) (premises []Premise) {
	t := e.relation(of.Table)
	if t.node == nil {
		return nil
	}
	e.storeInputs(t.node)
	e.dropTransientRows()
	defer func(work Work, constants int) { e.Work, e.constants = work, e.constants[:constants] }(e.Work, len(e.constants))
	row := t.Row(of.Row)
	switch n := t.node; n.Operator {
	case plan.Join, plan.Fixpoint, plan.Count, plan.Sum, plan.Average, plan.Deviation:
		for i := range n.Rules {
			if n.Rules[i].Out == t.ID {
				premises = append(premises, e.derivations(n, &n.Rules[i], row, limit)...)
			}
		}
		return premises
	case plan.Running, plan.Quantile, plan.Concatenation:
		return n.operator.(rangeReader).premises(row, limit)
	case plan.NumberCopies:
		row = row[1:]
	case plan.Window:
		if n.Numbered {
			row = slices.Concat(row[:n.Group], row[n.Group+1:])
		}
	case plan.Unique, plan.Feedback:
	default:
		return nil // it comes from outside the program, or from a handler
	}
	return e.appendPremise(nil, t.node.From, row)
}

func (e *Engine) appendPremise(premises []Premise, id plan.TableID, key []value.Word) []Premise {
	if r := e.relation(id).Find(key[:e.relation(id).Keys]); r != NoRow {
		return append(premises, Premise{id, r})
	}
	return premises
}

func (e *Engine) derivations(n *node, p *plan.Rule, row []value.Word, limit int) (premises []Premise) {
	known := p.Head
	if n.Operator != plan.Join && n.Operator != plan.Fixpoint {
		known = known[:e.relation(p.Out).Keys] // the group
	}
	bound, keys := e.withHeadBound(p, known)
	var r *rule
	r = newRule(e, n, bound, func(head []value.Word, _ int64) {
		if r.stopped || !slices.Equal(head[:len(known)], row[:len(known)]) {
			return
		}
		for i, registers := range keys {
			if step := &bound.Full[i]; step.Kind == plan.Match || step.Kind == plan.Lookup {
				key := make([]value.Word, len(registers))
				for column, register := range registers {
					key[column] = r.registers[register]
				}
				premises = e.appendPremise(premises, step.Table, key)
			}
		}
		limit--
		r.stopped = limit == 0
	})
	for column, register := range known {
		r.registers[register] = row[column]
	}
	r.runFull()
	return premises
}

// withHeadBound changes a rule's full plan to test the known registers where it would fill them. It also gives, for each
// step, the registers that then hold the key of the row which the step has found.
func (e *Engine) withHeadBound(p *plan.Rule, known []int) (bound *plan.Rule, keys [][]int) {
	bound = &plan.Rule{Out: p.Out, Registers: slices.Clone(p.Registers), Head: p.Head, Full: slices.Clone(p.Full), Pos: p.Pos}
	keys = make([][]int, len(bound.Full))
	for i := range bound.Full {
		step := &bound.Full[i]
		if step.Kind != plan.Match && step.Kind != plan.Lookup {
			step.Check = step.Check || slices.Contains(known, step.Target)
			continue
		}
		count := e.relation(step.Table).Keys
		if step.Kind == plan.Match {
			testKnown(step, known, count)
		}
		for column := range count {
			cells := slices.Concat(step.Probe, step.Bind, step.Same)
			if at := slices.IndexFunc(cells, func(c plan.Cell) bool { return c.Column == column }); at >= 0 {
				keys[i] = append(keys[i], cells[at].Register)
				continue
			}
			keys[i] = append(keys[i], len(bound.Registers))
			step.Bind = append(slices.Clip(step.Bind), plan.Cell{Column: column, Register: len(bound.Registers)})
			bound.Registers = append(bound.Registers, "_")
		}
	}
	return bound, keys
}

// testKnown makes a Match go by key if the known registers complete that, and else compare them. It asks for no new index.
func testKnown(step *plan.Step, known []int, keys int) {
	var fills, tests []plan.Cell
	for _, cell := range step.Bind {
		if slices.Contains(known, cell.Register) {
			tests = append(tests, cell)
		} else {
			fills = append(fills, cell)
		}
	}
	step.Bind = fills
	keyed := plan.Step{Probe: slices.Concat(step.Probe, tests)}
	slices.SortFunc(keyed.Probe, func(a, b plan.Cell) int { return a.Column - b.Column })
	if keyed.Access(keys) == plan.ByKey {
		step.Probe = keyed.Probe
	} else {
		step.Same = slices.Concat(step.Same, tests)
	}
}
