package gen

import (
	"go/token"
	"slices"
	"strings"
	"unicode"
)

// names holds the Go names that are taken in one scope.
type names map[string]bool

// take gives an unused Go name for a Rowan one. If the plain name is taken it adds suffix, and then underscores.
func (n names) take(name, suffix string) string {
	goName := exported(name)
	if n[goName] {
		goName += suffix
	}
	for n[goName] {
		goName += "_"
	}
	n[goName] = true
	return goName
}

var initialisms = []string{"api", "css", "csv", "html", "http", "id", "ip", "isbn", "json", "sql", "ui", "uri", "url", "uuid"}

// exported turns a Rowan name into an exported Go name: "ui.sent_by_id" is UISentByID.
func exported(name string) string {
	var spelled strings.Builder
	for word := range strings.FieldsFuncSeq(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		letters := []rune(word)
		letters[0] = unicode.ToUpper(letters[0])
		if slices.Contains(initialisms, word) {
			spelled.WriteString(strings.ToUpper(word))
		} else {
			spelled.WriteString(string(letters))
		}
	}
	if !token.IsExported(spelled.String()) {
		return "X" + spelled.String()
	}
	return spelled.String()
}
