package datatest

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/memlog"
	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/seam"
)

const (
	notes = `
stored relation note(id: int) => (text: string)
stored state n: int = 0
fact note(1) => ("first")
event add(text: string)
on add(text) { insert note(fresh()) => (text) }
event bump()
on bump() { set n = n() + 1 }`

	starredNotes = `stored relation note(id: int) => (stars: int?, text: string)`
)

func TestFirstRowsApplyOnce(t *testing.T) {
	log := &memlog.Log{}
	const source = `stored relation r(id: int)
		fact r(1)
		stored state starts: int = 10
		on start() { set starts = starts() + 1 }`
	a, b := launch(t, log, source), launch(t, log, source)
	for a.link.Step() != b.link.Step() || !a.ready || !b.ready {
		continue
	}
	log.Settle()
	a.must(a.Delete("r", native.Encode([]any{1})))
	log.Settle()
	c := open(t, log, source)
	c.expect("r", "[]")
	c.expect("starts", "[[13]]")
}

func TestAWriteCostsItsChangeAndTheLogStaysSmall(t *testing.T) {
	log := &memlog.Log{}
	a, b := open(t, log, notes), open(t, log, notes)
	var rows [][]any
	for id := range 10_000 {
		rows = append(rows, []any{id, "some text"})
	}
	a.must(a.Insert("note", native.Encode(rows...)))
	log.Settle()
	table := len(bytes.Join(log.Entries, nil))

	written, touched := log.Written, b.Work().Rows
	a.insert("note", 5, "changed")
	log.Settle()
	if written, touched = log.Written-written, b.Work().Rows-touched; written > 200 || touched > 10 {
		t.Errorf("one row wrote %d bytes, and touched %d rows in the other tab", written, touched)
	}

	const writes = 2000
	written = log.Written
	for range writes {
		a.emit("bump")
		log.Settle()
	}
	if size, each := len(bytes.Join(log.Entries, nil)), (log.Written-written)/writes; size > 2*table || each > 600 {
		t.Errorf("the log has %d bytes for a table of %d, and each write cost %d", size, table, each)
	}
	b.expect("n", "[[2000]]")
	open(t, log, notes).expect("note", fmt.Sprint(a.rows("note")))
}

func TestARebaseShowsOnlyTheNetChangeAndRepeatsNoEffect(t *testing.T) {
	log := &memlog.Log{}
	const source = `stored relation item(id: int) => (at: time, luck: float, path: string, place: int)
		event add()
		on add() { insert item(fresh()) => (now(), random(), location().path, count { item(_) }); navigate("/next") }
		component Main() { @query item(id) { <Row id={id}/> } }
		component Row(id: int) {
		  state draft: string = ""
		  <input data-place={item(id).place} bind:value={draft()}/>
		}`
	a, b := open(t, log, source), open(t, log, source)
	heard := 0
	_, err := b.On("add", func(seam.Rows) { heard++ })
	b.must(err)
	b.now++
	a.emit("add")
	b.emit("add")
	field, mine := b.find("input"), b.rows("item")[0]
	b.dom.Fill(field, "typed")
	b.now += 1000
	log.Settle()

	mine[4] = 1
	b.expect("item", fmt.Sprint([][]any{a.rows("item")[0], mine}))
	b.expect("location", "[[/next ]]")
	if b.find(`[data-place="1"]`) != field || field.Value() != "typed" || heard != 1 || mine[3] != "/" {
		t.Errorf("the page is %s, the field holds %q, and add was heard %d times", b.dom.HTML(), field.Value(), heard)
	}
}

func TestHandlersInTemplatesLoseNoUpdate(t *testing.T) {
	log := &memlog.Log{}
	const source = `stored state votes: int = 0
		stored relation first(tab: int)
		component Main() {
		  state voted: bool = false
		  @if !voted() { <button id="vote" on:click={set votes = votes() + 1; set voted = true}>Vote</button> }
		  @if not first(_) { <button id="first" on:click={insert first(session())}>First</button> }
		}`
	tabs := []*tab{open(t, log, source), open(t, log, source), open(t, log, source)}
	for _, b := range tabs {
		b.click("#vote")
		b.click("#first")
	}
	log.Settle()
	for _, b := range tabs {
		b.expect("votes", "[[3]]")
		if len(b.rows("first")) != 3 || b.dom.HTML() != "" {
			t.Errorf("first is %v, and the page %s", b.rows("first"), b.dom.HTML())
		}
	}
}

