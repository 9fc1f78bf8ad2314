package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/andybalholm/brotli"

	"github.com/rowan-ui/rowan/devserver/internal/appdir"
	"github.com/rowan-ui/rowan/devserver/internal/program"
	"github.com/rowan-ui/rowan/devserver/internal/testfiles"
	"github.com/rowan-ui/rowan/internal/parts"
)

// weigh builds an app, and gives the size after brotli of its binary, its scripts and its plan.
func weigh(t *testing.T, app string) (total int) {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out")
	if said := succeed(t, "build", app, "-o", out).err; strings.Contains(said, "warning") {
		t.Error(said)
	}
	site := testfiles.Read(t, out)
	for _, name := range slices.Concat(matching(site, "assets/*.wasm"), matching(site, "assets/*.js"), matching(site, "assets/*.plan")) {
		total += len(site[name+".br"])
		unzipped, err := gzip.NewReader(strings.NewReader(site[name+".gz"]))
		testfiles.Must(t, err)
		for _, copied := range []io.Reader{unzipped, brotli.NewReader(strings.NewReader(site[name+".br"]))} {
			if data, err := io.ReadAll(copied); err != nil || !bytes.Equal(data, []byte(site[name])) {
				t.Errorf("a compressed copy of %s is wrong (%v)", name, err)
			}
		}
	}
	t.Logf("%s: %d bytes after brotli", app, total)
	return total
}

func TestAppsAreWithinTheirBudgets(t *testing.T) {
	const (
		least      = 400_000 // Less than this means that a file was not counted.
		budget     = 800_000
		fullBudget = 1_000_000
	)
	const everything = "testdata/everything"
	dir, err := appdir.Open(everything)
	testfiles.Must(t, err)
	if used := program.Compile(dir, program.Local).Parts(); !slices.Equal(used, parts.All) {
		t.Errorf("%s uses only %q of the parts %q", everything, used, parts.All)
	}
	full := weigh(t, everything)
	if full > fullBudget {
		t.Errorf("an app that uses everything takes %d bytes; the budget is %d", full, fullBudget)
	}
	for _, app := range []string{"../site/examples/todomvc", "../site/examples/table"} {
		if size := weigh(t, app); size < least || size > budget || size >= full {
			t.Errorf("%s takes %d bytes; the budget is %d, and an app that uses everything takes %d", app, size, budget, full)
		}
	}
}
