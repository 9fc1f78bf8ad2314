package engine

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// The operators here add to each row something from outside the program. Their tables are the memory that keeps
// those values still: one is asked for when its row arrives, and kept until the row goes.

// extend keeps out as from with one more column, which comes from compute for each new row.
func (s *stage) extend(fresh bool, compute func(row []value.Word) value.Word) {
	for _, c := range s.from.News(fresh) {
		if c.New == NoRow {
			s.out.Delete(s.from.Row(c.Old))
			continue
		}
		row := s.from.Row(c.New)
		if earlier := s.out.FindIn(row, committed); earlier != NoRow {
			s.out.Show(earlier)
			continue
		}
		s.row[copy(s.row, row)] = compute(row)
		s.out.Put(s.row)
	}
}

// A call holds the result of an extern func for each list of arguments that some row has.
type call struct {
	stage
}

func (c *call) update(fresh bool) {
	e := c.engine
	args := make([]value.Value, c.from.Width)
	c.extend(fresh, func(row []value.Word) value.Word {
		for i, w := range row {
			args[i] = e.Strings.Unpack(c.from.types[i], w)
		}
		e.Work.Calls++
		result, err := e.host.Extern(c.Index, args)
		if err != nil {
			e.failCall(c.node, e.program.Externs[c.Index].Name+e.formatRow(c.from.types, row)+" failed: "+err.Error())
			return absent
		}
		return e.Strings.Pack(result)
	})
}

// A clock holds the time of the last tick for each period that is read.
type clock struct {
	stage
}

func (c *clock) update(fresh bool) {
	c.extend(fresh, func([]value.Word) value.Word {
		return value.TimeWord(c.engine.host.Now())
	})
}

// Periods lists the periods of the clocks that are being read, in rising order.
func (e *Engine) Periods() (periods []int64) {
	for _, c := range e.clocks {
		for r := range c.out.All() {
			period := c.out.Row(r)[0].Int()
			if at, found := slices.BinarySearch(periods, period); !found {
				periods = slices.Insert(periods, at, period)
			}
		}
	}
	return periods
}

// Tick is a write that moves the clocks of one period to the present.
func (e *Engine) Tick(period int64) {
	row := []value.Word{value.Word(period), value.TimeWord(e.host.Now())}
	for _, c := range e.clocks {
		if c.out.Find(row[:1]) != NoRow {
			e.Put(c.Out, row)
		}
	}
}

// A stamp gives each row of a handler its own fresh() and random() values. It goes in order, so that ids rise with the
// rows and a replay gives each row the same values.
type stamp struct {
	stage
}

func (s *stamp) update(bool) {
	host := &s.engine.host
	s.out.Reserve(s.from.Live)
	for _, r := range s.from.sortedBy(s.Order) {
		stamps := s.row[copy(s.row, s.from.Row(r)):]
		if s.out.Find(s.from.Row(r)) != NoRow {
			continue
		}
		for i, kind := range s.Stamps {
			if kind == value.Int {
				stamps[i] = value.Word(host.Fresh())
			} else {
				stamps[i] = value.FloatWord(host.Random())
			}
		}
		s.out.Put(s.row)
	}
	for _, c := range s.from.Changes {
		if c.New == NoRow {
			s.out.Delete(s.from.Row(c.Old))
		}
	}
}
