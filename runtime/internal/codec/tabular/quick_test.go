package tabular

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// The cells of the random files, for the columns of mixed: usual ones, and after the bar rare ones.
const mixed = "n:int<row | i:int? s:string x:float? d:time? b:bool? more:int?"

var (
	csvCells = [][2][]string{
		{{"0", "7", "-12", "1234567", "-123456", "123456789012", "", "007"}, {"-", "1.0", " 5", `"5"`, "1:", "é", "3.000", "Total"}},
		{{"a", "ORD", "seven77", "eight888", "a much longer text", "Zoë", `"a, b"`, ""}, {`"a""b"`, "\"a\nb\"", " a ", "'=1", ` "q"`, `12"`, "s", "\u00A0x"}},
		{{"1", "2.50", "-0.001", "1.234", ".5", "12345.678901234567", "", "1e3"}, {"NA", `"1,5"`, "$3", "5%", "1.", "-"}},
		{{"2024-01-31", "2024/02/29 10:05", "2024-01-31T23:59:59.123Z", "", "1/13/2024"}, {"1/2/2024", "2023-02-29", "2024-01-31 24:00"}},
		{{"true", "0", "", "no"}, {"maybe"}},
		{{"x", "", `"y"`}, {"3,5", `"`}},
	}
	jsonCells = [][2][]string{
		{{"0", "-12", "1234567", "123456789012", "null"}, {"1.0", `"5"`, "1e2", "-", "1.", "[]"}},
		{{`"a"`, `"seven77"`, `"a much longer text"`, `""`, `"Zoë"`, "12"}, {`"a\"b"`, "true", "null"}},
		{{"1", "2.50", "-0.001", "1.234", "12345.678901234567", "null"}, {`"1.234"`, `""`, "1E-3"}},
		{{`"2024-01-31"`, "1706659200000", "null"}, {"5"}},
		{{"true", "false", "null"}, {"nul"}},
		{{"1", `"y"`}, {`{"a":[1]}`}},
	}
)

func randomFile(random *rand.Rand) string {
	cells, file, format, end := csvCells, "i,s,x,d,b,other\n", "%s,%s,%s,%s,%s,%s"+[]string{"\n", "\r\n", "\r"}[random.IntN(3)], ""
	if random.IntN(2) == 0 {
		cells, file, format, end = jsonCells, "[", `{"i":%s, "s":%s,"x":%s,"d":%s,"b":%s,"a long other name":%s},`+"\n", `{"s":"","more":1}]`
	}
	for range 40 {
		var row []any
		for _, column := range cells {
			choices := column[0]
			if random.IntN(100) == 0 {
				choices = column[1]
			}
			row = append(row, choices[random.IntN(len(choices))])
		}
		file += fmt.Sprintf(format, row...)
	}
	return file + end
}

func compareWays(t *testing.T, columns, file string) (read bool) {
	t.Helper()
	careful := readerOf(columns, file)
	careful.careful = true
	want := outcomeOf(careful)
	if got := outcome(columns, file); got != want {
		t.Fatalf("%q:\n got %s\nwant %s", file, got, want)
	}
	return !strings.HasPrefix(want, "error: ")
}

func TestShortcutsChangeNothing(t *testing.T) {
	random, read := rand.New(rand.NewPCG(1, 2)), 0
	for range 1000 {
		if compareWays(t, mixed, randomFile(random)) {
			read++
		}
	}
	if read < 300 {
		t.Errorf("only %d of the files could be read, so little was compared", read)
	}
}

func FuzzShortcutsChangeNothing(f *testing.F) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 4 {
		f.Add(randomFile(random))
	}
	f.Fuzz(func(t *testing.T, file string) {
		compareWays(t, mixed, file)
		compareWays(t, "s:string other:string?<../i at=s", file)
	})
}

func TestLateEvidenceSettlesEarlyCells(t *testing.T) {
	many := strings.Repeat("1.250\t01/02/2024\t7\n", 20_000)
	for last, want := range map[string]string{
		"2,5\t1/13/2024\t7":  "1|1250|2024-01-02T00:00:00",
		"2\t13/1/2024\t7,50": "1|1250|2024-02-01T00:00:00",
		"2.5\t13/1/2024\t7":  "1|1.25|2024-02-01T00:00:00",
	} {
		r := readerOf("n:int<row | x:float d:time", "x\td\tother\n"+many+last)
		if got, _, _ := strings.Cut(outcomeOf(r), " / "); got != want || r.rows != 20_001 || r.restarts > 4 {
			t.Errorf("before %q: %d rows after %d restarts, starting %s", last, r.rows, r.restarts, got)
		}
	}
}

const flights = "id:int | carrier:string origin:string hour:int delay:int distance:int"

func flightFile(asJSON bool, rows int) []byte {
	file, format, end := []byte("id,carrier,origin,hour,delay,distance\n"), "%d,C%d,O%d,%d,%d,%d\n", ""
	if asJSON {
		file, format = []byte("["), `{"id":%d,"carrier":"C%d","origin":"O%d","hour":%d,"delay":%d,"distance":%d},`
		end = `{"id":-1,"carrier":"","origin":"","hour":0,"delay":0,"distance":0}]`
	}
	for i := range rows {
		file = fmt.Appendf(file, format, i, i%12, i*7%300, i%24, i*13%200-35, 100+i*31%2900)
	}
	return append(file, end...)
}

func TestALargeFileIsReadInStepsAndAllocatesLittleBesideItsRows(t *testing.T) {
	const rows, rowBytes = 100_000, 6 * 8
	for _, asJSON := range []bool{false, true} {
		r := NewReader(Input{Data: flightFile(asJSON, rows), Relation: declare(flights), Strings: value.NewStrings()})
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		steps, progress := 0, 0.0
		for done := false; !done; steps++ {
			if done, _ = r.Step(); r.Progress() < progress {
				t.Errorf("progress fell from %v to %v", progress, r.Progress())
			}
			progress = r.Progress()
		}
		runtime.ReadMemStats(&after)
		bytes, objects := after.TotalAlloc-before.TotalAlloc, after.Mallocs-before.Mallocs
		if r.rows < rows || steps < 10 || progress != 1 || bytes > rows*rowBytes*3/2 || objects > 2000 {
			t.Errorf("JSON %v: %d rows in %d steps to %v, with %d bytes in %d objects", asJSON, r.rows, steps, progress, bytes, objects)
		}
	}
}

func BenchmarkRead200000Rows(b *testing.B) {
	dated := []byte("id,full_name,price,done,due\n")
	for i := range 200_000 {
		dated = fmt.Appendf(dated, "%d,\"Name, %d\",%d.25,true,2024-01-%02d 10:00:00\n", i, i, i%1000, i%28+1)
	}
	for name, input := range map[string]Input{
		"CSV":   {Data: flightFile(false, 200_000), Relation: declare(flights)},
		"JSON":  {Data: flightFile(true, 200_000), Relation: declare(flights)},
		"dated": {Data: dated, Relation: declare(items)},
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				input.Strings = value.NewStrings()
				if _, err := Read(input); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
