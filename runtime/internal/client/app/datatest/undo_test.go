package datatest

import (
	"testing"

	"github.com/rowan-ui/rowan/internal/memlog"
	"github.com/rowan-ui/rowan/internal/native"
)

const editor = `
stored undoable relation item(id: int) => (text: string, on: bool)
stored undoable state n: int = 0
state plain: int = 0
fact item(1) => ("", false)
fact item(2) => ("", false)
view can() => (back, forth) { back = can_undo(), forth = can_redo() }

event mark(text: string)
on mark(text), item(id) { update item(id, text: text); set plain = plain() + 1 }
event bump()
on bump() { set n = n() + 1 }
event undo_twice()
on undo_twice() { undo(); undo() }
event undo_and_fail()
event fail()
on undo_and_fail() { undo(); fail() }
on fail() { insert item(3) => (item(9).text, true) }

component Main() {
  @query item(id) {
    <input id="text{id}" bind:value={item(id).text}/>
    <input id="box{id}" type="checkbox" checked={item(id).on} on:input={update item(id, on: event.checked)}/>
  }
}`

func (b *tab) typeIn(selector, text string) {
	for _, letter := range text {
		field := b.find(selector)
		b.dom.Fill(field, field.Value()+string(letter))
		b.now += 200
	}
}

func TestUndoAndRedo(t *testing.T) {
	a := open(t, nil, editor)
	a.expect("can", "[[false false]]")
	a.emit("undo")
	a.emit("mark", "x")
	a.emit("mark", "x") // changes no undoable row
	a.must(a.Delete("item", native.Encode([]any{2})))
	a.expect("can", "[[true false]]")
	if a.Emit("undo_and_fail", native.Encode(nil)) == nil {
		t.Fatal("undo_and_fail did not fail")
	}
	a.expect("can", "[[true false]]")
	a.emit("undo_twice")
	a.expect("item", "[[1  false] [2  false]]")
	a.expect("plain", "[[2]]")
	a.expect("can", "[[false true]]")
	a.emit("redo")
	a.expect("item", "[[1 x false] [2 x false]]")
	a.expect("can", "[[true true]]")
	a.emit("bump")
	a.expect("can", "[[true false]]")
}

func TestARunOfTypingIsOneEntry(t *testing.T) {
	a := open(t, nil, editor)
	a.typeIn("#text1", "abc")
	a.typeIn("#text2", "de")
	a.now += 5000
	a.typeIn("#text2", "fg")
	a.click("#box1")
	a.click("#box1")
	for _, want := range []string{
		"[[1 abc true] [2 defg false]]", "[[1 abc false] [2 defg false]]", "[[1 abc false] [2 de false]]",
		"[[1 abc false] [2  false]]", "[[1  false] [2  false]]",
	} {
		a.emit("undo")
		a.expect("item", want)
	}
	a.emit("redo")
	a.typeIn("#text1", "z")
	a.emit("undo")
	a.expect("item", "[[1 abc false] [2  false]]")
}

func TestUndoSkipsRowsChangedSince(t *testing.T) {
	log := &memlog.Log{}
	a, b := open(t, log, editor), open(t, log, editor)
	a.emit("mark", "mine")
	a.typeIn("#text2", "!")
	log.Settle()
	b.insert("item", 2, "theirs", true)
	log.Settle()
	a.typeIn("#text2", "?")
	a.emit("undo_twice")
	a.emit("undo")
	log.Settle()
	b.expect("item", "[[1  false] [2 theirs true]]")
	a.expect("can", "[[false true]]")
}

func TestUndoFollowsARebase(t *testing.T) {
	log := &memlog.Log{}
	a, b := open(t, log, editor), open(t, log, editor)
	a.insert("n", 10)
	b.emit("bump")
	b.emit("bump")
	b.emit("undo")
	log.Settle()
	a.expect("n", "[[11]]")
	b.emit("undo")
	b.expect("n", "[[10]]")
	b.emit("redo")
	b.emit("redo")
	b.expect("n", "[[12]]")
}

func TestTheOldestEntriesAreForgotten(t *testing.T) {
	a := open(t, nil, editor)
	for range 11_000 {
		a.emit("bump")
	}
	for range 11_000 {
		a.emit("undo")
	}
	a.expect("n", "[[1000]]")
}
