package value

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestSweepKeepsMarkedStringsAndReusesTheRest(t *testing.T) {
	s := NewStrings()
	kept := map[Word]string{}
	for i := range 5000 {
		text := strconv.Itoa(i) + strings.Repeat("é", i%40)
		if w := s.Intern(text); i%7 == 0 {
			kept[w] = text
		}
	}
	held := s.Text(s.Intern("held by a caller"))
	s.Sweep(func() {
		s.Mark(Absent)
		for w := range kept {
			s.Mark(w)
		}
	})
	if s.Len() != len(kept) {
		t.Fatalf("%d strings are left, want %d", s.Len(), len(kept))
	}
	for i := range 1000 {
		if w := s.Intern("new " + strconv.Itoa(i)); w > 5000 || kept[w] != "" {
			t.Fatalf("a new string got word %d, which is not a freed one", w)
		}
	}
	for w, text := range kept {
		if s.Text(w) != text || s.Intern(text) != w {
			t.Fatalf("word %d is %q, want %q", w, s.Text(w), text)
		}
	}
	if held != "held by a caller" {
		t.Errorf("a string from Text changed to %q", held)
	}
}

func TestPackingKeepsEmptyAndAbsentApart(t *testing.T) {
	s := NewStrings()
	for _, v := range []Value{OfString(""), None(String), OfString("\x00"), OfInt(math.MinInt64), None(Int), OfBool(false)} {
		if got := s.Unpack(v.Type, s.Pack(v)); got != v {
			t.Errorf("%v came back as %v", v, got)
		}
	}
}

func TestEachFloatHasOneWord(t *testing.T) {
	if FloatWord(math.Copysign(0, -1)) != FloatWord(0) {
		t.Error("negative zero differs from zero")
	}
	for _, f := range []float64{math.Inf(1), math.Inf(-1), math.NaN(), Absent.Float()} {
		if FloatWord(f) != Absent {
			t.Errorf("%v is not absent", f)
		}
	}
}
