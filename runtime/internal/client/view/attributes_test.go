package view_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/patch"
)

func TestMarkupAndItsWhiteSpace(t *testing.T) {
	for markup, want := range map[string]string{
		"<p>a &amp; b &lt;&#65;&copy;</p>":                      "<p>a &amp; b &lt;A©</p>",
		"<p>\n one\n two <b>x</b> <i>y</i>\n <br>\n</p>":        "<p>one two <b>x</b> <i>y</i><br></p>",
		"<p>{1 + 1}\n {true}</p>":                               "<p>2 true</p>",
		"<p>a @if true {  b  } c</p>":                           "<p>a b c</p>",
		"<p>me@if.example @home <!-- no --></p>":                "<p>me@if.example @home </p>",
		`<p title="a{int("x")}b" lang={int("x")}>{1/0}</p>`:     `<p title="ab"></p>`,
		"<input disabled={false} required={true}>":              `<input required="">`,
		"<p aria-hidden={false} data-on={true}/>":               `<p aria-hidden="false" data-on="true"></p>`,
		`<p class={"b a a c"} class:a={false} class:c={true}/>`: `<p class="b c"></p>`,
		"<table><tr><td/></tr></table>":                         "<table><tr><td></td></tr></table>",
	} {
		open(t, "component Main() { "+markup+" }").expect(want)
	}
}

func TestDirectivesInAnOpeningTag(t *testing.T) {
	p := open(t, `
		relation attr(name: string) => string
		state on: bool = false
		state clicks: int = 0
		component Main() {
			<a title="fixed" class="link" class:lit={on()} @query attr(k) => v { {k}={v} }
				@if on() { lang="en" style:color="red" on:click={set clicks = clicks() + 1} } @else { hidden }>{clicks()}</a>
		}`)
	link := p.one("a")
	p.Click(link)
	p.expect(`<a title="fixed" class="link" hidden="">0</a>`)
	p.put("attr", row{"title", "data"}, row{"class", "wide"}, row{"id", "x"})
	p.put("on", row{true})
	p.Click(link)
	p.expect(`<a title="data" class="link wide lit" id="x" lang="en" style="color: red;">1</a>`)
	p.put("attr")
	p.put("on", row{false})
	p.Click(link)
	p.expect(`<a title="fixed" class="link" hidden="">1</a>`)
	if p.one("a") != link {
		t.Error("the element was made again")
	}
}

const fromData = `
	state tag: string = "p"
	relation attr(name: string) => string
	component Main() { <{tag()} @query attr(k) => v { {k}={v} }><b>in</b></><hr/> }`

func TestANewTagIsANewElement(t *testing.T) {
	p := open(t, fromData)
	p.put("attr", row{"id", "x"})
	p.put("tag", row{"H2"})
	p.expect(`<h2 id="x"><b>in</b></h2><hr>`)
	p.put("tag")
	p.expect("<hr>")
}

func TestTagsThatAreRefused(t *testing.T) {
	p := open(t, fromData)
	for _, tag := range []string{"script", "ScRiPt", "style", "base", "", "a b", "p>", "1a", "svg:script"} {
		p.put("tag", row{tag})
		p.expectProblem("refused")
		p.expect("<hr>")
	}
}

func TestAttributesThatAreRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"p", "onclick", "x"}, {"p", "OnFocus", "x"}, {"iframe", "srcdoc", "x"}, {"p", `a="b"`, "x"}, {"p", "", "x"},
		{"a", "href", "javascript:x"}, {"a", "HREF", "\x01 Java\tScript:x"}, {"a", "xlink:href", "javascript:x"},
		{"form", "action", "javascript:x"}, {"iframe", "src", "data:text/html,x"}, {"object", "data", "javascript:x"},
		{"set", "to", "javascript:x"}, {"animate", "values", "/a;javascript:x"}, {"set", "attributeName", "onclick"},
	} {
		p := open(t, fromData)
		p.put("tag", row{c[0]})
		p.put("attr", row{c[1], c[2]}, row{"title", "javascript:x"})
		p.expectProblem("refused")
		p.expect(fmt.Sprintf(`<%s title="javascript:x"><b>in</b></%[1]s><hr>`, c[0]))
	}
}

func TestHolesThatAreRefused(t *testing.T) {
	p := open(t, `
		state url: string = "/javascript:"
		component Main() { <a href={url()}>a</a><img src="data:image/png,{url()}"/> }`)
	p.expect(`<a href="/javascript:">a</a><img src="data:image/png,/javascript:">`)
	p.put("url", row{"javascript:x"})
	p.expectProblem(":3:")
	p.expect(`<a>a</a><img src="data:image/png,javascript:x">`)

	p = open(t, `component Main() { <p prop:innerHTML={"<b>"}>rest</p> }`)
	p.expectProblem("refused the property innerHTML")
	if got := p.one("p").Property("innerHTML"); got.Kind != patch.NullValue {
		t.Errorf("the property is %v", got)
	}
}

func TestTheInnermostTitleWins(t *testing.T) {
	p := open(t, `
		state name: string
		component Main() {
			@query name() => n { <head><title>{n}</title></head> }
			<head><title>Site</title><meta name="author" content="x"/></head>
		}`)
	for _, c := range []struct {
		rows  []row
		title string
	}{{[]row{{"a"}}, "a"}, {[]row{{"<b>"}}, "&lt;b&gt;"}, {nil, "Site"}} {
		p.put("name", c.rows...)
		if got, want := p.HeadHTML(), ">"+c.title+"</title>"; !strings.Contains(got, want) || strings.Count(got, "<title") != 1 {
			t.Errorf("the head is %s, want one title, with %s", got, want)
		}
	}
	p.expect("")
}

func TestAHoleInADeclarationCannotAddAnother(t *testing.T) {
	p := open(t, `state v: string = "red"
component Main() {
  <p style="color: {v()}; top: 0"/>
  <p style="background: url('{v()}'); top: 0"/>
  <p style="top: 0; {v()}: 1"/>
  <p style={v() == "" ? none : "color: {v()}"}/>
  <p style="top: 0; {v()}"/>
}`)
	for text, want := range map[string][5]string{
		"red":        {"color: red; top: 0", "background: url('red'); top: 0", "top: 0; red: 1", "color: red", "top: 0; red"},
		"a; left: 0": {"; top: 0", "background: url('a; left: 0'); top: 0", "top: 0;", "", "top: 0; a; left: 0"},
		"'); b: ('c": {"color: '); b: ('c; top: 0", "; top: 0", "top: 0; '); b: ('c: 1", "color: '); b: ('c", "top: 0; '); b: ('c"},
		"a /*":       {"; top: 0", "background: url('a /*'); top: 0", "top: 0;", "", "top: 0; a /*"},
	} {
		p.put("v", row{text})
		for i, element := range p.all("p") {
			if got, _ := element.Attribute("style"); got != want[i] {
				t.Errorf("with %q, style %d is %q, want %q", text, i, got, want[i])
			}
		}
	}
}
