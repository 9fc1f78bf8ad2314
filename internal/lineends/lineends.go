// Package lineends lets the compiler and the editor tools agree on where a line ends: at LF, at CR LF, or at a lone CR.
package lineends

import "strings"

// Normalize turns each lone CR into an LF. Every byte keeps its offset.
func Normalize(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	return normalizer.Replace(text)
}

var normalizer = strings.NewReplacer("\r\n", "\r\n", "\r", "\n")
