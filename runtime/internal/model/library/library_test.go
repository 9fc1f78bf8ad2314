package library

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A call is a function's name, its arguments, and last the expected result, which is nil for absence.
type call []any

func wrap(x any) value.Value {
	switch x := x.(type) {
	case int:
		return value.OfInt(int64(x))
	case float64:
		return value.OfFloat(x)
	case bool:
		return value.OfBool(x)
	case time.Time:
		return value.OfTime(x.UnixMilli())
	default:
		return value.OfString(x.(string))
	}
}

func checkCalls(t *testing.T, env *Env, calls []call) {
	t.Helper()
	for _, c := range calls {
		var args values
		var params types
		for _, x := range c[1 : len(c)-1] {
			args = append(args, wrap(x))
			params = append(params, wrap(x).Type)
		}
		f := Resolve(c[0].(string), params)
		if f == nil {
			t.Errorf("there is no %s%v", c[0], params)
			continue
		}
		want := value.None(f.Result)
		if last := c[len(c)-1]; last != nil {
			want = wrap(last)
		}
		if got := f.Call(env, args); got != want {
			t.Errorf("%s%v = %.80v, want %v", f.Name, args, got, want)
		}
	}
}

func TestConversions(t *testing.T) {
	checkCalls(t, nil, []call{
		{"str", 3.0, "3"}, {"str", 1.5, "1.5"}, {"str", 1e20, "100000000000000000000"}, {"str", 1e21, "1e+21"},
		{"str", 1e-6, "0.000001"}, {"str", -1.5e-7, "-1.5e-7"}, {"str", 1e-100, "1e-100"}, {"str", true, "true"}, {"str", -7, "-7"},
		{"int", " -12 ", -12}, {"int", "x", nil}, {"int", "", nil}, {"int", "1.5", nil}, {"int", "1_0", nil}, {"int", "010", 10},
		{"int", "9223372036854775808", nil}, {"int", -2.9, -2}, {"int", 9.3e18, nil}, {"int", true, 1},
		{"float", "1e3", 1000.0}, {"float", ".5", 0.5}, {"float", "NaN", nil}, {"float", "inf", nil}, {"float", "0x1p2", nil},
		{"float", "1e999", nil}, {"float", "-0", 0.0}, {"float", 2, 2.0},
		{"least", 5, 0, 0}, {"least", -1.5, -2.5, -2.5}, {"greatest", "a", "B", "a"},
	})
	if got := Parse(nil, tBool, " True"); got != value.OfBool(true) {
		t.Errorf("True is read as %v", got)
	}
	if got := AppendText(nil, nil, value.None(tInt)); len(got) != 0 {
		t.Errorf("absence shows as %q", got)
	}
}

func TestText(t *testing.T) {
	checkCalls(t, nil, []call{
		{"len", "né😀", 3}, {"lower", "ÉA", "éa"}, {"upper", "éa", "ÉA"}, {"capitalize", "élan vital", "Élan vital"}, {"capitalize", "", ""},
		{"trim", "\u00a0 a b\n", "a b"}, {"trim_prefix", "#/a", "#/", "a"}, {"trim_suffix", "a.csv", ".tsv", "a.csv"},
		{"contains", "abc", "", true}, {"contains", "b", "abc", false}, {"starts_with", "abc", "ab", true}, {"ends_with", "abc", "ab", false},
		{"index_of", "é😀a😀", "😀", 1}, {"last_index_of", "é😀a😀", "😀", 3}, {"index_of", "a", "b", nil},
		{"substr", "h😀llo", 1, 2, "😀l"}, {"substr", "abc", 2, 9, "c"}, {"substr", "abc", 9, 1, ""}, {"substr", "abc", -1, 2, "ab"},
		{"substr", "abc", 1, -1, ""}, {"substr", "abc", 1, "bc"},
		{"split_part", "a,,b", ",", 2, "b"}, {"split_part", "a,,b", ",", 3, nil}, {"split_part", "a", ",", -1, nil},
		{"replace", "a-b-c", "-", "+", "a+b+c"}, {"replace", strings.Repeat("a", 1<<14), "a", strings.Repeat("b", 1<<13), nil},
		{"repeat", "ab", 2, "abab"}, {"repeat", "ab", -1, ""}, {"repeat", "ab", math.MaxInt64, nil},
		{"pad_left", "7", 3, "0", "007"}, {"pad_right", "é", 4, "·-", "é·-·"}, {"pad_left", "abc", 2, " ", "abc"}, {"pad_left", "a", 3, "", "a"},
		{"char", 65, "A"}, {"char", 0xD800, nil}, {"char", 1<<32 + 65, nil}, {"code_point", "éa", 0xE9}, {"code_point", "", nil},
		{"fold", "Straße ŁÓDŹ Việt e\u0301 Άλφα", "strasse lodz viet e αλφα"},
	})
}

