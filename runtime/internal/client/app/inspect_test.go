package app_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/internal/seam"
)

const pantry = `relation item(id: int) => (name: string, price: int)
relation tag(item: int, label: string)
fact item(1) => ("tea", 3)
fact item(2) => ("jam", 5)
fact tag(1, "hot")
fact tag(1, "new")
state most: int = 9
view cheap(id) { item(id, price: p), p <= most() }
view unread(id) { item(id) }
event double(id: int)
event spoil()
on double(id) { update item(id, price: item(id).price * 2) }
on spoil() { insert item(9) => ("x", 1 / (most() - most())) }
component Main() {
  <ul>@query cheap(id) order by id limit 5 { <Item id={id}/> }</ul>
}
component Item(id: int) {
  state n: int = 0
  <li><button class="b{id}" on:click={set n = n() + 1}>{item(id).name}{n()}</button><i>/{count { tag(id, _) }} </i>
    @query item(id, name: name), tag(id, label), label == name { {label} }</li>
}
`

type inspected struct {
	*fixture
	seam.Inspector
}

func inspect(t *testing.T, source string) inspected {
	t.Helper()
	f := developed(t, source)
	return inspected{f, f.App.Inspect(func() {})}
}

// ask gives the rows of each relation of a report.
func (f inspected) ask(q seam.Question) map[string][]row {
	tables := map[string][]row{}
	for _, table := range f.Report(q) {
		tables[table.Name] = native.Decode(table.Rows)
	}
	return tables
}

// grids spells the tables of a report: name[mark cell was→cell]….
func grids(tables map[string][]row) (spelled []string) {
	for _, grid := range tables["grid"] {
		text := fmt.Sprint(grid[2])
		for _, line := range tables["row"] {
			if line[0] != grid[0] {
				continue
			}
			cells := strings.Fields(fmt.Sprint(line[2]))
			for _, cell := range tables["cell"] {
				if cell[0] == grid[0] && cell[1] == line[1] {
					cells = append(cells, strings.TrimPrefix(fmt.Sprintf("%v→%v", cell[5], cell[3]), "<nil>→"))
				}
			}
			text += fmt.Sprint(cells)
		}
		spelled = append(spelled, text)
	}
	return spelled
}

func TestInspectorListsRows(t *testing.T) {
	f := inspect(t, pantry)
	data := f.ask(seam.Question{Pane: "data", Relation: "unread", Limit: 10})
	f.want("the sources", data["source"], "[[cheap view 2] [item relation 2] [most state 1] [tag relation 2] [unread view <nil>] [Item.n component state 2]]")
	f.want("a view that nothing reads", grids(data), "[unread[1][2]]")
	f.want("a component's state", grids(f.ask(seam.Question{Pane: "data", Relation: "Item.n", Filter: "(2", Limit: 10})), "[Item.n[Item(2) 0]]")

	var many []row
	for id := 20_000; id > 10; id-- {
		many = append(many, row{id, []string{"Even", "odd"}[id%2], 100})
	}
	f.insert("item", many...)
	page := f.ask(seam.Question{Pane: "data", Relation: "item", Filter: "even", Offset: 2, Limit: 2})
	f.want("a page", row{grids(page), page["grid"][0][6]}, `[[item[16 "Even" 100][18 "Even" 100]] 9995]`)
}

func TestInspectorTellsEachTransaction(t *testing.T) {
	f := inspect(t, pantry)
	f.click(".b1")
	f.emit("double", 2)
	f.wantError(f.tryEmit("spoil"), "price")

	first := f.ask(seam.Question{Pane: "history", Transaction: 1})
	f.want("the click", first["transaction"][0][:8], "[1 click Item.n main.rowan 19 0 0 1]")
	f.want("its rows", grids(first), "[Item.n[updated Item(1) 0→1]]")
	f.want("its ops", first["dom_op"], `[[0 write text main.rowan 19 "1"  1]]`)

	second := f.ask(seam.Question{Pane: "history", Transaction: 2})
	f.want("the event", row{second["step"], grids(second)}, `[[[0 double(2)]] [item[updated 2 "jam" 5→10] cheap[removed 2]]]`)
	if failed := second["transaction"][2]; failed[4] != int64(13) || !strings.Contains(fmt.Sprint(failed[11]), "price") {
		t.Errorf("the failure is told as %v", failed)
	}
}

