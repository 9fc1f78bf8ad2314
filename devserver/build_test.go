package main

import (
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/devserver/internal/testfiles"
)

var routedSite = testfiles.Tree{
	"app.rowan": `import "rowan/components"
import ui "./widgets"
relation city(id: int) => (name: string) from "cities.csv"
state stamp: int = 0
on start() { set stamp = fresh() }
component Main() {
  <a href="/about">About {stamp()}</a>
  @route "/" { <ul>@query city(_) => (name) { <li>{name}</li> }</ul> <ui.Card/> }
  @else @route "/about" { <head><title>About us</title></head> <components.Disclosure label="More">Text</components.Disclosure> }
  @else @route "/city/{id: int}" { <h1>{city(id).name}</h1> }
}
`,
	"index.html":           `<title>Shell</title><link rel="stylesheet" href="style.css"><img src="logo.svg"><div id="app">Loading</div>`,
	"style.css":            `.own { background: url(logo.svg), url(/logo.svg), url(./images/tile.png) }`,
	"images/tile.png":      "png",
	"main.ts":              `const greeting: string = "from main"; console.log(greeting);`,
	"public/cities.csv":    "id,name\n1,Tromsø\n",
	"public/logo.svg":      "<svg/>",
	"widgets/card.rowan":   "component Card() { <p>Card</p> }\n",
	"widgets/card.css":     ".card { color: red }",
	"widgets/unused.rowan": "component Unused() { <p>Unused</p> }\n",
	"widgets/unused.css":   ".unused { color: red }",
	"widgets/style.css":    ".widgets { color: red }",
	"inner/app.rowan":      hello,
}

func buildSite(t *testing.T, source testfiles.Tree, flags ...string) testfiles.Tree {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out")
	succeed(t, append([]string{"build", testfiles.New(t, source), "-o", out, "-lean=false"}, flags...)...)
	return testfiles.Read(t, out)
}

func matching(site testfiles.Tree, pattern string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(site)), func(name string) bool {
		matches, _ := path.Match(pattern, name)
		return !matches
	})
}

// only returns the text of the one file that matches a pattern.
func only(t *testing.T, site testfiles.Tree, pattern string) string {
	t.Helper()
	names := matching(site, pattern)
	if len(names) != 1 {
		t.Fatalf("want one file like %s, got %q", pattern, names)
	}
	return site[names[0]]
}

