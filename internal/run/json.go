package run

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/rowan-ui/rowan/internal/seam"
)

// timeLayout is how JSON.stringify writes a Date.
const timeLayout = "2006-01-02T15:04:05.000Z"

// parseLine keeps numbers as they were written, so that every int is exact.
func parseLine(line []byte) (parsed any, err error) {
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.UseNumber()
	if err := decoder.Decode(&parsed); err != nil {
		return nil, fmt.Errorf("the line is not JSON: %w", err)
	}
	if decoder.InputOffset() < int64(len(line)) {
		return nil, errors.New("the line goes on after its call; write one call on each line")
	}
	return parsed, nil
}

// appendRow needs the columns only because JSON has no times. The app checks all the rest.
func appendRow(rows seam.Rows, values []any, columns []seam.Column) seam.Rows {
	for i, v := range values {
		cell := cellOf(v)
		if i < len(columns) && columns[i].Type == "time" {
			cell = asTime(cell)
		}
		rows = rows.Append(cell)
	}
	return rows.EndRow()
}

func cellOf(v any) seam.Cell {
	switch v := v.(type) {
	case nil:
		return seam.Cell{Kind: seam.Absent}
	case bool:
		return seam.Bool(v)
	case string:
		return seam.Text(v)
	case json.Number:
		if i, err := v.Int64(); err == nil {
			return seam.Integer(i)
		}
		if f, err := v.Float64(); err == nil {
			return seam.Cell{Kind: seam.Float, Float: f}
		}
		return seam.Cell{Kind: seam.Other, Text: "a number that is too large"}
	case []any:
		return seam.Cell{Kind: seam.Other, Text: "an array"}
	}
	return seam.Cell{Kind: seam.Other, Text: "an object"}
}

// asTime reads Unix milliseconds, or ISO 8601 as JavaScript does: a date alone is in UTC, and a time with no zone is local.
func asTime(cell seam.Cell) seam.Cell {
	if cell.Kind == seam.Int {
		return seam.Cell{Kind: seam.Time, Int: cell.Int}
	}
	for _, form := range []struct {
		layout string
		zone   *time.Location
	}{
		{time.RFC3339, time.UTC}, {time.DateOnly, time.UTC}, {"2006-01-02T15:04Z07:00", time.UTC},
		{"2006-01-02T15:04:05", time.Local}, {"2006-01-02T15:04", time.Local}, {time.DateTime, time.Local},
	} {
		if t, err := time.ParseInLocation(form.layout, cell.Text, form.zone); err == nil {
			return seam.Cell{Kind: seam.Time, Int: t.UnixMilli()}
		}
	}
	return cell
}

func appendRowsJSON(text []byte, rows seam.Rows) []byte {
	text = append(text, '[')
	var cells []seam.Cell
	for len(rows) > 0 {
		cells, rows = rows.NextRow(cells)
		if text = appendCellsJSON(text, cells); len(rows) > 0 {
			text = append(text, ',')
		}
	}
	return append(text, ']')
}

func appendCellsJSON(text []byte, cells []seam.Cell) []byte {
	text = append(text, '[')
	for i, cell := range cells {
		if i > 0 {
			text = append(text, ',')
		}
		text = appendCellJSON(text, cell)
	}
	return append(text, ']')
}

func appendCellJSON(text []byte, cell seam.Cell) []byte {
	switch cell.Kind {
	case seam.True, seam.False:
		return strconv.AppendBool(text, cell.Kind == seam.True)
	case seam.Int:
		return strconv.AppendInt(text, cell.Int, 10)
	case seam.Float:
		return appendFloatJSON(text, cell.Float)
	case seam.Time:
		return strconv.AppendQuote(text, time.UnixMilli(cell.Int).UTC().Format(timeLayout))
	case seam.String:
		return appendStringJSON(text, cell.Text)
	default:
		return append(text, "null"...)
	}
}

// appendFloatJSON writes a number as JavaScript does.
func appendFloatJSON(text []byte, f float64) []byte {
	if size := math.Abs(f); size == 0 || size >= 1e-6 && size < 1e21 {
		return strconv.AppendFloat(text, f, 'f', -1, 64)
	}
	return append(text, strings.Replace(strconv.FormatFloat(f, 'e', -1, 64), "e-0", "e-", 1)...)
}

func appendStringJSON(text []byte, s string) []byte {
	buffer := bytes.NewBuffer(text)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // Encoding a string into a buffer cannot fail.
	return bytes.TrimSuffix(buffer.Bytes(), []byte("\n"))
}
