package datatest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/memlog"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/dev"
)

// A slowTab is a tab on which reading takes long, and goes on only when the test lets it.
type slowTab struct {
	*tab
	seam.FileHost // nil: the methods that no test needs

	yielded  []func()
	warnings []string
}

func openSlow(t *testing.T, source string) *slowTab {
	t.Helper()
	s := &slowTab{tab: launch(t, nil, source)}
	var err error
	if s.App, err = dev.Open(compile(t, source), seam.Config{Host: s, FileHost: s, Yielder: s}); err != nil {
		t.Fatal(err)
	}
	s.Start(func() {})
	return s
}

func (s *slowTab) Now() int64 {
	s.now += 20
	return s.now
}

func (s *slowTab) Warn(p *seam.Problem) { s.warnings = append(s.warnings, p.Error()) }

func (s *slowTab) Yield(f func()) (cancel func()) {
	cancelled := false
	s.yielded = append(s.yielded, func() {
		if !cancelled {
			f()
		}
	})
	return func() { cancelled = true }
}

// readOn lets every reading go on to its end, and calls between before each slice.
func (s *slowTab) readOn(between func()) {
	for ; len(s.yielded) > 0; s.yielded = s.yielded[1:] {
		between()
		s.yielded[0]()
	}
}

const progress = `
relation item(id: int) => (name: string)
relation scratch(text: string)
event fetch(url: string)
on fetch(url) { load item from "/{url}" }
event churn(n: int)
on churn(n), i in range(0, 100000) { delete scratch("{n - 1} {i}"); insert scratch("{n} {i}") }
view summary() => (n: count { item(_) }, last: max(s) { item(_, name: s) } ?? "", busy: loading(item))
view done() => load_progress(item)
view warning() => load_warning(item)`

func manyItems(prefix string) string {
	file := []byte("id,name\n")
	for i := range 40_000 {
		file = fmt.Appendf(file, "%d,%s %05d\n", i, prefix, i)
	}
	return string(file)
}

func TestALongLoadShowsItsProgressAndArrivesWhole(t *testing.T) {
	a := openSlow(t, progress)
	a.expect("done", "[[<nil>]]")
	a.emit("fetch", "a")
	a.expect("done", "[[0]]")
	a.answer("/a", 200, manyItems("a"))
	last, slices := 0.0, 0
	a.readOn(func() {
		a.expect("summary", "[[0  true]]")
		done := a.rows("done")[0][0].(float64)
		if slices++; done <= last || done > 1 {
			t.Errorf("the progress went from %v to %v", last, done)
		}
		last = done
		a.emit("churn", slices) // enough dead strings for a sweep
	})
	a.expect("summary", "[[40000 a 39999 false]]")
	a.expect("done", "[[<nil>]]")
	if slices < 3 {
		t.Errorf("it paused %d times", slices)
	}
}

func TestALaterLoadEndsTheReadingOfAnEarlierOne(t *testing.T) {
	a := openSlow(t, progress)
	a.emit("fetch", "a")
	a.answer("/a", 200, manyItems("a"))
	a.emit("fetch", "b")
	a.readOn(func() {})
	a.expect("summary", "[[0  true]]")
	a.answer("/b", 200, "id,name\n1,b")
	a.readOn(func() {})
	a.expect("summary", "[[1 b false]]")
}

func TestGivenFilesLoadInOrderAndEachIsAnswered(t *testing.T) {
	a := openSlow(t, progress)
	var outcomes []string
	for _, file := range []string{manyItems("a"), "id\n1", "id,name\n1,c"} {
		a.LoadFile("item", "given", []byte(file), func(err error) {
			outcomes = append(outcomes, fmt.Sprint(err != nil))
		})
	}
	a.readOn(func() {})
	a.expect("summary", "[[1 c false]]")
	if got := strings.Join(outcomes, " "); got != "false true false" {
		t.Errorf("the failures were %s", got)
	}
}

func TestAWarningLastsAsLongAsItsRows(t *testing.T) {
	a := openSlow(t, progress)
	load := func(file string) {
		a.LoadFile("item", "given", []byte(file), func(error) {})
		a.readOn(func() {})
	}
	load("id,name\n1,a\n1,a")
	load("id\n1")
	if got := fmt.Sprint(a.rows("warning"), a.warnings); !strings.HasPrefix(got, "[[given: row 3 repeats row 2") ||
		!strings.Contains(got, "[main.rowan:2:10: warning: loading item from given: row 3 repeats") {
		t.Errorf("got %s", got)
	}
	load("id,name\n1,a")
	a.expect("warning", "[[<nil>]]")
}

func TestALoadIsReplayedAfterItsStringsAreSwept(t *testing.T) {
	log := &memlog.Log{}
	const source = progress + "\nstored relation note(id: int)\nevent clear()\non clear() { delete item(1) }"
	a, b := open(t, log, source), open(t, log, source)
	b.insert("note", 1)
	a.insert("note", 2)
	a.LoadFile("item", "given", []byte("id,name\n1,gone\n2,kept"), a.must)
	a.emit("clear")
	a.emit("churn", 1)
	log.Settle()
	a.expect("item", "[[2 kept]]")
	a.expect("note", "[[1] [2]]")
}
