package core

import "slices"

// A timer is the next tick of the clocks of one period. It is set only while something reads them.
type timer struct {
	period int64
	cancel func()
}

// maxDelay is the longest that a browser's timer can wait, in milliseconds.
const maxDelay = 1<<31 - 1

// keepTimers leaves one timer for each of periods, and no others.
func (c *Core) keepTimers(periods []int64) {
	if c.Loop.closed {
		periods = nil
	}
	kept := c.timers[:0]
	for _, t := range c.timers {
		if at := slices.Index(periods, t.period); at >= 0 {
			kept, periods = append(kept, t), slices.Delete(periods, at, at+1)
		} else {
			t.cancel()
		}
	}
	c.timers = kept
	for _, period := range periods {
		// Ticks fall on multiples of the period, so that a clock's seconds turn when the real ones do.
		step := max(period, 1)
		delay := min(step-(c.Host.Now()%step+step)%step, maxDelay)
		c.timers = append(c.timers, timer{period, c.Host.After(delay, func() { c.tick(period) })})
	}
}

// tick moves a clock. Its commit sets the next timer.
func (c *Core) tick(period int64) {
	for i, t := range c.timers {
		if t.period == period {
			c.timers = append(c.timers[:i], c.timers[i+1:]...)
			break
		}
	}
	c.Report(c.Submit(&Transaction{Cause: "clock", System: true, Unrecorded: true}, func() error {
		c.DB.Engine.Tick(period)
		return nil
	}))
}
