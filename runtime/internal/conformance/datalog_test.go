package conformance

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/outside"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

// A datalogCase is an app whose output view is watched, with its facts not yet loaded.
type datalogCase struct {
	fixture
	facts  []oracle.Change // one for each row
	output string
	want   []oracle.Row
}

func openDatalogCase(t *testing.T, name, output string) datalogCase {
	t.Helper()
	// The inputs and published outputs of the Soufflé project's tests, a folder for each case.
	datalogData := outside.Folder(t, "datalog")
	source, err := os.ReadFile(filepath.Join("testdata", name+".rowan"))
	must(t, err)
	c := datalogCase{fixture: open(t, string(source), output), output: output}
	for _, relation := range c.checked.Relations {
		path := filepath.Join(datalogData, name, relation.Name)
		if relation.Name == output {
			c.want = readTabbed(t, path+".csv", relation)
		} else if relation.Kind == check.Base {
			for _, fact := range readTabbed(t, path+".facts", relation) {
				c.facts = append(c.facts, insert(relation.Name, fact))
			}
		}
	}
	slices.SortFunc(c.want, oracle.CompareRows)
	return c
}

func readTabbed(t *testing.T, path string, relation *check.Relation) (rows []oracle.Row) {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	for line := range strings.Lines(string(text)) {
		var fact oracle.Row
		for i, cell := range strings.Split(strings.TrimRight(line, "\r\n"), "\t") {
			fact = append(fact, library.Parse(nil, relation.Columns[i].Type, cell))
		}
		rows = append(rows, fact)
	}
	return rows
}

func TestDatalogCasesGiveTheirPublishedOutputs(t *testing.T) {
	for name, output := range map[string]string{
		"andersen": "PointsTo", "disconnected": "DisConnected", "shortest_path": "ShortestPath", "edit_distance": "Result", "dfa_parse": "out",
	} {
		t.Run(name+"/at once", func(t *testing.T) {
			c := openDatalogCase(t, name, output)
			c.do(c.facts...)
			c.expectRows(output, c.want...)
		})
		t.Run(name+"/in random orders", func(t *testing.T) {
			c := openDatalogCase(t, name, output)
			for seed := range uint64(10) {
				c.churn(rand.New(rand.NewPCG(seed, 0)))
			}
		})
		t.Run(name+"/by the oracle", func(t *testing.T) {
			c := openDatalogCase(t, name, output)
			world, err := oracle.New(c.checked, oracle.Host{})
			must(t, err)
			must(t, world.Apply(c.facts...))
			if got := world.Rows(output); !slices.EqualFunc(got, c.want, slices.Equal) {
				t.Errorf("the oracle gives %v, want %v", got, c.want)
			}
		})
	}
}

// churn inserts all facts, deletes some or all, inserts those again, and leaves none.
func (c datalogCase) churn(dice *rand.Rand) {
	c.t.Helper()
	empty := c.rows(c.output)
	c.scatter(dice, oracle.Insert, c.facts)
	c.expectRows(c.output, c.want...)

	some := slices.DeleteFunc(slices.Clone(c.facts), func(oracle.Change) bool { return dice.IntN(2) == 0 })
	for _, facts := range [][]oracle.Change{some, c.facts} {
		c.scatter(dice, oracle.Delete, facts)
		c.scatter(dice, oracle.Insert, facts)
		c.expectRows(c.output, c.want...)
	}
	c.scatter(dice, oracle.Delete, c.facts)
	c.expectRows(c.output, empty...)
}

// scatter writes facts in a random order, a few to a transaction.
func (c datalogCase) scatter(dice *rand.Rand, verb oracle.Verb, facts []oracle.Change) {
	c.t.Helper()
	changes := make([]oracle.Change, len(facts))
	for to, from := range dice.Perm(len(facts)) {
		changes[to] = facts[from]
		changes[to].Verb = verb
	}
	for batch := range slices.Chunk(changes, 1+dice.IntN(3)) {
		c.do(batch...)
	}
}
