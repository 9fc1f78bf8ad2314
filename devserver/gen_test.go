package main

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/devserver/internal/appdir"
	"github.com/rowan-ui/rowan/devserver/internal/testfiles"
)

// awkward has each kind of declaration, and names that collide in Go.
const awkward = `
relation todo(id: int) => (title: string, due: time?)
relation todo_row(a_b: int, aB: float) => bool
relation pair(value: int) => string
relation 名前(名: string)
enum Status { open, in_progress, Open }
relation order(status: Status) => (was: Status?)
state status: Status
extern func next(s: Status) => Status
state editing: int
state hint: string?
view due(id) => d { todo(id, due: d) }
view late() => (n, first) { n = count { due(_) }, first = min(d) { due(_) => d } }
event add(title: string, due: time?)
event remind(at: time?)
event clear()
extern func slug(s: string, n: int) => string
on add(title, due) { insert todo(1) => (slug(title, 2), due) }
`

const rightGo = `package main

import (
	"context"
	"strings"
	"time"

	"github.com/rowan-ui/rowan/jsbridge"
	"github.com/rowan-ui/rowan/runtime"
)

func Download() {}

func main() {
	app := runtime.New()
	Slug.Define(app, func(s string, n int64) string { return strings.Repeat(s, int(n)) })
	Next.Define(app, func(s Status) string { return string(s) })
	Late.Watch(app, runtime.Watcher[LateRow]{})
	Clear.On(app, func(ctx context.Context) error {
		return app.Transact(ctx,
			Add.Emit(AddArgs{Title: "ab", Due: new(time.UnixMilli(0))}), Remind.Emit(nil), Editing.Set(1), StatusState.Set(StatusInProgress),
			Order.Insert(OrderRow{StatusOpen, new(StatusOpen_)}), Hint.Clear(),
			Todo.Delete(2), Todo.Insert(TodoRow{ID: 3}), Pair.Insert(PairRow{1, "a"}), X名前.Insert(X名前Row{"a"}),
			TodoRowRelation.Insert(TodoRowRelationRow{1, 2, true}), DownloadEvent.Emit("todo"))
	})
	jsbridge.Run(app)
}
`

func TestGeneratedGoTakesPartInRun(t *testing.T) {
	t.Parallel()
	dir := testfiles.NewModule(t, testfiles.Tree{"app.rowan": awkward, "main.go": rightGo})
	succeed(t, "gen", dir)
	r := devserverWithInput(t, "[\"emit\",\"clear\"]\n[\"rows\",\"todo\"]\n[\"rows\",\"gone\"]\n", "run", dir)
	if r.status != 1 || r.out != `[[1,"abab","1970-01-01T00:00:00.000Z"],[3,"",null]]`+"\n" || strings.Contains(r.err, "Go handler") {
		t.Errorf("got %+v", r)
	}
	wantIn(t, r.err, `stdin:3:1: there is no relation or view named "gone"`)
}

func TestAWrongColumnIsAGoCompileError(t *testing.T) {
	t.Parallel()
	const header = "package app\n\nvar _ = []any{\n"
	slips := []string{
		`Todo.Insert(TodoRow{Titel: "a"})`,
		`Todo.Insert(TodoRow{Title: 1})`,
		`Todo.Insert(PairRow{})`,
		`Todo.Delete("1")`,
		`Due.Insert(DueRow{})`,
		`Editing.Set("1")`,
		`StatusState.Set(string("open"))`,
		`Add.Emit("milk")`,
		`Clear.Emit(1)`,
		`func() { Slug.Define(nil, func(string) string { return "" }) }`,
	}
	dir := testfiles.NewModule(t, testfiles.Tree{
		"app.rowan": awkward, "slips.go": header + strings.Join(slips, ",\n") + ",\nTodo.Insert(TodoRow{Title: \"right\"}),\n}\n",
	})
	succeed(t, "gen", dir)
	build := exec.CommandContext(t.Context(), "go", "build", "-gcflags=-e", ".")
	build.Dir = dir
	out, _ := build.CombinedOutput() // it is meant to fail
	first := strings.Count(header, "\n") + 1
	for i := range slips {
		wantIn(t, string(out), "slips.go:"+strconv.Itoa(first+i)+":")
	}
	wantNotIn(t, string(out), appdir.GeneratedGo, "slips.go:"+strconv.Itoa(first+len(slips))+":")
}

func TestGeneratedGoAloneNeedsNoBinary(t *testing.T) {
	dir := testfiles.New(t, testfiles.Tree{"app.rowan": "state n: int = 1\n"})
	succeed(t, "gen", dir)
	if r := devserverWithInput(t, `["rows","n"]`, "run", dir); r.out != "[[1]]\n" || appdir.Dir(dir).HasGo() {
		t.Errorf("got %+v", r)
	}
}

func TestTheContactsExampleIsGeneratedAndLinksNoHTTP(t *testing.T) {
	const example = "../site/examples/contacts"
	files := testfiles.Read(t, example)
	dir := testfiles.New(t, files)
	succeed(t, "gen", dir)
	if testfiles.Read(t, dir)[appdir.GeneratedGo] != files[appdir.GeneratedGo] {
		t.Errorf("%s is out of date; run: go run ./devserver gen site/examples/contacts", appdir.GeneratedGo)
	}
	t.Setenv("GOOS", "js")
	t.Setenv("GOARCH", "wasm")
	linked := goCommand(t, example, "list", "-deps")
	wantIn(t, linked, "syscall/js\n")
	wantNotIn(t, linked, "net/http\n")
}
