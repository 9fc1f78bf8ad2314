package library

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func callByTypes(name string, args ...value.Value) value.Value {
	params := make(types, len(args))
	for i, arg := range args {
		params[i] = arg.Type
	}
	return Resolve(name, params).Call(nil, args)
}

// A browser test holds Chromium's Intl to the same file.
func TestBuiltInLocalesAreWrittenAsInABrowser(t *testing.T) {
	data, err := os.ReadFile("testdata/locales.json")
	if err != nil {
		t.Fatal(err)
	}
	var locales map[string]struct {
		Numbers [][]any
		Dates   [][2]string
	}
	if err := json.Unmarshal(data, &locales); err != nil {
		t.Fatal(err)
	}
	for tag, expected := range locales {
		expect := func(want any, name string, args ...value.Value) {
			if got := callByTypes(InLocale+name, append(values{value.OfString(tag)}, args...)...); got.Text != want {
				t.Errorf("in %s, %s%v is %q, want %q", tag, name, args, got.Text, want)
			}
		}
		for _, row := range expected.Numbers {
			x := value.OfFloat(row[0].(float64))
			expect(row[2], "format_number", x)
			expect(row[3], "format_number", x, value.OfInt(1))
			expect(row[4], "format_percent", x)
			expect(row[5], "format_money", x, value.OfString(row[1].(string)))
		}
		for _, row := range expected.Dates {
			expect(row[1], "format_date", value.OfTime(time.Date(2006, 9, 2, 15, 4, 0, 0, time.UTC).UnixMilli()), value.OfString(row[0]))
		}
	}
}

func TestFormatsAndPatternsAtTheirEdges(t *testing.T) {
	s, none := value.OfString, value.None(tString)
	for _, c := range []struct {
		name string
		args values
		want value.Value
	}{
		{"format_number", values{value.OfInt(1<<53 + 1)}, s("9,007,199,254,740,993")},
		{"format_number", values{value.OfFloat(0.5), value.OfInt(-3)}, s("1")},
		{"format_money", values{value.OfInt(5), s("usd")}, s("$5.00")},
		{"format_money", values{value.OfFloat(5.5), s("EUR"), value.OfInt(0)}, s("€6")},
		{"format_money", values{value.OfInt(5), s("€")}, none},
		{"format_date", values{value.OfTime(0), s("DD.MM")}, none},
		{"locale.format_number", values{s("ja"), value.OfInt(1000)}, s("1,000")},

		{"matches", values{s("a12"), s(`\d+$`)}, value.OfBool(true)},
		{"matches", values{s(strings.Repeat("a", 5000) + "!"), s(`^(a+)+$`)}, value.OfBool(false)},
		{"matches", values{s("a"), s(`(`)}, value.None(tBool)},
		{"matches", values{s("a"), s(strings.Repeat("a", MaxPattern+1))}, value.None(tBool)},
		{"extract", values{s("ab12"), s(`\d+`)}, s("12")},
		{"extract", values{s("ab12"), s(`([a-z])(\d)`)}, s("b")},
		{"extract", values{s("ab12"), s(`([a-z])(\d)`), value.OfInt(0)}, s("b1")},
		{"extract", values{s("ab12"), s(`(?P<digit>\d)`), s("digit")}, s("1")},
		{"extract", values{s("ab"), s(`(x)?b`)}, none},
		{"extract", values{s("ab"), s(`(a)`), value.OfInt(2)}, none},
		{"extract", values{s("ab"), s(`(a)`), s("other")}, none},
		{"replace_matches", values{s("é1 b2"), s(`(\pL)(\d)`), s("${2}$1$$")}, s("1é$ 2b$")},
		{"replace_matches", values{s("ab"), s(``), s("-")}, s("-a-b-")},
		{"replace_matches", values{s(strings.Repeat("a", 100)), s(`a`), s(strings.Repeat("b", 1<<20))}, none},
	} {
		if got := callByTypes(c.name, c.args...); got != c.want {
			t.Errorf("%s%.80v is %.80v, want %v", c.name, c.args, got, c.want)
		}
	}
}
