package requests_test

import (
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

func TestBodies(t *testing.T) {
	for body, want := range map[string]string{
		`()`: `{}`,
		`(a: -1, b: 0.5, c: 1e21, d: true, e: none, "f-g": "<é>\t")`:          `{"a":-1,"b":0.5,"c":1e+21,"d":true,"e":null,"f-g":"<é>\u0009"}`,
		`(at: time("2024-02-29 12:00:00.5"), size: Size.large)`:               `{"at":"2024-02-29T11:00:00.5Z","size":"large"}`,
		`(a: (b: (c: line(9, "x").city)), n: (1 + 2) * count { line(_, _) })`: `{"a":{"b":{"c":null}},"n":9}`,
		`("text")`: `"text"`,
		`(lines: (sku: s, tags: t { tag(s, t) }) { line(1, s) order by s desc })`: `{"lines":[{"sku":"b","tags":[]},{"sku":"a","tags":["x","y"]}]}`,
		`(n: q) { line(_, _, quantity: q) }`:                                      `[{"n":2},{"n":2},{"n":5}]`,
		`(all: wanted, nothing: s { line(3, s) })`:                                `{"all":[{"size":"small","value":1},{"size":"large","value":2}],"nothing":[]}`,
		`(line)`: `[{"order":1,"sku":"a","quantity":2,"to":{"city":"York","zip":null}},{"order":1,"sku":"b","quantity":2,"to":{"city":null,"zip":null}},` +
			`{"order":2,"sku":"a","quantity":5,"to":{"city":null,"zip":"1"}}]`,
	} {
		source := `
enum Size { small, large }
relation line(order: int, sku: string) => (quantity: int, city: string? from "to.city", zip: string? from "to.zip")
relation tag(sku: string, name: string)
view wanted(size) => i + 1 { size in Size at i }
fact line(1, "a", quantity: 2, city: "York")
fact line(1, "b", quantity: 2)
fact line(2, "a", quantity: 5, zip: "1")
fact tag("a", "y")
fact tag("a", "x")
event go()
on go() { delete line(_, _); send POST "/" ` + body + ` }`
		equal(t, string(start(t, source).ask("go").Body), want)
		equal(t, oracleBody(t, source), want)
	}
}

func oracleBody(t *testing.T, source string) string {
	t.Helper()
	program, _ := check.Source(source)
	world, err := oracle.New(program, oracle.Host{Library: &library.Env{Offset: func(int64) int { return 3600 }}})
	if err == nil {
		err = world.Apply(oracle.Change{Verb: oracle.Emit, Name: "go", Rows: []oracle.Row{{}}})
	}
	if err != nil || len(world.Sent()) != 1 {
		t.Fatalf("the oracle sent %v: %v", world.Sent(), err)
	}
	return world.Sent()[0].Body
}
