package library

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// referenceRows gives the manual's table rows for one table. Neighbours with one description share a row.
func referenceRows(table []Function) (rows []string) {
	var signatures []string
	for i, f := range table {
		if !slices.Contains(Names(), f.Name) {
			continue
		}
		signatures = append(signatures, "`"+f.Signature()+"`")
		if i+1 == len(table) || table[i+1].Doc != f.Doc {
			rows = append(rows, "| "+strings.Join(signatures, ", ")+" | "+f.Doc+" |")
			signatures = nil
		}
	}
	return rows
}

func TestReferenceListsExactlyTheLibrary(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/functions.md")
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(string(page), "\n")
	var rows []string
	for _, table := range tables {
		rows = append(rows, referenceRows(table.functions)...)
	}
	for _, row := range rows {
		if !slices.Contains(lines, row) {
			t.Errorf("docs/functions.md lacks this row:\n%s", row)
		}
	}
	for _, line := range lines {
		if strings.HasPrefix(line, "| `") && strings.Contains(line, ") => ") && !slices.Contains(rows, line) {
			t.Errorf("docs/functions.md has a row that the library does not:\n%s", line)
		}
	}
}
