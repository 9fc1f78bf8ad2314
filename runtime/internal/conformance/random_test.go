package conformance

import (
	"errors"
	"flag"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/planner"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/random"
)

var (
	seeds     = flag.Uint64("seeds", 150, "how many random programs each property tries")
	firstSeed = flag.Uint64("first", 0, "the seed of the first random program")
)

const actionsPerProgram = 25

// A property gives an error when it does not hold for a program and a script.
type property func(compiled, []random.Action) error

func (p property) try(c random.Case, options planner.Options) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	program, err := compile(c.Source, options)
	if err != nil {
		return err
	}
	return p(program, c.Script)
}

func isFailure(err error) bool {
	return err != nil && !errors.Is(err, oracle.ErrTooLarge)
}

// forRandomPrograms shrinks and shows the first case for which p fails.
func forRandomPrograms(t *testing.T, withPage bool, p property) {
	t.Helper()
	t.Parallel()
	var passed uint64
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		c := random.Case{Source: random.Program(seed, withPage)}
		checked, diagnostics := check.Source(c.Source)
		if checked == nil {
			// Now and then a recursion has no rule that starts it.
			found := slices.DeleteFunc(diagnostics, func(d diag.Diagnostic) bool { return d.Warning })
			if strings.Contains(found[0].Message, "its type is not known") {
				continue
			}
			t.Fatalf("the program of seed %d does not check: %v\n%s", seed, found, c.Source)
		}
		c.Script = random.Script(seed, checked, actionsPerProgram)
		options := planner.Options{Debug: seed%4 == 0}
		switch err := p.try(c, options); {
		case err == nil:
			passed++
		case isFailure(err):
			c = random.Shrink(c, func(c random.Case) bool {
				err := p.try(c, options)
				return isFailure(err) && !strings.Contains(err.Error(), "refused the") // shrinking a name may spoil it
			})
			t.Fatalf("-first %d: %v\n\n%v", seed, p.try(c, options), c)
		}
	}
	if *seeds >= 100 && passed < *seeds*8/10 {
		t.Errorf("only %d of %d programs were small enough to try", passed, *seeds)
	}
}

// agreesWithOracle tries the rows way, the batch way, and a choice that flips between them.
func agreesWithOracle(c compiled, script []random.Action) error {
	for _, way := range forcedWays {
		c.way = way.tuning
		if err := agreesInItsWay(c, script); err != nil {
			return fmt.Errorf("%s: %w", way.name, err)
		}
	}
	return nil
}

func agreesInItsWay(c compiled, script []random.Action) error {
	t, err := newTrial(c)
	if err != nil {
		return err
	}
	if err := t.run(script); err != nil {
		return err
	}
	return t.renderAfresh()
}

func TestRandomViewsEqualTheOracle(t *testing.T) { forRandomPrograms(t, false, agreesWithOracle) }

// The patched page equals the oracle's and a fresh render, and exactly the surviving identities keep their nodes.
func TestRandomPagesEqualTheOracle(t *testing.T) { forRandomPrograms(t, true, agreesWithOracle) }

// Two apps get the same changes, one of them two transactions at a time. Now and then the first also takes a
// transaction back by its inverse, and makes it again.
func TestRandomChangesAddAndInvert(t *testing.T) {
	forRandomPrograms(t, true, func(c compiled, script []random.Action) error {
		script = slices.DeleteFunc(slices.Clone(script), func(a random.Action) bool {
			return a.Abort || len(a.Changes) == 0 || slices.ContainsFunc(a.Changes, func(c oracle.Change) bool { return c.Verb == oracle.Emit })
		})
		// A constraint may refuse a change and yet accept its sum with the next.
		c.checked.Constraints, c.plan.Constraints = nil, nil
		if err := fitsOracle(c, script); err != nil {
			return err
		}
		apart, errApart := startWatched(c)
		together, errTogether := startWatched(c)
		if err := errors.Join(errApart, errTogether); err != nil {
			return err
		}
		for pair := range slices.Chunk(script[:len(script)/2*2], 2) {
			if err := addAndInvert(apart, together, pair[0].Changes, pair[1].Changes); err != nil {
				return fmt.Errorf("at %v: %w", pair, err)
			}
		}
		return nil
	})
}

// fitsOracle spares a property that has no use for the oracle those programs whose rows multiply out of hand.
func fitsOracle(c compiled, script []random.Action) error {
	world, err := oracle.New(c.checked, oracle.Host{Extern: random.Extern, Now: frozenTime})
	for i := 0; i < len(script) && err == nil; i++ {
		err = world.Apply(script[i].Changes...)
	}
	return err
}

func startWatched(c compiled) (*running, error) {
	r, err := c.start()
	for i := 0; i < len(c.checked.Relations) && err == nil; i++ {
		_, err = r.mirror(c.checked.Relations[i].Name)
	}
	return r, err
}

func addAndInvert(apart, together *running, first, second []oracle.Change) error {
	before, inverse := apart.snapshot()
	if err := errors.Join(apart.apply(false, first...), apart.apply(false, inverse...)); err != nil {
		return err
	}
	if after, _ := apart.snapshot(); after != before {
		return fmt.Errorf("a change and its inverse turned\n%s\ninto\n%s", before, after)
	}
	if err := errors.Join(apart.apply(false, first...), apart.apply(false, second...), together.apply(false, slices.Concat(first, second)...)); err != nil {
		return err
	}
	got, _ := apart.snapshot()
	if want, _ := together.snapshot(); got != want {
		return fmt.Errorf("two changes gave\n%s\nand their sum\n%s", got, want)
	}
	return nil
}

// snapshot spells all that follows from the base relations, and gives the changes that would bring those back.
// A page with component state does not follow from them: that state remembers when its copy was made.
func (r *running) snapshot() (text string, restore []oracle.Change) {
	for _, relation := range r.checked.Relations {
		buffer, err := r.Rows(relation.Name)
		text += fmt.Sprintln(relation.Name, decode(buffer), err)
		if relation.Kind == check.Base {
			restore = append(restore, replace(relation.Name, decode(buffer)...))
		}
	}
	if !slices.ContainsFunc(r.checked.Components, func(c *check.Component) bool { return len(c.States) > 0 }) {
		text += outline(r.host.document.Root())
	}
	return text, restore
}
