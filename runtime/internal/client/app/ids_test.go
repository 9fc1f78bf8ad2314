package app_test

import (
	"testing"

	"github.com/rowan-ui/rowan/internal/seam"
)

func TestIDsAreNotRepeatedAcrossTabsAndReloads(t *testing.T) {
	seen := map[any]bool{}
	tab := func(lane int, lastID int64) *fixture {
		f := started(t, stamps, func(f *fixture) { f.config = func(c *seam.Config) { c.Lane, c.LastID = lane, lastID } })
		f.emit("make", 500)
		for _, r := range f.rows("made") {
			seen[r[0]] = true
		}
		return f
	}
	first := tab(0, 0)
	tab(1, 0)
	tab(0, first.keptID)
	first.want("different ids, all made in one millisecond", len(seen), "1500")
}

func TestIDsRiseWithTime(t *testing.T) {
	early := started(t, stamps, func(f *fixture) { f.config = func(c *seam.Config) { c.Lane = seam.Lanes - 1 } })
	late := started(t, stamps)
	late.clock.Advance(1)
	early.emit("make", 1)
	late.emit("make", 1)
	if before, after := early.rows("made")[0][0].(int64), late.rows("made")[0][0].(int64); before >= after {
		t.Errorf("%d came before %d", before, after)
	}
}
