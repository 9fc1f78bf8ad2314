package tabular

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// WriteCSV gives a relation's rows as a file that spreadsheets open as it is, and that Read takes back.
// It starts with a byte-order mark, without which Excel does not expect UTF-8.
func WriteCSV(relation *plan.Relation, rows seam.Rows, env *library.Env) []byte {
	out := append(make([]byte, 0, len(rows)), byteOrderMark...)
	cells := make([]seam.Cell, len(relation.Columns))
	for i, c := range newColumns(relation) {
		cells[i] = seam.Text(c.names[exactly])
	}
	for {
		for column, c := range cells {
			if column > 0 {
				out = append(out, ',')
			}
			out = appendCell(out, c, env)
		}
		out = append(out, "\r\n"...)
		if len(rows) == 0 {
			return out
		}
		cells, rows = rows.NextRow(cells)
	}
}

func appendCell(out []byte, c seam.Cell, env *library.Env) []byte {
	switch c.Kind {
	case seam.String:
		return appendText(out, c.Text)
	case seam.Int:
		return library.AppendText(out, env, value.OfInt(c.Int))
	case seam.Float:
		return library.AppendText(out, env, value.OfFloat(c.Float))
	case seam.Time:
		return library.AppendText(out, env, value.OfTime(c.Int))
	case seam.True, seam.False:
		return library.AppendText(out, env, value.OfBool(c.Kind == seam.True))
	default:
		return out
	}
}

func appendText(out []byte, text string) []byte {
	if needsGuard(text) {
		text = "'" + text
	}
	// Semicolons and tabs are quoted too, for the spreadsheets that split on them.
	if !strings.ContainsAny(text, "\",;\t\r\n") && text == strings.TrimSpace(text) {
		return append(out, text...)
	}
	out = append(out, '"')
	out = append(out, strings.ReplaceAll(text, `"`, `""`)...)
	return append(out, '"')
}

// needsGuard reports whether a spreadsheet might run text as a formula, unless an apostrophe comes first.
// Text that only looks guarded is guarded again, so that reading can always take one apostrophe off.
func needsGuard(text string) bool {
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if strings.ContainsRune("=+-@\t\r＝＋－＠", r) {
			return true
		}
		if r != '\'' && !unicode.IsSpace(r) {
			break
		}
		text = text[size:]
	}
	return false
}
