package optimize

// Go's runtime carries code that a page never runs, and that the linker cannot know to be dead: the execution tracer,
// what the variable GODEBUG turns on, and the printing of stack traces, which would have no names to print. This file
// empties those functions, and then removes whatever only they called.

import (
	"go/token"
	"slices"
	"strings"
)

// A pruning names functions that can be emptied, unless the binary has the function that would put them to use.
// A name that ends in a dot stands for all the methods of a type. A name that the binary lacks is passed over.
type pruning struct {
	unless  string
	skipped []string // these have no results, and return at once
	unused  []string // these are never called, and trap
}

var prunings = []pruning{
	{
		skipped: []string{
			"runtime.traceback1", "runtime.tracebackothers", "runtime.tracebacksomeothers", "runtime.goroutineheader",
			"runtime.printcreatedby", "runtime.tracebackHexdump", "runtime.hexdumpWords", "runtime.gcDumpObject",
			"runtime.schedtrace", "runtime.dumpScanStats", "runtime.checkFinalizersAndCleanups", "runtime.printScavTrace",
			"runtime.runCheckmark", "internal/cpu.processOptions",
		},
		// A page has one module, and no environment from which to read a pattern for bisecting.
		unused: []string{"runtime.typesEqual", "internal/bisect.New", "internal/bisect.(*Matcher)."},
	},
	{
		unless: "runtime.StartTrace",
		unused: []string{"runtime.traceLocker.", "runtime.traceAdvance", "runtime.traceCPUSample", "runtime.traceThreadDestroy"},
	},
	{unless: "runtime.readMetricsLocked", skipped: []string{"internal/godebug.registerMetric"}},
}

var (
	trapBody   = function{code: []instruction{plain(opUnreachable), plain(opEnd)}}.encode()
	returnBody = function{code: []instruction{
		with(opGlobalGet, globalSP), with(opI32Const, 8), plain(opI32Add), with(opGlobalSet, globalSP), with(opI32Const, 0), plain(opEnd),
	}}.encode()
)

func prune(m *module, t *tables) {
	before := reachable(m, t)
	empty := func(i int, body []byte) {
		m.bodies[i], t.funcs[i] = body, goFunc{name: t.funcs[i].name}
	}
	for _, p := range prunings {
		if slices.ContainsFunc(t.funcs, func(f goFunc) bool { return f.name == p.unless }) {
			continue
		}
		for i, f := range t.funcs {
			switch {
			case isNamed(f.name, p.skipped):
				empty(i, returnBody)
			case isNamed(f.name, p.unused):
				empty(i, trapBody)
			}
		}
	}
	// A function that seemed unreachable before is reached in a way that this file does not see, so it stays.
	for i, reached := range reachable(m, t) {
		if before[i] && !reached {
			empty(i, trapBody)
		}
	}
}

func isNamed(name string, names []string) bool {
	return slices.ContainsFunc(names, func(n string) bool { return name == n || strings.HasSuffix(n, ".") && strings.HasPrefix(name, n) })
}

// reachable finds the functions that can run. It takes every function to be a root, except the runtime's private
// ones whose address is not in the data.
func reachable(m *module, t *tables) []bool {
	count := len(t.funcs)
	functionAt := func(address int64) (int, bool) {
		i := address>>placeBits - firstFunction
		return int(i), address%(1<<placeBits) == 0 && i >= 0 && i < int64(count)
	}
	isRoot := make([]bool, count)
	for i, f := range t.funcs {
		isRoot[i] = !isPrivateToRuntime(f)
	}
	for at := 0; at+8 <= len(t.memory); at += 8 {
		if i, ok := functionAt(int64(le.Uint64(t.memory[at:]))); ok {
			isRoot[i] = true
		}
	}
	reached := make([]bool, count)
	var visit func(i int)
	visit = func(i int) {
		if reached[i] {
			return
		}
		reached[i] = true
		f, ok := readFunction(m.bodies[i])
		if !ok {
			panic(errUnfamiliar)
		}
		for _, in := range f.code {
			if in.op == opCall && int(in.operand) >= m.imports {
				visit(int(in.operand) - m.imports)
			} else if target, ok := functionAt(in.operand); ok && in.op == opI64Const {
				visit(target)
			}
		}
	}
	for i := range count {
		if isRoot[i] {
			visit(i)
		}
	}
	return reached
}

// isPrivateToRuntime reports whether a function can be reached only by a call or through its address. An exported
// method can also be found by its name, in the table of its type.
func isPrivateToRuntime(f goFunc) bool {
	name, ok := strings.CutPrefix(f.name, "runtime.")
	if !ok {
		name, ok = strings.CutPrefix(f.name, "internal/bisect.")
	}
	_, method, _ := strings.Cut(name, ".")
	return ok && !f.isAssembly() && !token.IsExported(method)
}
