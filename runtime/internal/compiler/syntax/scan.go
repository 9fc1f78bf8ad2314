package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
)

type lexemeKind uint8

const (
	endOfFile lexemeKind = iota
	word
	number
	symbol // an operator, a bracket, an opening quote, or any other character
)

// lexeme is the next piece of code. Scanning one has no effect, so the parser can look at what follows and then read
// the same bytes as markup or as a string instead.
type lexeme struct {
	diag.Span
	kind    lexemeKind
	text    string
	newLine bool // a line end comes before it
}

// longSymbols includes those of other languages, so that errors can name them. Longer ones come first.
var longSymbols = []string{"===", "!==", "...", "=>", "==", "!=", "<=", ">=", "&&", "||", "??", ":=", "+=", "-=", "++", "<>", "->"}

func scan(text string, from int) lexeme {
	start := from
	for {
		start = skipSpace(text, start)
		end := commentEnd(text, start)
		if end == start {
			break
		}
		start = end
	}
	kind, end := scanAt(text, start)
	return lexeme{diag.Span{Start: start, End: end}, kind, text[start:end], strings.Contains(text[from:start], "\n")}
}

func scanAt(text string, start int) (lexemeKind, int) {
	if start == len(text) {
		return endOfFile, start
	}
	if isDigit(text[start]) || text[start] == '.' && isDigit(byteAt(text, start+1)) {
		return number, numberEnd(text, start)
	}
	if end := wordEnd(text, start); end > start {
		return word, end
	}
	for _, s := range longSymbols {
		if strings.HasPrefix(text[start:], s) {
			return symbol, start + len(s)
		}
	}
	_, size := utf8.DecodeRuneInString(text[start:])
	return symbol, start + size
}

// commentEnd gives the end of the comment of code that starts at offset, or offset when there is none.
func commentEnd(text string, offset int) int {
	switch {
	case strings.HasPrefix(text[offset:], "//"):
		return offset + len(strings.TrimRight(text[offset:lineEnd(text, offset)], whiteSpace))
	case strings.HasPrefix(text[offset:], "/*"):
		return past(text, offset+2, "*/")
	}
	return offset
}

// numberEnd takes in any letters that follow, so that "10px" is one bad number.
func numberEnd(text string, offset int) int {
	end := wordEnd(text, offset)
	if byteAt(text, end) == '.' && isDigit(byteAt(text, end+1)) {
		end = wordEnd(text, end+1)
	}
	exponent := text[end-1]|0x20 == 'e' && byteAt(text, offset+1)|0x20 != 'x'
	if sign := byteAt(text, end); exponent && (sign == '+' || sign == '-') && isDigit(byteAt(text, end+1)) {
		end = wordEnd(text, end+1)
	}
	return end
}

func wordEnd(text string, offset int) int {
	for offset < len(text) {
		r, size := utf8.DecodeRuneInString(text[offset:])
		if !IsWordRune(r) {
			break
		}
		offset += size
	}
	return offset
}

// IsWordRune reports whether r may be part of a name.
func IsWordRune(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

const whiteSpace = " \t\r\n\f"

func skipSpace(text string, offset int) int {
	for offset < len(text) && isSpace(text[offset]) {
		offset++
	}
	return offset
}

func lineEnd(text string, offset int) int {
	if i := strings.IndexByte(text[offset:], '\n'); i >= 0 {
		return offset + i
	}
	return len(text)
}

// past gives the offset after the next closer, or the end of text.
func past(text string, offset int, closer string) int {
	if i := strings.Index(text[offset:], closer); i >= 0 {
		return offset + i + len(closer)
	}
	return len(text)
}

func byteAt(text string, offset int) byte {
	if offset < 0 || offset >= len(text) {
		return 0
	}
	return text[offset]
}

func isSpace(b byte) bool  { return strings.IndexByte(whiteSpace, b) >= 0 }
func isDigit(b byte) bool  { return '0' <= b && b <= '9' }
func isLetter(b byte) bool { return 'a' <= b|0x20 && b|0x20 <= 'z' }

// IsCapital reports whether name starts with a capital, as a component's does.
func IsCapital(name string) bool {
	r, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(r)
}

// Aggregates names the aggregates.
var Aggregates = []string{"count", "sum", "min", "max", "avg", "count_distinct", "any"}
