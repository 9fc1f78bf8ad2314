// Package diag holds source files, places in them, and what the compiler has to say about those places.
package diag

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/rowan-ui/rowan/internal/lineends"
)

// File is a source file.
type File struct {
	Name    string
	Text    string // with each lone CR turned into an LF
	Written string // the same bytes as they were given
	lines   []int  // the offset at which each line starts
	last    mark
}

// mark is the last place that was located. Counting on from it keeps a file of one long line from taking quadratic time.
type mark struct {
	offset int
	at     Position
}

// NewFile indexes the lines of text.
func NewFile(name, text string) *File {
	f := &File{Name: name, Text: lineends.Normalize(text), Written: text, lines: []int{0}}
	for i := range len(text) {
		if f.Text[i] == '\n' {
			f.lines = append(f.lines, i+1)
		}
	}
	return f
}

// Span is the bytes of a file from Start up to End.
type Span struct {
	Start, End int
}

// Position is a line and a column. Both count from 1, and columns count code points.
type Position struct {
	Line, Column int
}

// Locate gives the position of a byte offset.
func (f *File) Locate(offset int) Position {
	offset = min(offset, len(f.Text))
	line := sort.SearchInts(f.lines, offset+1)
	from := mark{f.lines[line-1], Position{line, 1}}
	if f.last.at.Line == line {
		from = f.last
	}
	if offset >= from.offset {
		from.at.Column += utf8.RuneCountInString(f.Text[from.offset:offset])
	} else {
		from.at.Column -= utf8.RuneCountInString(f.Text[offset:from.offset])
	}
	f.last = mark{offset, from.at}
	return from.at
}

// Line gives the text of a line without its line end, or "" when there is no such line.
func (f *File) Line(line int) string {
	if line < 1 || line > len(f.lines) {
		return ""
	}
	text, _, _ := strings.Cut(f.Text[f.lines[line-1]:], "\n")
	return strings.TrimSuffix(text, "\r")
}

// Diagnostic is an error or a warning.
type Diagnostic struct {
	File       string
	Start, End Position // End may be left zero
	Warning    bool
	Message    string
	Hint       string
}

// MaxDiagnostics is the most errors, and the most warnings, that one List keeps.
const MaxDiagnostics = 200

// List collects diagnostics.
type List struct {
	items            []*Diagnostic
	errors, warnings int
}

// Errorf reports an error.
func (l *List) Errorf(f *File, at Span, format string, args ...any) *Diagnostic {
	l.errors++
	return l.add(l.errors, f, at, &Diagnostic{Message: fmt.Sprintf(format, args...)})
}

// Warnf reports a warning.
func (l *List) Warnf(f *File, at Span, format string, args ...any) *Diagnostic {
	l.warnings++
	return l.add(l.warnings, f, at, &Diagnostic{Message: fmt.Sprintf(format, args...), Warning: true})
}

func (l *List) add(count int, f *File, at Span, d *Diagnostic) *Diagnostic {
	if count <= MaxDiagnostics {
		d.File, d.Start, d.End = f.Name, f.Locate(at.Start), f.Locate(at.End)
		l.items = append(l.items, d)
	}
	return d
}

// Hintf says what to try.
func (d *Diagnostic) Hintf(format string, args ...any) {
	d.Hint = fmt.Sprintf(format, args...)
}

// Errors counts the errors so far.
func (l *List) Errors() int { return l.errors }

// Sorted gives the diagnostics by file and position, without repeats.
func (l *List) Sorted() []Diagnostic {
	all := make([]Diagnostic, len(l.items))
	for i, d := range l.items {
		all[i] = *d
	}
	slices.SortStableFunc(all, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Start.Line, b.Start.Line), cmp.Compare(a.Start.Column, b.Start.Column))
	})
	return slices.Compact(all)
}
