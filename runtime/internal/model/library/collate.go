package library

// A collation key is a string whose order by code point is the order people expect of its source: case and accents
// do not count, punctuation comes before digits and digits before letters, and a run of digits counts as a number.
// It is the same in every locale, so a prerendered page and the browser agree. Making one is linear in the text.

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The plain letter under each letter of the Latin blocks, or a dot where there is none.
const (
	latinStart = 0xC0
	latinBases = "aaaaaa.ceeeeiiiidnooooo.ouuuuy..aaaaaa.ceeeeiiiidnooooo.ouuuuy.yaaaaaaccccccccddddeeeeeeeeeegggg" +
		"gggghhhhiiiiiiiiii..jjkkkllllllllllnnnnnn.nnoooooo..rrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs" +
		"b................ff....i........oo.............uu............................aaiioouuuuuuuuuu.aa" +
		"aa..ggggkkoooo..j...gg..nnaa..ooaaaaeeeeiiiioooorrrruuuusstt..hh......aaeeooooooooyy"
	latinExtraStart = 0x1E00
	latinExtraBases = "aabbbbbbccddddddddddeeeeeeeeeeffgghhhhhhhhhhiiiikkkkkkllllllllmmmmmmnnnnnnnnoooooooopppprrrrrrrr" +
		"ssssssssssttttttttuuuuuuuuuuvvvvwwwwwwwwwwxxxxyyzzzzzzhtwy.s....aaaaaaaaaaaaaaaaaaaaaaaaeeeeeeee" +
		"eeeeeeeeiiiioooooooooooooooooooooooouuuuuuuuuuuuuuyyyyyyyy"
)

// Letters that fold to two, and other characters that fold to one.
const (
	ligatures    = "ß:ss æ:ae œ:oe þ:th ĳ:ij ﬁ:fi ﬂ:fl "
	otherLetters = `ς:σ ё:е ’:' ‘:' ʼ:' “:" ”:" `
)

// fold lowers s and takes off its accents, whether they are composed or not.
func fold(s string) string {
	s = strings.ToLower(s)
	ascii := 0
	for ascii < len(s) && s[ascii] < utf8.RuneSelf {
		ascii++
	}
	if ascii == len(s) {
		return s
	}
	out := append(make([]byte, 0, len(s)), s[:ascii]...)
	for _, r := range s[ascii:] {
		out = appendComposed(out, r)
	}
	return string(out)
}

func appendPlain(out []byte, r rune) []byte {
	if r > 0x17F {
		r = withoutAccents(r)
	}
	if base := latinBase(r); base != '.' {
		return append(out, base)
	}
	switch {
	case r < utf8.RuneSelf:
		return append(out, byte(r))
	case 0x300 <= r && r <= 0x36F: // a combining accent
		return out
	case unicode.IsSpace(r):
		return append(out, ' ')
	}
	if _, rest, listed := strings.Cut(ligatures+otherLetters, string(r)+":"); listed {
		plain, _, _ := strings.Cut(rest, " ")
		return append(out, plain...)
	}
	return utf8.AppendRune(out, r)
}

func latinBase(r rune) byte {
	if i := int(r - latinStart); 0 <= i && i < len(latinBases) {
		return latinBases[i]
	}
	if i := int(r - latinExtraStart); 0 <= i && i < len(latinExtraBases) {
		return latinExtraBases[i]
	}
	return '.'
}

func collate(s string) string {
	s = fold(s)
	key := make([]byte, 0, len(s)+8)
	for i := 0; i < len(s); {
		c, end := s[i], i+1
		switch {
		case isDigit(c):
			for end < len(s) && isDigit(s[end]) {
				end++
			}
			key = appendNumberKey(key, strings.TrimLeft(s[i:end], "0"))
		case c >= '/' && c < utf8.RuneSelf && (c < 'a' || c > 'z'):
			key = append(key, '/', c) // the slash is the last character below the digits
		default:
			key = append(key, c)
		}
		i = end
	}
	return string(key)
}

// appendNumberKey puts the count of digits first, so that a longer number sorts later.
func appendNumberKey(key []byte, digits string) []byte {
	if len(digits) < 9 {
		key = append(key, '0'+byte(len(digits)))
	} else {
		key = appendNumberKey(append(key, '9'), strconv.Itoa(len(digits)))
	}
	return append(key, digits...)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
