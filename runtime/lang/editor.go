package lang

import (
	"io/fs"
	"path"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/complete"
)

// Symbol is a name in the source.
type Symbol struct {
	// Start and End are its bytes in the file.
	Start, End int
	// Detail is its declaration, with the types that were inferred.
	Detail string
	// File, Line and Column say where it is declared, as in a Diagnostic. File is empty for what is built in.
	File         string
	Line, Column int
}

// Describe gives the name at a byte offset in one of the files of an app's folder, or nil. The app may have errors.
func Describe(files fs.FS, options Options, file string, offset int) *Symbol {
	app, name := load(files, options), path.Join(options.Prefix, file)
	var found *Symbol
	check.Check(app.root, &app.errors, func(s check.Symbol) {
		// A name that ends at the offset counts too, since a cursor lies between two characters.
		if s.File.Name != name || offset < s.Span.Start || offset > s.Span.End {
			return
		}
		found = &Symbol{Start: s.Span.Start, End: s.Span.End, Detail: s.Detail}
		if s.Home != nil {
			at := s.Home.Locate(s.Declared.Start)
			found.File, found.Line, found.Column = s.Home.Name, at.Line, at.Column
		}
	})
	return found
}

// Completion is something that could be typed.
type Completion struct {
	// Text replaces the bytes from Start up to the offset that was asked about.
	Start int
	Text  string
	// Kind is one of keyword, type, variable, relation, column, event, function, component, tag and attribute.
	Kind   string
	Detail string
}

// Complete gives what could be typed at a byte offset in one of the files of an app's folder, the likeliest first.
// The list is not narrowed by the word that is being typed. The app may have errors.
func Complete(files fs.FS, options Options, file string, offset int) []Completion {
	app, name := load(files, options), path.Join(options.Prefix, file)
	var all []Completion
	for _, source := range app.sources {
		if source.Name != name || offset < 0 || offset > len(source.Text) {
			continue
		}
		start, items := complete.At(source.Text[:offset], check.Outline(app.root))
		for _, item := range items {
			all = append(all, Completion{start, item.Text, item.Kind, item.Detail})
		}
	}
	return all
}