func TestATransactionThatFailsOnRebaseIsDroppedAlone(t *testing.T) {
	log := &memlog.Log{}
	const source = notes + "\nevent copy()\non copy() { insert note(2) => (note(1).text) }"
	a, b := open(t, log, source), open(t, log, source)
	a.must(a.Delete("note", native.Encode([]any{1})))
	b.emit("bump")
	b.emit("copy")
	b.emit("bump")
	log.Settle()
	b.expectProblem("taken back")
	for _, tab := range []*tab{a, b} {
		tab.expect("note", "[]")
		tab.expect("n", "[[2]]")
	}
}

func TestFullStorage(t *testing.T) {
	log := &memlog.Log{}
	a := open(t, log, notes)
	log.WriteFault = errors.New("full")
	const bumps = 10_010 // more than are kept to run again
	for range bumps {
		a.emit("bump")
	}
	saved := a.saved()
	log.Settle()
	a.emit("bump")
	log.Settle()
	a.expectProblem("not being saved: full")
	if saved.err == nil || a.warning != "full" {
		t.Fatalf("saved gave %v, and the warning is %q", saved, a.warning)
	}
	log.WriteFault = nil
	b := open(t, log, notes)
	b.insert("note", 2, "other")
	a.timers[0]()
	log.Settle()
	for _, tab := range []*tab{a, b} {
		tab.expect("n", fmt.Sprint([][]int{{bumps + 1}}))
		tab.expect("note", "[[1 first] [2 other]]")
	}
	if a.warning != "" {
		t.Errorf("the warning stays: %s", a.warning)
	}
}

func TestStorageThatOpensLateKeepsBothSides(t *testing.T) {
	log := &memlog.Log{}
	a := open(t, log, notes)
	a.emit("bump")
	a.insert("note", 1, "edited")
	log.Settle()
	log.ReadFault = errors.New("blocked")
	b := open(t, log, notes)
	b.expectProblem("blocked")
	b.emit("bump")
	b.expect("note", "[[1 first]]")
	log.ReadFault = nil
	log.Settle()
	b.expect("note", "[[1 edited]]")
	a.expect("n", "[[2]]")
}

func TestDataOfALaterFormatIsLeftAlone(t *testing.T) {
	log := &memlog.Log{Entries: [][]byte{[]byte(`{"rowan":2}`)}}
	a := open(t, log, notes)
	a.emit("bump")
	log.Settle()
	a.expectProblem("format version 2")
	a.expect("n", "[[1]]")
	if log.Written > 0 {
		t.Errorf("the log is now %q", log.Entries)
	}
}

func TestAnOlderTabLosesNothingOfANewerOne(t *testing.T) {
	log := &memlog.Log{}
	older, newer := open(t, log, notes), open(t, log, starredNotes)
	newer.expect("note", "[[1 <nil> first]]")
	newer.insert("note", 1, 5, "first")
	log.Settle()
	for i := 0; log.Dropped == 0; i++ {
		older.insert("note", 1, strings.Repeat("x", 1000+i))
		log.Settle()
	}
	older.insert("note", 1, "edited")
	older.insert("note", 2, "second")
	log.Settle()
	newer.expect("note", "[[1 5 edited] [2 <nil> second]]")

	strict := open(t, log, "\nstored relation note(id: int) => (stars: int, text: string)")
	strict.expectProblem(`main.rowan:2:17: stored rows of note do not fit its declaration, and are kept but hidden (1 in all)`)
	strict.must(strict.Replace("note", native.Encode([]any{3, 1, "third"})))
	log.Settle()
	older.expect("note", "[[2 second] [3 third]]")
	newer.insert("note", 2, 4, "second")
	log.Settle()
	strict.expect("note", "[[2 4 second] [3 1 third]]")
}

func TestASwapKeepsUnsavedChangesAndHistory(t *testing.T) {
	log := &memlog.Log{}
	a := open(t, log, "stored undoable state n: int = 0\nstored relation note(id: int) => (text: string)")
	a.insert("note", 1, "unsaved")
	a.insert("n", 1)
	const next = "stored state theme: string = \"dark\"\n" + starredNotes + "\nstored undoable state n: int = 0"
	a.must(a.Swap(compile(t, next)))
	log.Settle()
	b := open(t, log, strings.Replace(next, "dark", "light", 1))
	b.expect("note", "[[1 <nil> unsaved]]")
	b.expect("theme", "[[dark]]")
	b.expect("n", "[[1]]")
	a.emit("undo")
	log.Settle()
	b.expect("n", "[[0]]")
}

