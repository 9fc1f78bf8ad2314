package conformance

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/planner"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/random"
)

// smallBatches lets a few hundred rows cross the edges of batches, and makes margins so narrow that windows often miss.
const smallBatches = 64

func byRows() engine.Tuning { return engine.Tuning{InBatches: func() bool { return false }} }

var forcedWays = []struct {
	name   string
	tuning func() engine.Tuning
}{
	{"by rows", byRows},
	{"in batches", func() engine.Tuning {
		return engine.Tuning{InBatches: func() bool { return true }, BatchSize: smallBatches}
	}},
	{"flipping", func() engine.Tuning {
		coin := rand.New(rand.NewPCG(1, 2))
		return engine.Tuning{InBatches: func() bool { return coin.IntN(2) == 0 }, BatchSize: smallBatches}
	}},
}

// forRandomDashboards shows the first case for which p fails.
func forRandomDashboards(t *testing.T, count uint64, sales int, p property) {
	t.Helper()
	for seed := *firstSeed; seed < *firstSeed+max(1, count); seed++ {
		c := random.Dashboard(seed, sales, actionsPerProgram)
		if err := p.try(c, planner.Options{}); err != nil {
			t.Fatalf("-first %d: %.3000v\n\n%s", seed, err, c.Source)
		}
	}
}

func TestRandomDashboardsEqualTheOracle(t *testing.T) {
	forRandomDashboards(t, *seeds/30, 80, agreesWithOracle)
}

// The oracle is too slow for many rows, so the other ways are also held against the rows way.
func TestRandomDashboardsAreTheSameEachWay(t *testing.T) {
	for _, way := range forcedWays[1:] {
		forRandomDashboards(t, *seeds/3, 300, agreesWithRowsWay(way.tuning))
	}
	forRandomDashboards(t, *seeds/15, 5000, agreesWithRowsWay(nil))
}

func agreesWithRowsWay(way func() engine.Tuning) property {
	return func(c compiled, script []random.Action) error {
		c.way = way
		tried, err := c.start()
		c.way = byRows
		reference, errReference := c.start()
		if err := errors.Join(err, errReference); err != nil {
			return err
		}
		for i, action := range script {
			if got, want := tried.outcome(action), reference.outcome(action); got != want {
				return fmt.Errorf("after action %d, %.200v, the page is\n%.1200s\nand by rows\n%.1200s", i+1, action, got, want)
			}
		}
		return nil
	}
}

// outcome does an action, and spells what it reported and the page that it left. A watch lasts only for its first rows.
func (r *running) outcome(a random.Action) string {
	if a.Watch == "" {
		return fmt.Sprintln(r.apply(a.Abort, a.Changes...), r.takeProblems(), outline(r.host.document.Root()))
	}
	m, err := r.mirror(a.Watch)
	if err == nil {
		m.stop()
	}
	return fmt.Sprint(err, m.sorted())
}
