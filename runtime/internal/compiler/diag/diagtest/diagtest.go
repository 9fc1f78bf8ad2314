// Package diagtest runs programs that carry their expected diagnostics.
//
// A file holds several programs, each after a line "--- its name". A line of a program may end with any number of
//
//	### error: part of the message ### hint: part of that error's hint
//	### warning: part of the message
//
// which are cut off before it is read. Every diagnostic must be expected, on its own line and in order.
package diagtest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
)

// Program is one case.
type Program struct {
	Name   string
	Source string

	file     string
	offset   int // the lines of file before Source
	expected []diag.Diagnostic
}

// Read gives the programs of the files that match a pattern.
func Read(t testing.TB, pattern string) []*Program {
	t.Helper()
	files, _ := filepath.Glob(pattern)
	if len(files) == 0 {
		t.Fatalf("no file matches %s", pattern)
	}
	var programs []*Program
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		var program *Program
		for i, line := range strings.Split(strings.TrimSuffix(string(text), "\n"), "\n") {
			if name, starts := strings.CutPrefix(line, "--- "); starts {
				program = &Program{Name: filepath.Base(file) + "/" + name, file: file, offset: i + 1}
				programs = append(programs, program)
			} else if program == nil || !program.add(line, i+1-program.offset) {
				t.Fatalf("%s:%d: this line is not part of a well-formed case", file, i+1)
			}
		}
	}
	return programs
}

func (p *Program) add(line string, number int) bool {
	parts := strings.Split(line, " ### ")
	p.Source += parts[0] + "\n"
	for i, part := range parts[1:] {
		switch kind, text, _ := strings.Cut(part, ": "); {
		case kind == "error" || kind == "warning":
			p.expected = append(p.expected, diag.Diagnostic{Start: diag.Position{Line: number}, Warning: kind == "warning", Message: text})
		case kind == "hint" && i > 0:
			p.expected[len(p.expected)-1].Hint = text
		default:
			return false
		}
	}
	return true
}

// Verify compares what was found, sorted by position, with what the program expects.
func (p *Program) Verify(t *testing.T, found []diag.Diagnostic) {
	t.Helper()
	expected := p.expected
	for _, d := range found {
		for len(expected) > 0 && expected[0].Start.Line < d.Start.Line {
			p.complain(t, "missing", expected[0])
			expected = expected[1:]
		}
		if len(expected) > 0 && meets(d, expected[0]) {
			expected = expected[1:]
		} else {
			p.complain(t, "unexpected", d)
		}
	}
	for _, d := range expected {
		p.complain(t, "missing", d)
	}
}

func meets(d, expected diag.Diagnostic) bool {
	return d.Start.Line == expected.Start.Line && d.Warning == expected.Warning &&
		strings.Contains(d.Message, expected.Message) && strings.Contains(d.Hint, expected.Hint)
}

func (p *Program) complain(t *testing.T, problem string, d diag.Diagnostic) {
	t.Helper()
	kind := "error"
	if d.Warning {
		kind = "warning"
	}
	t.Errorf("%s:%d: %s %s: %s ### hint: %s", p.file, p.offset+d.Start.Line, problem, kind, d.Message, d.Hint)
}