func TestFreshRisesAboveStoredIDsWhenTheClockGoesBack(t *testing.T) {
	log := &memlog.Log{}
	a := open(t, log, notes)
	a.now += 60_000
	a.emit("add", "earlier")
	log.Settle()
	b := open(t, log, notes)
	b.emit("add", "later")
	if rows := b.rows("note"); len(rows) != 3 || rows[2][1] != "later" {
		t.Errorf("got %v", rows)
	}
}

func TestSessions(t *testing.T) {
	log := &memlog.Log{}
	const source = "state seen: int\non start() { set seen = count { sessions(_) } }"
	a, b := open(t, log, source), open(t, log, source)
	b.expect("seen", "[[2]]")
	a.expect("sessions", fmt.Sprint(b.rows("sessions")))
	b.link.Close()
	log.Settle()
	if len(a.rows("sessions")) != 1 {
		t.Errorf("got %v", a.rows("sessions"))
	}
}

func TestExportAndImport(t *testing.T) {
	home := &memlog.Log{}
	open(t, home, starredNotes).insert("note", 7, 5, "starred")
	home.Settle()
	a := open(t, home, notes)
	home.WriteFault = errors.New("full")
	a.emit("bump")
	a.emit("export_data")
	home.Settle()
	a.expectProblem("full")
	file := []byte(a.files["data-2023-11-14.json"])

	away := &memlog.Log{}
	b, c := open(t, away, notes+"\nstored state other: int = 3"), open(t, away, starredNotes)
	b.emit("import_data")
	for _, bad := range [][2]string{{string(file[:len(file)-9]), "line "}, {`{"rowan":1}`, "another app"}, {"", "not data"}} {
		b.picked("bad.json", []byte(bad[0]), nil)
		away.Settle()
		b.expectProblem(bad[1])
	}
	b.expect("note", "[[1 first]]")
	b.picked("good.json", file, nil)
	away.Settle()
	b.expect("n", "[[1]]")
	b.expect("other", "[[3]]")
	c.expect("note", "[[7 5 starred]]")

	alone := open(t, nil, notes)
	alone.Import(file, alone.must)
	alone.Export(func(again []byte, err error) {
		alone.must(err)
		b.insert("note", 8, "to be replaced")
		b.Import(again, b.must)
	})
	away.Settle()
	b.expect("note", "[[7 starred]]")
}

func TestAHandlerWhoseCopyHasGoneRunsAgainWithItsVariablesAsTheyWere(t *testing.T) {
	for name, c := range map[string]struct{ markup, score string }{
		"a variable":             {`@query item(id, worth: w) { <button on:click={set score = score() + w}/> }`, "101"},
		"a component's state":    {`@query item(id) { <Row id={id}/> }`, "108"},
		"a state passed by name": {`@query item(id) { <Outer/> }`, "103"},
		"a subquery":             {`@query item(id) { <button on:click={set score = score() + count { item(other), other > id } + 1}/> }`, "103"},
	} {
		t.Run(name, func(t *testing.T) {
			log := &memlog.Log{}
			source := `stored relation item(id: int) => (worth: int)
				stored state score: int = 0
				fact item(1) => (1)
				event sweep()
				on sweep() { delete item(1); insert item(2) => (50); insert item(3) => (50); set score = score() + 100 }
				component Row(id: int) { state step: int = 7
					<button on:click={set score = score() + step() + id; set step = 0}/> }
				component Outer() { state step: int = 3
					<Inner step={step}/> }
				component Inner(step: state int) { <button on:click={set score = score() + step()}/> }
				component Main() { ` + c.markup + ` }`
			a, b := open(t, log, source), open(t, log, source)
			b.emit("sweep")
			for b.link.Step() {
				continue
			}
			a.click("button")
			log.Settle()
			a.expect("score", "[["+c.score+"]]")
			b.expect("score", "[["+c.score+"]]")
		})
	}
}

func TestAHandlerWhoseCopyIsStillThereReadsItsVariablesAfresh(t *testing.T) {
	log := &memlog.Log{}
	const source = `stored relation item(id: int) => (n: int)
		fact item(1) => (0)
		component Main() { @query item(id, n: n) { <button on:click={update item(id, n: n + 1)}/> } }`
	a, b := open(t, log, source), open(t, log, source)
	a.click("button")
	b.click("button")
	log.Settle()
	a.expect("item", "[[1 2]]")
}
