package library

// Unicode can write many letters in two ways: as one character, or as a base and a mark. Where the mark is only an
// accent, fold drops it. Where it makes another letter, as in й, ガ and 한, fold joins the two.

import "unicode/utf8"

// compose gives the one character that stands for base followed by mark, or 0.
func compose(base, mark rune) rune {
	const syllables, initials, vowels, finals = 0xAC00, 0x1100, 0x1161, 0x11A7 // where Hangul's blocks start
	switch {
	case initials <= base && base < initials+19 && vowels <= mark && mark < vowels+21:
		return syllables + ((base-initials)*21+mark-vowels)*28
	case syllables <= base && base < syllables+19*21*28 && (base-syllables)%28 == 0 && finals < mark && mark < finals+28:
		return base + mark - finals
	}
	return lookUp(compositions[:], base, mark)
}

// withoutAccents gives the base of a letter outside the Latin tables, or the usual form of a duplicate character.
func withoutAccents(r rune) rune {
	if base := lookUp(compositions[:], r, 0); base != 0 {
		return base
	}
	return r
}

// lookUp searches a table that is sorted by its first two columns, and gives the third, or 0.
func lookUp(table [][3]uint16, first, second rune) rune {
	for len(table) > 0 {
		middle := len(table) / 2
		switch a, b := rune(table[middle][0]), rune(table[middle][1]); {
		case a == first && b == second:
			return rune(table[middle][2])
		case a < first || a == first && b < second:
			table = table[middle+1:]
		default:
			table = table[:middle]
		}
	}
	return 0
}

// appendComposed is appendPlain for a character that may join the last one in out.
func appendComposed(out []byte, r rune) []byte {
	const firstMark = 0x300
	if r >= firstMark {
		base, size := utf8.DecodeLastRune(out)
		if joined := compose(base, r); joined != 0 {
			return utf8.AppendRune(out[:len(out)-size], joined)
		}
	}
	return appendPlain(out, r)
}