func TestBuild(t *testing.T) {
	site := buildSite(t, routedSite, "-base", "sub", "-compress=false")

	t.Run("prerenders static routes", func(t *testing.T) {
		wantIn(t, site["index.html"], "<li>Tromsø</li>", `href="/sub/about"`, `<img src="/sub/logo.svg"/>`, "Shell", `charset="utf-8"`)
		wantNotIn(t, site["index.html"], "Loading", `style.css"`)
		wantIn(t, site["about/index.html"], "About us", "More")
		wantNotIn(t, site["about/index.html"], "Shell", "Tromsø")
		wantIn(t, site["inner/index.html"], "<h1>Hello</h1>")
		if pages := matching(site, "city/*/*"); len(pages) > 0 {
			t.Errorf("a route with a hole was prerendered: %q", pages)
		}
	})
	t.Run("refers only to files that it wrote", func(t *testing.T) {
		for _, name := range []string{"index.html", "404.html", "inner/index.html", "inner/404.html"} {
			links := regexp.MustCompile(`"/sub/([^"]+\.\w+)"`).FindAllStringSubmatch(site[name], -1)
			if len(links) == 0 {
				t.Errorf("%s refers to nothing", name)
			}
			for _, link := range links {
				if site[link[1]] == "" {
					t.Errorf("%s refers to %s, which is missing", name, link[1])
				}
			}
		}
	})
	t.Run("bundles only the styles in use, the app's last", func(t *testing.T) {
		styles := only(t, site, "assets/style-*.css")
		wantIn(t, styles, ".card", ".widgets", ".rw-disclosure", "url(/sub/logo.svg),url(/sub/logo.svg)", "/sub/assets/tile-")
		wantNotIn(t, styles, ".unused")
		if strings.LastIndex(styles, ".own") < max(strings.Index(styles, ".card"), strings.Index(styles, ".rw-disclosure")) {
			t.Errorf("the app's styles are not last:\n%s", styles)
		}
		wantIn(t, only(t, site, "assets/main-*.js"), "from main")
	})
	t.Run("shares one binary", func(t *testing.T) {
		if own := matching(site, "inner/assets/*.wasm"); len(own) > 0 {
			t.Errorf("the inner app has %q", own)
		}
	})
	t.Run("leaves out the compiler, hot reload and the inspector", func(t *testing.T) {
		// The binary has no names of functions, so each part is known by one of its messages.
		binary := only(t, site, "assets/*.wasm")
		for message, wanted := range map[string]bool{
			"the app is closed": true, "is opened on line": false, "rowan snapshot": false, "forget removed nodes": false,
		} {
			if strings.Contains(binary, message) != wanted {
				t.Errorf("that the binary holds %q is %v", message, !wanted)
			}
		}
		wantNotIn(t, only(t, site, "assets/rowan-*.js"), "dev.inspect", "dev.swap")
	})
	t.Run("gives the same bytes from another folder", func(t *testing.T) {
		again := buildSite(t, routedSite, "-base", "/sub/", "-compress=false")
		for name := range site {
			if site[name] != again[name] {
				t.Errorf("%s differs", name)
			}
		}
	})
}

func TestAViewListsMorePagesToPrerender(t *testing.T) {
	source := testfiles.Tree{
		"rowan.json": `{"prerender": "pages"}`,
		"app.rowan": `relation city(name: string) from "cities.csv"
view pages("/city/{name}") { city(name) }
component Main() { @route "/city/{name: string}" { <h1>{name}</h1> } }`,
		"public/cities.csv": "name\nSão Paulo\n",
	}
	wantIn(t, buildSite(t, source, "-compress=false")["city/São Paulo/index.html"], "<h1>São Paulo</h1>", "cities.csv")

	source["public/cities.csv"] = "name\n../../outside\n"
	wantIn(t, fail(t, "build", testfiles.New(t, source), "-o", filepath.Join(t.TempDir(), "out")).err, "rowan.json", "../../outside")
}

func TestFailedBuildListsEveryFaultAndWritesNothing(t *testing.T) {
	source := testfiles.Tree{
		"app.rowan": "component Main() { <p>{nope}</p> }\n", "main.ts": "let a = 1;\nlet b = ;\n",
		"style.css": `@import "./gone.css";`, "index.html": "<main></main>",
	}
	dir := testfiles.New(t, source)
	t.Chdir(dir)
	wantIn(t, fail(t, "build").err, "app.rowan:1:24: ", "main.ts:2:9: ", "let b = ;", "style.css:1:9: ", `index.html: no element has id="app"`)
	if !maps.Equal(testfiles.Read(t, dir), source) {
		t.Error("a failed build wrote files")
	}
}

func TestGeneratorRunsBeforeTheBuild(t *testing.T) {
	site := buildSite(t, testfiles.Tree{
		"rowan.json": `{"generate": ["cp", "source.txt", "generated.rowan"]}`, "source.txt": hello,
	}, "-compress=false")
	wantIn(t, site["index.html"], "<h1>Hello</h1>")
}

func TestWarningsOfStylesAndScriptsAreShown(t *testing.T) {
	t.Chdir(testfiles.New(t, testfiles.Tree{"app.rowan": hello, "style.css": "h1 {\n  color red;\n}\n", "main.ts": "console.log({ twice: 1, twice: 2 });\n"}))
	wantIn(t, succeed(t, "build", "-compress=false", "-lean=false").err, "style.css:2:", "warning", `Expected ":"`, "main.ts:1:")
}
