package tabular

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/rowan-ui/rowan/internal/outside"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// declare makes a relation from "id:int | name:string note:string?", with its keys before the bar.
// A column may end in <row or <Header, and an option is written as at=data.items. In both, ~ stands for a space.
func declare(columns string) *plan.Relation {
	relation := &plan.Relation{Name: "item", Keys: -1}
	o := &relation.Options
	options := map[string]*string{"at": &o.At, "zone": &o.Zone, "layout": &o.Layout, "decimal": &o.Decimal, "sheet": &o.Sheet}
	for _, field := range strings.Fields(columns) {
		field = strings.ReplaceAll(field, "~", " ")
		if name, text, isOption := strings.Cut(field, "="); isOption {
			*options[name] = text
			continue
		}
		field, from, _ := strings.Cut(field, "<")
		if field == "|" {
			relation.Keys = len(relation.Columns)
			continue
		}
		name, typeName, _ := strings.Cut(field, ":")
		typeName, optional := strings.CutSuffix(typeName, "?")
		t := value.Int
		for t.String() != typeName {
			t++
		}
		relation.Columns = append(relation.Columns, plan.Column{Name: name, Type: t, Optional: optional})
		relation.Sources = append(relation.Sources, plan.Source{Name: strings.TrimPrefix(from, "row"), RowNumber: from == "row"})
	}
	if relation.Keys < 0 {
		relation.Keys = len(relation.Columns)
	}
	return relation
}

func show(rows seam.Rows) []string {
	var lines []string
	for len(rows) > 0 {
		var cells []seam.Cell
		var texts []string
		for cells, rows = rows.NextRow(nil); len(cells) > 0; cells = cells[1:] {
			c := cells[0]
			texts = append(texts, fmt.Sprint(map[seam.Kind]any{
				seam.Absent: "none", seam.True: true, seam.False: false, seam.Int: c.Int, seam.Float: c.Float,
				seam.String: c.Text, seam.Time: time.UnixMilli(c.Int).UTC().Format("2006-01-02T15:04:05.999"),
			}[c.Kind]))
		}
		lines = append(lines, strings.Join(texts, "|"))
	}
	return lines
}

// run reads to the end, and gives the rows as a buffer.
func run(r *Reader) (rows seam.Rows, warnings []string, err error) {
	r.Strings = value.NewStrings()
	for done := false; !done; {
		done, err = r.Step()
	}
	for i, w := range r.Table().Words {
		if rows = rows.Append(core.CellOf(r.Strings.Unpack(r.columns[i%r.width].Type, w))); (i+1)%r.width == 0 {
			rows = rows.EndRow()
		}
	}
	return rows, r.Table().Warnings, err
}

func read(file []byte, relation *plan.Relation, env *library.Env) (seam.Rows, error) {
	rows, _, err := run(NewReader(Input{Data: file, Relation: relation, Env: env}))
	return rows, err
}

// outcomeOf is a file's rows on one line, each warning after " ! "; or else "error: " and the message.
func outcomeOf(r *Reader) string {
	rows, warnings, err := run(r)
	if err != nil {
		return "error: " + err.Error()
	}
	return strings.Join(append([]string{strings.Join(show(rows), " / ")}, warnings...), " ! ")
}

func readerOf(columns, file string) *Reader {
	return NewReader(Input{Name: "file", Data: []byte(file), Relation: declare(columns)})
}

func outcome(columns, file string) string { return outcomeOf(readerOf(columns, file)) }

func inUTF16(text string, bigEndian bool) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if bigEndian {
			unit = unit<<8 | unit>>8
		}
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

