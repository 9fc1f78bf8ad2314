package view_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/seam"
)

func TestWhatMakesACopysIdentity(t *testing.T) {
	for query, survives := range map[string]bool{
		"item(id) => name":                 true,
		"item(id), name = upper(item(id))": true,
		"item(_) => name":                  false,
		"item(id) => name reset on name":   false,
		"named(name)":                      false,
		"item(id) => name, named(name)":    true,
		"named(name), item(id) => name":    false,
		"item(id) => name order by name":   true,
		"item(id) => name limit 1":         true,
		"item(id) => name index i":         true,
		`name in split(item(1), " ")`:      false,
	} {
		t.Run(query, func(t *testing.T) {
			p := open(t, `
				relation item(id: int) => string
				view named(name) { item(_) => name }
				component Main() { @query `+query+` { <p>{name}</p> } }`)
			p.put("item", row{1, "A"})
			before := p.one("p")
			ops := p.put("item", row{1, "B"})
			p.expect("<p>B</p>")
			if same := p.one("p") == before; same != survives || survives && ops != 1 {
				t.Errorf("the element survives: %v, with %d ops; want %v", same, ops, survives)
			}
		})
	}
}

func TestIdentityIsLocalToTheParentCopy(t *testing.T) {
	p := open(t, `
		relation card(id: int) => (lane: int)
		component Main() { @query l in range(0, 2) { <ul>@query card(id, lane: l) { <li>{id}</li> }</ul> } }`)
	p.put("card", row{7, 0})
	before := p.one("li")
	p.put("card", row{7, 1})
	p.expect("<ul></ul><ul><li>7</li></ul>")
	if p.one("li") == before {
		t.Error("the copy went to another parent")
	}
}

func TestIfShowsOneCopyForAnyRows(t *testing.T) {
	p := open(t, `
		relation n(n: int)
		component Main() {
			@if n(x), x > 5 { <b>large</b> } @else @if n(_) { <i>small</i> } @else { none }
			@query n(x) { {x}, } @else { <hr/> }
		}`)
	p.expect("none<hr>")
	p.put("n", row{1})
	p.expect("<i>small</i>1,")
	p.put("n", row{6})
	before := p.one("b")
	p.put("n", row{8}, row{7})
	p.expect("<b>large</b>7,8,")
	if p.one("b") != before {
		t.Error("the body was made again")
	}
}

func TestARoutesPartsAreItsIdentity(t *testing.T) {
	p := open(t, `component Main() { @route "/album/{id: int}" { <h1>{id}</h1> } @else { lost } }`)
	p.app.SetLocation(seam.Location{Path: "/album/1"})
	before := p.one("h1")
	p.app.SetLocation(seam.Location{Path: "/album/1", Query: "a=b"})
	kept := p.one("h1")
	p.app.SetLocation(seam.Location{Path: "/album/2"})
	if kept != before || p.one("h1") == before {
		t.Error("the body must be made again for another part, and only then")
	}
	p.app.SetLocation(seam.Location{Path: "/album/x"})
	p.expect("lost")
}

func TestComponentStateBelongsToOneCopy(t *testing.T) {
	p := open(t, `
		relation item(id: int) => (first: int, label: string?)
		component Counter(first: int, label: string, unit: string = "x") {
			state n: int = first
			<button on:click={set n = n() + 1}>{label}{n()}{unit}</button>
		}
		component Main() { @query item(id) { <Counter first={item(id).first} label={item(id).label}/> } }`)
	p.put("item", row{1, 0, "a"}, row{2, 0, "b"}, row{3, 0, nil})
	button := p.all("button")[0]
	p.Click(button)
	p.put("item", row{1, 0, "c"}, row{2, 0, "b"})
	p.expect("<button>c1x</button><button>b0x</button>")
	p.put("item", row{1, 5, "c"})
	p.expect("<button>c5x</button>")
	if p.one("button") != button {
		t.Error("a changed argument made the component again")
	}
	p.Click(button)
	p.put("item")
	p.put("item", row{1, 5, "c"})
	p.expect("<button>c5x</button>")
}

func TestChildrenKeepTheirCallersVariables(t *testing.T) {
	p := open(t, `
		relation name(id: int) => string
		state picked: int
		state note: string = ""
		event choose(id: int)
		on choose(id) { set picked = id }
		component List(rows: relation(int) => string, pick: event(int), text: state string) {
			@query rows(id) => r { <p on:click={pick(id); set text = r}>@children(first: r)</p> }
		}
		component Main() {
			@query mark = "!" { <List rows={name} pick={choose} text={note} let:first>{first}{mark}</List> }
			<output>{picked()}{note()}</output>
		}`)
	p.put("name", row{4, "a"})
	p.put("name", row{4, "b"})
	p.Click(p.one("p"))
	p.expect("<p>b!</p><output>4b</output>")
}

// longestRise is the length of a longest increasing subsequence.
func longestRise(list []int) int {
	var tails []int
	for _, x := range list {
		if at, _ := slices.BinarySearch(tails, x); at < len(tails) {
			tails[at] = x
		} else {
			tails = append(tails, x)
		}
	}
	return len(tails)
}

func TestTheFewestRowsMove(t *testing.T) {
	p := open(t, `
		relation item(id: int) => int
		component Main() { <ul><li>first</li>@query item(id) => rank order by rank { <li>{id}</li> }<li>last</li></ul> }`)
	random := rand.New(rand.NewPCG(1, 2))
	ranks, order := make([]int, 12), make([]int, 12)
	for round := range 300 {
		for range 1 + random.IntN(len(ranks)) {
			ranks[random.IntN(len(ranks))] = random.IntN(20)
		}
		oldPlace, rows := make([]int, len(ranks)), make([]row, len(ranks))
		for place, id := range order {
			oldPlace[id] = place
		}
		for id, rank := range ranks {
			rows[id], order[id] = row{id, rank}, id
		}
		slices.SortStableFunc(order, func(a, b int) int { return ranks[a] - ranks[b] })
		var want strings.Builder
		var places []int
		for _, id := range order {
			fmt.Fprint(&want, "<li>", id, "</li>")
			places = append(places, oldPlace[id])
		}
		ops := p.put("item", rows...)
		p.expect("<ul><li>first</li>" + want.String() + "<li>last</li></ul>")
		if fewest := len(order) - longestRise(places); round > 0 && ops != fewest {
			t.Fatalf("round %d: %d ops for the old places %v, want %d", round, ops, places, fewest)
		}
	}
}
