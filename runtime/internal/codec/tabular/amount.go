package tabular

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// An amount is a number as people write it.
type amount struct {
	point, comma string // for strconv, by each convention; "" where that cannot read it
	currency     string
	percent      bool
}

func numberConventions(text string) convention {
	if countDigits(text) == len(text) {
		return either
	}
	return scanAmount(text).conventions()
}

func (a amount) conventions() (able convention) {
	if a.point != "" {
		able |= decimalPoint
	}
	if a.comma != "" {
		able |= decimalComma
	}
	return able
}

// scanAmount takes a sign inside or outside the currency: -$5, $-5, ($5), $(5).
func scanAmount(text string) (a amount) {
	if sign, isZero := strings.CutSuffix(text, "-"); isZero && isOneOf(strings.TrimSpace(sign), currencies) {
		text = sign + "0" // in the accounting format of spreadsheets
	}
	text, negative := cutSign(text)
	if text, a.percent = strings.CutSuffix(text, "%"); !a.percent {
		text, a.currency = cutCurrency(text)
	}
	if a.percent || a.currency != "" {
		if text = strings.TrimSpace(text); !negative {
			text, negative = cutSign(text)
		}
	}
	a.point, a.comma = plainNumber(text, negative, '.', ','), plainNumber(text, negative, ',', '.')
	return a
}

const currencies = " $ € £ ¥ ￥ 円 ₹ ₩ ₽ ₺ ₪ ฿ ₫ ₴ ₦ ₱ us$ r$ a$ c$ ca$ au$ nz$ hk$ s$ mx$ kr kr. zł kč ft lei fr. rs rs. rp " +
	"usd eur gbp jpy cny chf cad aud nzd sek nok dkk pln czk huf inr brl mxn zar sgd hkd krw "

func cutCurrency(text string) (rest, currency string) {
	const numeric = "0123456789-−+( \u00A0\u202F"
	if end := strings.IndexAny(text, numeric); end > 0 {
		if sign := text[:end]; isOneOf(sign, currencies) {
			return text[end:], sign
		} else if sign = strings.TrimSuffix(sign, "."); isOneOf(sign, currencies) {
			return text[len(sign):], sign
		}
	}
	if last := strings.LastIndexAny(text, numeric+")"); last >= 0 {
		_, size := utf8.DecodeRuneInString(text[last:])
		if sign := text[last+size:]; isOneOf(sign, currencies) {
			return text[:last+size], sign
		}
	}
	return text, ""
}

// plainNumber respells a number for strconv, given its decimal mark and its thousands separator. Spaces and
// apostrophes may separate thousands too. It gives "" for anything else.
func plainNumber(text string, negative bool, decimal byte, thousands rune) string {
	plain := make([]byte, 0, 32)
	if negative {
		plain = append(plain, '-')
	}
	digits := countDigits(text)
	grouped := 1 <= digits && digits <= 3 && text[0] != '0'
	plain, text = append(plain, text[:digits]...), text[digits:]
	// India groups by twos before the last three digits, as in 12,34,567.
	for grouped && digits < 3 && thousands == ',' && len(text) > 6 && text[0] == ',' && text[3] == ',' && countDigits(text[1:]) == 2 {
		plain, text = append(plain, text[1:3]...), text[3:]
	}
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
	if text != "" && isDigit(text[0]) && text[len(text)-1] != '-' {
		return text, false
	}
	for _, sign := range [...][2]string{{"-", ""}, {"−", ""}, {"", "-"}, {"(", ")"}} {
		if rest, opens := strings.CutPrefix(text, sign[0]); opens && strings.HasSuffix(rest, sign[1]) {
			return strings.TrimSuffix(rest, sign[1]), true
		}
	}
	return strings.TrimPrefix(text, "+"), false
}

func isExponent(text string) bool {
	if text[0] != 'e' && text[0] != 'E' {
		return false
	}
	_, err := strconv.Atoi(text[1:])
	return err == nil
}

// countDigits counts the digits that text starts with.
func countDigits(text string) int {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

func isDigit(c byte) bool { return c-'0' <= 9 }
