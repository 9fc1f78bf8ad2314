package conformance

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/random"
)

// Whatever the inspector asks, and wherever it travels between two actions, the app goes on as the oracle does.
func TestInspectingRandomPagesChangesNothing(t *testing.T) {
	forRandomPrograms(t, true, func(c compiled, script []random.Action) error {
		trial, err := newTrial(c)
		if err != nil {
			return err
		}
		inspector, dice := trial.Inspect(func() {}), rand.New(rand.NewPCG(1, 2))
		page := func() string { return outline(trial.host.document.Root()) }
		moments := map[int]string{0: page()}
		for _, action := range script {
			if err := trial.run([]random.Action{action}); err != nil {
				return err
			}
			last := int(decode(inspector.Report(seam.Question{})[0].Rows)[0][2].Int())
			moments[last] = page()
			for _, to := range []int{dice.IntN(last + 1), dice.IntN(last + 1), last} {
				if inspector.Travel(to); page() != moments[to] {
					return fmt.Errorf("after transaction %d of %d the page is\n%s\nbut was\n%s", to, last, page(), moments[to])
				}
				inspector.Report(seam.Question{
					Pane: []string{"data", "history", "element", "empty"}[dice.IntN(4)], Transaction: to, Node: patch.Node(dice.IntN(20)),
					Relation: c.checked.Relations[dice.IntN(len(c.checked.Relations))].Name, Limit: 5,
				})
			}
			trial.page = pairing{} // copies that went and came again have new nodes
			if err := trial.compare(); err != nil {
				return err
			}
		}
		return nil
	})
}
