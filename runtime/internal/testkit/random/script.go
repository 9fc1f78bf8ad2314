package random

import (
	"fmt"
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

// Action is one thing to do to an app: a transaction of Changes, or else toggling a Watch, or else using a Control.
type Action struct {
	Changes []oracle.Change
	Abort   bool // the transaction gives up after its changes

	Watch string

	Control int    // counts round the elements that have a listener
	Text    string // what to type, if it is a field
}

func (a Action) String() string {
	switch {
	case a.Abort:
		return fmt.Sprint("abort ", a.Changes)
	case len(a.Changes) > 0:
		return fmt.Sprint(a.Changes)
	case a.Watch != "":
		return "toggle the watch of " + a.Watch
	}
	return fmt.Sprintf("use control %d, typing %q", a.Control, a.Text)
}

type scripter struct {
	dice
	spread int
	bases  []*check.Relation
	events []*check.Event
}

// Script returns actions that fill the relations of p, watch some of its views, and then do n things at random.
func Script(seed uint64, p *check.Program, n int) []Action {
	s := scripter{dice: newDice(seed, 1)}
	s.spread = pick(s.dice, 3, smallSpread, smallSpread, 7)
	s.events = slices.DeleteFunc(slices.Clone(p.Events), func(e *check.Event) bool { return e.Builtin })
	var script []Action
	for _, r := range p.Relations {
		if r.Kind == check.Base {
			s.bases = append(s.bases, r)
			script = append(script, Action{Changes: []oracle.Change{s.write(oracle.Insert, r, 2*s.spread)}})
		} else if s.chance(60) {
			script = append(script, Action{Watch: r.Name})
		}
	}
	s.Shuffle(len(script), func(i, j int) { script[i], script[j] = script[j], script[i] })
	for range n {
		switch {
		case p.Main != nil && s.chance(35):
			script = append(script, Action{Control: s.IntN(100), Text: s.value(value.String, 0).Text})
		case s.chance(12):
			script = append(script, Action{Watch: pick(s.dice, p.Relations...).Name})
		default:
			script = append(script, s.transaction())
		}
	}
	return script
}

func (s scripter) transaction() Action {
	a := Action{Abort: s.chance(6)}
	for range pick(s.dice, 1, 1, 1, 2, 3, 5) {
		r := pick(s.dice, s.bases...)
		switch kind := s.IntN(20); {
		case kind < 4 && len(s.events) > 0:
			e := pick(s.dice, s.events...)
			a.Changes = append(a.Changes, oracle.Change{Verb: oracle.Emit, Name: e.Name, Rows: []oracle.Row{s.row(e.Params)}})
		case kind < 6:
			a.Changes = append(a.Changes, s.write(oracle.Replace, r, s.between(0, 2*s.spread)))
		case kind < 11:
			a.Changes = append(a.Changes, s.write(oracle.Delete, r, s.between(1, 3)))
		default:
			a.Changes = append(a.Changes, s.write(oracle.Insert, r, s.between(1, 2)))
		}
	}
	return a
}

// write draws n rows, and keeps one for each key.
func (s scripter) write(verb oracle.Verb, r *check.Relation, n int) oracle.Change {
	c := oracle.Change{Verb: verb, Name: r.Name}
	for range n {
		row := s.row(columnsOf(verb, r))
		if !slices.ContainsFunc(c.Rows, func(other oracle.Row) bool { return slices.Equal(other[:r.Keys], row[:r.Keys]) }) {
			c.Rows = append(c.Rows, row)
		}
	}
	return c
}

func columnsOf(verb oracle.Verb, r *check.Relation) []plan.Column {
	if verb == oracle.Delete {
		return r.Columns[:r.Keys]
	}
	return r.Columns
}

func (s scripter) row(columns []plan.Column) oracle.Row {
	row := make(oracle.Row, len(columns))
	for i, column := range columns {
		t := column.Type
		if column.Enum.Name != "" {
			t = enumType
		}
		if row[i] = s.value(t, s.spread); column.Optional && s.chance(30) {
			row[i] = value.None(column.Type)
		}
	}
	return row
}
