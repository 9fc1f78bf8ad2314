package seam

// Intl is a browser's way to write numbers and dates in a locale. Its first methods are described at library.Intl.
type Intl interface {
	ViewerLocale() string
	FormatNumber(locale, numeral, style string, digits int) string
	FormatDate(locale string, wallMs int64, style string) string
	// SetLanguage makes tag the document's language. An empty or malformed one brings back the language that it came with.
	SetLanguage(tag string)
}
