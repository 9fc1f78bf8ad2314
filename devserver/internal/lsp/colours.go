package lsp

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/lineends"
	"github.com/rowan-ui/rowan/runtime/lang"
)

// tokenTypes[i] is the protocol's nearest match for the class colouredClasses[i].
var (
	colouredClasses = []string{"keyword", "operator", "variable", "function", "type", "constant", "string", "comment", "tag", "component", "attribute"}
	tokenTypes      = []string{"keyword", "operator", "variable", "function", "type", "number", "string", "comment", "macro", "class", "property"}
)

// semanticTokens colours a file for editors that have no grammar. Each line of a token is five numbers, of which the
// first two say how far its start is from the one before.
func (*server) semanticTokens(doc *document, _ int) (any, error) {
	data, previous := []int{}, 0
	for _, token := range lang.Highlight([]byte(doc.text)) {
		kind := slices.Index(colouredClasses, token.Class)
		if kind < 0 {
			continue
		}
		start := token.Start
		for line := range strings.Lines(lineends.Normalize(doc.text[token.Start:token.End])) {
			if length := units([]rune(strings.TrimRight(line, "\r\n"))); length > 0 {
				step := positionAfter(doc.text[previous:start])
				data, previous = append(data, step.Line, step.Character, length, kind, 0), start
			}
			start += len(line)
		}
	}
	return object{"data": data}, nil
}
