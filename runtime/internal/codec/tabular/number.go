package tabular

import (
	"math"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// exactDigits is how many digits a float always holds exactly, and all that a spreadsheet keeps.
const exactDigits = 15

var powersOfTen = [exactDigits + 1]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

const (
	notAnInt  = "is not an int: expected a whole number"
	roundedID = "looks like a long number that a spreadsheet has rounded, so its last digits are lost; " +
		"if it is an id, export it again from a column that is formatted as text"
)

// readNumber has a shortcut, which allocates nothing, for a few digits with at most one point or comma among them.
func (r *Reader) readNumber(c *column, text string, f form) (w value.Word, fault string) {
	start, sign := 0, int64(1)
	if text[0] == '-' {
		start, sign = 1, -1
	}
	if len(text) == start || len(text) > start+exactDigits || r.careful {
		return r.readAmount(c, text, f)
	}
	n, mark := int64(0), -1
	for at := start; at < len(text); at++ {
		switch b := text[at]; {
		case isDigit(b):
			n = n*10 + int64(b-'0')
		case b|2 == '.' && mark < 0 && at+1 < len(text): // or a comma
			mark = at
		default:
			return r.readAmount(c, text, f)
		}
	}
	unit := int64(1)
	if mark < 0 {
		c.shown.whole = true
	} else {
		decimals, able := len(text)-mark-1, conventionOf(text[mark])
		if decimals == 3 && mark > start && mark <= start+3 && text[start] != '0' {
			able = either
		}
		switch chosen := r.decimalMark(c, text, f, able, amount{}); chosen {
		case conventionOf(text[mark]):
			unit = powersOfTen[decimals]
		case 0:
			return r.readAmount(c, text, f)
		default:
		}
	}
	switch {
	case c.Type == value.Float:
		return value.FloatWord(float64(sign*n) / float64(unit)), ""
	case n%unit != 0:
		return r.readAmount(c, text, f)
	}
	return value.Word(sign * n / unit), ""
}

// conventionOf gives the convention in which mark is the decimal mark.
func conventionOf(mark byte) convention {
	if mark == ',' {
		return decimalComma
	}
	return decimalPoint
}

func (r *Reader) readAmount(c *column, text string, f form) (w value.Word, fault string) {
	a := scanAmount(text)
	digits := a.point
	switch {
	case a.conventions() == 0 && c.Type == value.Int:
		return 0, notAnInt
	case a.conventions() == 0:
		return 0, "is not a float: expected a number"
	case a.point == a.comma:
		c.shown.whole = true
	default:
		switch chosen := r.decimalMark(c, text, f, a.conventions(), a); {
		case chosen == decimalComma:
			digits = a.comma
		case chosen == 0 && r.Options.Decimal != "":
			return 0, "is not a number with the decimal mark " + quote(r.Options.Decimal)
		case chosen == 0:
			return 0, "could be " + a.point + " or " + a.comma + stateTheMark
		}
	}
	r.noteCurrency(c, text, a.currency)
	if r.isRounded(text, f) && (c.isKey || c.Type == value.Int) {
		if c.isKey {
			return 0, roundedID
		} else if c.pass.topics.isNew(aboutRounding) {
			r.warn(r.about(c, text) + roundedID)
		}
	}
	if w, fault = parseNumber(c.Type, digits, a.percent); fault == notAnInt && r.guessing {
		fault += `; if that mark separates thousands, state the other, as in decimal ","`
	}
	return w, fault
}

const stateTheMark = `; state the file's decimal mark with decimal "." or decimal ","`

func (r *Reader) noteCurrency(c *column, text, currency string) {
	switch first := c.pass.currency; {
	case first == "":
		c.pass.currency = currency
	case currency != "" && currency != first && c.pass.topics.isNew(aboutCurrency):
		r.warn(r.about(c, text) + "is in another currency than the cells in " + first + " above it, and only the numbers are read")
	}
}

// decimalMark picks one of the conventions that are able to read a cell, or gives 0.
func (r *Reader) decimalMark(c *column, text string, f form, able convention, a amount) convention {
	switch {
	case f == typed:
		return able & decimalPoint
	case r.Options.Decimal != "":
		return able & conventionOf(r.Options.Decimal[0])
	case able != either:
		c.shown.marks |= able
		return able
	}
	if basis := r.rely(c); basis.marks != 0 {
		return basis.marks % either
	}
	return r.likelyMark(c, text, a)
}

// likelyMark settles a number such as 1,234 or 1.234 that no declared cell explains.
func (r *Reader) likelyMark(c *column, text string, a amount) convention {
	at := strings.LastIndexAny(strings.TrimSuffix(text, "."), ".,")
	asDecimals := conventionOf(text[at])
	asThousands, decimals := either-asDecimals, text[at+1:min(at+4, len(text))]
	c.shown.padded = c.shown.padded || strings.HasSuffix(decimals, "0")
	chosen, undeclared := r.usualMark(c, asDecimals, a), c.basis.undeclared
	doubt := ""
	switch {
	case undeclared != 0 && (chosen == 0 || chosen == undeclared || c.Type == value.Int && undeclared == asThousands):
		return undeclared
	case undeclared != 0:
		// Commas and semicolons between the cells are evidence too.
		if doubt = "the separator and the other columns suggest different decimal marks"; r.separator != ',' && r.separator != ';' {
			chosen = undeclared
		}
	case c.Type == value.Int && c.basis.padded:
		return asThousands
	case chosen == asDecimals && (c.basis.padded || c.Type == value.Int && decimals == "000"):
		doubt = "its mark could separate thousands"
	}
	if doubt != "" && c.pass.topics.isNew(aboutDecimalMark) {
		both := scanAmount(text)
		r.warn(r.about(c, text) + "was read as " + [...]string{decimalPoint: both.point, decimalComma: both.comma}[chosen] + ", but " + doubt + stateTheMark)
	}
	return chosen
}

// usualMark goes by the separator: files with semicolons come from places with a decimal comma, and the rest from
// places with a point. That is only trusted for the commonest spellings there.
func (r *Reader) usualMark(c *column, asDecimals convention, a amount) convention {
	isInt, isDollars := c.Type == value.Int, a.currency == "$" || a.currency == "£"
	switch {
	case r.separator == ';' && !isDollars:
		if asDecimals == decimalComma || isInt {
			return decimalComma
		}
	case isDollars, asDecimals == decimalPoint && a.currency == "":
		return decimalPoint
	case r.separator == ',' && asDecimals == decimalComma && (isInt || a.currency != ""):
		return decimalPoint
	}
	return 0
}

// isRounded reports whether text is a whole number whose last digits a spreadsheet has dropped: 4.00638E+12, or, in a
// workbook, one with only zeros beyond the digits that it keeps.
func (r *Reader) isRounded(text string, f form) bool {
	if f == typed {
		isLong := len(text) > exactDigits && countDigits(text) == len(text)
		return r.Workbook != nil && (isLong && strings.Trim(text[exactDigits:], "0") == "" || strings.Contains(text, "e+"))
	}
	mantissa, exponent, _ := strings.Cut(text, "E+")
	zeros, err := strconv.Atoi(exponent)
	decimals := max(len(mantissa)-2, 0)
	const firstShortened = 11 // the general format shows up to 11 digits
	return err == nil && countDigits(mantissa) == 1 && zeros > decimals && (decimals > 0 || zeros >= firstShortened)
}

// parseNumber reads what plainNumber gives.
func parseNumber(t value.Type, digits string, percent bool) (w value.Word, fault string) {
	switch {
	case percent && t == value.Int:
		return 0, "is a percentage, which is read as a fraction; declare the column float"
	case t == value.Int:
		return parseInt(digits)
	case percent:
		digits += "e-2" // dividing would round twice
	}
	f, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return 0, "is not a float: expected a number"
	}
	return value.FloatWord(f), ""
}

func parseInt(digits string) (w value.Word, fault string) {
	if whole, fraction, found := strings.Cut(digits, "."); found && strings.Trim(fraction, "0") == "" {
		digits = whole
	}
	i, err := strconv.ParseInt(digits, 10, 64)
	if err == nil && value.Word(i) != value.Absent {
		return value.Word(i), ""
	}
	f, err := strconv.ParseFloat(digits, 64)
	switch {
	case math.Abs(f) >= float64(powersOfTen[exactDigits]):
		return 0, "is too large to read as an int; declare the column string or float"
	case err != nil || f != math.Trunc(f):
		return 0, notAnInt
	}
	return value.Word(int64(f)), ""
}
