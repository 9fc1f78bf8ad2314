package library

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestContainsAgreesWithTheStandardSearch(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	text := func(longest int) string {
		b := make([]byte, dice.IntN(longest+1))
		for i := range b {
			b[i] = "ab`\x00\x01\xe1"[dice.IntN(6)]
		}
		return string(b)
	}
	for range 100_000 {
		if whole, part := text(30), text(4); contains(whole, part) != strings.Contains(whole, part) {
			t.Fatalf("contains(%q, %q) is %t", whole, part, contains(whole, part))
		}
	}
}
