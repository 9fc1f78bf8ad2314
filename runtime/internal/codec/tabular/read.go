// Package tabular turns CSV, TSV and JSON files into a relation's rows, and rows into CSV.
//
// Reading has three stages: bytes become text, text becomes a sheet of cells under the relation's columns, and cells
// become values. Each stage accepts whatever has only one meaning, and refuses the rest with the place and the cause.
// The cost is linear in the size of the file.
package tabular

import (
	"errors"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// MaxSize is the size in bytes of the largest file that Read takes.
const MaxSize = 256 << 20

// Read gives the rows of a file for a relation. The file's name is only a hint at its format. Times that name no
// zone are read in env's.
func Read(name string, data []byte, relation *plan.Relation, env *library.Env) (seam.Rows, error) {
	if len(data) > MaxSize {
		return nil, errors.New("the file is larger than " + strconv.Itoa(MaxSize>>20) + " MB")
	}
	text, err := Decode(data)
	if err != nil {
		return nil, err
	}
	s := &sheet{relation: relation}
	switch start := strings.TrimSpace(text); {
	case start == "":
		err = errors.New("the file is empty")
	case isJSON(name, start):
		err = s.readJSON(text)
	default:
		if err = s.readDelimited(text); err != nil && start[0] == '<' {
			err = errors.New("this is HTML or XML, not CSV, TSV or JSON")
		}
	}
	if err != nil {
		return nil, err
	}
	return newConverter(s, env).rows(len(text))
}

// isJSON goes by the content first, since a URL often has no extension, or the wrong one.
func isJSON(name, text string) bool {
	if text[0] == '[' || text[0] == '{' {
		rest := strings.TrimSpace(text[1:])
		if rest == "" || strings.IndexByte(`"[]{}-0123456789`, rest[0]) >= 0 {
			return true
		}
	}
	return strings.HasSuffix(strings.ToLower(name), ".json")
}
