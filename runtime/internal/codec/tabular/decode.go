package tabular

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
	"unsafe"
)

// windows1252 holds the characters of the bytes 0x80 to 0x9F, with U+FFFD where there is none. The rest are Latin-1.
var windows1252 = []rune("€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ")

// macRoman holds the characters of the bytes from 0x80 on, as Excel for Mac long wrote them.
const macRoman = "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü†°¢£§•¶ß®©™´¨≠ÆØ∞±≤≥¥µ∂∑∏π∫ªºΩæø" +
	"¿¡¬√ƒ≈∆«»…\u00A0ÀÃÕŒœ–—“”‘’÷◊ÿŸ⁄€‹›ﬁﬂ‡·‚„‰ÂÊÁËÈÍÎÏÌÓÔ\uF8FFÒÚÛÙıˆ˜¯˘˙˚¸˝˛ˇ"

// Decode gives a file's text, which may be in UTF-8, UTF-16, Windows-1252 or Mac Roman. It may alias data.
func Decode(data []byte) (string, error) {
	text := unsafe.String(unsafe.SliceData(data), len(data))
	switch {
	case IsWorkbook(data):
		return "", errors.New("this is a workbook or an archive; save the sheet as CSV")
	case strings.HasPrefix(text, "\xD0\xCF\x11\xE0"):
		return "", errors.New("this is an .xls workbook, or one with a password; save it as .xlsx with none, or as CSV")
	case strings.HasPrefix(text, "\xFF\xFE"), len(text) >= 4 && text[1] == 0 && text[3] == 0:
		return fromUTF16(text, 0)
	case strings.HasPrefix(text, "\xFE\xFF"), len(text) >= 4 && text[0] == 0 && text[2] == 0:
		return fromUTF16(text, 1)
	case utf8.ValidString(text):
		return strings.TrimPrefix(text, byteOrderMark), nil
	}
	return fromCodePage(text)
}

// fromCodePage reads what is not UTF-8. It tells Windows-1252 from the code pages of the Mac and of DOS by the bytes
// that follow letters: those of their accented letters would be capitals, low quotes or nothing in Windows-1252.
func fromCodePage(data string) (string, error) {
	windows, other, mac := 0, 0, 0
	for at := 1; at < len(data); at++ {
		switch c := data[at]; {
		case c < utf8.RuneSelf || data[at-1]|0x20-'a' >= 26:
		case c >= 0xE0:
			windows++
		case strings.IndexByte("\x81\x82\x84\x88\x8A\x8D\x8E\x8F\x90\x9F", c) >= 0 && (isLower(data, at-1) || isLower(data, at+1)):
			other++
		case 0x87 <= c && c <= 0x9F && c != 0x92 && isLower(data, at+1):
			mac++ // a letter of the Mac, which could also be a dash or a rare letter of Windows
		}
	}
	switch onlyCR := strings.Contains(data, "\r") && !strings.Contains(data, "\r\n") && strings.Count(data, "\r") > strings.Count(data, "\n"); {
	case onlyCR && other+mac > windows:
		return fromMacRoman(data), nil
	case other > windows:
		return "", unknownEncoding(data)
	}
	return fromWindows1252(data)
}

func isLower(data string, at int) bool { return at < len(data) && data[at]-'a' < 26 }

func fromMacRoman(data string) string {
	upperHalf := []rune(macRoman)
	text := make([]byte, 0, len(data)+len(data)/16)
	for _, c := range []byte(data) {
		if c < utf8.RuneSelf {
			text = append(text, c)
		} else {
			text = utf8.AppendRune(text, upperHalf[c-utf8.RuneSelf])
		}
	}
	return string(text)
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
