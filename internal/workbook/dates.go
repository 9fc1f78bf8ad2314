package workbook

import (
	"regexp"
	"strings"
)

// showsDate tells a date from a number, which in a workbook differ only in their format.
func (b book) showsDate(id int) bool {
	shows, known := b.dateStyles[id]
	if known {
		return shows
	}
	switch style, err := b.GetStyle(id); {
	case err != nil:
	case style.CustomNumFmt != nil:
		shows = isDateFormat(*style.CustomNumFmt)
	default:
		// These are the built-in formats of ECMA-376, 18.8.30, with those of East Asia and Thailand.
		n := style.NumFmt
		shows = 14 <= n && n <= 22 || 27 <= n && n <= 36 || 45 <= n && n <= 47 || 50 <= n && n <= 58 || 71 <= n && n <= 81
	}
	b.dateStyles[id] = shows
	return shows
}

// notCodes matches the parts of a format that show no digits: text, colours, locales, padding, and parts of a second.
var notCodes = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^]hms][^]]*]|\[magenta]|general|[.,]0+\b`)

func isDateFormat(format string) bool {
	codes := notCodes.ReplaceAllString(strings.ToLower(format), " ")
	return strings.ContainsAny(codes, "ymdhs") && !strings.ContainsAny(codes, "0#?%")
}
