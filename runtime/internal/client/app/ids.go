package app

import "github.com/rowan-ui/rowan/internal/seam"

// An id is a tick of time and then the tab's lane, in 53 bits so that JavaScript holds it exactly. Open tabs have
// different lanes, and ticks only rise within one, so no id repeats. A burst of more than ticksPerMs ids borrows ticks
// from the future, and the host remembers how far, in case the page is reloaded before time has caught up.
type ids struct {
	lane, last int64
}

const (
	idEpoch    = 1_577_836_800_000 // 2020, from which 41 bits of milliseconds reach 2089
	ticksPerMs = 16
	lastMs     = 1<<41 - 1<<32 // leaves room to count on when a clock is set further ahead than that
)

func newIDs(lane int, last int64) ids {
	return ids{lane: int64(uint(lane) % seam.Lanes), last: last}
}

func tickOf(now int64) int64 { return min(now-idEpoch, lastMs) * ticksPerMs }

func (s *ids) next(now int64) int64 {
	s.last = max(tickOf(now), s.last/seam.Lanes+1)*seam.Lanes + s.lane
	return s.last
}

// raise makes all later ids higher than id.
func (s *ids) raise(id int64) { s.last = max(s.last, id) }

func (s *ids) aheadOf(now int64) bool { return s.last/seam.Lanes >= tickOf(now+1) }

// random is a SplitMix64 generator. Each transaction has its own, so that a replay draws the same numbers.
type random uint64

func (r *random) next() uint64 {
	*r += 0x9E3779B97F4A7C15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return z ^ z>>31
}

func (a *App) now() int64 {
	if a.tx == nil {
		return a.host.Now()
	}
	return a.tx.now
}

func (a *App) fresh() int64 {
	tx := a.tx
	if tx.idsUsed == len(tx.ids) {
		tx.ids = append(tx.ids, a.ids.next(tx.now))
	}
	tx.idsUsed++
	return tx.ids[tx.idsUsed-1]
}

func (a *App) random() float64 { return float64(a.tx.numbers.next()>>11) / (1 << 53) }
