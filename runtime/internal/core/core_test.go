package core_test

// These tests run a core with no page, as a server does. The rules of steps and tasks are tested with whole apps, in client/app.

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/planner"
	"github.com/rowan-ui/rowan/runtime/internal/core"
)

const board = `relation card(id: int) => (title: string, at: time, luck: float, place: int)
relation tag(name: string)
event add(title: string)
on add(title) { insert card(fresh()) => (title, now(), random(), count { card(_) }) }`

type host struct {
	core.Host // nil: the methods that no test needs
	t         *testing.T
	now       int64
}

func (h host) Now() int64             { return h.now }
func (h host) KeepID(int64)           {}
func (h host) Report(p *seam.Problem) { h.t.Error(p) }

func start(t *testing.T, lane int) *core.Core {
	t.Helper()
	checked, problems := check.Source(board)
	if checked == nil {
		t.Fatal(problems)
	}
	planned, _ := planner.Plan(checked, planner.Options{})
	program, err := core.Decode(planned.Encode())
	must(t, err)
	c := core.New(program, core.Config{Host: host{t: t, now: 1_700_000_000_000 + int64(lane)}, Lane: lane, Seed: uint64(lane)})
	c.Loop.Start(func() {})
	return c
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func rows(t *testing.T, c *core.Core, relation string) [][]any {
	t.Helper()
	buffer, err := c.Rows(relation)
	must(t, err)
	return native.Decode(buffer)
}

// A recorder is a participant that notes its calls.
type recorder struct {
	name    string
	calls   *[]string
	refusal error
	last    core.Intent
}

func (r *recorder) note(call string) { *r.calls = append(*r.calls, r.name+" "+call) }

func (r *recorder) Prepare(*core.Transaction) error {
	r.note("prepare")
	return r.refusal
}

func (r *recorder) Commit(tx *core.Transaction) {
	r.note("commit")
	r.last = tx.Intent
}

func (r *recorder) Abort(*core.Transaction, error) { r.note("abort") }

func TestAParticipantCanFailATransactionForAll(t *testing.T) {
	c, calls := start(t, 1), new([]string)
	second := &recorder{name: "b", calls: calls}
	for _, p := range []*recorder{{name: "a", calls: calls}, second, {name: "c", calls: calls}} {
		c.Join(p)
	}
	must(t, c.Emit("add", native.Encode([]any{"kept"})))
	second.refusal = errors.New("no")
	if err := c.Emit("add", native.Encode([]any{"refused"})); !errors.Is(err, second.refusal) {
		t.Errorf("got the error %v", err)
	}
	want := []string{
		"a prepare", "b prepare", "c prepare", "a commit", "b commit", "c commit",
		"a prepare", "b prepare", "a abort", "b abort", "c abort",
	}
	if cards := rows(t, c, "card"); !slices.Equal(*calls, want) || len(cards) != 1 {
		t.Errorf("the calls were %q, and the cards are %v", *calls, cards)
	}
}

func TestAnIntentRunsAgainOnAnotherCore(t *testing.T) {
	tab, server := start(t, 1), start(t, 2)
	heard := &recorder{calls: new([]string)}
	tab.Join(heard)
	must(t, tab.Transact(func() error {
		return errors.Join(tab.Emit("add", native.Encode([]any{"mine"})), tab.Insert("tag", native.Encode([]any{"new"})))
	}))
	must(t, server.Emit("add", native.Encode([]any{"theirs"})))

	encoded := heard.last.Encode()
	intent, err := core.DecodeIntent(encoded)
	must(t, err)
	must(t, server.Submit(&core.Transaction{}, func() error { return server.RunAgain(&core.Transaction{Intent: intent}) }))

	want := rows(t, tab, "card")[0]
	want[4] = int64(1) // it has the same id, time and luck, and reads the server's rows
	if got := rows(t, server, "card")[0]; fmt.Sprint(got) != fmt.Sprint(want) || len(rows(t, server, "tag")) != 1 {
		t.Errorf("got %v, want %v", got, want)
	}
	for cut := range len(encoded) - 1 {
		if _, err := core.DecodeIntent(slices.Clone(encoded[:cut]).EndRow()); err == nil {
			t.Errorf("the first %d of %d bytes were taken for an intent", cut, len(encoded))
		}
	}
}
