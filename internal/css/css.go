// Package css finds where a declaration of a style attribute ends, so that data in one cannot start another.
package css

import "strings"

// Scanner reads CSS text, which may come in pieces. The zero Scanner stands at the start of a declaration.
type Scanner struct {
	// awaited holds the character that closes each open bracket, string, comment or unquoted URL, innermost last.
	awaited []byte
	escaped bool
	// doubtful is set by anything after which a browser might see other strings and brackets than the Scanner does.
	doubtful bool
}

// These stand in Scanner.awaited for the two things that no single character closes alone.
const (
	inComment = '*'
	inURL     = 'u'
)

// End reads text up to and including the semicolon that ends the declaration, and gives its index, or -1 if it has none.
func (s *Scanner) End(text string) int {
	for i := 0; i < len(text); i++ {
		var within byte
		if len(s.awaited) > 0 {
			within = s.awaited[len(s.awaited)-1]
		}
		switch c := text[i]; {
		case s.escaped:
			s.escaped = false
		case within == inComment:
			if strings.HasPrefix(text[i:], "*/") {
				s.close()
				i++
			}
		case c == '\\':
			// Outside a string, an escape could spell "url" in a way that opensURL does not see.
			s.escaped, s.doubtful = true, s.doubtful || within != '"' && within != '\'' && within != inURL
		case within == '"' || within == '\'':
			s.doubtful = s.doubtful || c == '\n' || c == '\r' || c == '\f'
			if c == within {
				s.close()
			}
		case within == inURL:
			s.doubtful = s.doubtful || c == '"' || c == '\'' || c == '('
			if c == ')' {
				s.close()
			}
		case c == within && within != 0:
			s.close()
		case c == ';' && within == 0:
			return i
		default:
			i += s.open(text, i)
		}
	}
	return -1
}

func (s *Scanner) close() { s.awaited = s.awaited[:len(s.awaited)-1] }

// open notes whatever starts at text[i], and gives how many more bytes belong to its start.
func (s *Scanner) open(text string, i int) int {
	switch kind := strings.IndexByte(`(["'`, text[i]); {
	case strings.HasPrefix(text[i:], "/*"):
		s.awaited = append(s.awaited, inComment)
		return 1
	case kind == 0 && opensURL(text, i):
		// After a digit or a letter, "url" is the end of some other word.
		s.doubtful = s.doubtful || i > len("url") && strings.IndexByte(" \t\n,:(", text[i-len("url")-1]) < 0
		s.awaited = append(s.awaited, inURL)
	case kind >= 0:
		s.awaited = append(s.awaited, `)]"'`[kind])
	case text[i] == '{' || text[i] == '}':
		s.doubtful = true
	}
	return 0
}

// opensURL reports whether the parenthesis at text[i] starts a URL with no quotes, within which nothing nests.
func opensURL(text string, i int) bool {
	rest := strings.TrimLeft(text[i+1:], " \t\n\r\f")
	isQuoted := rest != "" && (rest[0] == '"' || rest[0] == '\'')
	return i >= len("url") && strings.EqualFold(text[i-len("url"):i], "url") && !isQuoted
}

// IsConfined reports whether text stays within one declaration, and leaves nothing open that would swallow the next.
func IsConfined(text string) bool {
	var s Scanner
	return s.End(text) < 0 && len(s.awaited) == 0 && !s.escaped && !s.doubtful
}