func TestNumbers(t *testing.T) {
	checkCalls(t, nil, []call{
		{"abs", -3, 3}, {"abs", -1.5, 1.5}, {"sign", -0.5, -1}, {"sign", 0.0, 0}, {"sign", 9, 1},
		{"clamp", 5, 0, 3, 3}, {"clamp", -5.0, -1.0, 3.0, -1.0}, {"mod", -1, 7, 6}, {"mod", 1, -7, -6}, {"mod", 1, 0, nil},
		{"round", 2.5, 3.0}, {"round", -2.5, -3.0}, {"round", -0.4, 0.0}, {"floor", -1.5, -2.0}, {"ceil", 1.2, 2.0},
		{"round", 3.14159, 2, 3.14}, {"round", 1250.0, -2, 1300.0},
		{"fixed", 2.0, 2, "2.00"}, {"fixed", 0.125, 2, "0.13"}, {"fixed", -0.375, 2, "-0.38"}, {"fixed", 2.5, 0, "3"}, {"fixed", 1.005, 2, "1.01"},
		{"fixed", -99.995, 2, "-100.00"}, {"fixed", 0.1, 20, "0.10000000000000000000"}, {"fixed", 9.5, 0, "10"}, {"fixed", 1.0049999, 2, "1.00"},
		{"round", 2.675, 2, 2.68}, {"thousands", 1010.155, 2, "1,010.16"},
		{"fixed", -0.001, 2, "0.00"}, {"fixed", 9.999, 2, "10.00"}, {"fixed", math.MaxInt64, 1, "9223372036854775807.0"}, {"fixed", 1.5, -1, "2"},
		{"thousands", 999, "999"}, {"thousands", -123456, "-123,456"}, {"thousands", 1234567.891, 2, "1,234,567.89"},
		{"sqrt", 9.0, 3.0}, {"sqrt", -1.0, nil}, {"pow", 2.0, 10.0, 1024.0}, {"pow", 10.0, 999.0, nil}, {"exp", 0.0, 1.0},
		{"log", 0.0, nil}, {"log2", 8.0, 3.0}, {"log10", 1000.0, 3.0}, {"log10", 0.001, -3.0},
		{"pi", math.Pi}, {"sin", 0.0, 0.0}, {"cos", 0.0, 1.0}, {"asin", 2.0, nil}, {"atan2", 1.0, 0.0, math.Pi / 2},
	})
}

func TestURLs(t *testing.T) {
	checkCalls(t, nil, []call{
		{"url_encode", "a b/é&~", "a%20b%2F%C3%A9%26~"}, {"url_decode", "a%20%c3%A9+%zz%4", "a é+%zz%4"},
		{"route.matches", "/", "/", true}, {"route.matches", "/a", "/", false}, {"route.matches", "/", "/{}", false},
		{"route.matches", "/album/3/", "/album/{}", true}, {"route.matches", "/album/3/x", "/album/{}", false},
		{"route.matches", "/albums/3", "/album/{}", false}, {"route.matches", "/caf%C3%A9", "/café", true},
		{"route.part", "/u/a%2Fb/7", "/u/{}/{}", 0, "a/b"}, {"route.part", "/u/a/7", "/u/{}/{}", 1, "7"}, {"route.part", "/x", "/u/{}", 0, nil},
		{"route.part", "/@ann.html", "/@{}.html", 0, "ann"}, {"route.part", "/docs/a/b", "/docs/{...}", 0, "a/b"}, {"route.part", "/docs", "/docs/{...}", 0, ""},
	})
}

func TestUnchangedTextIsNotCopied(t *testing.T) {
	args := values{value.OfString("plain text")}
	for _, name := range []string{"lower", "trim", "fold", "str"} {
		f := Resolve(name, types{tString})
		if allocs := testing.AllocsPerRun(10, func() { f.Call(nil, args) }); allocs != 0 {
			t.Errorf("%s allocates %v times", name, allocs)
		}
	}
}

var extremes = map[value.Type][]any{
	tInt:    {0, 1, -1, 31, math.MaxInt64, math.MinInt64},
	tFloat:  {0.0, -0.5, 3.0, math.MaxFloat64, -math.MaxFloat64, math.SmallestNonzeroFloat64},
	tString: {"", "a", "\xff%", "é9😀", "/{}", "2006-01-02 MST"},
	tBool:   {false, true},
	tTime:   {time.UnixMilli(0), time.UnixMilli(value.MaxTime), time.UnixMilli(-value.MaxTime)},
}

// The checker trusts Result and Partial, and the engine trusts that nothing panics.
func TestEveryFunctionKeepsItsSignatureAtTheExtremes(t *testing.T) {
	env := &Env{Offset: func(int64) int { return -5 * 3600 }}
	var try func(f *Function, args values)
	try = func(f *Function, args values) {
		if len(args) < len(f.Params) {
			for _, x := range extremes[f.Params[len(args)]] {
				try(f, append(args, wrap(x)))
			}
			return
		}
		if got := f.Call(env, args); got.Type != f.Result || got.IsAbsent() && !f.Partial {
			t.Errorf("%s gives %v of type %v for %v", f.Signature(), got, got.Type, args)
		}
	}
	for _, table := range tables {
		for i := range table.functions {
			try(&table.functions[i], nil)
		}
	}
}
