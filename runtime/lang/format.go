package lang

import (
	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/format"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

// Format lays out one file in the standard way. It gives nil and the errors when the file does not parse.
func Format(name string, source []byte) ([]byte, []Diagnostic) {
	var found diag.List
	file := syntax.Parse(diag.NewFile(name, string(source)), &found)
	if found.Errors() > 0 {
		return nil, convert(found.Sorted(), file.Source)
	}
	return format.File(file), nil
}
