package app

import (
	"errors"
	"math"
	"strconv"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// maxExact is the largest whole float that stands for one int alone.
const maxExact = 1<<53 - 1

// fit converts a cell to a value of type t, which may be absent, and says whether it could.
func fit(c seam.Cell, t value.Type) (value.Value, bool) {
	switch c.Kind {
	case seam.Absent:
		return value.None(t), true
	case seam.False, seam.True:
		return value.OfBool(c.Kind == seam.True), t == value.Bool
	case seam.Int:
		if t == value.Float {
			return value.OfFloat(float64(c.Int)), true
		}
		return value.OfInt(c.Int), t == value.Int && value.Word(c.Int) != value.Absent
	case seam.Float:
		if t == value.Int {
			return value.OfInt(int64(c.Float)), c.Float == math.Trunc(c.Float) && math.Abs(c.Float) <= maxExact
		}
		return value.OfFloat(c.Float), t == value.Float
	case seam.Time:
		v := value.OfTime(c.Int)
		return v, t == value.Time && !v.IsAbsent()
	case seam.String:
		return value.OfString(c.Text), t == value.String
	default:
		return value.None(t), false
	}
}

// misfit says why a cell is no value of type t.
func misfit(c seam.Cell, t value.Type) string {
	got := c.Text
	switch c.Kind {
	case seam.Absent:
		got = "no value"
	case seam.False, seam.True:
		got = strconv.FormatBool(c.Kind == seam.True)
	case seam.Int:
		if got = strconv.FormatInt(c.Int, 10); t == value.Int {
			got += ", the one int that is reserved to mark absence"
		}
	case seam.Float:
		if got = strconv.FormatFloat(c.Float, 'g', -1, 64); t == value.Int && c.Float == math.Trunc(c.Float) {
			got += ", which is too large to be exact as a number"
		}
	case seam.Time:
		if got = "a time"; t == value.Time {
			got += " too far from 1970"
		}
	case seam.String:
		got = "the string " + spellValue(value.OfString(c.Text))
	default:
	}
	if t == value.Int {
		return "expected an int, got " + got
	}
	return "expected a " + t.String() + ", got " + got
}

func cellOf(v value.Value) seam.Cell {
	switch {
	case v.IsAbsent():
		return seam.Cell{Kind: seam.Absent}
	case v.Type == value.String:
		return seam.Text(v.Text)
	case v.Type == value.Float:
		return seam.Cell{Kind: seam.Float, Float: v.Float()}
	case v.Type == value.Bool:
		return seam.Bool(v.Bool())
	case v.Type == value.Time:
		return seam.Cell{Kind: seam.Time, Int: v.Int()}
	}
	return seam.Integer(v.Int())
}

func appendValues(rows seam.Rows, values []value.Value) seam.Rows {
	for _, v := range values {
		rows = rows.Append(cellOf(v))
	}
	return rows.EndRow()
}

// appendRow adds a row of a table to a buffer.
func (a *App) appendRow(rows seam.Rows, types []value.Type, words []value.Word) seam.Rows {
	for i, w := range words {
		rows = rows.Append(cellOf(a.engine.Strings.Unpack(types[i], w)))
	}
	return rows.EndRow()
}

// encode copies rows of a table into a buffer.
func (a *App) encode(id plan.TableID, rows []engine.Row) seam.Rows {
	const bytesPerCell = 9
	t, types := a.table(id), a.program.Tables[id].Types
	buffer := make(seam.Rows, 0, len(rows)*(len(types)*bytesPerCell+1))
	for _, r := range rows {
		buffer = a.appendRow(buffer, types, t.Row(r))
	}
	return buffer
}

// readRow checks the first row of a buffer against columns, and appends it to words. noun is what a message calls one
// of the columns.
func (a *App) readRow(words []value.Word, rows seam.Rows, columns []plan.Column, noun string) ([]value.Word, seam.Rows, error) {
	rest := rows
	for i := range columns {
		column := &columns[i]
		var c seam.Cell
		c, rest = rest.Next()
		v, fits := fit(c, column.Type)
		if !fits || v.IsAbsent() && !column.Optional {
			if err := checkWidth(rows, columns); err != nil {
				return nil, nil, err
			}
			return nil, nil, errors.New(noun + " " + columnName(*column) + ": " + misfit(c, column.Type))
		}
		words = append(words, a.engine.Strings.Pack(v))
	}
	if seam.Kind(rest[0]) != seam.End {
		return nil, nil, checkWidth(rows, columns)
	}
	return words, rest[1:], nil
}

func checkWidth(rows seam.Rows, columns []plan.Column) error {
	cells, _ := rows.NextRow(nil)
	if len(cells) == len(columns) {
		return nil
	}
	values := " values "
	if len(columns) == 1 {
		values = " value "
	}
	return errors.New("expected " + strconv.Itoa(len(columns)) + values + spellColumns(columns) + ", got " + strconv.Itoa(len(cells)))
}

// eachRow checks the rows of a well-formed buffer against columns, and shows each to visit, which must not keep it.
func (a *App) eachRow(rows seam.Rows, columns []plan.Column, visit func(row []value.Word)) (err error) {
	var row []value.Word
	for number := 1; len(rows) > 0; number++ {
		if row, rows, err = a.readRow(row[:0], rows, columns, "column"); err != nil {
			return errors.New("row " + strconv.Itoa(number) + ": " + err.Error())
		}
		visit(row)
	}
	return nil
}
