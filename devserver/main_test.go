package main

import (
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/devserver/internal/testfiles"
)

const hello = "component Main() {\n  <h1>Hello</h1>\n}\n"

type result struct {
	status   int
	out, err string
}

func devserverWithInput(t *testing.T, input string, args ...string) result {
	t.Helper()
	var out, err strings.Builder
	status := execute(t.Context(), args, console{in: strings.NewReader(input), out: &out, err: &err})
	return result{status, out.String(), err.String()}
}

// succeed runs a command line that must work, and returns what it printed.
func succeed(t *testing.T, args ...string) result {
	t.Helper()
	r := devserverWithInput(t, "", args...)
	if r.status != 0 {
		t.Fatalf("devserver %q failed:\n%s", args, r.err)
	}
	return r
}

// fail runs a command line that must end with status 1.
func fail(t *testing.T, args ...string) result {
	t.Helper()
	r := devserverWithInput(t, "", args...)
	if r.status != 1 {
		t.Fatalf("devserver %q ended with status %d:\n%s%s", args, r.status, r.out, r.err)
	}
	return r
}

func wantIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func wantNotIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q should not be in:\n%s", part, text)
		}
	}
}

func TestEveryCommandHasHelpAndDocs(t *testing.T) {
	docs, err := os.ReadFile("../docs/commands.md")
	testfiles.Must(t, err)
	overview := succeed(t, "-h").out
	for _, c := range commands() {
		wantIn(t, succeed(t, c.name, "-h").out, "Usage: devserver", c.summary)
		wantIn(t, succeed(t, "help", c.name).out, c.summary)
		wantIn(t, overview, c.summary)
		wantIn(t, string(docs), c.name)
	}
}

func TestMistakenCommandLinesSayWhatToDo(t *testing.T) {
	t.Chdir(testfiles.New(t, testfiles.Tree{"app/app.rowan": hello, "library/data.rowan": "relation r(a: int)\n"}))
	for line, want := range map[string]string{
		"biuld app":                  "devserver serve -h",
		"build -out x app":           "devserver build -h",
		"check nowhere":              "there is no folder nowhere",
		"check app/app.rowan":        "is a file",
		"new":                        "needs the name of a folder",
		"new app":                    "not empty",
		"-addr 8080 app":             "must be HOST:PORT",
		"build -base https://x/ app": "-base must be the path",
		"build -base /a/../b/ app":   "-base must be the path",
		"build -o app app":           "among the app's own files",
		"build app -o app/public/x":  "among the app's own files",
		"build library":              "component Main()",
	} {
		wantIn(t, fail(t, strings.Fields(line)...).err, want)
	}
}

func TestTakenPort(t *testing.T) {
	taken, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	testfiles.Must(t, err)
	defer taken.Close()
	_, port, _ := net.SplitHostPort(taken.Addr().String())
	wantIn(t, fail(t, "-addr", ":"+port, t.TempDir()).err, "port "+port+" is already in use", "-addr")
}

func TestCheckReportsEveryAppWithPlaceLineAndHint(t *testing.T) {
	t.Chdir(testfiles.New(t, testfiles.Tree{
		"site/app.rowan":       "state total: int = 0\ncomponent Main() { <p>{totl()}</p> }\n",
		"site/inner/app.rowan": "component Main() { <Missing/> }\n",
	}))
	wantIn(t, fail(t, "check", "site").err, "site/app.rowan:2:24: ", "<p>{totl()}</p>", "hint:", "site/inner/app.rowan:1:")
}

func TestALoneCREndsALine(t *testing.T) {
	const source = "// a comment\rstate s: string = `one\rtwo` + \"a\rb\"\rcomponent Main() {\r<p>{s()}</p>\r}\r"
	dir := testfiles.New(t, testfiles.Tree{"app.rowan": source})
	for range 2 {
		wantIn(t, devserverWithInput(t, `["rows","s"]`, "run", dir).out, `one\ntwoab`)
		succeed(t, "fmt", dir)
	}
	testfiles.Write(t, dir, testfiles.Tree{"app.rowan": "// a comment\rcomponent Main() { <Missing/> }\r"})
	wantIn(t, fail(t, "check", dir).err, "app.rowan:2:")
}

func TestRunRefusesAHugeFileWithoutReadingIt(t *testing.T) {
	dir := testfiles.New(t, testfiles.Tree{"app.rowan": "relation r(id: int) from \"huge.csv\"\n", "public/huge.csv": "id\n"})
	const size = 300 << 20 // The file is sparse.
	testfiles.Must(t, os.Truncate(filepath.Join(dir, "public/huge.csv"), size))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	wantIn(t, fail(t, "run", dir).err, "huge.csv", "larger than 256 MB")
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > size/4 {
		t.Errorf("it allocated %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

func TestCheckExplainsAnAppWithNoPage(t *testing.T) {
	dir := testfiles.New(t, testfiles.Tree{"a.rowan": "relation edge(a: int, b: int)\nview two(a, c) { edge(a, b), edge(b, c) }\n"})
	if r := succeed(t, "check", dir); r.out+r.err != "" {
		t.Errorf("a clean check printed %+v", r)
	}
	wantIn(t, succeed(t, "check", "-explain", dir).out, "two", "edge")
}

func TestFormatListsThenRewrites(t *testing.T) {
	const messy, broken = "// kept\nstate   n:int=1\n", "state n: = \n"
	dir := testfiles.New(t, testfiles.Tree{"a.rowan": hello, "deep/er/b.rowan": messy, "public/c.rowan": messy})
	t.Chdir(dir)
	if got := fail(t, "fmt", "-l", ".").out; got != filepath.FromSlash("deep/er/b.rowan\n") || testfiles.Read(t, dir)["deep/er/b.rowan"] != messy {
		t.Errorf("fmt -l listed %q, or changed the file", got)
	}
	testfiles.Write(t, dir, testfiles.Tree{"broken.rowan": broken})
	wantIn(t, fail(t, "fmt", ".").err, "broken.rowan:1:")
	files := testfiles.Read(t, dir)
	if files["deep/er/b.rowan"] != "// kept\nstate n: int = 1\n" || files["broken.rowan"] != broken || files["public/c.rowan"] != messy {
		t.Errorf("after fmt: %q", files)
	}
	succeed(t, "fmt", "-l", "deep")
}

func TestRunLoadsPublicFilesAndFailsForABadLine(t *testing.T) {
	dir := testfiles.New(t, testfiles.Tree{
		"app.rowan": "relation city(id: int) => (name: string) from \"cities.csv\"\n", "public/cities.csv": "id,name\n1,Oslo\n",
	})
	r := devserverWithInput(t, "[\"rows\",\"town\"]\n[\"rows\",\"city\"]\n", "run", dir)
	if r.status != 1 || r.out != "[[1,\"Oslo\"]]\n" || !strings.Contains(r.err, "town") {
		t.Errorf("got %+v", r)
	}
}

func TestGenJoinsThePackageOfTheFolder(t *testing.T) {
	dir := testfiles.New(t, testfiles.Tree{"app.rowan": "relation todo(id: int)\n", "app_test.go": "package notes_test\n"})
	succeed(t, "gen", dir)
	wantIn(t, testfiles.Read(t, dir)["rowan_gen.go"], "package notes\n", "Todo")
}
