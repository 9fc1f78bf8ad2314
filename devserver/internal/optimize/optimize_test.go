package optimize

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var std = flag.Bool("std", false, "also run tests of Go's standard library as rewritten binaries, which takes minutes")

func output(t *testing.T, env []string, name string, args ...string) string {
	t.Helper()
	command := exec.Command(name, args...)
	command.Env = env
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out)
	}
	return strings.TrimSpace(string(out))
}

// link runs the go command with arguments that write a binary, and returns that.
func link(t *testing.T, verb string, args ...string) []byte {
	t.Helper()
	file := filepath.Join(t.TempDir(), "linked.wasm")
	output(t, append(os.Environ(), "GOOS=js", "GOARCH=wasm"), "go", append([]string{verb, "-trimpath", "-ldflags=-s -w", "-o", file}, args...)...)
	linked, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return linked
}

func run(t *testing.T, wasm []byte, env []string, args ...string) string {
	t.Helper()
	node, err := exec.LookPath("node")
	if err != nil {
		t.Skip("it takes Node.js to run WebAssembly")
	}
	file := filepath.Join(t.TempDir(), "rewritten.wasm")
	if err := os.WriteFile(file, wasm, 0o600); err != nil {
		t.Fatal(err)
	}
	runner := filepath.Join(output(t, nil, "go", "env", "GOROOT"), "lib", "wasm", "wasm_exec_node.js")
	return output(t, append([]string{}, env...), node, append([]string{"--stack-size=8192", runner, file}, args...)...)
}

// rewritten gives a binary as it is for development and for production, and fails if anything was skipped.
func rewritten(t *testing.T, linked []byte) (development, production []byte) {
	t.Helper()
	development, skipped := Development(linked)
	production, alsoSkipped := Production(linked, output(t, nil, "go", "env", "GOVERSION"))
	if skipped = append(skipped, alsoSkipped...); len(skipped) > 0 {
		t.Fatalf("skipped: %q", skipped)
	}
	return development, production
}

func TestARewrittenProgramRunsAsBefore(t *testing.T) {
	linked := link(t, "build", "./testdata/strain")
	development, production := rewritten(t, linked)
	if len(development) >= len(linked) || len(production) > len(linked)*2/3 {
		t.Errorf("%d bytes became %d and %d", len(linked), len(development), len(production))
	}
	if name := []byte("main.recovered"); !bytes.Contains(development, name) || bytes.Contains(production, name) {
		t.Error("the names of functions should be kept for development, and only for that")
	}
	want := run(t, linked, nil)
	if !strings.HasPrefix(want, "500 [1 2 3] 101 true true false\n") {
		t.Fatalf("as it was linked, it printed %q", want)
	}
	for _, wasm := range [][]byte{development, production} {
		if got := run(t, wasm, nil); got != want {
			t.Errorf("it printed %q, want %q", got, want)
		}
	}
}

// These packages' tests do not read the names of functions. They run with the collector at its busiest.
func TestTheStandardLibraryRunsAsBefore(t *testing.T) {
	if !*std {
		t.Skip("pass -std to run it")
	}
	for _, pkg := range []string{"container/heap", "context", "encoding/binary", "fmt", "iter", "slices", "sync", "text/scanner"} {
		t.Run(pkg, func(t *testing.T) {
			development, production := rewritten(t, link(t, "test", "-c", pkg))
			for _, wasm := range [][]byte{development, production} {
				run(t, wasm, []string{"GOGC=10"}, "-test.short", "-test.run=^Test", "-test.skip=Traceback")
			}
		})
	}
}

func TestWhatIsSkippedIsSaid(t *testing.T) {
	const (
		noImports = "\x02\x01\x00"
		vectors   = "\x0a\x05\x01\x03\x00\xfd\x0b" // a function with an instruction of SIMD
	)
	for _, c := range []struct{ module, goVersion, says string }{
		{"", "go1.26.0", "code was not optimized: the binary is not laid out as expected"},
		{moduleHeader + noImports + vectors, "go1.27rc1", "1 of the binary's functions were not optimized"},
		{moduleHeader + noImports + vectors + "\x0b\x01\x00", "go1.26.0", "keeps Go's stack-trace tables, and is much larger: the binary is not"},
		{moduleHeader + noImports + vectors, "go1.260", "knows those of go1.26 and go1.27, and not of go1.260"},
	} {
		got, skipped := Production([]byte(c.module), c.goVersion)
		if string(got) != c.module || !strings.Contains(strings.Join(skipped, "\n"), c.says) {
			t.Errorf("%q became %q, and what was skipped is %q; want %q", c.module, got, skipped, c.says)
		}
	}
}
