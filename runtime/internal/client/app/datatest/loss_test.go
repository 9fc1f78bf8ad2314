package datatest

// Ways in which stored rows could be lost: a log that is cleared, a tab that closes, a file that is late.

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/memlog"
	"github.com/rowan-ui/rowan/internal/native"
)

func (b *tab) export(log *memlog.Log) string {
	b.t.Helper()
	var exported []byte
	b.Export(func(file []byte, err error) { exported = file; b.must(err) })
	log.Settle()
	return strings.ReplaceAll(string(exported), "\n", "")
}

// leave closes the tab before it can save.
func (b *tab) leave() {
	b.link.HandOff()
	b.link.Close()
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%s is not in %s", part, text)
		}
	}
}

func TestRowsOutliveAClearedLog(t *testing.T) {
	log := &memlog.Log{}
	a, b := open(t, log, notes), open(t, log, notes)
	a.insert("note", 2, "mine")
	a.must(a.Delete("note", native.Encode([]any{1})))
	a.emit("bump")
	log.Settle()
	log.Clear()
	b.emit("bump")
	file := a.export(log)
	if wantParts(t, file, `[[2,"mine"]]`); strings.Contains(file, "notes") {
		t.Errorf("the export has the log's notes: %s", file)
	}
	for _, tab := range []*tab{a, b, open(t, log, notes)} {
		tab.expect("note", "[[2 mine]]")
		tab.expect("n", "[[2]]")
	}
}

func TestASleepingTabTellsANewLogFromItsOwn(t *testing.T) {
	log := &memlog.Log{}
	write := func(b *tab, id, bumps int) {
		b.insert("note", id, "text")
		for range bumps {
			b.emit("bump")
		}
		for b.link.Step() {
			continue
		}
	}
	old := open(t, log, notes)
	old.must(old.Delete("note", native.Encode([]any{1})))
	write(old, 2, 7)
	entries := len(log.Entries)
	log.Clear()
	young := launch(t, log, notes)
	for young.link.Step() {
		continue
	}
	if write(young, 3, 1); len(log.Entries) != entries {
		t.Fatalf("the logs have %d and %d entries", entries, len(log.Entries))
	}

	saved := old.saved()
	log.Settle()
	old.must(saved.err)
	if len(old.problems) != 2 || !strings.Contains(old.problems[1], "storage was cleared") {
		t.Errorf("the developer and the visitor were told %q", old.problems)
	}
	old.problems = nil
	for _, tab := range []*tab{old, young, open(t, log, notes)} {
		tab.expect("note", "[[2 text] [3 text]]")
		tab.expect("n", "[[1]]")
	}
	wantParts(t, young.export(log), `"name":"n (displaced)","keys":[],"values":[["","int"]],"rows":[[7]]`)
}

func TestAFileComesBesideEarlierWrites(t *testing.T) {
	const source = `stored relation track(id: int) => (name: string) from "tracks.csv"` + status
	const file, want = "id,name\n1,one\n2,two", "[[1 one] [2 edited] [9 mine]]"
	write := func(b *tab, log *memlog.Log) {
		b.insert("track", 9, "mine")
		b.insert("track", 2, "edited")
		log.Settle()
	}
	t.Run("before it arrives", func(t *testing.T) {
		log := &memlog.Log{}
		a, b := open(t, log, source), open(t, log, source)
		write(a, log)
		b.answer("tracks.csv", 200, file)
		log.Settle()
		a.expect("track", want)
		a.must(a.Delete("track", native.Encode([]any{1})))
		a.answer("tracks.csv", 200, file)
		log.Settle()
		b.expect("track", "[[2 edited] [9 mine]]")
	})
	t.Run("after a 503", func(t *testing.T) {
		log := &memlog.Log{}
		a := open(t, log, source)
		a.answer("tracks.csv", 503, "")
		write(a, log)
		open(t, log, source).answer("tracks.csv", 200, file)
		log.Settle()
		a.expect("track", want)
		if c := open(t, log, source); len(c.requests) > 0 {
			t.Error("the file was asked for again")
		}
	})
	t.Run("in a tab that has left", func(t *testing.T) {
		log := &memlog.Log{}
		a := open(t, log, source)
		a.answer("tracks.csv", 200, file)
		a.insert("track", 9, "mine")
		a.insert("track", 2, "edited")
		a.leave()
		b := open(t, log, source)
		b.answer("tracks.csv", 200, file)
		b.expect("track", want)
	})
	t.Run("unless another file has taken its place", func(t *testing.T) {
		log := &memlog.Log{}
		a := open(t, log, source)
		write(a, log)
		a.LoadFile("track", "picked.csv", []byte("id,name\n5,picked"), a.must)
		log.Settle()
		if b := open(t, log, source); len(b.requests) > 0 {
			t.Error("the file was asked for again")
		}
	})
}

