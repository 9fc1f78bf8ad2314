package conformance

import (
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

const sizes = "enum Size { small, medium, large }\n"

func TestEnumsOrderAsDeclared(t *testing.T) {
	f := open(t, sizes+`
relation shirt(id: int) => Size
relation stock(shop: int, size: Size)
view smallest_two(s) { stock(_, s) limit 2 }
component Main() {
  <p>@query s in Size at i {{i}{s},}</p>|
  <p>@query shirt(id) => s order by s desc {{id}}</p>|
  <p>@query stock(shop, s) {{shop}{s},}</p>|
  <p>{min(s) { shirt(_) => s }} {max(s) { shirt(_) => s }} {count { shirt(_) => s, s >= Size.medium }} {least(shirt(1), Size.medium)}</p>
}`)
	f.expectText("0small,1medium,2large,|||  0 ")
	f.do(insert("shirt", row(1, "large"), row(2, "small"), row(3, "medium")))
	f.do(insert("stock", row(2, "small"), row(1, "large"), row(1, "medium")))
	f.expectText("0small,1medium,2large,|132|1medium,1large,2small,|small large 2 medium")
	f.expectRows("smallest_two", row("small"), row("medium"))
	f.expectRows("stock", row(1, "medium"), row(1, "large"), row(2, "small"))
	f.do(insert("shirt", row(1, "small")))
	f.expectText("0small,1medium,2large,|312|1medium,1large,2small,|small medium 1 small")
}

func TestTextBecomesAnEnumOnlyIfItNamesAMember(t *testing.T) {
	f := open(t, sizes+`
state size: Size = Size.small
state typed: string = "large"
component Main() { <input bind:value={size()}/>{size()} {Size(typed()) ?? Size.medium} }`)
	field := elements(f.host.document.Root())[0]
	f.host.document.Fill(field, "huge")
	f.expectText("small large")
	f.host.document.Fill(field, "medium")
	f.do(set("typed", "Large"))
	f.expectText("medium medium")
}

func TestOneComponentServesKeysOfEveryType(t *testing.T) {
	f := open(t, sizes+`
relation numbers(n: int) => string
relation words(w: string) => string
view labels(s) => upper(str(s)) { s in Size }
fact numbers(10) => "ten"
fact numbers(9) => "nine"
fact words("b") => "B"
fact words("a") => "A"
state number: int
state word: string
state size: Size

component Option[T](key: T, value: state T) { <button on:click={set value = key}>@children</button> }
component Pick[K](options: relation(K) => string, value: state K) {
  @query options(k) => text {<Option key={k} value={value}>{text}</Option>}
  @children(last: max(k) { options(k) })
}
component Main() {
  <Pick options={numbers} value={number} let:last>{last + 1}{number()}</Pick>|
  <Pick options={words} value={word} let:last>{last + "!"}{word()}</Pick>|
  <Pick options={labels} value={size} let:last>{last == Size.large}{size()}</Pick>
}`)
	f.expectText("nineten11|ABb!|SMALLMEDIUMLARGEtrue")
	buttons := elements(f.host.document.Root())
	for _, i := range []int{0, 3, 5} {
		f.host.document.Click(buttons[i])
	}
	f.expectText("nineten119|ABb!b|SMALLMEDIUMLARGEtruemedium")
}

func TestATypeParameterThatIsBoolDoesNotFilterRows(t *testing.T) {
	f := open(t, `
relation flag(id: int) => bool
fact flag(1) => false
fact flag(2) => true
component Keys[V](rows: relation(int) => V) { @query rows(id) {{id}} }
component Main() { <Keys rows={flag}/> }`)
	f.expectText("12")
}

func TestAComponentWithTypeParametersCanUseItself(t *testing.T) {
	f := open(t, `
relation edge(parent: string, child: string)
fact edge("a", "b")
fact edge("b", "c")
component Tree[K](node: K, edges: relation(K, K)) {
  (@children(node)@query edges(node, child) {<Tree node={child} edges={edges} let:node={inner}>@children(node: inner)</Tree>})
}
component Main() { <Tree node="a" edges={edge} let:node>{upper(node)}</Tree> }`)
	f.expectText("(A(B(C)))")
}

func TestTextsFollowTheLocale(t *testing.T) {
	f := open(t, `
relation price(id: int) => float
view shown(id) => format_money(p, "EUR") { price(id) => p }
event speak(tag: string)
on speak(tag) { set locale = tag }
component Main() { {locale() ?? viewer_locale()} {format_number(1234.5)} {shown(1)} }`)
	f.do(insert("price", row(1, 2.5)))
	f.expectText("en-US 1,234.5 €2.50")
	f.do(emit("speak", "de-AT"))
	f.expectText("de-AT 1.234,5 2,50\u00a0€")
}

func TestAnAppsOwnLocaleIsNotTheBuiltInOne(t *testing.T) {
	f := open(t, `
state locale: string = "de"
component Main() { {locale()} {format_number(1234.5)} }`)
	f.expectText("de 1,234.5")
	f.do(set("rowan.locale", "de"))
	f.expectText("de 1.234,5")
}

func TestAnUnknownNameFromOutsideIsRefused(t *testing.T) {
	f := open(t, sizes+"relation shirt(id: int) => (size: Size)\nstate size: Size\nevent pick(size: Size)")
	for _, change := range []oracle.Change{insert("shirt", row(1, "huge")), set("size", "huge"), emit("pick", "huge")} {
		const want = `expected a name of Size (small, medium, large), got "huge"`
		if err := f.apply(false, change); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q", change, err, want)
		}
	}
}

func TestAMemberCanHaveAnotherNameOutside(t *testing.T) {
	f := open(t, `
enum Stage { waiting = "On hold", in_progress = "in-progress", done }
relation job(id: int) => Stage
component Main() {
  <p>@query s in Stage {{s},}</p>|
  <p>@query job(id) => s order by s {{id}}</p>|
  <p>{count { job(_) => Stage.in_progress }} {min(s) { job(_) => s }} {Stage("On hold") == Stage.waiting}</p>
}`)
	f.do(insert("job", row(1, "done"), row(2, "in-progress"), row(3, "On hold")))
	f.expectText("On hold,in-progress,done,|321|1 On hold true")
	if err := f.apply(false, insert("job", row(4, "waiting"))); err == nil {
		t.Error("the name that only the source uses was taken from outside")
	}
}
