package requests_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/memlog"
	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/internal/seam"
)

const shop = `
relation order(id: string) => (name: string)
state token: string
state problem: string
state saves: int = 0
view busy(url) { sending(url) }
view listing() => loading(order)

header "Authorization" = "Bearer {token()}" for "/api/"

event list(url: string)
event rename(id: string?, name: string)
event saved(id: string?)
event rejected()
event sign_in(token: string)

on list(url) { load order from url at "data.items" }
on rename(id, name) { send PATCH "/api/orders/{id}" (name: name) into order then saved(id) else rejected() }
on saved(_) { set saves = saves() + 1 }
on rejected() { set problem = "{reply_status()} {reply("errors.name")}" }
on sign_in(given) { load order from "/api/orders" at "data.items"; set token = given }
on request_failed(401, _) { set token = none }
`

func TestASendFillsItsRelationAndRunsThen(t *testing.T) {
	c := start(t, shop)
	c.ask("list", "/api/orders").answer(200, `{"data": {"items": [{"id": "a/b é", "name": "A"}, {"id": "c", "name": "C"}]}}`)
	r := c.ask("rename", "a/b é", "Say \"hi\"\n")
	equal(t, r, `PATCH /api/orders/a%2Fb%20%C3%A9 {"name":"Say \"hi\"\n"}`)
	equal(t, r.Header, "[[Accept application/json] [Content-Type application/json]]")
	c.expect("busy", "[[/api/orders/a%2Fb%20%C3%A9]]")

	r.answer(200, `{"id": "a/b é", "name": "Hi", "order": [{"id": "not a row", "name": ""}]}`)
	c.expect("order", "[[a/b é Hi] [c C]]")
	c.expect("busy", "[]")
	c.ask("rename", "c", "D").answer(204, "")
	c.expect("order", "[[a/b é Hi] [c C]]")
	c.expect("saves", "[[2]]")
}

func TestEachFailureRunsElse(t *testing.T) {
	c := start(t, shop)
	c.ask("rename", "a", "").answer(422, `{"id": "a", "name": "no row", "errors": {"name": ["is blank", "is short"]}}`)
	c.expect("problem", "[[422 is blank, is short]]")
	c.ask("rename", "a", "").answer(502, `<html>Bad gateway`)
	c.expect("problem", "[[502 ]]")
	c.ask("rename", "a", "").done(seam.Response{}, errors.New("offline"))
	c.expect("problem", "[[0 ]]")
	c.ask("rename", "a", "").answer(200, `{"id": "a"}`)
	c.expect("problem", "[[200 ]]")
	c.expectProblem("app.rowan:18:23: PATCH /api/orders/a: the rows for order: ")

	slow := c.ask("rename", "a", "")
	for _, ring := range c.timers[30_000] {
		ring()
	}
	slow.answer(200, `{"id": "a", "name": "too late"}`)
	equal(t, slow.cancelled, "true")
	c.expect("problem", "[[0 ]]")
	c.expect("order", "[]")
	c.expect("busy", "[]")
	c.expect("saves", "[[0]]")
}

func TestSendingHoldsUntilTheLastRequestToAnAddressEnds(t *testing.T) {
	c := start(t, `
event go(id: string, n: int)
view waits() => sending("/a/{"x y"}?ignored")
on go(id, n) { send POST "/a/{id}?n={n}" }`)
	first, second := c.ask("go", "x y", 1), c.ask("go", "x y", 2)
	second.answer(204, "")
	c.expect("waits", "[[true]]")
	first.answer(500, "")
	c.expect("waits", "[[false]]")
	c.expectProblem("POST /a/x%20y?n=1: the request failed with status 500")
}

func TestNothingGoesOutOfATransactionThatFails(t *testing.T) {
	c := start(t, shop+`
event clash()
event fail()
on clash() { rename("a", "A"); fail() }
on fail() { set saves = 1; set saves = 2 }`)
	for _, id := range []any{nil, "", ".", ".."} {
		if err := c.Emit("rename", native.Encode([]any{id, "A"})); err == nil || !strings.Contains(err.Error(), "a hole in its path is absent") {
			t.Errorf("the id %q gave %v", id, err)
		}
	}
	if c.Emit("clash", native.Encode([]any{})) == nil {
		t.Error("the transaction should fail")
	}
	c.expect("busy", "[]")
	c.ask("rename", "b", "B")
	equal(t, c.sent, `[PATCH /api/orders/b {"name":"B"}]`)
}

func TestAFaultInThenDoesNotCostTheRows(t *testing.T) {
	c := start(t, shop+`on saved(_) { insert order(reply("missing")) => ("") }`)
	c.ask("rename", "a", "A").answer(200, `{"id": "a", "name": "A"}`)
	c.expectProblem("its required column id is absent")
	c.expect("order", "[[a A]]")
	c.expect("saves", "[[0]]")
	c.expect("busy", "[]")
}

