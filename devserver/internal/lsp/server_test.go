package lsp

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/devserver/internal/testfiles"
)

func TestDiagnosticsFollowTyping(t *testing.T) {
	e := start(t, testfiles.Tree{"data.rowan": "state title: string", "page.rowan": "not what the buffer holds"})
	page := e.open("page.rowan", "component Main() {\r\n  <p>😀é {titel()}</p>\r\n}")
	want := diagnostic{span(1, 10, 15), 1, "there is no relation or function named titel\nhint: did you mean title?"}
	if got := e.diagnostics[e.uri("page.rowan")]; !slices.Equal(got, []diagnostic{want}) {
		t.Errorf("got %v", got)
	}
	page["contentChanges"] = []object{{"range": span(1, 13, 14), "text": ""}, {"range": span(1, 14, 14), "text": "e"}}
	e.tell("textDocument/didChange", page)
	if got := e.diagnostics[e.uri("page.rowan")]; len(got) > 0 {
		t.Errorf("after the mend: %v", got)
	}
	page["contentChanges"] = []object{{"text": "view v() { title() => unused }"}}
	e.tell("textDocument/didChange", page)
	if got := e.diagnostics[e.uri("page.rowan")]; len(got) != 1 || got[0].Severity != 2 {
		t.Errorf("want a warning, got %v", got)
	}
}

func TestALoneCREndsALine(t *testing.T) {
	e := start(t, nil)
	page := e.open("page.rowan", "// a comment\rstate title: string\r\ncomponent Main() {\r  <p>{titel()}</p>\r}")
	if got := e.diagnostics[e.uri("page.rowan")]; len(got) != 1 || got[0].Range != span(3, 6, 11) {
		t.Errorf("got %v", got)
	}
	page["contentChanges"] = []object{{"range": span(3, 6, 11), "text": "title"}}
	e.tell("textDocument/didChange", page)
	if got := e.diagnostics[e.uri("page.rowan")]; len(got) > 0 {
		t.Errorf("after the mend: %v", got)
	}
}

func TestDefinitionsLeadIntoAGoModule(t *testing.T) {
	e := start(t, testfiles.Tree{
		"go.mod":                 "module app\n\ngo 1.26\n\nrequire example.com/kit v1.0.0\n\nreplace example.com/kit => ./kit\n",
		"kit/go.mod":             "module example.com/kit\n",
		"kit/widgets/card.rowan": "component Card() { Card }",
	})
	page := e.open("page.rowan", "import ui \"example.com/kit/widgets\"\ncomponent Main() { <ui.Card/> }")
	page["position"] = position{1, 24}
	var place struct{ URI string }
	if e.ask("textDocument/definition", page, &place); place.URI != e.uri("kit/widgets/card.rowan") || len(e.diagnostics[e.uri("page.rowan")]) > 0 {
		t.Errorf("the definition is in %q, and the diagnostics are %v", place.URI, e.diagnostics)
	}
}

func TestDiagnosticsCoverTheFolderAndItsImports(t *testing.T) {
	e := start(t, testfiles.Tree{
		"page.rowan":    "import \"./ui\"\ncomponent Main() { <ui.Card n={total()}/> }",
		"data.rowan":    "state total: int",
		"ui/card.rowan": "component Card(n: int) { {n} }",
	})
	broken := func(want ...string) {
		t.Helper()
		for _, name := range []string{"page.rowan", "data.rowan", "new.rowan", "ui/card.rowan"} {
			if got := e.diagnostics[e.uri(name)]; len(got) != strings.Count(strings.Join(want, " "), name) {
				t.Errorf("%s has %v", name, got)
			}
		}
	}
	data := e.open("data.rowan", "")
	broken("page.rowan")
	unsaved := e.open("new.rowan", "state total: int")
	broken()
	card := e.open("ui/card.rowan", "component Card(n: int) { {m} }")
	broken("ui/card.rowan")
	e.tell("textDocument/didClose", card)
	broken()
	testfiles.Write(t, e.dir, testfiles.Tree{"ui/card.rowan": "component Card() {}"})
	e.tell("workspace/didChangeWatchedFiles", object{})
	broken("page.rowan")
	e.tell("textDocument/didClose", data)
	e.tell("textDocument/didClose", unsaved)
	broken()
}

