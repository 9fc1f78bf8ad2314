package app_test

import (
	"testing"

	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/seam"
)

const counter = `state n: int = 0
event add(k: int)
event twice()
on add(k) { set n = n() + k }
on twice() { add(1); add(2) }
component Main() { <button on:click={add(100)}>{n()}</button> }`

func TestWritesRaisedDuringACommitWait(t *testing.T) {
	f := started(t, counter)
	changes, _ := f.watch("n")
	f.onApply = func() {
		f.onApply = nil
		f.emit("add", 10)
		f.click("button")
		f.must(f.App.Transact(func() error { return f.tryEmit("add", 1000) }))
		f.emit("add", "wrong")
		f.wantRows("n", "[[1]]")
	}
	f.emit("add", 1)
	f.wantText("1111")
	f.want("the changes", *changes, "[+[[0]] -[] +[[1]] -[[0]] +[[11]] -[[1]] +[[111]] -[[11]] +[[1111]] -[[111]]]")
	f.wantReport("emit add: parameter k")
}

func TestWritesBeforeTheStartWait(t *testing.T) {
	f := opened(t, counter+"\non start() { set n = 5 }")
	changes, _ := f.watch("n")
	f.emit("add", 1)
	f.App.Start(func() { f.wantText("6") })
	f.want("the changes", *changes, "[+[[5]] -[] +[[6]] -[[5]]]")
}

func TestListenersHearAfterTheCommit(t *testing.T) {
	f := started(t, counter)
	var heard []any
	stop, err := f.App.On("add", func(args seam.Rows) { heard = append(heard, native.Decode(args)[0][0], f.DOM.Root().Text()) })
	f.must(err)
	f.emit("twice")
	f.wantError(f.App.Transact(func() error { f.emit("twice"); return f.tryEmit("add") }), "expected 1 value")
	stop()
	f.emit("twice")
	f.want("the listener heard", heard, "[1 3 2 3]")
}

func TestAWatchMayWriteAndEveryWatchKeepsItsOrder(t *testing.T) {
	f := started(t, counter)
	_, err := f.App.Watch("n", func(added, _ seam.Rows) {
		if native.Decode(added)[0][0] == int64(1) {
			f.emit("add", 1)
			f.wantText("2")
		}
	})
	f.must(err)
	changes, _ := f.watch("n")
	f.emit("add", 1)
	f.want("the changes", *changes, "[+[[0]] -[] +[[1]] -[[0]] +[[2]] -[[1]]]")
}

func TestAPanicInACallbackIsReported(t *testing.T) {
	f := started(t, counter)
	_, err := f.App.On("add", func(seam.Rows) { panic("deaf") })
	f.must(err)
	f.emit("add", 1)
	f.wantReport("panic: deaf")
	f.wantText("1")
}

func TestTransactionsThatRaiseEachOtherAreStopped(t *testing.T) {
	for _, branches := range []int{1, 2} {
		f := started(t, counter)
		var refusal error
		stop, err := f.App.On("add", func(seam.Rows) {
			for range branches {
				if err := f.tryEmit("add", 1); err != nil {
					refusal = err
				}
			}
		})
		f.must(err)
		f.emit("add", 1)
		f.wantError(refusal, "keep causing further ones")
		stop()
		f.insert("n", row{0})
		f.wantText("0")
	}
}

func TestThePageGoesOnAfterTheEnginePanics(t *testing.T) {
	f := started(t, `relation due(id: int) => time
event plan(id: int)
on plan(id) { insert due(id) => now() }
component Main() {
  state clicks: int = 0
  <button on:click={set clicks = clicks() + 1; plan(clicks())}>{clicks()}:</button>
  @query due(id) => t { <p>{id}={year(t + id * 86_400_000)};</p> }
}`)
	f.click("button")
	changes, _ := f.watch("due")
	// The zone is asked once for each day, which is why each row shows another.
	panicOnce := func() { f.onZone = nil; panic("no zone") }

	f.onZone = panicOnce
	f.click("button")
	f.wantReport("internal error", "no zone")
	f.onZone = panicOnce
	f.wantError(f.App.Transact(func() error { f.emit("plan", 7); _, err := f.App.Rows("due"); return err }), "no zone")
	f.wantText("1:0=2027;")

	f.click("button")
	f.wantText("2:0=2027;1=2027;")
	f.want("changes that the watch heard", len(*changes), "2")
}
