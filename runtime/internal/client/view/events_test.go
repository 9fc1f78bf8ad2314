package view_test

import (
	"testing"

	"github.com/rowan-ui/rowan/internal/headless"
	"github.com/rowan-ui/rowan/internal/patch"
)

const logging = `
	state log: string = ""
	event say(word: string)
	on say(word) { set log = "{log()}{word} " }
`

func TestModifiers(t *testing.T) {
	p := open(t, logging+`
		component Main() {
			<div on:click={say("outer")} on:click.self={say("self")}>
				<b on:click.once={say("once")}/>
				<i on:click.stop.prevent={say("stop")} on:click={say("second")}/>
				<input on:keydown.escape={say("escape")} on:keydown.ctrl.enter={say("send")} on:keyup={say(event.key)}/>
			</div>
			<output>{log()}</output>
		}`)
	p.Click(p.one("b"))
	p.Click(p.one("b"))
	p.Click(p.one("div"))
	if !p.Fire(p.one("i"), "click", nil) {
		t.Error("the default was not prevented")
	}
	for _, keys := range []string{"Escape", "Enter", "Control+Enter"} {
		p.Press(p.one("input"), keys)
	}
	p.Fire(p.one("input"), "keydown", headless.Fields{"key": patch.OfText("Escape"), "composing": patch.OfBool(true)})
	p.expectText("output", "once outer outer outer self stop second escape Escape Enter send Enter ")
}

func TestTheLongerShortcutRunsAlone(t *testing.T) {
	p := open(t, logging+`
		component Main() {
			<input on:keydown.ctrl.z={say("undo")} on:keydown.ctrl.shift.z={say("redo")} on:keydown.enter={say("send")}/>
			<output>{log()}</output>
		}`)
	for _, keys := range []string{"Control+z", "Control+Shift+Z", "Shift+Enter"} {
		p.Press(p.one("input"), keys)
	}
	p.expectText("output", "undo redo send ")
}

func TestHandlersSeeCurrentValuesAndEndWithTheirCopy(t *testing.T) {
	p := open(t, logging+`
		relation item(id: int) => string
		component Main() {
			<ul on:click={say("list")}>
				@query item(id) => name {
					<li on:click={say("row")}><input on:blur={say("blur")} on:click={say(name); delete item(id)}/></li>
				}
			</ul>
			<output>{log()}</output>
		}`)
	p.put("item", row{1, "old"})
	p.put("item", row{1, "new"})
	p.Click(p.one("input"))
	p.expectText("output", "new list ")
}

func TestAutofocusTakesTheFocusAtEachInsertion(t *testing.T) {
	p := open(t, `
		state n: int = 0
		component Main() { <button/> @query n() => n reset on n { <p><input autofocus/></p> } }`)
	for n := range 3 {
		p.put("n", row{n})
		if p.Focused() != p.one("input") {
			t.Fatalf("copy %d does not have the focus", n)
		}
		p.Click(p.one("button"))
	}
}

func TestTypedTextIsLeftAloneUntilTheValueChangesElsewhere(t *testing.T) {
	p := open(t, `
		state n: float = 1
		component Main() { <input bind:value={n()}/><output>{n()}</output> }`)
	field := p.one("input")
	for _, c := range [][2]string{{"", "1"}, {"2.50", "2.5"}, {"1e", "2.5"}} {
		p.Fill(field, c[0])
		p.expectText("output", c[1])
		if field.Value() != c[0] {
			t.Errorf("%q became %q", c[0], field.Value())
		}
	}
	p.put("n", row{7.0})
	if field.Value() != "7" {
		t.Errorf("the field shows %q", field.Value())
	}
}

func TestBindWritesBeforeTheElementsHandlers(t *testing.T) {
	p := open(t, logging+`
		state text: string = "old"
		component Main() { <input on:input={say(text())} bind:value={text()}/><output>{log()}</output> }`)
	p.Fill(p.one("input"), "new")
	p.expectText("output", "new ")
}

func TestARejectedEditIsTakenBack(t *testing.T) {
	p := open(t, `
		state text: string = "ok"
		component Main() {
			<input id="failing" value={text()} on:input={set text = "a"; set text = event.value}/>
			<input id="free" value={text()}/>
			<input type="checkbox" checked={text() == "no"} on:change={set text = "ok"}/>
		}`)
	p.Fill(p.one("#failing"), "b")
	p.expectProblem("text")
	p.Fill(p.one("#free"), "mine")
	p.Click(p.one("[type=checkbox]"))
	if failing, free := p.one("#failing").Value(), p.one("#free").Value(); failing != "ok" || free != "mine" || p.one("[type=checkbox]").Checked() {
		t.Errorf("the fields show %q and %q in %s", failing, free, p.HTML())
	}
}
