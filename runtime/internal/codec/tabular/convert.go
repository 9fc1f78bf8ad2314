package tabular

import (
	"bytes"
	"errors"
	"strings"
	"unsafe"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A convention is one of two ways to write a type: with a decimal point or a decimal comma, with the day or the month
// first. As a set of bits, it says which ways can read a cell.
type convention uint8

const (
	decimalPoint, dayFirst   convention = 1, 1
	decimalComma, monthFirst convention = 2, 2
	either                   convention = 3
)

// A converter turns a sheet's cells into values.
type converter struct {
	*sheet
	env *library.Env
	// shown has, for each column that has been surveyed, the conventions that some cell of it needs.
	shown    []convention
	surveyed []bool
}

func newConverter(s *sheet, env *library.Env) *converter {
	width := len(s.relation.Columns)
	return &converter{sheet: s, env: env, shown: make([]convention, width), surveyed: make([]bool, width)}
}

// span is where a row lies in the result.
type span struct {
	start, keyEnd, end int32
}

func (c *converter) rows(sizeHint int) (seam.Rows, error) {
	width := len(c.relation.Columns)
	rows := make(seam.Rows, 0, min(sizeHint, 32*len(c.cells))+5*len(c.cells))
	spans := make([]span, len(c.places))
	for row, at := range c.places {
		start := int32(len(rows))
		spans[row] = span{start: start, keyEnd: start}
		for column, source := range c.cells[row*width:][:width] {
			converted, fault := c.convert(column, source)
			if fault != "" {
				return nil, errors.New(at.String() + ", column " + quote(c.labels[column]) + ": " + fault)
			}
			if rows = rows.Append(converted); column < c.relation.Keys {
				spans[row].keyEnd = int32(len(rows))
			}
		}
		rows = rows.EndRow()
		spans[row].end = int32(len(rows))
	}
	return rows, c.checkKeys(rows, spans)
}

// checkKeys refuses two different rows with one key. A row that is only repeated does no harm.
func (c *converter) checkKeys(rows seam.Rows, spans []span) error {
	keys := c.relation.Keys
	if keys == len(c.relation.Columns) {
		return nil
	}
	firstWith := make(map[string]int, len(spans))
	for row, s := range spans {
		key := unsafe.String(&rows[s.start], s.keyEnd-s.start)
		first, seen := firstWith[key]
		if !seen {
			firstWith[key] = row
			continue
		}
		if bytes.Equal(rows[spans[first].start:spans[first].end], rows[s.start:s.end]) {
			continue
		}
		if keys == 0 {
			return errors.New(c.places[row].String() + ": " + c.relation.Name + " has no key, so it holds only one row")
		}
		var texts []string
		for _, source := range c.cells[row*len(c.relation.Columns):][:keys] {
			texts = append(texts, source.text)
		}
		return errors.New(c.places[row].String() + ", column " + quoteAll(c.labels[:keys]) + ": " +
			c.places[first].String() + " has the same key, " + quoteAll(texts) + ", with other values")
	}
	return nil
}

// convert gives a cell's value, or else the reason why it has none.
func (c *converter) convert(column int, source cell) (converted seam.Cell, fault string) {
	declared := c.relation.Columns[column]
	if declared.Type != value.String {
		source.text = strings.TrimSpace(source.text)
	}
	switch {
	case source.form == nested:
		return converted, "expected " + typeWords[declared.Type] + ", found an array or an object"
	case declared.Type == value.String && source.form > empty:
		return seam.Text(c.unguarded(source.text)), ""
	case source.form == missing || source.text == "":
		return blank(declared.Type, declared.Optional, source.form)
	case declared.Type == value.Bool:
		converted, fault = readBool(source.text)
	case declared.Type == value.Time:
		converted, fault = c.readTime(column, source)
	default:
		converted, fault = c.readNumber(column, source)
	}
	if fault == "" {
		return converted, ""
	}
	if declared.Optional && isOneOf(source.text, ` null none na n/a #n/a nan \n - `) {
		return seam.Cell{Kind: seam.Absent}, ""
	}
	return converted, quote(source.text) + " " + fault
}

var typeWords = [...]string{
	value.Int: "an int", value.Float: "a float", value.String: "a string", value.Bool: "a bool", value.Time: "a time",
}

func blank(t value.Type, optional bool, f form) (converted seam.Cell, fault string) {
	switch {
	case optional:
		return seam.Cell{Kind: seam.Absent}, ""
	case t == value.String && f == empty:
		return seam.Text(""), ""
	case f == missing:
		fault = "the value is missing"
	default:
		fault = "the cell is empty"
	}
	return converted, fault + ", but the column needs " + typeWords[t] + "; declare it " + t.String() + "? to allow that"
}

func readBool(text string) (converted seam.Cell, fault string) {
	switch {
	case isOneOf(text, " true t yes y 1 on wahr ja vrai oui verdadero sí si vero waar "):
		return seam.Bool(true), ""
	case isOneOf(text, " false f no n 0 off falsch nein faux non falso onwaar nee "):
		return seam.Bool(false), ""
	}
	return converted, "is not a bool; write true or false, yes or no, 1 or 0"
}

// isOneOf ignores case. The list has a space before and after each word.
func isOneOf(word, list string) bool {
	return !strings.Contains(word, " ") && strings.Contains(list, " "+strings.ToLower(word)+" ")
}

// evidence tells the convention for a cell that either could read, from the cells that only one can: those of its own
// column, or failing that of all columns of its kind. It gives 0 when there are none, and either when they disagree.
func (c *converter) evidence(column int) convention {
	if shown := c.survey(column); shown != 0 {
		return shown
	}
	var shown convention
	for other := range c.relation.Columns {
		if c.isTime(other) == c.isTime(column) {
			shown |= c.survey(other)
		}
	}
	return shown
}

func (c *converter) isTime(column int) bool { return c.relation.Columns[column].Type == value.Time }

func (c *converter) survey(column int) convention {
	t := c.relation.Columns[column].Type
	if c.surveyed[column] || t == value.String || t == value.Bool {
		return c.shown[column]
	}
	c.surveyed[column] = true
	conventionsOf := numberConventions
	if t == value.Time {
		conventionsOf = dateConventions
	}
	for at := column; at < len(c.cells); at += len(c.relation.Columns) {
		if c.cells[at].form != written {
			continue
		}
		if able := conventionsOf(strings.TrimSpace(c.cells[at].text)); able != either {
			c.shown[column] |= able
		}
	}
	return c.shown[column]
}
