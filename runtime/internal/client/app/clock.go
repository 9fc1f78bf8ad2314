package app

import "slices"

// A timer is the next tick of the clocks of one period. It is set only while something reads them.
type timer struct {
	period int64
	cancel func()
}

// maxDelay is the longest that a browser's timer can wait, in milliseconds.
const maxDelay = 1<<31 - 1

// keepTimers leaves one timer for each of periods, and no others.
func (a *App) keepTimers(periods []int64) {
	if a.closed {
		periods = nil
	}
	kept := a.timers[:0]
	for _, t := range a.timers {
		if at := slices.Index(periods, t.period); at >= 0 {
			kept, periods = append(kept, t), slices.Delete(periods, at, at+1)
		} else {
			t.cancel()
		}
	}
	a.timers = kept
	for _, period := range periods {
		// Ticks fall on multiples of the period, so that a clock's seconds turn when the real ones do.
		step := max(period, 1)
		delay := min(step-(a.host.Now()%step+step)%step, maxDelay)
		a.timers = append(a.timers, timer{period, a.host.After(delay, func() { a.tick(period) })})
	}
}

// tick moves a clock. Its commit sets the next timer.
func (a *App) tick(period int64) {
	for i, t := range a.timers {
		if t.period == period {
			a.timers = append(a.timers[:i], a.timers[i+1:]...)
			break
		}
	}
	a.reportError(a.submit(&transaction{cause: "clock", system: true, unrecorded: true, body: func() error {
		a.engine.Tick(period)
		return nil
	}}))
}
