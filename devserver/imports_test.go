package main

import (
	"archive/zip"
	"bytes"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rowan-ui/rowan/devserver/internal/testfiles"
	"github.com/rowan-ui/rowan/devserver/rowantest"
	"github.com/rowan-ui/rowan/runtime"
)

const usesKit = "import ui \"example.com/kit/widgets\"\ncomponent Main() { <ui.Card/> }\n"

func kit(word string) testfiles.Tree {
	return testfiles.Tree{
		"go.mod":             "module example.com/kit\n",
		"widgets/card.rowan": "import \"../icons\"\nimport \"example.com/kit/words\"\ncomponent Card() { <p>{words.word()}<icons.Star/></p> }\n",
		"widgets/card.css":   ".card { color: red }",
		"icons/star.rowan":   "component Star() { <b>*</b> }\n",
		"icons/star.css":     ".star { color: gold }",
		"words/words.rowan":  "func word() => \"" + word + "\"\n",
	}
}

// publishKit makes a folder the only source of modules, with one version of the kit in it and none downloaded yet.
func publishKit(t *testing.T) {
	t.Helper()
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	for name, text := range kit("published") {
		file, err := writer.Create("example.com/kit@v1.0.0/" + name)
		testfiles.Must(t, err)
		_, err = file.Write([]byte(text))
		testfiles.Must(t, err)
	}
	testfiles.Must(t, writer.Close())
	const at = "example.com/kit/@v/v1.0.0"
	source := testfiles.New(t, testfiles.Tree{at + ".zip": archive.String(), at + ".mod": kit("")["go.mod"], at + ".info": `{"Version":"v1.0.0"}`})
	t.Setenv("GOPROXY", "file:///"+strings.TrimPrefix(filepath.ToSlash(source), "/"))
	t.Setenv("GOSUMDB", "off")
	t.Setenv("GOMODCACHE", t.TempDir())
	t.Setenv("GOFLAGS", "-modcacherw")
}

func TestImportingFromAModuleThatIsNotDownloadedYet(t *testing.T) {
	publishKit(t)
	dir := testfiles.New(t, testfiles.Tree{"go.mod": "module app\n\ngo 1.26\n\nrequire example.com/kit v1.0.0\n", "app.rowan": usesKit})
	succeed(t, "check", dir)
	wantIn(t, devserverWithInput(t, `["html"]`, "run", dir).out, "<p>published<b>*</b></p>")
	if got := rowantest.Open(t, dir, runtime.New()).Text("p"); got != "published*" {
		t.Errorf("under rowantest, the page says %q", got)
	}
	for path, want := range map[string]string{
		"example.com/kit/gadgets":  "the module example.com/kit v1.0.0 has no such folder",
		"example.com/kit":          "there are no .rowan files",
		"example.com/other":        "run go get",
		"example.com/kit/../other": "a path starts with",
		"example.com/kit@latest":   "a path starts with",
		"rowan/component":          "did you mean rowan/components",
	} {
		testfiles.Write(t, dir, testfiles.Tree{"app.rowan": "import ui \"" + path + "\"\n"})
		wantIn(t, fail(t, "check", dir).err, "app.rowan:1:11: ", want)
	}
	wantIn(t, fail(t, "check", testfiles.New(t, testfiles.Tree{"app.rowan": usesKit})).err, "needs a go.mod")
}

func goModWithKitIn(dir string) string {
	return "module app\n\ngo 1.26\n\nrequire example.com/kit v1.0.0\n\nreplace example.com/kit => " + filepath.ToSlash(dir) + "\n"
}

func TestASiteIsTheSameWhereverItsModulesLie(t *testing.T) {
	build := func() testfiles.Tree {
		return buildSite(t, testfiles.Tree{"go.mod": goModWithKitIn(testfiles.New(t, kit("local"))), "app.rowan": usesKit}, "-compress=false")
	}
	site := build()
	wantIn(t, site["index.html"], "<p>local<b>*</b></p>")
	wantIn(t, site[matching(site, "assets/*.css")[0]], ".card", ".star")
	if other := build(); !maps.Equal(site, other) {
		t.Errorf("one build has %q, and the other %q", slices.Sorted(maps.Keys(site)), slices.Sorted(maps.Keys(other)))
	}
}

func TestTheServerFollowsAModuleAndGoMod(t *testing.T) {
	first, second := testfiles.New(t, kit("first")), testfiles.New(t, kit("second"))
	root := testfiles.New(t, testfiles.Tree{"go.mod": goModWithKitIn(first), "app/app.rowan": usesKit})
	url := startServing(t, filepath.Join(root, "app"))
	await := func(word string) {
		t.Helper()
		for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(10 * time.Millisecond) {
			_, html := get(t, url)
			_, plan, _ := strings.Cut(html, `data-rowan-plan="`)
			plan, _, _ = strings.Cut(plan, `"`)
			if status, body := get(t, url+plan); status == http.StatusOK && strings.Contains(body, word) {
				return
			}
		}
		t.Fatalf("the plan never had %q", word)
	}
	await("first")
	testfiles.Write(t, first, kit("edited"))
	await("edited")
	testfiles.Write(t, root, testfiles.Tree{"go.mod": goModWithKitIn(second)})
	await("second")
}
