package view_test

import (
	"slices"
	"testing"
)

func TestATimeFieldWritesOnlyThePartsThatItShows(t *testing.T) {
	p := open(t, `state at: time? = time("2024-01-31 14:30")
component Main() {
  @query kind in split("date month week time", " ") { <input id={kind} type={kind} bind:value={at()}/> }
  <p>{at()}</p>
}`)
	for _, edit := range [][3]string{
		{"#month", "2024-02", "2024-02-29 14:30:00"},
		{"#week", "2024-W01", "2024-01-04 14:30:00"},
		{"#time", "09:15", "2024-01-04 09:15:00"},
		{"#date", "2024-03-05", "2024-03-05 09:15:00"},
		{"#date", "", ""}, // as when the first digit of 07 has been typed
		{"#date", "2024-03-07", "2024-03-07 09:15:00"},
	} {
		p.Fill(p.one(edit[0]), edit[1])
		p.expectText("p", edit[2])
	}
	p.put("at")
	p.Fill(p.one("#date"), "2025-01-01")
	p.expectText("p", "2025-01-01 00:00:00")
}

func TestAFieldDoesNotShowOneNumberAndHoldAnother(t *testing.T) {
	p := open(t, `state amount: float = 7
state sent: int = 0
component Main() {
  <input id="free" bind:value={amount()}/>
  <form on:submit={set sent = sent() + 1}><input id="checked" bind:value={amount()}/></form>
  <p>{amount()} {sent()}</p>
}`)
	free, checked := p.one("#free"), p.one("#checked")
	for _, edit := range [][3]string{
		{"12,50", "12,50", "12.5 0"}, {"0,125", "0,125", "0.125 0"}, {"1,250", "0.125", "0.125 0"}, {"3x", "0.125", "0.125 0"},
		{"", "0.125", "0.125 0"}, {"1.234,5", "0.125", "0.125 0"}, {"1e3", "1e3", "1000 0"},
	} {
		p.Fill(free, edit[0])
		if p.Blur(); free.Value() != edit[1] {
			t.Errorf("after %q the field shows %q, want %q", edit[0], free.Value(), edit[1])
		}
		p.expectText("p", edit[2])
	}
	p.Fill(checked, "3x")
	p.Blur()
	p.Press(checked, "Enter")
	p.expectText("p", "1000 0")
	p.Fill(checked, "3")
	p.Press(checked, "Enter")
	p.expectText("p", "3 1")
}

func TestAnEmptiedFieldClearsThePlaceThatTheCallerGave(t *testing.T) {
	p := open(t, `relation line(id: int) => (qty: int?, price: int)
fact line(1) => (7, 7)
state maybe: int? = 7
state always: int = 7
component Inner(n: state int) { <input bind:value={n()}/> }
component Outer(n: state int) { <Inner n={n}/> }
component Main() {
  state local: int? = 7
  <Outer n={line(1).qty}/><Outer n={line(1).price}/><Outer n={maybe}/><Outer n={always}/><Outer n={local}/>
  <p>{line(1).qty},{line(1).price},{maybe()},{always()},{local()}</p>
}`)
	for _, field := range p.all("input") {
		p.Fill(field, "")
	}
	p.expectText("p", ",7,,7,")
}

func TestBindSelected(t *testing.T) {
	p := open(t, `undoable relation picked(id: int)
relation offered(id: int)
fact picked(2)
fact picked(9)
component Options() { @query offered(id) { <option value={id}>Item {id}</option> } }
component Main() {
  <select multiple bind:selected={picked}><option value="">None</option><Options/></select>
  @query offered(id) { <input type="checkbox" value={id} bind:selected={picked}/> }
  <button on:click={undo()}>Undo</button>
  <p>@query picked(id) { {id} }</p>
}`)
	p.put("offered", row{1}, row{2}, row{3})
	list := p.one("select")
	expect := func(set string, shown ...string) {
		t.Helper()
		p.expectText("p", set)
		var ticked []string
		for _, box := range p.all("input") {
			if box.Checked() {
				ticked = append(ticked, box.Value())
			}
		}
		if !slices.Equal(list.Selected(), shown) || !slices.Equal(ticked, shown) {
			t.Errorf("the select shows %q and the checkboxes %q, want %q", list.Selected(), ticked, shown)
		}
	}
	expect("29", "2")
	p.Select(list, []string{"", "1", "3"})
	expect("139", "1", "3")
	p.Click(p.one("button"))
	expect("29", "2")
	p.Click(p.all("input")[0])
	p.Click(p.all("input")[1])
	expect("19", "1")
	p.Select(list, nil)
	expect("9")
	p.put("offered", row{9})
	expect("9", "9")
}

func TestAClickKeepsItsMeaningWhenItsHandlerChangesThePage(t *testing.T) {
	p := open(t, `state on: bool = false
state busy: bool = false
state sent: int = 0
component Main() {
  <input type="checkbox" checked={on()} on:click.prevent={set on = !on()}/>
  <form on:submit.prevent={set sent = sent() + 1}>@if !busy() { <button on:click={set busy = true}>Send</button> }</form>
  <p>{sent()}</p>
}`)
	if p.Click(p.one("input")); !p.one("input").Checked() {
		t.Error("the checkbox does not show its state")
	}
	p.Click(p.one("button"))
	p.expectText("p", "1")
}
