package rowan_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/rowan-ui/rowan/"

// layers lists folders from the top down. A package belongs to the longest one that holds it, and imports none above.
var layers = []string{
	"playwright", "site", "devserver", "components", "wasm", "jsbridge",
	"runtime", "runtime/lang",
	"runtime/internal", "runtime/internal/compiler", "runtime/internal/client", "runtime/internal/codec",
	"runtime/internal/engine", "runtime/internal/model",
	"internal",
}

func holds(folder, dir string) bool { return dir == folder || strings.HasPrefix(dir, folder+"/") }

func layerOf(dir string) int {
	best := -1
	for i, folder := range layers {
		if holds(folder, dir) && (best < 0 || len(folder) > len(layers[best])) {
			best = i
		}
	}
	return best
}

// eachImport visits the imports of every Go file that is not a test, whatever its build tags.
func eachImport(t *testing.T, visit func(file, imported string)) {
	t.Helper()
	err := fs.WalkDir(os.DirFS("."), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "node_modules" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			visit(name, imported)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestImportsPointDown(t *testing.T) {
	checked := 0
	eachImport(t, func(file, imported string) {
		dir, ours := strings.CutPrefix(imported, module)
		if !ours {
			return
		}
		checked++
		if from, to := layerOf(path.Dir(file)), layerOf(dir); from < 0 || to < from {
			t.Errorf("%s imports %s, which does not lie below it", file, dir)
		}
		if holds("runtime/internal/testkit", dir) && !holds("runtime/internal/testkit", path.Dir(file)) {
			t.Errorf("%s imports the test kit, which is for tests", file)
		}
	})
	if checked == 0 {
		t.Fatal("found no imports to check")
	}
}

func TestOnlyJSBridgeTouchesJavaScript(t *testing.T) {
	eachImport(t, func(file, imported string) {
		if (imported == "syscall/js" || holds("github.com/hack-pad/safejs", imported)) && !holds("jsbridge", path.Dir(file)) {
			t.Errorf("%s imports %s", file, imported)
		}
	})
}

func TestStockBinaryLeavesOutTheCompilerAndHeavyPackages(t *testing.T) {
	list := exec.CommandContext(t.Context(), "go", "list", "-deps", "./wasm")
	list.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm")
	out, err := list.Output()
	linked := strings.Fields(string(out))
	if err != nil || !slices.Contains(linked, module+"runtime/internal/engine") {
		t.Fatalf("go list: %v\n%s", err, out)
	}
	for _, heavy := range []string{
		"net/http", "encoding/json", "regexp", "text/template", "golang.org/x",
		module + "runtime/internal/compiler/syntax", module + "runtime/internal/compiler/check", module + "runtime/internal/compiler/planner",
	} {
		if slices.ContainsFunc(linked, func(p string) bool { return holds(heavy, p) }) {
			t.Errorf("the stock binary links %s", heavy)
		}
	}
}