const (
	items = "id:int | full_name:string price:float done:bool due:time?"
	clean = "id,full_name,price,done,due\n1,Zoë €,1234.5,true,2024-01-31\n2,\"Bo, \"\"B\"\"\nJr\",0.99,false,\n"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const want = "1|Zoë €|1234.5|true|2024-01-31T00:00:00 / 2|Bo, \"B\"\nJr|0.99|false|none"
	const bo = "\"Bo, \"\"B\"\"\nJr\""
	const object1 = `{"id":1,"fullName":"Zo\u00eb €","price":1.2345e3,"done":true,"due":"2024-01-31","more":{"a":[1]}}`
	const object2 = `{"done":"no","price":"0.99","Full Name":"Bo, \"B\"\nJr","id":2.0}`
	for name, file := range map[string]string{
		"clean":            clean,
		"byte-order mark":  "\uFEFF" + clean,
		"UTF-16 LE":        inUTF16("\uFEFF"+clean, false),
		"UTF-16 BE":        inUTF16("\uFEFF"+clean, true),
		"unmarked UTF-16":  inUTF16(clean, false),
		"Windows-1252":     strings.NewReplacer("ë", "\xEB", "€", "\x80").Replace(clean),
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"no last line end": strings.TrimSpace(clean),
		"blank rows":       "\n" + strings.Replace(clean, "\n2", "\n\n  \n,,,,\n2", 1) + ",,\n\n",
		"title":            "\"Stock\" report, 2024\nPrice\n\n" + clean,
		"other headers":    strings.Replace(clean, "id,full_name,price", "ID, Full-Name ,\"PRICE\"", 1),
		"semicolons":       "sep=;\nid;full name;price;done;due\n1;Zoë €;1.234,5;WAHR;31.01.2024\n2;" + bo + ";0,99;FALSCH;\n",
		"tabs":             "due\tx\tdone\tprice\tFullName\tid\n1/31/2024\t\"a\" b\tY\t1,234.5\tZoë €\t1\nNULL\t\tN\t.99\t" + bo + "\t2",
		"spaces":           "id, full_name, price, done, due,\n1,  Zoë € , 1 234.5, 1, 31 Jan 2024,\n2, " + bo + " , 0.99, 0",
		"JSON objects":     "\uFEFF[" + object1 + ",\n" + object2 + "]",
		"JSON wrapped":     `{"total":2,"data":[` + object1 + "," + object2 + "]}",
		"JSON by name":     `{"errors":[],"Item":[` + object1 + "," + object2 + "]}",
		"JSON Lines":       object1 + "\n" + object2 + "\n",
		"JSON arrays":      `[[1,"Zoë €",1234.5,true,1706659200000],[2,"Bo, \"B\"\nJr",0.99,false,null]]`,
	} {
		if got := outcome(items, file); got != want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestOutcomes(t *testing.T) {
	for _, c := range [][3]string{
		{"n:int", "n\n007\n-3\n+4\n12.0\n1e3\n9223372036854775807", "7 / -3 / 4 / 12 / 1000 / 9223372036854775807"},
		{"n:int", "[9007199254740993, 2]", "9007199254740993 / 2"},
		{"a:string n:int", "a,n\nx,\"1,234\"", "x|1234"},
		{"n:float", "n,x\n1.234", "1.234"},
		{"n:float", "n;x\n1,234", "1.234"},
		{"n:float", "n;x\n1.234\n2,5\n−1\u00A0000", "1234 / 2.5 / -1000"},
		{"n:float", "n;x\n(1.234,5)\n3,75-", "-1234.5 / -3.75"},
		{"n:float m:float", "n,m\n\"1,234\",0.5", "1234|0.5"},
		{"d:time", "d\n01/02/2024\n13/02/2024", "2024-02-01T00:00:00 / 2024-02-13T00:00:00"},
		{"d:time e:time", "d,e\n01/02/2024,2/13/2024 1:05 PM", "2024-01-02T00:00:00|2024-02-13T13:05:00"},
		{"d:time", "d\n01.02.2024\n3/3/2024 12:00 am", "2024-02-01T00:00:00 / 2024-03-03T00:00:00"},
		{"d:time", "d\n2024-01-31T10:00:00.25+01:30\n20240131", "2024-01-31T08:30:00.25 / 2024-01-31T00:00:00"},
		{"d:time", "d\nJanuary 2nd, 2024\nTue, 02 Jan 2024 10:00:00 GMT", "2024-01-02T00:00:00 / 2024-01-02T10:00:00"},
		{"id:int | s:string t:string?", "id,s,t\n1,,\n2,0171,NULL\n3,\" a \",\"\"", "1||none / 2|0171|NULL / 3| a |none"},
		{"id:int | s:string? n:int?", `[{"id":1,"s":"","n":""},{"id":2,"s":"'=1"}]`, "1||none / 2|'=1|none"},
		{"id:int | :string", "Id,Name\n1,Rock", "1|Rock"},
		{"id:int | :string", "id,other,item\n1,x,Rock", "1|Rock"},
		{"| a:int b:string", `{"a":1,"b":"x","tags":[]}`, "1|x"},
		{items, "id,full_name,price,done\n", ""},
		{items, "[]", ""},
	} {
		if got := outcome(c[0], c[1]); got != c[2] {
			t.Errorf("%q as %s:\n got %q\nwant %q", c[1], c[0], got, c[2])
		}
	}
}

func TestRefusalsNameThePlaceAndTheCause(t *testing.T) {
	for _, c := range [][3]string{
		{items, clean + "3,c,cheap,true,\n", `row 4 (line 5), column "price": "cheap" is not a float`},
		{items, clean + "3,c,,true,\n", `column "price": the cell is empty, but the column needs a float; declare it float?`},
		{items, clean + "3,c,1,maybe,\n", `column "done": "maybe" is not a bool`},
		{items, clean + "3,c\n", `column "price": the value is missing`},
		{items, clean + "3,c,d,1,true,2024-01-01\n", "column 6: the row has 6 cells, but the header has 5"},
		{items, clean + "3,\"c,1,true,\n", `row 4 (line 5), column "full_name": a quote opens here and is never closed`},
		{items, clean + "3,\"c\"d,1,true,\n", "text follows the closing quote"},
		{items, clean + "1,c,1,true,\n", `row 4 (line 5), column "id": row 2 has the same key, "1", with other values`},
		{items, "Report\nid;name;price;done\n", `row 2: there is no column "full_name"; the columns are "id", "name", "price", "done"`},
		{"name:string", "Name,NAME\na,b", `the columns "Name" and "NAME" both match name`},
		{"id:int | :string", "id,a,b\n1,x,y", `there is no column "item"`},
		{"| n:int", "n\n1\n2", "row 3: item has no key"},
		{"n:int", "n\n1.5", `"1.5" is not an int`},
		{"n:int", "n,x\n1.234", `"1.234" is not an int`},
		{"n:int", "n\n9223372036854775808", "too large"},
		{"| n:int", "n\n1.23457E+17", "too large"},
		{"n:float", "n\nNaN", "is not a float"},
		{"n:float", "n\n(-1)", "is not a float"},
		{"n:float", "n\n1e999", "is not a float"},
		{"n:float", "n\n12,34,5", "is not a float"},
		{"n:float", "n,x\n\"1,234\"", `row 2, column "n": "1,234" could be 1234 or 1.234`},
		{"n:float", "n;x\n1.234", "could be 1.234 or 1234"},
		{"n:float", "n;x\n1,234\n1.5\n2,5", "could be"},
		{"d:time", "d\n01/02/2024", `row 2, column "d": "01/02/2024" is ambiguous: the day or the month`},
		{"d:time", "d\n13/02/2024\n2/13/2024\n1/2/2024", "row 4"},
		{"d:time", "d\n45322", "days, seconds or milliseconds"},
		{"d:time", "[1706659200]", "days, seconds or milliseconds"},
		{"d:time", "d\n2023-02-29", "no such date"},
		{"d:time", "d\n2024-01-31 25:00", "is not a time"},
		{"d:time", "d\n2024-01-31 10:00 CET", "is not a time"},
		{"s:string", "s\nok\n\xCC\xEE\xF1\xEA\xE2\xE0", "line 3: the encoding is not"},
		{"s:string", "s\nZoë\nZo\xEB", "line 3: the encoding is not"},
		{"s:string", " \n", "the file is empty"},
		{"s:string", "PK\x03\x04", "workbook"},
		{"s:string", "<!doctype html>\n<p>", "HTML"},
		{"s:string", `[{"s":"a"},{"s":[]}]`, `row 2, column "s": "[]" is an array or an object`},
		{"s:string", `[{"s":"a"},{"s":null}]`, `row 2, column "s": the value is missing`},
		{"s:string", `[{"s":"a"},{"t":1}]`, `row 2: there is no column "s"`},
		{"s:string", `[["a","b"]]`, "row 1: expected 1 values"},
		{"s:string", `{"a":[],"b":[]}`, `any of the arrays "a", "b"`},
		{"s:string", "[{\"s\":\"a\"},\n]", "line 2, column 1: this is not valid JSON"},
	} {
		if got := outcome(c[0], c[1]); !strings.HasPrefix(got, "error: ") || !strings.Contains(got, c[2]) {
			t.Errorf("%q as %s:\n got %s\nwant %s", c[1], c[0], got, c[2])
		}
	}
}

func TestTimesWithNoZoneAreTheViewers(t *testing.T) {
	summer := time.Date(2024, 3, 31, 1, 0, 0, 0, time.UTC).UnixMilli()
	env := &library.Env{Offset: func(ms int64) int {
		if ms >= summer {
			return 7200
		}
		return 3600
	}}
	rows, err := read([]byte("d\n2024-01-02\n2024-07-02\n2024-07-02T00:00Z"), declare("d:time"), env)
	if got := strings.Join(show(rows), " "); err != nil || got != "2024-01-01T23:00:00 2024-07-01T22:00:00 2024-07-02T00:00:00" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestChinook(t *testing.T) {
	folder := outside.Folder(t, "chinook")
	for _, c := range []struct {
		file, columns string
		rows, at      int
		want          string
	}{
		{"Track", "track_id:int | composer:string? unit_price:float", 3503, 0, "1|Angus Young, Malcolm Young, Brian Johnson|0.99"},
		{
			"Invoice", "invoice_id:int | invoice_date:time billing_address:string billing_state:string? billing_postal_code:string?",
			412, 1, "2|2021-01-02T00:00:00|Ullevålsveien 14|none|0171",
		},
		{"InvoiceLine", "invoice_line_id:int | unit_price:float quantity:int", 2240, 0, "1|0.99|1"},
		{"Album", "album_id:int | title:string artist_id:int", 347, 1, "2|Balls to the Wall|2"},
		{"Artist", "artist_id:int | :string", 275, 0, "1|AC/DC"},
		{"Genre", "genre_id:int | name:string", 25, 1, "2|Jazz"},
		{"Playlist", "playlist_id:int | name:string", 18, 1, "2|Movies"},
		{"PlaylistTrack", "playlist_id:int track_id:int", 8715, 0, "1|3402"},
	} {
		data, err := os.ReadFile(filepath.Join(folder, c.file+".csv"))
		if err != nil {
			t.Fatal(err)
		}
		rows, err := read(data, declare(c.columns), nil)
		if got := show(rows); err != nil || len(got) != c.rows || got[c.at] != c.want {
			t.Errorf("%s: %d rows, starting %q, %v", c.file, len(got), got[:min(2, len(got))], err)
		}
	}
}

func TestWrittenTextIsNeverAFormulaAndReadsBack(t *testing.T) {
	relation := declare("id:int | :string")
	texts := []string{"=1+1", "+1", "-a", "@SUM(A1)", "\t=1", " =1", "'=1", "＝1", "'Round", "a;=b", "a,\"b\"\nc", " x ", ""}
	var rows seam.Rows
	for i, text := range texts {
		rows = rows.AppendRow(seam.Integer(int64(-i)), seam.Text(text))
	}
	file := WriteCSV(relation, rows, nil)
	want := "\uFEFF" + strings.Join([]string{
		"id,item", "0,'=1+1", "-1,'+1", "-2,'-a", "-3,'@SUM(A1)", "-4,\"'\t=1\"", "-5,' =1", "-6,''=1", "-7,'＝1",
		"-8,'Round", `-9,"a;=b"`, "-10,\"a,\"\"b\"\"\nc\"", `-11," x "`, "-12,", "",
	}, "\r\n")
	if string(file) != want {
		t.Errorf("got %q", file)
	}
	if back, err := read(file, relation, nil); err != nil || string(back) != string(rows) {
		t.Errorf("read back %q, %v", show(back), err)
	}
}

func FuzzWhatIsReadSurvivesWriting(f *testing.F) {
	f.Add(clean)
	f.Add("id;full name;price;done;due\n1;'=a;1.234,5;ja;3rd Feb 2024 1:02:03.5 pm +01:00\n")
	f.Add(`{"a":[[1,"x",2,true,"1/13/2024"]]}`)
	relation := declare(items)
	f.Fuzz(func(t *testing.T, file string) {
		rows, err := read([]byte(file), relation, nil)
		if err != nil {
			return
		}
		if _, err := rows.Count(); err != nil {
			t.Fatal(err)
		}
		written := WriteCSV(relation, rows, nil)
		back, err := read(written, relation, nil)
		if err == nil && len(show(back)) != len(show(rows)) {
			t.Fatalf("%q read back as %q", written, show(back))
		}
	})
}

func TestADownloadHasTheHeadersThatItsRelationReads(t *testing.T) {
	relation := declare("n:int<row | mass:int<Mass~(g) city:string<to.city shop:int<../id")
	rows := seam.Rows(nil).AppendRow(seam.Integer(1), seam.Integer(7), seam.Text("Oslo"), seam.Integer(2))
	file := WriteCSV(relation, rows, nil)
	if back, err := read(file, relation, nil); err != nil || string(back) != string(rows) {
		t.Errorf("%q read back as %q, %v", file, show(back), err)
	}
}