func TestHoverAndDefinition(t *testing.T) {
	e := start(t, testfiles.Tree{
		"data.rowan": "import \"./ui\"\nrelation todo(id: int) => (title: string, due: time?)\nview dues(id) => d { todo(id, due: d) }\n" +
			"enum Status { open, paid }\ncomponent Pick[K](key: K) { {key} }",
		"ui/card.rowan": "// 😀\ncomponent Card(n: int) { {n} }",
	})
	for _, c := range []struct {
		markup, hover, file string
		at                  position
	}{
		{"{du‸es(1)}", "view dues(id: int) => time", "data.rowan", position{2, 5}},
		{"{todo(1).due‸}", "due: time?", "data.rowan", position{1, 42}},
		{"😀 @query todo(id) { {‸id} }", "id: int", "page.rowan", position{1, 15}},
		{"<ui.Ca‸rd n={1}/> {broken(}", "component ui.Card(n: int)", "ui/card.rowan", position{1, 10}},
		{"<ui.Card ‸n={1}/>", "n: int", "ui/card.rowan", position{1, 15}},
		{"{Status.pa‸id}", "enum Status { open, paid }", "data.rowan", position{3, 20}},
		{"<Pi‸ck key={1}/>", "component Pick[K](key: K)", "data.rowan", position{4, 10}},
		{"@query todo(_, due: d?) { {‸d} }", "d: time?", "page.rowan", position{1, 20}},
		{`{tr‸im("")}`, "func trim(s: string) => string", "", position{}},
		{`{cl‸ock(9)}`, "func clock(ms: int) => time", "", position{}},
		{"te‸xt", "", "", position{}},
	} {
		place := e.open("page.rowan", "component Main() {\n"+c.markup+"\n}")
		var hover struct{ Contents struct{ Value string } }
		e.ask("textDocument/hover", place, &hover)
		if got := hover.Contents.Value; c.hover == "" && got != "" || c.hover != "" && !strings.HasPrefix(got, "```rowan\n"+c.hover+"\n") {
			t.Errorf("%s: hover shows %q", c.markup, got)
		}
		var home struct {
			URI   string
			Range extent
		}
		e.ask("textDocument/definition", place, &home)
		if c.file == "" && home.URI != "" || c.file != "" && home.URI != e.uri(c.file) || home.Range.Start != c.at {
			t.Errorf("%s: the definition is at %v", c.markup, home)
		}
	}
}

func TestDefinitionOfAStandardComponent(t *testing.T) {
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
	e := start(t, nil)
	place := e.open("page.rowan", "import \"rowan/components\"\ncomponent Main() { <components.Disc‸losure/> }")
	for range 2 {
		var home struct {
			URI   string
			Range extent
		}
		e.ask("textDocument/definition", place, &home)
		text, err := os.ReadFile(pathOf(home.URI))
		testfiles.Must(t, err)
		if line := strings.Split(string(text), "\n")[home.Range.Start.Line]; !strings.HasPrefix(line, "component Disclosure(") {
			t.Errorf("the definition is %q", line)
		}
	}
}

func TestFormatting(t *testing.T) {
	e := start(t, nil)
	var edits []struct {
		Range   extent
		NewText string
	}
	e.ask("textDocument/formatting", e.open("a.rowan", "state a:int\nstate b:string=\"😀\""), &edits)
	if len(edits) != 1 || edits[0].Range != (extent{End: position{1, 19}}) || edits[0].NewText != "state a: int\nstate b: string = \"😀\"\n" {
		t.Errorf("got %v", edits)
	}
	for _, text := range []string{"state a: int\n", "state  a"} {
		if e.ask("textDocument/formatting", e.open("a.rowan", text), &edits); len(edits) > 0 {
			t.Errorf("%q: got %v", text, edits)
		}
	}
}

func TestSemanticTokens(t *testing.T) {
	e := start(t, nil)
	var answer struct{ Data []int }
	e.ask("textDocument/semanticTokens/full", e.open("a.rowan", "func f() =>\n  `😀\r\n\nab` // c"), &answer)
	var got []string
	for token := range slices.Chunk(answer.Data, 5) {
		got = append(got, fmt.Sprint(token[:3], tokenTypes[token[3]]))
	}
	if want := "[0 0 4]keyword [0 5 1]function [0 4 2]operator [1 2 3]string [2 0 3]string [0 4 4]comment"; strings.Join(got, " ") != want {
		t.Errorf("got %s", got)
	}
}

func TestBadRequestsLeaveTheServerRunning(t *testing.T) {
	e := start(t, nil)
	e.tell("textDocument/didOpen", object{"textDocument": object{"uri": "untitled:1", "text": "x"}})
	place := e.open("a.rowan", "state a: int")
	for _, params := range []object{{"textDocument": object{"uri": "untitled:1"}}, {"position": "here"}, nil} {
		if _, failed := e.request("textDocument/hover", params); failed == nil || failed.Code != invalidParams {
			t.Errorf("%v gave %v", params, failed)
		}
	}
	for _, at := range []position{{-1, -1}, {0, 999}, {999, 0}} {
		place["position"] = at
		for method := range questions {
			e.ask(method, place, new(any))
		}
	}
}

func TestFraming(t *testing.T) {
	frame := func(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }
	for _, c := range []struct{ in, out, err string }{
		{"", "", ""},
		{frame("{") + frame(`{"id":"a","method":"shutdown"}`), `{"id":"a","jsonrpc":"2.0","result":null}`, ""},
		{frame("{"), `"code":-32700`, ""},
		{frame(`{"id":1,"method":"shutdown"}`) + frame(`{"id":2,"method":"initialize"}`), `"code":-32600`, ""},
		{frame(`{"method":"exit"}`), "", "exit before shutdown"},
		{"hello\n", "", "not the Language Server Protocol"},
		{"Content-Length: 99999999999\r\n\r\n", "", "at most 64 MB"},
		{"Content-Length: 9\r\n\r\n{}", "", "ends within a message"},
	} {
		var out bytes.Buffer
		err := Serve(strings.NewReader(c.in), &out)
		if !strings.Contains(out.String(), c.out) || (err == nil) != (c.err == "") || !strings.Contains(fmt.Sprint(err), c.err) {
			t.Errorf("%q gave %q, %v", c.in, out.String(), err)
		}
	}
}
