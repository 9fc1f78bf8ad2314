package library

import (
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"
)

func TestCollateGivesHumanOrder(t *testing.T) {
	ordered := []string{
		"", " z", "-", "_", "~", "0", "2", "10", "99999999", "100000000", "9000000000", "1" + strings.Repeat("0", 120),
		"a", "a b", "a1", "A2", "a2b", "a10", "Äb", "ac", "Æon", "Banana", "Éclair", "edge", "v1.9", "v1.10", "Zoë", "zoo", "ωμέγα", "я",
	}
	for i, later := range ordered[1:] {
		if earlier := ordered[i]; collate(earlier) >= collate(later) {
			t.Errorf("%q does not sort before %q", earlier, later)
		}
	}
	if collate("Re\u0301sumé 07") != collate("resume 7") {
		t.Error("case, accents or leading zeros change the key")
	}
}

func TestAccentTablesAgreeWithUnicode(t *testing.T) {
	for start, bases := range map[rune]string{latinStart: latinBases, latinExtraStart: latinExtraBases} {
		for i := range bases {
			letter := string(start + rune(i))
			if parts := norm.NFD.String(letter); parts != letter && parts[0] < 0x80 && fold(letter) != fold(parts) {
				t.Errorf("%s folds to %q composed and to %q decomposed", letter, fold(letter), fold(parts))
			}
		}
	}
}
