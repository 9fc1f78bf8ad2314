package library

import (
	"math/big"
	"slices"
	"strings"
	"time"
)

// builtinIntl stands in for a browser's Intl in prerendering and in Go tests. It knows four locales, and writes any
// other as the one of its language, or else as American English.
type builtinIntl struct{}

// conventions is how one locale writes. In its patterns, # is the number and ¤ the currency's symbol.
type conventions struct {
	group, point   string
	percent, money string
	symbols        string // "USD:$ ", for each currency that is not written as its code
	// layouts has a Go layout for each of DateStyles, and the other fields the names that replace Go's English ones.
	layouts                 string
	months, short, weekdays string
}

func conventionsOf(locale string) conventions {
	switch locale = strings.ToLower(strings.ReplaceAll(locale, "_", "-")) + "-"; {
	case strings.HasPrefix(locale, "de-"):
		return conventions{
			".", ",", "#\u00a0%", "#\u00a0¤", "EUR:€ USD:$ GBP:£ JPY:¥ INR:₹ ",
			"02.01.06|02.01.2006|2. January 2006|Monday, 2. January 2006|15:04|02.01.2006, 15:04|Jan 2006|2. Jan",
			"Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
			"Jan. Feb. März Apr. Mai Juni Juli Aug. Sept. Okt. Nov. Dez.",
			"Sonntag Montag Dienstag Mittwoch Donnerstag Freitag Samstag",
		}
	case strings.HasPrefix(locale, "fr-"):
		return conventions{
			"\u202f", ",", "#\u00a0%", "#\u00a0¤", "EUR:€ USD:$US GBP:£GB INR:₹ ",
			"02/01/2006|2 Jan 2006|2 January 2006|Monday 2 January 2006|15:04|2 Jan 2006, 15:04|Jan 2006|2 Jan",
			"janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
			"janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
			"dimanche lundi mardi mercredi jeudi vendredi samedi",
		}
	case strings.HasPrefix(locale, "en-gb-"):
		return conventions{
			",", ".", "#%", "¤#", "EUR:€ USD:US$ GBP:£ JPY:JP¥ INR:₹ ",
			"02/01/2006|2 Jan 2006|2 January 2006|Monday, 2 January 2006|15:04|2 Jan 2006, 15:04|Jan 2006|2 Jan",
			"", "Jan Feb Mar Apr May Jun Jul Aug Sept Oct Nov Dec", "",
		}
	}
	return conventions{
		",", ".", "#%", "¤#", "EUR:€ USD:$ GBP:£ JPY:¥ INR:₹ ",
		"1/2/06|Jan 2, 2006|January 2, 2006|Monday, January 2, 2006|3:04 PM|Jan 2, 2006, 3:04 PM|Jan 2006|Jan 2",
		"", "", "",
	}
}

func (builtinIntl) ViewerLocale() string { return "en-US" }

func (builtinIntl) FormatNumber(locale, numeral, style string, digits int) string {
	c, pattern, usual := conventionsOf(locale), "#", 3
	x, _ := new(big.Rat).SetString(numeral)
	switch style {
	case "decimal":
	case "percent":
		pattern, usual = c.percent, 0
		x.Mul(x, big.NewRat(100, 1))
	default:
		pattern, usual = c.moneyPattern(style), currencyDigits(style)
	}
	if digits >= 0 {
		usual = digits
	}
	text, negative := strings.CutPrefix(x.FloatString(usual), "-")
	if style == "decimal" && digits < 0 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	if negative && strings.Trim(text, "0.") != "" {
		pattern = "-" + pattern
	}
	return strings.Replace(pattern, "#", strings.NewReplacer(",", c.group, ".", c.point).Replace(grouped(text)), 1)
}

func (c conventions) moneyPattern(currency string) string {
	_, listed, found := strings.Cut(c.symbols, currency+":")
	if !found {
		return strings.NewReplacer("¤#", currency+"\u00a0#", "¤", currency).Replace(c.money)
	}
	symbol, _, _ := strings.Cut(listed, " ")
	return strings.Replace(c.money, "¤", symbol, 1)
}

func currencyDigits(currency string) int {
	switch {
	case slices.Contains(strings.Fields("BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF"), currency):
		return 0
	case slices.Contains(strings.Fields("BHD JOD KWD LYD OMR TND"), currency):
		return 3
	}
	return 2
}

func (builtinIntl) FormatDate(locale string, wallMs int64, style string) string {
	c, t := conventionsOf(locale), time.UnixMilli(wallMs).UTC()
	name := func(names string, i int, english string) string {
		if names == "" {
			return english
		}
		return strings.Fields(names)[i]
	}
	month, weekday := t.Month().String(), t.Weekday().String()
	layout := strings.Split(c.layouts, "|")[slices.Index(DateStyles, style)]
	monthName := name(c.short, int(t.Month())-1, month[:3])
	if strings.Contains(layout, "January") {
		monthName = name(c.months, int(t.Month())-1, month)
	} else {
		month = month[:3]
	}
	return strings.NewReplacer(weekday, name(c.weekdays, int(t.Weekday()), weekday), month, monthName).Replace(t.Format(layout))
}
