package tabular

import (
	"cmp"
	"errors"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A column is a column of the relation, with what the file has shown of it.
type column struct {
	plan.Column
	index  int
	isKey  bool
	isText bool              // it takes any text, unlike an enum
	names  [spellings]string // of the header or the path that it looks for
	level  int               // how many "../" lead its path, or rowNumber

	label         string // its name as the file spells it, for messages
	matched       bool   // the file has it
	passedThrough bool   // a JSON row has an object on the way to it

	shown, basis evidence
	pass         columnPass
}

// rowNumber is the level of a column that counts the rows, and so looks for no name.
const rowNumber = -1

// columnPass is what a column forgets when the file is read again.
type columnPass struct {
	topics   topic
	currency string // the first sign that its cells have had
	lastText string // the last time that was read, which the next often repeats
	lastTime value.Word
	years    shortYears
}

func newColumns(relation *plan.Relation) []column {
	columns := make([]column, len(relation.Columns))
	for i, declared := range relation.Columns {
		c, source := &columns[i], relation.Source(i)
		*c = column{Column: declared, index: i, isKey: i < relation.Keys, label: cmp.Or(source.Name, columnName(relation, i))}
		c.isText = c.Type == value.String && c.Enum.Name == ""
		name := c.label
		for ; strings.HasPrefix(name, "../"); name = name[len("../"):] {
			c.level++
		}
		if c.names = spell(name); source.RowNumber {
			c.level = rowNumber
		}
	}
	return columns
}

func isNumbered(columns []column) bool {
	for i := range columns {
		if columns[i].level == rowNumber {
			return true
		}
	}
	return false
}

// columnName is a column's own name, or the relation's for its one unnamed value.
func columnName(relation *plan.Relation, column int) string {
	if name := relation.Columns[column].Name; name != "" {
		return name
	}
	return relation.Name[strings.LastIndexByte(relation.Name, '.')+1:]
}

type cell struct {
	text string
	form form
}

// form is how a file gives a cell.
type form uint8

const (
	missing form = iota // the row has no such cell, or it is null
	empty               // nothing between two separators, which may mean "" or absence
	written             // text, in whatever way people write its type
	typed               // a number of JSON or of a workbook, which has one spelling everywhere
	nested              // a JSON array or object
)

// A cellError says why a cell has no value.
type cellError struct {
	error
	column *column
	text   string
}

// addRow converts one cell for each column, and adds them as the row at r.at.
func (r *Reader) addRow(cells []cell) error {
	row, err := r.nextRow()
	if err != nil {
		return err
	}
	for i, source := range cells {
		var fault string
		c := &r.columns[i]
		if c.level == rowNumber {
			row[i] = value.Word(r.rows + 1)
		} else if row[i], fault = r.convert(c, source); fault != "" {
			return &cellError{errors.New(r.about(c, source.text) + fault), c, source.text}
		}
	}
	r.endRow()
	return nil
}

// about starts a message about a cell of the row that is being read.
func (r *Reader) about(c *column, text string) string {
	start := r.at.String() + ", column " + quote(c.label) + ": "
	if text = strings.TrimSpace(text); text == "" {
		return start
	}
	return start + quote(text) + " "
}

// convert gives a cell's value, or else the reason why it has none.
func (r *Reader) convert(c *column, source cell) (w value.Word, fault string) {
	text := source.text
	if !c.isText && text != "" && (text[0]-'!' > '~'-'!' || text[len(text)-1]-'!' > '~'-'!') {
		text = strings.TrimSpace(text)
	}
	r.guessing = false
	switch {
	case source.form == nested:
		return 0, "is an array or an object, but the column needs " + c.needs() + `; reach into it with from "` + c.label + `.…"`
	case c.isText && source.form > empty:
		return r.readText(c, text, source.form), ""
	case text == "":
		return c.blank(source.form)
	case c.Type == value.String:
		w, fault = r.readEnum(c, text)
	case c.Type == value.Bool:
		w, fault = readBool(text)
	case c.Type == value.Time:
		w, fault = r.readTime(c, text, source.form)
	default:
		w, fault = r.readNumber(c, text, source.form)
	}
	switch {
	case fault == "":
	case r.guessing && !r.final:
		r.undecided, fault = true, ""
	case !meansAbsence(text):
	case c.Optional:
		return value.Absent, ""
	default:
		fault += c.howToAllowAbsence()
	}
	return w, fault
}

func meansAbsence(text string) bool {
	return isOneOf(text, ` null none na n/a #n/a #nv nan \n - – — #div/0! #value! #num! #ref! `)
}

var typeWords = [...]string{
	value.Int: "an int", value.Float: "a float", value.String: "a string", value.Bool: "a bool", value.Time: "a time",
}

func (c *column) needs() string {
	if c.Enum.Name != "" {
		return "a name of " + c.Enum.Describe()
	}
	return typeWords[c.Type]
}

func (c *column) blank(f form) (w value.Word, fault string) {
	switch {
	case c.Optional:
		return value.Absent, ""
	case c.isText && f == empty:
		return 0, "" // the word of ""
	case f == missing:
		fault = "the value is missing"
	default:
		fault = "the cell is empty"
	}
	return 0, fault + ", but the column needs " + c.needs() + c.howToAllowAbsence()
}

func (c *column) howToAllowAbsence() string {
	typeName := cmp.Or(c.Enum.Name, c.Type.String())
	if c.isKey {
		return "; a key cannot be absent, so move it after => as " + typeName + "? and make n: int from row the key"
	}
	return "; declare it " + typeName + "? to allow that"
}

func (r *Reader) readText(c *column, text string, f form) value.Word {
	if r.guarded && text != "" && text[0] == '\'' && needsGuard(text) {
		text = text[1:]
	}
	if n := len(text); (n > 4 && text[n-3] == '+' || n > exactDigits && f == typed) && r.isRounded(text, f) && c.pass.topics.isNew(aboutRounding) {
		r.warn(r.about(c, text) + roundedID)
	}
	return r.Strings.Intern(text)
}

func (r *Reader) readEnum(c *column, text string) (w value.Word, fault string) {
	if c.Enum.Has(text) {
		return r.Strings.Intern(text), ""
	}
	return 0, "is not a name of " + c.Enum.Describe()
}

func readBool(text string) (w value.Word, fault string) {
	switch {
	case text == "false" || text == "0" || text == "FALSE":
		return value.False, ""
	case text == "true" || text == "1" || isOneOf(text, " true t yes y on wahr ja vrai oui verdadero sí si vero waar "):
		return value.True, ""
	case isOneOf(text, " false f no n off falsch nein faux non falso onwaar nee "):
		return value.False, ""
	}
	return 0, "is not a bool; write true or false, yes or no, 1 or 0"
}

// isOneOf ignores case. The list has a space before and after each word.
func isOneOf(word, list string) bool {
	return word != "" && !strings.Contains(word, " ") && strings.Contains(list, " "+strings.ToLower(word)+" ")
}
