package tabular

import (
	"strings"
	"testing"
	"time"

	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// expect checks an outcome. The rows must be exact. After "error: " and each " ! " comes a part of that message.
func expect(t *testing.T, about, got, want string) {
	t.Helper()
	gots, wants := strings.Split(got, " ! "), strings.Split(want, " ! ")
	ok := len(gots) == len(wants) && gots[0] == wants[0]
	if part, isError := strings.CutPrefix(want, "error: "); isError {
		ok = strings.HasPrefix(got, "error: ") && strings.Contains(got, part)
	}
	for i := 1; ok && i < len(wants); i++ {
		ok = strings.Contains(gots[i], wants[i])
	}
	if !ok {
		t.Errorf("%s:\n got %s\nwant %s", about, got, want)
	}
}

func expectAll(t *testing.T, cases [][3]string) {
	t.Helper()
	for _, c := range cases {
		expect(t, quote(c[1])+" as "+c[0], outcome(c[0], c[1]), c[2])
	}
}

func TestColumnsFindTheirCells(t *testing.T) {
	expectAll(t, [][3]string{
		{"n:int<row | item:string eur:float<Amount~(EUR)", "Item,Amount (EUR)\ntea,2\n\ntea,2\n", "1|tea|2 / 2|tea|2"},
		{"id:int | mass_g:int?", "id,Mass (g)\n1,3750\n2,", "1|3750 / 2|none"},
		{"id:int | mass:int?", "id,Weight (g)\n1,3750", `1|none ! nothing matches the column "mass", so it is absent in every row, while "Weight (g)"`},
		{"id:int | mass:int?", "id\n1", "1|none"},
		{"id:int | a:string<d b:time<d", "id,d\n1,2024-01-31", "1|2024-01-31|2024-01-31T00:00:00"},
		{"id:int", `[{"_id":"a","id":1}]`, "1"},
		{"id:int | city:string?<to.city first:int?<n.0", `[{"id":1,"to":{"x":[],"city":"Oslo"},"n":[7]},{"id":2,"to":null,"n":[]}]`, "1|Oslo|7 / 2|none|none"},
		{"id:int | city:string<to.city", `[{"id":1,"to.city":"Oslo"}]`, "1|Oslo"},
		{"id:int | city:string?<to.town", `[{"id":1,"to":{"city":"Oslo"}}]`, `1|none ! no row has the path "to.town"`},
		{"id:int | user_name:string?", `[{"id":1,"user":{"name":"Ann"}}]`, `1|none ! "user" went unused`},
		{"n:int<row | a:int?", `[{"a":1},{}]`, "1|1 / 2|none"},
		{"id:int | name:string", "id,name\n1,a\n,b", "error: the cell is empty, but the column needs an int; a key cannot be absent"},
	})
}

func TestNoRowIsLostInSilence(t *testing.T) {
	const names = "id:int | name:string"
	expectAll(t, [][3]string{
		{"day:string | x:float", "day,clock,x\nMon,8,2\nTue,9,1\nMon,15,2.0\nWed,9,3", "Mon|2 / Tue|1 / Wed|3 ! row 4 repeats row 2 in the declared columns, so 4 rows became 3"},
		{"a:int | b:int", "a,b\n2,1\n2,1\n\n1,1\n1,2", "error: row 6, column \"a\": row 5 has the same key"},
		{"name:string | qty:int? note:string?", "name,qty\nAnn,1\n\nname,qty,note\nCy,3,late", "Ann|1|none / Cy|3|late"},
		{names, "id,name\n1,a\n\uFEFFname,id\nb,2", "1|a / 2|b"},
		{"a:string b:string", "a,b\nx,y\n\nb,a\nz,w", "x|y / w|z ! row 4 names the columns again, and was read as a header"},
		{"a:string b:string", "a,b\na,b\nb,a\nb,c", "a|b / b|a / b|c ! row 2 names the columns again, and was read as data"},
		{"a:string b:string", `[["a","b"],["b","c"],["c","a"]]`, "a|b / b|c / c|a ! row 1 has the names of the columns, and was read as data"},
		{"a:string<a b:string", `[["a","b"],["b","c"],["c","a"]]`, "b|c / c|a"},
		{"name:string", "name\nAnn\nname", "Ann / name ! row 3 repeats the header"},
		{"name:string | qty:int note:string", "name,qty\nAnn,1\n\nname,qty,note\nCy,3,late", "Cy|3|late ! row 2 looks like data"},
		{names, "1,a\nid,name\n2,b", "2|b ! row 1 looks like data"},
		{names, "id\tname\n1\t\"Live\n2\tDemo\n3\t12\"\n4\t\"a\nb\"", "1|\"Live / 2|Demo / 3|12\" / 4|a\nb"},
		{names, "id,name\n1,\"Live\n2,Demo\n3,12\"", "1|Live\n2,Demo\n3,12 ! row 2 has a cell in quotes that takes in the lines up to 4"},
		{names, "id,name\n1,\"Dear Bo\nthanks, Ann\"", "1|Dear Bo\nthanks, Ann"},
	})
}

func TestTotalsAndFooters(t *testing.T) {
	const byID, byName = "id:int | x:float", "region:string | x:float"
	expectAll(t, [][3]string{
		{byID, "id,x\n1,2\n\nEnd of statement\n", "1|2"},
		{byID, "id,x\n1,2\n,\nEnd of statement,\n", "1|2"},
		{byID, "id,x\n1,2\n\nSource: a survey, 2024\nPage 1", `1|2 ! row 4, "Source: a survey", and any below it were skipped as a footer`},
		{byID, "id,x\n1,2\n\nSecond half\n3,4", `error: row 4, column "id": "Second half" is not an int`},
		{byID, "id,x\nNo data found", `error: "No data found" is not an int`},
		{byID, "id,x\n1,2\n\n3", "error: the value is missing"},
		{byID, "id,x\n1,2\nNorth total,2\n3,4\nTOTAL:,6", `1|2 / 3|4 ! row 3, "North total", was skipped as a row of totals`},
		{byID, "id,what,x\n1,a,2\n,Summe,2", `1|2 ! "Summe", was skipped`},
		{byName, "region,x\nNorth,2\n\nGrand Total,2", `North|2 / Grand Total|2 ! row 4, "Grand Total", looks like a row of totals`},
		{byName, "region,x\nNorth,2.1\nSouth,3.2\n,5.3", "North|2.1 / South|3.2 / |5.3 ! row 4 looks like a row of totals"},
		{byName, "region,x\nNorth,2\nSouth,3\n,6", "North|2 / South|3 / |6"},
		{byName, "region,x\nNorth,2\nSouth,3\nWest,5", "North|2 / South|3 / West|5"},
		{byName, "region,x\nNorth,2\nTotal Recall,2", "North|2 / Total Recall|2"},
		{byName, "region,x\nNorth,2\n\nSouth,cheap", `error: "cheap" is not a float`},
		{byName, "region,x\nNorth,2\nSouth", `North|2 ! "South", and any below it were skipped`},
		{"region:string | x:float?", "region,x\nNorth,2\n\nEnd of report", "North|2 ! skipped as a footer"},
	})
}

func TestNumbers(t *testing.T) {
	const floats, ints = "n:int<row | x:float", "n:int<row | x:int"
	expectAll(t, [][3]string{
		{floats, "x\ty\n$1,234.56\n($9.50)\n-$1\n$-2\n$ (3)\n$ -\n$1,200", "1|1234.56 / 2|-9.5 / 3|-1 / 4|-2 / 5|-3 / 6|0 / 7|1200"},
		{floats, "x;y\n1.234,50\u00A0€\n-3 €\n1.000 €", "1|1234.5 / 2|-3 / 3|1000"},
		{floats, "x\nCHF 1'200.50\nUSD 3", "1|1200.5 / 2|3 ! is in another currency"},
		{floats, "x\n12.5%\n-7 %\n57%", "1|0.125 / 2|-0.07 / 3|0.57"},
		{floats, "x\n₹12,34,567.5", "1|1.2345675e+06"},
		{floats, "x\n5 kg", "error: is not a float"},
		{floats, "x\ty\n1.234 €", "error: could be 1.234 or 1234"},
		{ints, "x\n100%", "error: declare the column float"},
		{ints, "x\ty\n3.000\n12.000\n250", "1|3000 / 2|12000 / 3|250"},
		{ints, "x;y\n1.234", "1|1234"},
		{ints, "x,y\n3.000", `1|3 ! "3.000" was read as 3.000, but its mark could separate thousands`},
		{floats, "x,y\n1.250\n250", "1|1.25 / 2|250 ! could separate thousands"},
		{floats, "x\ty\n1.250\t3,50\n12.400\t4", `1|1250 / 2|12400 ! "1.250" was read as 1250`},
		{floats, "x;y\n1.250;3,50", "1|1250"},
		{floats, "x,y\n1.250,\"1,2\"", "1|1.25 ! different decimal marks"},
		{floats, "x\ty\n1.250\t1,2\n1.500\t1,2,3", "1|1.25 / 2|1.5"},
		{floats + " decimal=,", "x\ty\n1.250\n2,5", "1|1250 / 2|2.5"},
		{floats + " decimal=,", "x\ty\n1.5", `error: "1.5" is not a number with the decimal mark ","`},
		{floats + " decimal=,", `[{"x":1.250}]`, "1|1.25"},
		{"id:int", "id\n4.00638E+12", `error: "4.00638E+12" looks like a long number that a spreadsheet has rounded`},
		{"id:string", "id\n4.00638E+12", "4.00638E+12 ! has rounded"},
		{ints, "x\n4E+12", "1|4000000000000 ! has rounded"},
		{floats, "x\n4.00638E+12", "1|4.00638e+12"},
		{"id:int", "id\n1e+05\n1.5E+01", "100000 / 15"},
	})
}

func TestTimes(t *testing.T) {
	const day = "T00:00:00"
	expectAll(t, [][3]string{
		{"d:time", "d\n202401311530\n20240131153001\n20240131T153002Z", "2024-01-31T15:30:00 / 2024-01-31T15:30:01 / 2024-01-31T15:30:02"},
		{"d:time", "[199411200000, 1706659200000, 2678400000]", "1976-04-27" + day + " / 2024-01-31" + day + " / 1970-02-01" + day},
		{"d:time", "d\n202401311530\n20240131153001\n202413311530", "error: row 4"},
		{"d:time", "[2019, 20240131]", "2019-01-01" + day + " / 2024-01-31" + day},
		{"d:time", "d\n2024-02\nMar 2024", "2024-02-01" + day + " / 2024-03-01" + day},
		{"d:time", "d\n86400", "error: could count days, seconds or milliseconds"},
		{"d:time", "d\n-631152000", "error: could count"},
		{"d:time", "[1706659200]", "error: could count"},
		{"d:time", "[1000, 86400000]", "1970-01-01T00:00:01 / 1970-01-02" + day + " ! was read as milliseconds since 1970"},
		{"d:time", "d\n253402214400000", "9999-12-31" + day + " ! was read as milliseconds since 1970"},
		{"d:time", "[-62135596800000]", "0001-01-01" + day + " ! was read as milliseconds since 1970"},
		{"d:time", "[45322.5]", "error: could count"},
		{"d:time", "[1706659200000000]", "error: could count"},
		{"d:time", "[1706659200000, 1706659201]", "error: could count"},
		{"d:time", "[0]", "1970-01-01" + day + " ! the start of 1970"},
		{"d:time layout=unix", "[1706659200.5]", "2024-01-31T00:00:00.5"},
		{"d:time layout=unix_ms", "[2019]", "1970-01-01T00:00:02.019"},
		{"d:time layout=excel", "d\n45322.5", "2024-01-31T12:00:00"},
		{"d:time layout=02/01/2006", "d\n01/02/2024\n2024-03-04", "2024-02-01" + day + " / 2024-03-04" + day},
		{"d:time layout=02/01/2006", "d\n01/13/2024", `error: is not a time in the layout "02/01/2006"`},
		{"d:time", "d\n4/15/24\n1/2/99\n15-Apr-05", "2024-04-15" + day + " / 1999-01-02" + day + " / 2005-04-15" + day},
		{"d:time", "d\n4/15/45", "2045-04-15" + day + " ! was read as a date in 2045"},
		{"d:time", "d\n24/01/15\n24/01/16", "2015-01-24" + day + " / 2016-01-24" + day + " ! was read with the year last"},
		{"d:time", "d,other\n01/02/2024,31/01/2024", "2024-02-01" + day},
		{"d:time zone=+05:30", "d\n2024-01-31 05:30", "2024-01-31" + day},
		{"d:time zone=Mars/Olympus", "d\n2024-01-31", `error: there is no zone "Mars/Olympus"`},
	})
}

func TestAnHourThatTheViewerSkipsNamesTheZone(t *testing.T) {
	change := time.Date(2024, 3, 10, 7, 0, 0, 0, time.UTC).UnixMilli()
	newYork := func(ms int64) int {
		if ms >= change {
			return -4 * 3600
		}
		return -5 * 3600
	}
	for options, want := range map[string]string{
		"":         `error: the clocks change then for daylight saving; if the file's do not, state its zone`,
		"zone=UTC": "2024-03-10T02:00:00|5 / 2024-03-10T03:00:00|6",
	} {
		r := readerOf("at:time | x:int "+options, "at,x\n2024-03-10T02:00,5\n2024-03-10T03:00,6")
		r.Env = &library.Env{Offset: newYork}
		expect(t, options, outcomeOf(r), want)
	}
	r := readerOf("at:time zone=America/New_York", "at\n2024-07-01")
	r.Zone = func(string) func(int64) int { return newYork }
	expect(t, "a named zone", outcomeOf(r), "2024-07-01T04:00:00")
}

func TestEnvelopes(t *testing.T) {
	const names, row = "id:int | name:string", `{"id":1,"name":"a"}`
	expectAll(t, [][3]string{
		{names + " at=data.orders", `{"errors":[],"data":{"n":[1],"orders":[` + row + `]}}`, "1|a"},
		{names + " at=items", `{"items":null,"total":0}`, ""},
		{names + " at=data.items", `{"data":null,"errors":[{"message":"no"}]}`, `error: reports an error, "errors": [{"message":"no"}]`},
		{names + " at=items", `{"item":[]}`, `error: there is no "items" on the path "items"; the members there are "item"`},
		{names + " at=items", `{"items":[` + row + `],"error":"partial"}`, "1|a ! also reports an error"},
		{names + " at=1", `[{"page":1},[` + row + `]]`, "1|a"},
		{names + " at=errors", `{"errors":[` + row + `]}`, "1|a"},
		{names, `{"error":"session expired","details":[]}`, `error: "error": "session expired"`},
		{names, `{"success":false,"data":[]}`, `error: "success": false`},
		{names, `{"status":401,"items":[]}`, `error: "status": 401`},
		{names, `{"message":"Unauthorized","fields":[]}`, `error: "Unauthorized"`},
		{names, `{"errors":[{"message":"no"}]}`, "error: reports an error"},
		{names, `{"error":{"code":7}}`, "error: reports an error"},
		{names, `{"message":"Nothing found","error":null,"data":[]}`, ""},
		{names, `{"total":0,"orders":[]}`, ""},
		{names, "null", ""},
		{"| :float", `{"rate":2.5}`, "2.5"},
		{"| :string", `{"error":"no"}`, "error: reports an error"},
		{"n:int<row | message:string? title:string?", `{"status":404,"message":"gone"}`, `error: "status": 404`},
		{"id:int | error:string", `{"id":1,"error":"late"}`, "1|late"},
		{names, `{"id":7,"name":"Trip","items":[` + row + `]}`, `7|Trip ! if the rows are in "items", say at "items"`},
		{names + " at=.", `{"id":7,"name":"Trip","items":[` + row + `]}`, "7|Trip"},
		{names, `{"data":{"orders":[` + row + `]}}`, `error: say at "data.orders"`},
		{names, `{"columns":["name","id"],"index":[0],"data":[["a",1]]}`, "1|a"},
		{"a:string b:string", `{"fields":[{"name":"b"},{"name":"a"}],"item":[["y","x"]]}`, "x|y"},
		{"a:string b:string", `{"columns":["c","d"],"rows":[["x","y"]]}`, `x|y ! the file's columns are "c", "d"`},
		{"a:string b:string", `{"values":[["b","a"],["y","x"]]}`, "x|y"},
		{names, "[1,\"a\"]\n[2,\"b\"]", "1|a / 2|b"},
		{names, "[" + row + "] x", "error: more follows the array"},
		{names, `{"data":[` + row, "error: not valid JSON"},
		{
			"order:int<../id sku:string | shop:string<../../shop at=orders.lines",
			`{"orders":[{"lines":[{"sku":"a"},{"sku":"b"}],"ID":1},{"id":2},{"id":3,"lines":null},{"id":4,"lines":[{"sku":"a"}]}],"shop":"s"}`,
			"1|a|s / 1|b|s / 4|a|s",
		},
		{"id:int<../id tag:string at=tags", `[{"id":1,"tags":["x","y"]}]`, "1|x / 1|y"},
		{"id:int<../id", `[{"id":1}]`, "error: no object lies that far above"},
		{names + " at=lines", `[{"id":1}]`, " ! nothing has that path"},
	})
}

func TestEncodings(t *testing.T) {
	expectAll(t, [][3]string{
		{"s:string", "s\rCaf\x8E M\x9Fller\rEspa\x96a\r", "Café Müller / España"},
		{"s:string", "s\rCaf\xE9 d\x92or\r", "Café d’or"},
		{"s:string", "s\r\n\x8Aef \x84a\x93\r\n", "Šef „a“"},
		{"s:string", "s\nCaf\x8E\n", "error: line 2: the encoding"},
		{"s:string", "s\r\nCaf\x82\r\n", "error: the encoding"},
	})
}

func TestEnums(t *testing.T) {
	for file, want := range map[string]string{
		"id,s\n1, paid\n2,": "1|paid / 2|none",
		"id,s\n1,late":      `error: "late" is not a name of Status (open, paid)`,
	} {
		r := readerOf("id:int | s:string?", file)
		r.Relation.Columns[1].Enum = plan.Enum{Name: "Status", Members: "open" + plan.MemberSeparator + "paid"}
		expect(t, file, outcomeOf(NewReader(r.Input)), want)
	}
}

func TestSheets(t *testing.T) {
	book := []Sheet{
		{Name: "Notes", Text: `"About"`},
		{Name: "2023", Text: "\"id\"\t\"x\"\t\"d\"\n1\t1.234\t2024-01-31T10:00:00.000\t\"a note\"\n2\t\"3,5\""},
		{Name: "2024", Text: "\"id\"\t\"x\"\n1234567890123450\t1"},
	}
	for options, want := range map[string]string{
		"":           `1|1.234|2024-01-31T10:00:00 / 2|3.5|none ! the sheets "2023", "2024" each have the columns`,
		"sheet=2024": `error: sheet "2024", row 2, column "id": "1234567890123450" looks like a long number`,
		"sheet=2025": `error: there is no sheet "2025"; the sheets are "Notes", "2023", "2024"`,
	} {
		expect(t, options, outcomeOf(NewReader(Input{Workbook: book, Relation: declare("id:int | x:float d:time? " + options)})), want)
	}
}