func TestAStateOfAnotherTypeStartsFromItsFirstValue(t *testing.T) {
	for _, c := range []struct{ before, after, old, first string }{
		{"int = 5", `string = "auto"`, "5", "auto"},
		{"float = 2.5", "int = 1", "2.5", "1"},
	} {
		log := &memlog.Log{}
		open(t, log, "stored state size: "+c.before).link.Close()
		b := open(t, log, "stored state size: "+c.after)
		b.expectProblem("kept but hidden")
		b.expect("size", "[["+c.first+"]]")
		wantParts(t, b.export(log), ","+c.old+"]]")
		b.must(b.Replace("size", nil))
		log.Settle()
		open(t, log, "stored state size: "+c.after).expect("size", "[]")
	}

	log := &memlog.Log{}
	open(t, log, "stored state size: int = 5").insert("size", 6)
	log.Settle()
	open(t, log, `stored state size: string = "auto"`).expectProblem("kept but hidden")
	open(t, log, "stored state size: int = 5").expect("size", "[[6]]")
}

const drafts = `
stored undoable relation note(place: int) => (text: string, path: string)
state draft: string = ""
event save()
on save() { insert note(count { note(_) }) => (draft(), location().path); set draft = "{draft()}+" }
component Main() {
  state suffix: string = ""
  <input bind:value={suffix()}/>
  <button on:click={set draft = "{draft()}{suffix()}"; save()}/>
}`

// leaveTwoNotes has a tab leave with two unsaved notes, which rest on its own state.
func leaveTwoNotes(a *tab) {
	a.Navigate("/a")
	a.insert("draft", "typed")
	a.emit("save")
	a.dom.Fill(a.find("input"), "!")
	a.click("button")
	a.leave()
}

func TestAHandoffRunsAgainAmongItsOwnTabsRows(t *testing.T) {
	log := &memlog.Log{}
	a, b := open(t, log, drafts), open(t, log, drafts)
	b.insert("draft", "other")
	b.emit("save")
	for b.link.Step() {
		continue
	}
	leaveTwoNotes(a)
	log.Settle()
	b.expect("note", "[[0 other /] [1 typed /a] [2 typed+! /a]]")
	b.expect("draft", "[[other+]]")
	b.expect("location", "[[/ ]]")
	b.emit("undo")
	b.expect("note", "[[1 typed /a] [2 typed+! /a]]")
}

func TestAHandoffIsThereBeforeTheNextVisitStarts(t *testing.T) {
	log := &memlog.Log{}
	leaveTwoNotes(open(t, log, drafts))
	next := strings.NewReplacer("path: string)", "path: string, stars: int?)", "location().path)", "location().path, 5)").Replace(drafts) +
		"\nstate found: int\non start() { set found = count { note(_) } }"
	b := open(t, log, next)
	b.expect("found", "[[2]]")
	b.expect("note", "[[0 typed /a <nil>] [1 typed+! /a <nil>]]")
	if len(log.Handoffs) > 0 {
		t.Error("the handoff is still there")
	}
}

func TestAHandedOffUndoKeepsItsRows(t *testing.T) {
	log := &memlog.Log{}
	a, b := open(t, log, drafts), open(t, log, drafts)
	a.emit("save")
	log.Settle()
	b.insert("note", 5, "other", "")
	for b.link.Step() {
		continue
	}
	a.emit("undo")
	a.leave()
	log.Settle()
	b.expect("note", "[[5 other ]]")
}

func TestALongBacklogIsHandedOffAsItsSum(t *testing.T) {
	log := &memlog.Log{}
	a := open(t, log, notes)
	log.WriteFault = errors.New("full")
	for range 12_000 {
		a.emit("bump")
	}
	a.leave()
	for _, handoff := range log.Handoffs {
		if len(handoff) > 2000 {
			t.Errorf("the handoff has %d bytes", len(handoff))
		}
	}
	log.WriteFault = nil
	open(t, log, notes).expect("n", "[[12000]]")
}

// The fixtures hold a handoff as version 1 wrote it, and a log with notes. They must never be edited.
func TestAHandoffOfVersion1Opens(t *testing.T) {
	const testdata = "../../../codec/stored/testdata/"
	handoff, err := os.ReadFile(testdata + "handoff1.bin")
	entries, entriesErr := os.ReadFile(testdata + "version1-notes.jsonl")
	if err := errors.Join(err, entriesErr); err != nil {
		t.Fatal(err)
	}
	log := &memlog.Log{Handoffs: map[int64][]byte{1: handoff, 2: handoff[:len(handoff)-3]}}
	for line := range strings.Lines(string(entries)) {
		log.Entries = append(log.Entries, []byte(line))
	}
	b := open(t, log, notes+"\nstored relation track(id: int) from \"tracks.csv\"")
	b.expectProblem("kept, but cannot be read")
	b.expect("n", "[[3]]")
	b.expect("note", "[[1 first] [2 handed off]]")
	if b.requests["tracks.csv"] == nil || len(log.Handoffs) != 1 {
		t.Errorf("the requests are %v, and %d handoffs are left", b.requests, len(log.Handoffs))
	}
}

func TestAHandoffThatItsWriterHasTakenBackIsNotSaved(t *testing.T) {
	log := &memlog.Log{}
	a, b := open(t, log, notes), open(t, log, notes)
	a.insert("note", 2, "a slip")
	a.link.HandOff()
	for len(b.rows("note")) == 1 {
		b.link.Step()
	}
	a.must(a.Delete("note", native.Encode([]any{2})))
	for a.link.Step() {
		continue
	}
	log.Settle()
	a.expect("note", "[[1 first]]")
	b.expect("note", "[[1 first]]")
}