func TestHeadersFollowTheRowsAndTheAddress(t *testing.T) {
	c := start(t, shop+`
relation me(name: string) from "/api/me"
header "authorization" = "Basic" for "/api/legacy"
header "X-Page" = saves() for "/api/me"`)
	equal(t, c.sent[0].Header, "[[X-Page 0]]")
	equal(t, c.ask("sign_in", "secret").Header, "[[Authorization Bearer secret]]")
	equal(t, c.ask("list", "/api/legacy/orders").Header, "[[authorization Basic]]")
	equal(t, c.ask("list", "https://elsewhere.test/api/orders").Header, "[]")
	equal(t, c.ask("list", "/orders.json").Header, "[]")
	equal(t, c.ask("rename", "a", "A").Header[2], "[Authorization Bearer secret]")
}

func TestRequestFailedHearsOfLoadsAndSends(t *testing.T) {
	c := start(t, shop)
	c.ask("sign_in", "one").answer(401, "")
	c.expect("token", "[]")
	c.expect("listing", "[[false]]")

	c.ask("sign_in", "two").answer(500, "")
	c.expectProblem("status 500")
	c.expect("token", "[[two]]")
	c.ask("rename", "a", "A").answer(401, "")
	c.expect("token", "[]")
	c.expect("problem", "[[401 ]]")
}

func TestHandlersReadAnyPartOfAReply(t *testing.T) {
	c := start(t, `
relation seen(path: string) => string
view left(path) { reply(path) }
event go()
event done()
on go() { delete seen(_); send GET "/" then done() }
on done(), reply(path) => text { insert seen(path) => text }
on done(), n = reply_header("X-Total") { insert seen("header") => n }`)
	c.ask("go").answer(200, `{"id": 9007199254740993, "a": {"b.c": true, "no": null}, "rows": [{"x": "é\n"}], "list": [1, 2]}`,
		[2]string{"X-Total", "1"}, [2]string{"X-Total", "2"})
	c.expect("seen", "[[a.b.c true] [header 1, 2] [id 9007199254740993] [list 1, 2] [list.0 1] [list.1 2] [rows.0.x é\n]]")
	c.expect("left", "[]")
	c.ask("go").answer(200, "{not JSON\n")
	c.expect("seen", "[[ {not JSON]]")
}

func TestAReplyCostsOnlyThePathsThatAreRead(t *testing.T) {
	c := start(t, shop)
	r, before := c.ask("rename", "a", "A"), c.Work().Rows
	r.answer(422, `{"noise": [`+strings.Repeat(`{"a": 1},`, 5000)+`1], "errors": {"name": "taken"}}`)
	c.expect("problem", "[[422 taken]]")
	if work := c.Work().Rows - before; work > 100 {
		t.Errorf("it touched %d rows", work)
	}
}

func TestARequestGoesOnceWhenItsTransactionRunsAgain(t *testing.T) {
	const source = `
stored state clicks: int = 0
stored relation receipt(id: int) => (note: string)
event click()
event count_only()
event done()
on click() { set clicks = clicks() + 1; send POST "/clicks" (n: clicks()) into receipt then done() }
on count_only() { set clicks = clicks() + 10 }
on done() { set clicks = clicks() + int(reply("bonus")) }`
	log := new(memlog.Log)
	a, b := startOn(t, log, 1, source), startOn(t, log, 2, source)
	b.emit("count_only")
	a.ask("click").answer(200, `{"id": 1, "note": "kept", "bonus": 100}`)
	log.Settle()
	for _, c := range []*client{a, b} {
		c.expect("clicks", "[[111]]")
		c.expect("receipt", "[[1 kept]]")
	}
	equal(t, append(a.sent, b.sent...), `[POST /clicks {"n":0}]`)
}

func TestARequestOutlivesItsPlan(t *testing.T) {
	c := start(t, shop)
	r := c.ask("rename", "a", "A")
	if err := c.Swap(compile(t, "relation earlier(n: int)\nevent other()"+strings.Replace(shop, "saves() + 1", "saves() + 5", 1))); err != nil {
		t.Fatal(err)
	}
	c.expect("busy", "[[/api/orders/a]]")
	r.answer(200, `{"id": "a", "name": "A"}`)
	c.expect("order", "[[a A]]")
	c.expect("saves", "[[5]]")
	c.expect("busy", "[]")
}

// This is the manual's recipe for a 422. Many services give a list of messages for each field.
func TestFieldErrorsMayBeTextsOrLists(t *testing.T) {
	c := start(t, `
relation fault(field: string) => string
event save()
event rejected()
on save() { send POST "/orders" else rejected() }
on rejected(), reply(path) => why, field = extract(path, "^errors\\.([^.]+)$") { insert fault(field) => why }`)
	c.ask("save").answer(422, `{"errors": {"name": ["is taken", "is too long"], "city": "is unknown"}}`)
	c.expect("fault", "[[city is unknown] [name is taken, is too long]]")
}
