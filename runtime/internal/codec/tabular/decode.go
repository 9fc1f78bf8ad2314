package tabular

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// windows1252 holds the characters of the bytes 0x80 to 0x9F, with U+FFFD where there is none. The rest are Latin-1.
var windows1252 = []rune("€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ")

// Decode gives a file's text, which may be in UTF-8, UTF-16 or Windows-1252.
func Decode(data []byte) (string, error) {
	text := string(data)
	switch {
	case strings.HasPrefix(text, "PK\x03\x04"), strings.HasPrefix(text, "\xD0\xCF\x11\xE0"):
		return "", errors.New("this is a workbook or an archive; save the sheet as CSV")
	case strings.HasPrefix(text, "\xFF\xFE"), len(text) >= 4 && text[1] == 0 && text[3] == 0:
		return fromUTF16(text, 0)
	case strings.HasPrefix(text, "\xFE\xFF"), len(text) >= 4 && text[0] == 0 && text[2] == 0:
		return fromUTF16(text, 1)
	case utf8.ValidString(text):
		return strings.TrimPrefix(text, byteOrderMark), nil
	}
	return fromWindows1252(text)
}

const byteOrderMark = "\uFEFF"

// fromUTF16 takes the place, 0 or 1, of the low byte in each pair.
func fromUTF16(data string, low int) (string, error) {
	if len(data)%2 != 0 {
		return "", errors.New("the file is UTF-16, and ends in the middle of a character")
	}
	unit := func(at int) rune { return rune(data[at+low]) | rune(data[at+1-low])<<8 }
	text := make([]byte, 0, len(data)/2)
	for at := 0; at < len(data); at += 2 {
		r := unit(at)
		if utf16.IsSurrogate(r) && at+2 < len(data) {
			if pair := utf16.DecodeRune(r, unit(at+2)); pair != utf8.RuneError {
				r, at = pair, at+2
			}
		}
		text = utf8.AppendRune(text, r)
	}
	return strings.TrimPrefix(string(text), byteOrderMark), nil
}

// fromWindows1252 reads what is not UTF-8. Any bytes at all can be read so, and nothing in a file names its code
// page, so this refuses what no Western text holds: characters in UTF-8, unused bytes, and long runs beyond ASCII.
func fromWindows1252(data string) (string, error) {
	const longestRun = 3 // as in "hääyö" or "«É»"
	text := make([]byte, 0, len(data)+len(data)/16)
	run := 0
	for at := range len(data) {
		r := rune(data[at])
		if r < utf8.RuneSelf {
			text, run = append(text, data[at]), 0
			continue
		}
		if r < 0xA0 {
			r = windows1252[r-0x80]
		}
		if run == 0 || data[at] != data[at-1] {
			run++
		}
		if run > longestRun || r == utf8.RuneError || startsUTF8(data[at:]) {
			return "", unknownEncoding(data)
		}
		text = utf8.AppendRune(text, r)
	}
	return string(text), nil
}

// startsUTF8 leaves out the pairs that Western text does hold, such as "ß“" and "É»".
func startsUTF8(data string) bool {
	r, size := utf8.DecodeRuneInString(data)
	return size > 2 || size == 2 && (r < 0x180 || 0x390 < r && r < 0x460)
}

func unknownEncoding(data string) error {
	at := 0
	for {
		r, size := utf8.DecodeRuneInString(data[at:])
		if r == utf8.RuneError && size <= 1 {
			break
		}
		at += size
	}
	return errors.New("line " + strconv.Itoa(strings.Count(data[:at], "\n")+1) +
		": the encoding is not UTF-8, UTF-16 or Windows-1252, or it is a mix of them; save the file as UTF-8")
}
