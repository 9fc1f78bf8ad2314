package tabular

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func (c *converter) readNumber(column int, source cell) (converted seam.Cell, fault string) {
	t := c.relation.Columns[column].Type
	digits := source.text
	if source.form != number && !isPlain(digits) {
		point, comma := plainNumber(digits, '.', ','), plainNumber(digits, ',', '.')
		switch {
		case point == "" || comma == "" || point == comma:
			digits = max(point, comma)
		case c.decimalMark(column, digits) == decimalPoint:
			digits = point
		case c.decimalMark(column, digits) == decimalComma:
			digits = comma
		default:
			return converted, "could be " + point + " or " + comma + "; write it without a thousands separator, " +
				"or with other than three decimals"
		}
	}
	if t == value.Int {
		return readInt(digits)
	}
	f, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return converted, "is not a float: expected a number"
	}
	return seam.Cell{Kind: seam.Float, Float: f}, ""
}

// decimalMark settles a number such as 1,234 or 1.234. Where no other cell tells, the separator may: files with
// semicolons come from places with a decimal comma, and the rest from places with a point. That is only trusted for
// the commonest spelling there.
func (c *converter) decimalMark(column int, text string) convention {
	if shown := c.evidence(column); shown != 0 {
		return shown
	}
	hasComma, isInt := strings.Contains(text, ","), c.relation.Columns[column].Type == value.Int
	switch {
	case c.separator == ';' && hasComma:
		return decimalComma
	case c.separator != ';' && !hasComma, c.separator == ',' && isInt:
		return decimalPoint
	}
	return either
}

func readInt(digits string) (converted seam.Cell, fault string) {
	if whole, fraction, found := strings.Cut(digits, "."); found && strings.Trim(fraction, "0") == "" {
		digits = whole
	}
	i, err := strconv.ParseInt(digits, 10, 64)
	if err == nil && value.Word(i) != value.Absent {
		return seam.Integer(i), ""
	}
	// A spreadsheet shows a long number as 1.23457E+15, and its other digits are then lost.
	const exactBelow = 1e15
	f, err := strconv.ParseFloat(digits, 64)
	switch {
	case math.Abs(f) >= exactBelow:
		return converted, "is too large to read as an int; declare the column string or float"
	case err != nil || f != math.Trunc(f):
		return converted, "is not an int: expected a whole number"
	}
	return seam.Integer(int64(f)), ""
}

// isPlain is the quick test for most numbers: digits, with perhaps a point that cannot be a thousands separator.
func isPlain(text string) bool {
	text = strings.TrimPrefix(text, "-")
	whole := countDigits(text)
	if whole == len(text) {
		return true
	}
	decimals := len(text) - whole - 1
	return whole > 0 && text[whole] == '.' && decimals != 3 && countDigits(text[whole+1:]) == decimals
}

func numberConventions(text string) (able convention) {
	if plainNumber(text, '.', ',') != "" {
		able |= decimalPoint
	}
	if plainNumber(text, ',', '.') != "" {
		able |= decimalComma
	}
	return able
}

// plainNumber respells a number for strconv, given its decimal mark and its thousands separator. Spaces and
// apostrophes may separate thousands too. It gives "" for anything else.
func plainNumber(text string, decimal byte, thousands rune) string {
	var plain []byte
	text, negative := cutSign(text)
	if negative {
		plain = append(plain, '-')
	}
	digits := countDigits(text)
	grouped := 1 <= digits && digits <= 3 && text[0] != '0'
	plain, text = append(plain, text[:digits]...), text[digits:]
	for grouped {
		mark, size := utf8.DecodeRuneInString(text)
		if grouped = (mark == thousands || strings.ContainsRune(" \u00A0\u202F'’", mark)) && countDigits(text[size:]) == 3; grouped {
			plain, text = append(plain, text[size:size+3]...), text[size+3:]
		}
	}
	if text != "" && text[0] == decimal {
		decimals := countDigits(text[1:])
		plain, text = append(append(plain, '.'), text[1:1+decimals]...), text[1+decimals:]
		digits += decimals
	}
	if digits == 0 || text != "" && !isExponent(text) {
		return ""
	}
	return string(append(plain, text...))
}

// cutSign takes off a number's sign, which accounts write after it, or as brackets.
func cutSign(text string) (unsigned string, negative bool) {
	for _, sign := range [...][2]string{{"-", ""}, {"−", ""}, {"", "-"}, {"(", ")"}} {
		if rest, opens := strings.CutPrefix(text, sign[0]); opens && strings.HasSuffix(rest, sign[1]) {
			return strings.TrimSuffix(rest, sign[1]), true
		}
	}
	return strings.TrimPrefix(text, "+"), false
}

func isExponent(text string) bool {
	_, err := strconv.Atoi(text[1:])
	return (text[0] == 'e' || text[0] == 'E') && err == nil
}

// countDigits counts the digits that text starts with.
func countDigits(text string) int {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return n
}
