// Package optimize rewrites the WebAssembly that Go's linker writes, so that it runs faster and downloads less.
//
// A step that meets something it does not know is skipped, and the caller is told. The binary is then larger or slower,
// but as correct as the linker left it.
package optimize

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Development gives the functions of a binary structured control flow. Stack traces stay as they are.
// skipped says in sentences what was left undone.
func Development(wasm []byte) (out []byte, skipped []string) {
	out, skipped, err := rewrite(wasm, func(m *module) []string {
		unfamiliar := 0
		for i := range m.bodies {
			if !m.restructure(i) {
				unfamiliar++
			}
		}
		return unfamiliarFunctions(unfamiliar)
	})
	if err != nil {
		return wasm, []string{fmt.Sprintf("the binary's code was not optimized: %v", err)}
	}
	return out, skipped
}

// Production does what Development does, and also leaves out all that only serves stack traces and the debugging of
// Go's runtime. That takes knowledge of the runtime's tables, so it needs a release of Go that has been checked.
func Production(wasm []byte, goVersion string) (out []byte, skipped []string) {
	err := fmt.Errorf("this version of Rowan knows those of %s, and not of %s",
		strings.Join(slices.Sorted(maps.Keys(funcDataField)), " and "), goVersion)
	for release, field := range funcDataField {
		if rest, ok := strings.CutPrefix(goVersion, release); ok && (rest == "" || rest[0] < '0' || rest[0] > '9') {
			out, skipped, err = rewrite(wasm, func(m *module) []string { return unfamiliarFunctions(shrink(m, field)) })
		}
	}
	if err != nil {
		out, skipped = Development(wasm)
		return out, append(skipped, fmt.Sprintf("the binary keeps Go's stack-trace tables, and is much larger: %v", err))
	}
	return out, skipped
}

// shrink is the work of Production. It returns how many functions it had to leave as they were.
func shrink(m *module, funcDataField int) (unfamiliar int) {
	memory := readMemory(m.section(dataSection))
	tables := readTables(memory, funcDataField)
	if len(tables.funcs) != len(m.bodies) {
		panic(errUnfamiliar)
	}
	prune(m, tables)
	calls := newSharedCalls(m, tables.funcs)
	for i := range tables.funcs {
		if !calls.renumber(i) && !m.restructure(i) {
			unfamiliar++
		}
	}
	m.startWith(tables.write())
	m.setSection(dataSection, writeMemory(memory))
	return unfamiliar
}

// rewrite passes a binary through edit. The readers in this package panic at what they do not expect, be it with
// errUnfamiliar or with an index out of range, and that comes back as the error.
func rewrite(wasm []byte, edit func(*module) []string) (out []byte, skipped []string, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	m := readModule(wasm)
	skipped = edit(m)
	return m.encode(), skipped, nil
}

func unfamiliarFunctions(count int) []string {
	if count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d of the binary's functions were not optimized: their code is not laid out as expected", count)}
}
