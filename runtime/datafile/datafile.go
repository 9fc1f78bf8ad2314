// Package datafile guesses the relation that a CSV, TSV, JSON or xlsx file holds.
package datafile

import (
	"errors"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/workbook"
	"github.com/rowan-ui/rowan/runtime/internal/codec/tabular"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// maxColumns leaves room for the row's number among the 500 that a relation may have.
const maxColumns = 499

// Table describes a file's rows. A relation with these columns, and a key from row, loads them all.
type Table struct {
	At, Sheet string // what the declaration must state, if anything
	Columns   []Column
	Rows      int
	Skipped   []string // the file's names that are not among the columns
	Warnings  []string // those that loading gives
}

// Column is a column of a file.
type Column struct {
	Source   string // its header, or its dotted path
	Type     string // "int", "float", "string", "bool" or "time"
	Optional bool
	Doubt    string // for a string: why it is not a number or a time, if its cells only need explaining

	Distinct int     // how many different values it has
	Min, Max float64 // of a number, or of a time in Unix milliseconds
}

// Guess reads a file, whose name is only a hint at its format. It gives each column the narrowest type under which the
// file loads, so it reads the file a few times for each.
func Guess(name string, data []byte) (*Table, error) {
	g := guesser{input: tabular.Input{Name: name, Data: data, Strings: value.NewStrings()}}
	if tabular.IsWorkbook(data) {
		sheets, err := workbook.Unpack(data)
		if err != nil {
			return nil, err
		}
		g.input.Data, g.input.Workbook = nil, sheets
	}
	outline, err := tabular.OutlineOf(g.input)
	if err != nil {
		return nil, err
	}
	kept := min(len(outline.Names), maxColumns)
	table := &Table{At: outline.Options.At, Sheet: outline.Options.Sheet, Skipped: slices.Concat(outline.Skipped, outline.Names[kept:])}
	if err := g.readAsText(outline.Names[:kept], outline.Options); err != nil {
		return nil, err
	}
	doubts := make([]string, kept+1)
	// A column may be ambiguous until a later one has its type, so those get a second turn.
	for turn := range 2 {
		for column := 1; column <= kept; column++ {
			if turn == 0 || doubts[column] != "" {
				doubts[column] = g.narrow(column)
			}
		}
	}
	for column := 1; column <= kept; column++ {
		table.Columns = append(table.Columns, g.describe(column, doubts[column]))
	}
	table.Rows, table.Warnings = g.rows.Rows, g.rows.Warnings
	return table, nil
}

// A guesser holds a relation under which a file loads. Its first column is the row's number.
type guesser struct {
	input tabular.Input
	rows  tabular.Table
}

func (g *guesser) readAsText(names []string, options plan.FileOptions) (err error) {
	r := &plan.Relation{Keys: 1, Options: options, Columns: []plan.Column{{Name: "n", Type: value.Int}}, Sources: []plan.Source{{RowNumber: true}}}
	for _, name := range names {
		r.Columns = append(r.Columns, plan.Column{Name: name, Type: value.String, Optional: true})
		r.Sources = append(r.Sources, plan.Source{Name: name})
	}
	g.input.Relation = r
	if g.rows, err = tabular.Read(g.input); err == nil && g.rows.Rows == 0 {
		err = errors.New("the file has no rows to guess from")
	}
	return err
}

// values gives a column's words, but for the absent ones.
func (g *guesser) values(column int) (words []value.Word) {
	for at := column; at < len(g.rows.Words); at += len(g.input.Relation.Columns) {
		if w := g.rows.Words[at]; w != value.Absent {
			words = append(words, w)
		}
	}
	return words
}

// narrow gives a column of strings the first type that loads.
func (g *guesser) narrow(column int) (doubt string) {
	declared := &g.input.Relation.Columns[column]
	for _, declared.Type = range g.candidates(column) {
		rows, err := tabular.Read(g.input)
		if err != nil {
			if strings.Contains(err.Error(), "state the file's decimal") || strings.Contains(err.Error(), "could come first") {
				doubt = err.Error()
			}
			continue
		}
		// A column of nothing but "NA" or "none" is text, and one of 3.000 and the like is surer as a float.
		before := g.rows
		if g.rows = rows; len(g.values(column)) > 0 && (declared.Type != value.Int || doubtsOfMarks(rows) == doubtsOfMarks(before)) {
			return ""
		}
		g.rows = before
	}
	declared.Type = value.String
	return doubt
}

func doubtsOfMarks(rows tabular.Table) int {
	return strings.Count(strings.Join(rows.Warnings, "\n"), "state the file's decimal")
}

// candidates leaves out the types that would load and still be wrong, such as int for the postal code 00501.
func (g *guesser) candidates(column int) []value.Type {
	const floatDigits = 15
	words := g.values(column)
	if len(words) == 0 {
		return nil
	}
	types := []value.Type{value.Int, value.Float, value.Time}
	for _, w := range words {
		text := g.input.Strings.Text(w)
		switch isDigits := strings.Trim(text, "0123456789") == ""; {
		case isDigits && len(text) > 1 && text[0] == '0', strings.HasPrefix(text, "+") && len(text) > 8 && !strings.ContainsAny(text, ".,"):
			return nil
		case isDigits && len(text) > floatDigits:
			types = types[:1]
		}
	}
	name, first := strings.ToLower(g.input.Relation.Columns[column].Name), strings.ToLower(g.input.Strings.Text(words[0]))
	switch {
	case slices.Contains([]string{"true", "false", "yes", "no", "wahr", "falsch", "vrai", "faux"}, first):
		return []value.Type{value.Bool}
	case len(first) >= len("20240131") && (strings.Contains(name, "date") || strings.Contains(name, "time") || strings.HasSuffix(name, "_at")):
		return append([]value.Type{value.Time}, types...)
	}
	return types
}

func (g *guesser) describe(column int, doubt string) Column {
	declared, words := g.input.Relation.Columns[column], g.values(column)
	c := Column{Source: declared.Name, Type: declared.Type.String(), Optional: len(words) < g.rows.Rows, Doubt: doubt}
	for i, w := range words {
		number := float64(w.Int())
		if declared.Type == value.Float {
			number = w.Float()
		}
		if i == 0 {
			c.Min, c.Max = number, number
		}
		c.Min, c.Max = min(c.Min, number), max(c.Max, number)
	}
	if declared.Type == value.String {
		c.Min, c.Max = 0, 0
	}
	slices.Sort(words)
	c.Distinct = len(slices.Compact(words))
	return c
}
