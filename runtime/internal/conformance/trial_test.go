package conformance

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/random"
)

// A trial does the same things to an app and to the oracle, and compares them after each.
type trial struct {
	*running
	world   *oracle.World
	mirrors map[string]*mirror
	page    pairing
}

func newTrial(c compiled) (*trial, error) {
	world, err := oracle.New(c.checked, oracle.Host{Extern: random.Extern, Now: frozenTime})
	if err != nil {
		return nil, err
	}
	r, err := c.start()
	if err != nil {
		return nil, err
	}
	t := &trial{running: r, world: world, mirrors: map[string]*mirror{}}
	return t, t.compare()
}

func (t *trial) run(script []random.Action) error {
	for i, action := range script {
		err := t.act(action)
		if err == nil {
			err = t.compare()
		}
		if err != nil {
			return fmt.Errorf("after action %d, %.300v: %w", i+1, action.String(), err)
		}
	}
	return nil
}

func (t *trial) act(a random.Action) error {
	switch {
	case a.Abort:
		// The oracle's part is to do nothing. It only looks whether the changes are of a size to try.
		if err := t.world.Rehearse(a.Changes...); errors.Is(err, oracle.ErrTooLarge) {
			return err
		}
		return agree(errAborted, func() error { return t.apply(true, a.Changes...) })
	case len(a.Changes) > 0:
		return agree(t.world.Apply(a.Changes...), func() error { return t.apply(false, a.Changes...) })
	case a.Watch != "":
		return t.toggleWatch(a.Watch)
	}
	return t.useControl(a)
}

// agree requires that a transaction fail exactly when the oracle's did.
func agree(want error, transact func() error) error {
	if errors.Is(want, oracle.ErrTooLarge) {
		return want
	}
	if got := transact(); (got == nil) != (want == nil) || got != nil && strings.Contains(got.Error(), "internal error") {
		return fmt.Errorf("the transaction's error is %q, and the oracle's %q", fmt.Sprint(got), fmt.Sprint(want))
	}
	return nil
}

func (t *trial) toggleWatch(name string) (err error) {
	if m := t.mirrors[name]; m != nil {
		m.stop()
		delete(t.mirrors, name)
		return nil
	}
	t.mirrors[name], err = t.mirror(name)
	return err
}

func (t *trial) useControl(a random.Action) error {
	if len(t.page.controls) == 0 {
		return nil
	}
	control := t.page.controls[a.Control%len(t.page.controls)]
	node := t.page.nodes[control.Path]
	return agree(t.world.Fire(control.Listeners[0], map[string]string{"value": a.Text}), func() error {
		if control.Listeners[0].Event == "input" {
			t.host.document.Fill(node, a.Text)
		} else {
			t.host.document.Click(node)
		}
		return t.reported()
	})
}

// reported gives the first problem other than a view's key with two values, which random programs are full of.
func (t *trial) reported() error {
	for _, problem := range t.takeProblems() {
		if !strings.Contains(problem, "so it has no row") {
			return errors.New(problem)
		}
	}
	return nil
}

func (t *trial) compare() error {
	for _, relation := range t.checked.Relations {
		if err := t.compareRows(relation.Name); err != nil {
			return errors.Join(err, t.reported())
		}
	}
	if err := t.reported(); err != nil {
		return err
	}
	return t.page.renew(t.world.Page(), t.host.document.Root())
}

func (t *trial) compareRows(name string) error {
	want := fmt.Sprint(t.world.Rows(name))
	buffer, err := t.Rows(name)
	if err != nil {
		return err
	}
	if got := fmt.Sprint(decode(buffer)); got != want {
		return fmt.Errorf("%s has %s, want %s", name, got, want)
	}
	m := t.mirrors[name]
	if m == nil {
		return nil
	}
	want = fmt.Sprint(slices.SortedFunc(slices.Values(t.world.Rows(name)), oracle.CompareRows))
	if got := fmt.Sprint(m.sorted()); got != want {
		return fmt.Errorf("the watch of %s has heard %s, want %s", name, got, want)
	}
	return m.fault
}

// renderAfresh gives the same data to a new engine and a new page. That computes first values again, so it proves
// nothing where a component's state starts from data.
func (t *trial) renderAfresh() error {
	for _, component := range t.checked.Components {
		for _, state := range component.States {
			if first := state.First; first != nil && (first.Kind != check.Pure || first.Op != plan.Constant) {
				return nil
			}
		}
	}
	if err := t.Swap(t.plan.Encode()); err != nil {
		return err
	}
	t.page = pairing{}
	if err := t.compare(); err != nil {
		return fmt.Errorf("rendered afresh: %w", err)
	}
	return nil
}
