package jsontext

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"
)

func read(text string) (Kind, string, error) {
	r := NewReader(text)
	kind, content := r.Value()
	if r.More() {
		r.Fail("more follows")
	}
	return kind, content, r.Err()
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"[1,\n 2,]":                 `line 2, column 4: this is not valid JSON: expected a value, found "]"`,
		`{"é" 1}`:                   `line 1, column 6: this is not valid JSON: expected ":"`,
		`["abc`:                     "expected a closing quote, found the end of the text",
		`"\x"`:                      "expected an escape",
		`[1.]`:                      "expected a value",
		`[NaN]`:                     "expected a value",
		strings.Repeat("[", 100000): "nest more than 200 deep",
	} {
		if _, _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzAgreesWithTheStandardLibrary(f *testing.F) {
	for _, seed := range []string{
		`"a\u00e9\ud83d\ude00\ud83d\n\/"`, `{"a":[1,-2.5e+3,true,null,{}]}`, "\xff\x00\"\\", `"\ude00\u0041"`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, back, err := read(string(AppendString(nil, text))); err != nil || back != text {
			t.Fatalf("%q came back as %q, %v", text, back, err)
		}
		kind, got, err := read(text)
		var want any
		if json.Unmarshal([]byte(text), &want) != nil || !utf8.ValidString(text) || len(text) > MaxDepth {
			return
		}
		if err != nil || kind == String && got != want {
			t.Fatalf("%q read as %q, %v; want %v", text, got, err, want)
		}
	})
}
