package stored

import (
	"os"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

func decode(t *testing.T, text string) *Entry {
	t.Helper()
	e, err := Decode(text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// entry spells one section of the relation r. Single quotes stand for double ones.
func entry(columns, rows string) string {
	return strings.ReplaceAll("{'rowan':1,'relations':[{'name':'r',"+columns+","+rows+"}]}", "'", `"`)
}

func oneLine(text []byte) string { return strings.ReplaceAll(string(text), "\n", "") }

// readFixture adds up the entries of a file, each of which must encode again as it is written there.
func readFixture(t *testing.T, name string) *Image {
	t.Helper()
	fixture, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	image := &Image{}
	for line := range strings.Lines(string(fixture)) {
		e := decode(t, line)
		if got := oneLine(e.Encode()); got != strings.TrimSpace(line) {
			t.Errorf("the format has changed: %s", got)
		}
		image.Add(e)
	}
	return image
}

// The fixture holds entries as version 1 wrote them. It must never be edited.
func TestVersion1(t *testing.T) {
	image := readFixture(t, "testdata/version1.jsonl")
	var got []string
	for _, s := range image.Snapshot().Sections {
		got = append(got, s.Name+oneLine(appendRows(nil, s.Put)))
	}
	want := `note[[1,"Grüße \"☃\"\n",0.5,false,1706659200000],[9007199254740993,"",-3,true,null],[3,"third",2.25,false,-1]] ` +
		`theme[["dark"]] tag[[3,"home"]]`
	if strings.Join(got, " ") != want || image.LastID != 901234567890379 {
		t.Errorf("got %s, last id %d", got, image.LastID)
	}
}

func TestDeclarationsThatChange(t *testing.T) {
	const (
		plain    = "'keys':[['id','int']],'values':[['a','int']]"
		wider    = "'keys':[['id','int']],'values':[['b','string?'],['a','int']]"
		required = "'keys':[['id','int']],'values':[['a','int'],['b','string']]"
		floats   = "'keys':[['id','float']],'values':[['a','float']]"
		text     = "'keys':[['id','int']],'values':[['a','string']]"
		pair     = "'keys':[['id','int'],['k','int']],'values':[['a','int']]"
		swapped  = "'keys':[['k','int'],['id','int']],'values':[['a','int']]"
	)
	for _, c := range []struct {
		name     string
		log      []string
		declared string
		rows     string
		hidden   string
	}{
		{"a new optional column", []string{entry(plain, "'rows':[[1,2]]")}, wider, "[[1,null,2]]", ""},
		{
			"an older program writes",
			[]string{entry(wider, "'rows':[[1,'x',2],[2,'y',2]]"), entry(plain, "'delete':[[2]],'rows':[[1,3]]")},
			wider, `[[1,"x",3]]`, "",
		},
		{
			"a new required column",
			[]string{entry(plain, "'rows':[[1,2],[2,2]]"), entry(wider, "'rows':[[2,'y',2]]")},
			required, `[[2,2,"y"]]`, `"b" has no value`,
		},
		{"int to float", []string{entry(plain, "'rows':[[1,2],[2,2]]"), entry(floats, "'rows':[[1,2.5]]")}, floats, "[[1,2.5],[2,2]]", ""},
		{"float to int", []string{entry(floats, "'rows':[[1,2.5],[2,3]]")}, plain, "[[2,3]]", `"a" was stored as float`},
		{"another type", []string{entry(plain, "'rows':[[1,2]]")}, text, "[]", `"a" was stored as int`},
		{"another type, and back", []string{entry(plain, "'rows':[[1,2]]"), entry(text, "'rows':[[1,'x']]")}, plain, "[[1,2]]", ""},
		{"other keys", []string{entry(plain, "'rows':[[1,2]]"), entry(pair, "'rows':[[1,5,3]]")}, plain, "[[1,2]]", "the keys were"},
		{"keys in another order", []string{entry(pair, "'rows':[[1,5,3]]"), entry(swapped, "'rows':[[5,1,4]]")}, pair, "[[1,5,4]]", ""},
	} {
		image := &Image{}
		for _, text := range c.log {
			image.Add(decode(t, text))
		}
		compacted := &Image{}
		compacted.Add(decode(t, string(image.Snapshot().Encode())))
		shape := decode(t, entry(c.declared, "'rows':[]")).Sections[0].Shape
		for _, m := range []*Image{image, compacted} {
			rows, hidden := m.Rows(&plan.Relation{Name: "r", Columns: shape.Columns, Keys: shape.Keys})
			got := oneLine(appendRows(nil, rows))
			if len(got) != len(c.rows) || m == image && got != c.rows {
				t.Errorf("%s: got %s, want %s", c.name, got, c.rows)
			}
			if (hidden.Count == 1) != (c.hidden != "") || !strings.Contains(hidden.Cause, c.hidden) {
				t.Errorf("%s: hidden: %v", c.name, hidden)
			}
		}
	}
}

func TestDamagedEntriesAreRefused(t *testing.T) {
	const columns = "'keys':[['id','int']],'values':[['at','time?']]"
	for _, c := range [][2]string{
		{"id,at\n1,2", "not data from a Rowan app"},
		{`{"relations":[]}`, "not data from a Rowan app"},
		{`{"relations":7,"rowan":2}`, "format version 2"},
		{entry(columns, "'rows':[[1,2]]")[:60], "not valid JSON"},
		{entry(columns, "'rows':[[1,2]]") + "{}", "text follows"},
		{entry(columns, "'rows':[[1]]"), "1 values for 2 columns"},
		{entry(columns, "'rows':[\n[null,2]]"), `line 2, column 6: the value of "id" is not of type int`},
		{entry(columns, "'rows':[[1.5,2]]"), `"id" is not of type int`},
		{entry(columns, "'rows':[[1,9000000000000000]]"), `"at" is not of type time?`},
		{entry(columns, "'other':[]"), "needs a name and rows"},
		{entry("'keys':[['id','uuid']]", "'rows':[]"), "a name and a type"},
	} {
		if _, err := Decode(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %s", c[0], err, c[1])
		}
	}
}
