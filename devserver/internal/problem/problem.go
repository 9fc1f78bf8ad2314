// Package problem gives faults in Go, TypeScript and CSS the shape of the compiler's diagnostics, so that the terminal
// and the overlay show them all alike.
package problem

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rowan-ui/rowan/runtime/lang"
)

// List is an error made of diagnostics. One with no Severity is an error, and one with no File has no place.
type List []lang.Diagnostic

// From gives the diagnostics in errors, any of which may be nil.
func From(errs ...error) List {
	var all List
	for _, err := range errs {
		if list, ok := errors.AsType[List](err); ok {
			all = append(all, list...)
		} else if err != nil {
			all = append(all, lang.Diagnostic{Message: err.Error()})
		}
	}
	return all
}

// Failed reports whether the list holds more than warnings.
func (l List) Failed() bool {
	return slices.ContainsFunc(l, func(d lang.Diagnostic) bool { return d.Severity != lang.Warning })
}

func (l List) Error() string {
	texts := make([]string, len(l))
	for i, d := range l {
		if d.File == "" {
			d.File = "devserver"
		}
		texts[i] = d.String()
	}
	return strings.Join(texts, "\n")
}

// In makes an error about a whole file or folder.
func In(path, message, hint string) List {
	return List{{File: Shorten(path), Message: message, Hint: hint}}
}

// At makes a diagnostic for length bytes from an offset in a line, which is how Go and esbuild count.
func At(file string, line, offset, length int, message string) lang.Diagnostic {
	data, _ := os.ReadFile(file) // The diagnostic is still useful without its source line.
	source := Line(data, line)
	column := func(offset int) int { return utf8.RuneCountInString(source[:max(0, min(offset, len(source)))]) + 1 }
	return lang.Diagnostic{
		File: Shorten(file), Line: line, Column: column(offset), EndLine: line, EndColumn: column(offset + length),
		Message: message, Source: source,
	}
}

// Line returns the line of text with the given number, counting from 1.
func Line(text []byte, number int) string {
	for line := range strings.Lines(string(text)) {
		if number--; number == 0 {
			return strings.TrimRight(line, "\r\n")
		}
	}
	return ""
}

// Shorten makes a path relative to the working folder when it lies below it.
func Shorten(path string) string {
	if wd, err := os.Getwd(); err == nil {
		if rel, err := filepath.Rel(wd, path); err == nil && filepath.IsLocal(rel) {
			return rel
		}
	}
	return path
}