func TestTravelShowsEachMomentAgain(t *testing.T) {
	f := inspect(t, pantry)
	changes, _ := f.watch("cheap")
	moments := []string{f.DOM.HTML()}
	for _, act := range []func(){
		func() { f.click(".b2") },
		func() { f.click(".b2") },
		func() { f.emit("double", 2) }, // its copy goes, and its state with it
		func() { f.insert("item", row{0, "oat", 1}, row{2, "jam", 2}) },
		func() { f.click(".b0") },
	} {
		act()
		moments = append(moments, f.DOM.HTML())
	}
	heard := len(*changes)
	for _, to := range []int{4, 3, 2, 1, 0, 5, 2, 4, 1, 3, 5} {
		f.Travel(to)
		f.want(fmt.Sprint("the page after transaction ", to), f.DOM.HTML(), moments[to])
	}
	f.want("what a watch heard", (*changes)[heard:], "[]")
	f.want("the timeline", f.ask(seam.Question{})["timeline"], "[[0 5 5]]")
}

func TestThePastCannotBeChanged(t *testing.T) {
	for name, leave := range map[string]func(inspected){
		"travel": func(f inspected) { f.Travel(1) },
		"close":  func(f inspected) { f.Close() },
		"swap":   func(f inspected) { f.swap(pantry) },
	} {
		t.Run(name, func(t *testing.T) {
			f := inspect(t, pantry)
			f.emit("double", 1)
			f.Travel(0)
			f.click(".b1")
			f.emit("double", 1)
			f.wantRows("item", "[[1 tea 3] [2 jam 5]]")
			leave(f)
			f.wantRows("item", "[[1 tea 12] [2 jam 5]]")
			f.insert("most", row{99})
			f.wantText("tea0/2 jam0/0 ")
		})
	}
}

func TestTheRecordIsBoundedAndEndsWithItsProgram(t *testing.T) {
	f := inspect(t, pantry)
	for i := range 510 {
		f.insert("most", row{100 + i})
	}
	f.Travel(0)
	f.want("the earliest moment", row{f.ask(seam.Question{})["timeline"], f.rows("most")}, "[[[10 10 510]] [[109]]]")
	f.swap(pantry)
	f.want("after a swap", row{f.ask(seam.Question{})["timeline"], f.rows("most")}, "[[[510 510 510]] [[609]]]")
}

// pick asks about the element with this name in the first item.
func (f inspected) pick(name string) map[string][]row {
	f.t.Helper()
	for node := range patch.Node(50) {
		tables := f.ask(seam.Question{Pane: "element", Node: node})
		if len(tables["binding"]) > 0 && tables["frame"][0][1] == name && tables["binding"][0][3] == "1" {
			return tables
		}
	}
	f.t.Fatalf("no %s can be picked", name)
	return nil
}

func TestInspectorExplainsAnElement(t *testing.T) {
	f := inspect(t, pantry)
	work := f.App.Work()
	li := f.pick("<li>")
	var frames []string
	for _, frame := range li["frame"] {
		frames = append(frames, fmt.Sprint(frame[1], ":", frame[3]))
	}
	f.want("its frames", frames, "[<li>:19 Item:15 @query cheap:15 Main:14]")
	f.want("their variables", row{li["binding"][0][2:], li["binding"][1][2:]}, "[[id 1 int] [n() 0 int]]")
	f.want("their rows", slices.Sorted(slices.Values(grids(li))), `[cheap[1] item[1 "tea" 3] item[1 "tea" 3] most[9] tag[1 "hot"][1 "new"]]`)
	f.want("its empty queries", len(li["empty"]), "1")

	button := f.pick("<button>")
	f.want("the rows of a part of it", row{len(button["grid"]), len(button["empty"])}, "[4 0]")
	f.want("the DOM ops of all this", f.App.Work().Ops-work.Ops, "0")
	f.emit("double", 2)
	f.wantText("tea0/2 ")
}

func TestInspectorFindsTheClauseThatMatchesNothing(t *testing.T) {
	f := inspect(t, pantry)
	failing := func() (clauses []string) {
		tables := f.ask(seam.Question{Pane: "empty"})
		for _, empty := range tables["empty"] {
			at := slices.IndexFunc(tables["clause"], func(c row) bool { return c[0] == empty[0] && c[1] == empty[5] })
			clauses = append(clauses, fmt.Sprint(tables["clause"][at][2], " ×", empty[4]))
		}
		return clauses
	}
	f.want("at first", failing(), "[tag(id, label) ×1 label == name ×1]")
	f.insert("tag", row{1, "tea"})
	f.want("with one match", failing(), "[tag(id, label) ×1]")
	f.insert("most", row{0})
	f.want("with no items", failing(), "[cheap(id) ×1]")
}
