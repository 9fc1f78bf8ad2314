package datafile_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/outside"
	"github.com/rowan-ui/rowan/runtime/datafile"
)

func summary(file string) string {
	table, err := datafile.Guess("file", []byte(file))
	if err != nil {
		return err.Error()
	}
	text := fmt.Sprint(table.Rows, " rows")
	for _, c := range table.Columns {
		text += ", " + c.Source + " " + c.Type
		if c.Optional {
			text += "?"
		}
		if c.Doubt != "" {
			text += " in doubt"
		}
	}
	if table.At != "" {
		text += " at " + table.At
	}
	if table.Skipped != nil {
		text += fmt.Sprint(" without ", table.Skipped)
	}
	return text
}

func TestGuess(t *testing.T) {
	for file, want := range map[string]string{
		"a,b,c,d,e\n1,1,yes,2024-01-31,x\n2,2.5,no,,":                                        "2 rows, a int, b float, c bool, d time?, e string?",
		"zip,phone,long,na,n\n00501,+4712345678,123456789012345678901,NA,NA\n90210,1,1,NA,2": "2 rows, zip string, phone string, long string, na string, n int?",
		"year,date\n2024,20240131":                                                           "1 rows, year int, date time",
		"Preise, 2024\n\nx;y\n1,5;2,5\n1.000;3\nSumme;5,5\n":                                 "2 rows, x float, y float",
		"from,to\n01/02/2024,31/01/2024":                                                     "1 rows, from time, to time",
		"day,x\n01/02/2024,3.000":                                                            "1 rows, day string in doubt, x float",
		",a,a,b\n0,1,2,3":                                                                    "1 rows, b int without [a]",
		"name\nAnn, Jr\nBo":                                                                  "2 rows, name string",
		"{\"a\":1}\n{\"b\":\"x\"}":                                                           "2 rows, a int?, b string?",
		`{"values":[["a","b"],["1","x"]]}`:                                                   "1 rows, a int, b string at values",
		`[[1,"x"]]`:                                                                          "1 rows, column 1 int, column 2 string",
		`{"d":{"rows":[{"to":{"city":"x"},"tags":[]},{"to":null}]}}`:                         "2 rows, to.city string? at d.rows without [tags]",
		"a,b\n":            "the file has no rows to guess from",
		`{"values":[1,2]}`: "the file holds no table: no rows under a header, and no array of objects",
	} {
		if got := summary(file); got != want {
			t.Errorf("%q:\n got %s\nwant %s", file, got, want)
		}
	}
}

// countRows counts with the standard library, and gives 0 for what is not a list of rows.
func countRows(name string, data []byte) int {
	switch filepath.Ext(name) {
	case ".json":
		var rows []json.RawMessage
		_ = json.Unmarshal(data, &rows)
		return len(rows)
	case ".csv", ".tsv":
		rows, _ := csv.NewReader(strings.NewReader(string(data))).ReadAll()
		return len(rows) - 1
	}
	return 0
}

func TestEveryFlatTableOfVegaDatasetsLoadsWhole(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(outside.Folder(t, "vega-datasets"), "*"))
	tables := 0
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		want := countRows(file, data)
		if want == 0 {
			continue
		}
		tables++
		if table, err := datafile.Guess(file, data); err != nil {
			t.Errorf("%s: %v", file, err)
		} else if table.Rows != want || table.Warnings != nil {
			t.Errorf("%s: %d rows of %d, %q", file, table.Rows, want, table.Warnings)
		}
	}
	if tables < 50 {
		t.Errorf("only %d tables were found", tables)
	}
}
