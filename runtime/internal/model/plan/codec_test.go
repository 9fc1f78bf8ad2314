package plan

import (
	"reflect"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func sample() *Program {
	pos := Pos{"app.rowan", 3, 7}
	step := Step{Kind: Filter, Target: None, Args: []Expr{{Op: Not, Args: []Expr{{Value: value.None(value.Bool)}}}}}
	return &Program{
		Tables: []Table{{Name: "todo", Types: []value.Type{value.Int, value.String}, Keys: 1}},
		Nodes:  []Node{{Rules: []Rule{{Registers: []string{"", "todo"}, Deltas: [][]Step{{step}}, Pos: pos}}, Invents: true, Pos: pos}},
		First:  []First{{Rows: [][]value.Value{{value.OfInt(-1 << 63), value.OfString("\xff😀")}}}},
		Root:   None,
	}
}

func TestDecodeInvertsEncode(t *testing.T) {
	got, err := Decode(sample().Encode())
	if err != nil || !reflect.DeepEqual(got, sample()) {
		t.Fatalf("got %+v, %v", got, err)
	}
}

func TestDecodeRefusesWhatIsCutShortOrForeign(t *testing.T) {
	data := sample().Encode()
	for n := range data {
		if _, err := Decode(data[:n]); err == nil {
			t.Fatalf("the first %d of %d bytes were accepted", n, len(data))
		}
	}
	if _, err := Decode([]byte("<!doctype html><title>Not found</title>")); err == nil {
		t.Fatal("a web page was accepted")
	}
}
