package datatest

import (
	"errors"
	"testing"

	"github.com/rowan-ui/rowan/internal/memlog"
	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/seam"
)

const (
	tracks = `
undoable relation track(id: int) => (name: string) from "tracks.csv"
view names(name) { track(_, name: name) }
event search(q: string)
on search(q) { load track from "/api?q={q}" }
event search_and_fail()
event fail()
on search_and_fail() { load track from "/never"; fail() }
on fail() { insert track(1) => (track(-1).name) }`

	status = `
view status() => (busy, error) { busy = loading("track") ? "busy" : "idle", error = load_error("track") ?? "" }`
)

func TestTheLatestRequestWins(t *testing.T) {
	a := open(t, nil, tracks+status)
	a.expect("status", "[[busy ]]")
	a.answer("tracks.csv", 200, "id,name\n1,one")
	a.expect("status", "[[idle ]]")
	a.emit("undo")
	a.expect("track", "[[1 one]]")

	a.emit("search", "a")
	a.emit("search", "a&b")
	a.emit("search", "c")
	if a.Emit("search_and_fail", native.Encode(nil)) == nil || a.requests["/never"] != nil {
		t.Fatal("a failed transaction made a request")
	}
	a.answer("/api?q=a", 200, "[[2,\"early\"]]")
	a.expect("status", "[[busy ]]")
	a.answer("/api?q=c", 200, "[[3,\"latest\"]]")
	a.answer("/api?q=a%26b", 500, "")
	a.expect("track", "[[3 latest]]")
	a.expect("status", "[[idle ]]")
}

func TestAFailedLoadKeepsTheRows(t *testing.T) {
	a := open(t, nil, tracks+status)
	a.answer("tracks.csv", 200, "id,name\n1,one")
	a.emit("search", "a")
	a.answer("/api?q=a", 200, "id,name\n2,two\nx,three")
	a.expect("status", `[[idle /api?q=a: row 3, column "id": "x" is not an int: expected a whole number]]`)
	a.emit("search", "b")
	a.expect("status", "[[busy ]]")
	a.requests["/api?q=b"](seam.Response{}, errors.New("offline"))
	a.expect("status", "[[idle /api?q=b: offline]]")
	a.expect("track", "[[1 one]]")

	silent := open(t, nil, tracks)
	silent.answer("tracks.csv", 404, "id,name")
	silent.expectProblem("main.rowan:2:19: cannot load track from tracks.csv: the request failed with status 404")
}

func TestPickAndDownload(t *testing.T) {
	a := open(t, nil, tracks)
	a.emit("pick_file", "track")
	a.picked("bad.csv", []byte("id\n1"), nil)
	a.expectProblem(`bad.csv: row 1: there is no column "name"`)
	a.picked("mine.tsv", []byte("Name\tID\n=cmd\t1"), nil)
	a.answer("tracks.csv", 200, "id,name\n1,overtaken")
	a.emit("download", "names")
	if got := a.files["names.csv"]; got != "\uFEFFname\r\n'=cmd\r\n" {
		t.Errorf("got %q", got)
	}
	a.emit("undo")
	a.expect("track", "[]")
	if a.Emit("pick_file", native.Encode([]any{"names"})) == nil || a.Emit("download", native.Encode([]any{"x"})) == nil {
		t.Error("a view was picked for, or an unknown name downloaded")
	}
}

func TestAStoredRelationTakesItsFileOnce(t *testing.T) {
	log := &memlog.Log{}
	const source = `stored relation track(id: int) => (name: string) from "tracks.csv"` + status
	open(t, log, source).answer("tracks.csv", 503, "")
	log.Settle()
	a, b := open(t, log, source), open(t, log, source)
	a.answer("tracks.csv", 200, "id,name\n1,one")
	a.insert("track", 1, "edited")
	b.answer("tracks.csv", 200, "id,name\n1,one")
	log.Settle()
	c := open(t, log, source)
	c.expect("track", "[[1 edited]]")
	c.expect("status", "[[idle ]]")
}
