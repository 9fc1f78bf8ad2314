package requests_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const nested = `
relation order(id: string from "ref.id") => (name: string)
relation line(order: string, n: int from row) => (sku: string)
relation tag(order: string, name: string)
relation person(id: int)
state next: int
view busy(name) { loading(name) }
view errors() => load_error(order)

event list()
event plain()
event more()
event paged()
event save(id: string)
event remove(id: string)
event removed(id: string)

on list() { load order from "/orders" at "items" with line at "cart.lines" with tag at "tags", person at "people" then paged() }
on plain() { load order from "/orders" at "items" }
on more() { load more order from "/orders?page={next()}" at "items" then paged() }
on paged() { set next = int(reply("next")) }
on save(id) { send PUT "/orders/{id}" into order with line at "cart.lines" }
on remove(id) { send DELETE "/orders/{id}" then removed(id) }
on removed(id) { delete order(id); delete line(id, _) }
`

func orderJSON(id, name string, skus ...string) string {
	var lines []string
	for _, sku := range skus {
		lines = append(lines, fmt.Sprintf(`{"sku": %q}`, sku))
	}
	return fmt.Sprintf(`{"ref": {"id": %q}, "name": %q, "cart": {"lines": [%s]}}`, id, name, strings.Join(lines, ","))
}

func page(orders ...string) string {
	return `{"next": 2, "people": [{"id": 7}], "items": [` + strings.Join(orders, ",") + `]}`
}

func TestOneReplyFillsParentsAndChildren(t *testing.T) {
	c := start(t, nested)
	r := c.ask("list")
	c.expect("busy", "[[line] [order] [person] [tag]]")
	r.answer(200, page(orderJSON("a", "A", "x", "x"), orderJSON("b", "B", "y"), `{"ref": {"id": "c"}, "name": "C", "tags": ["t", "u"]}`))
	c.expect("line", "[[a 1 x] [a 2 x] [b 1 y]]")
	c.expect("tag", "[[c t] [c u]]")
	c.expect("person", "[[7]]")
	c.expect("busy", "[]")

	c.ask("save", "a").answer(200, orderJSON("a", "A2", "z"))
	c.expect("order", "[[a A2] [b B] [c C]]")
	c.expect("line", "[[a 1 z] [b 1 y]]")
	c.ask("save", "b").answer(200, `{"ref": {"id": "b"}, "name": "B"}`)
	c.expect("line", "[[a 1 z]]")

	c.ask("list").answer(200, page(`{"ref": {"id": "d"}, "name": "D", "cart": {"lines": [{"price": 1}]}}`))
	c.expect("order", "[[a A2] [b B] [c C]]")
	if errors := c.rows("errors"); !strings.Contains(errors, "/orders: the rows for line: ") {
		t.Errorf("load_error is %s", errors)
	}
	c.ask("list").answer(200, page())
	c.expect("line", "[]")
	c.expect("errors", "[[<nil>]]")
}

func TestLoadMoreAddsAPageUntilALoadStartsAfresh(t *testing.T) {
	c := start(t, nested)
	c.ask("list").answer(200, page(orderJSON("a", "A")))
	more := c.ask("more")
	equal(t, more, "GET /orders?page=2")
	more.answer(200, page(orderJSON("b", "B")))
	c.expect("order", "[[a A] [b B]]")

	list, more, plain := c.ask("list"), c.ask("more"), c.ask("plain")
	equal(t, []bool{list.cancelled, more.cancelled, plain.cancelled}, "[true true false]")
	c.expect("busy", "[[order]]")
	more.answer(200, page(orderJSON("old", "")))
	later := c.ask("more")
	plain.answer(200, page(orderJSON("c", "C")))
	c.expect("busy", "[[order]]")
	later.answer(200, page(orderJSON("d", "D")))
	c.expect("order", "[[c C] [d D]]")

	plain = c.ask("plain")
	c.ask("list").answer(200, page(orderJSON("e", "E")))
	plain.answer(200, page(orderJSON("old", "")))
	c.expect("order", "[[e E]]")
	c.expect("busy", "[]")
}

func TestAnEarlierSendStillAddsWhatALaterLoadLacks(t *testing.T) {
	c := start(t, nested)
	create, edit := c.ask("save", "new"), c.ask("save", "a")
	c.ask("list").answer(200, page(orderJSON("a", "later", "x")))
	create.answer(201, orderJSON("new", "N", "n"))
	edit.answer(200, orderJSON("a", "earlier", "y", "z"))
	c.expect("order", "[[a later] [new N]]")
	c.expect("line", "[[a 1 x] [new 1 n]]")
}

// The server takes the requests in the order in which they were sent. In whatever order its replies arrive, the app
// must end up with the server's rows.
func TestRepliesInAnyOrderLeaveTheServersRows(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		c, listing := start(t, nested), []string{"list", "plain"}[seed%2]
		server := map[string]string{"a": orderJSON("a", "0", "x"), "b": orderJSON("b", "0", "x"), "c": orderJSON("c", "0")}
		all := func() string {
			return page(slices.DeleteFunc([]string{server["a"], server["b"], server["c"]}, func(o string) bool { return o == "" })...)
		}
		c.ask("list").answer(200, all())

		var replies []func()
		for step := range 12 {
			id := string(rune('a' + random.IntN(3)))
			var r *request
			var body string
			switch random.IntN(5) {
			case 0:
				r, body = c.ask(listing), all()
			case 1:
				if !strings.Contains(c.rows("order"), "["+id) || server[id] == "" {
					continue // a user can only delete what the page shows
				}
				r, server[id] = c.ask("remove", id), ""
			default:
				if server[id] == "" {
					continue // an id is never used again
				}
				server[id] = orderJSON(id, fmt.Sprint(step), []string{"x", "y", "z"}[random.IntN(3):]...)
				r, body = c.ask("save", id), server[id]
			}
			replies = append(replies, func() { r.answer(200, body) })
			if i := random.IntN(3 * len(replies)); i < len(replies) {
				replies[i]()
				replies = slices.Delete(replies, i, i+1)
			}
		}
		for _, i := range random.Perm(len(replies)) {
			replies[i]()
		}
		orders, lines := c.rows("order"), c.rows("line")
		c.ask(listing).answer(200, all())
		if orders != c.rows("order") || listing == "list" && lines != c.rows("line") {
			t.Fatalf("seed %d: after %v, the app had %s and %s, and the server %s", seed, c.sent, orders, lines, all())
		}
	}
}

func TestARefusedLoadShowsOnlyTheReason(t *testing.T) {
	c := start(t, nested+`refuse "{id} has no name" { order(id, name: "") }
on refused(_, _) { set next = 0 }`)
	for _, event := range []string{"plain", "list"} {
		c.ask(event).answer(200, page(orderJSON("a", "")))
		c.expect("errors", "[[/orders: a has no name]]")
		c.expect("order", "[]")
	}
}
