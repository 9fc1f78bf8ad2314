package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"
)

var (
	statuses = []string{"open", "paid", "shipped", "cancelled"}
	tags     = []string{"express", "gift", "wholesale"}
)

type customer struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	City string `json:"city"`
}

type product struct {
	ID    string  `json:"id"`
	Name  string  `json:"name"`
	Price float64 `json:"price"`
}

type line struct {
	Product  string `json:"product"`
	Quantity int    `json:"quantity"`
}

type order struct {
	ID       string    `json:"id"`
	Number   int       `json:"number"`
	Name     string    `json:"name"`
	Status   string    `json:"status"`
	Placed   time.Time `json:"placed"`
	Note     *string   `json:"note"`
	Customer customer  `json:"customer"`
	Tags     []string  `json:"tags,omitempty"`
	Lines    []line    `json:"lines"`
	Total    float64   `json:"total"`
}

// An edit is the part of an order that a client can set. Decoding a request over it changes only the fields that are sent.
type edit struct {
	Name, Status string
	Placed       time.Time
	Note         *string
	Customer     struct{ ID string }
	Tags         []string
	Lines        []line
}

func editOf(o order) edit {
	e := edit{Name: o.Name, Status: o.Status, Placed: o.Placed, Tags: slices.Clone(o.Tags), Lines: slices.Clone(o.Lines)}
	if e.Customer.ID = o.Customer.ID; o.Note != nil {
		e.Note = new(*o.Note)
	}
	return e
}

type shop struct {
	customers  []customer
	products   []product
	orders     map[string]order
	lastNumber int
	random     *rand.Rand
}

// uuid draws from the shop's seeded source, so that the sample orders keep their addresses from one run to the next.
func (s *shop) uuid() string {
	high, low := s.random.Uint64(), s.random.Uint64()
	return fmt.Sprintf("%08x-%04x-4%03x-%04x-%012x", high>>32, high>>16&0xffff, high&0xfff, low>>48&0x3fff|0x8000, low&(1<<48-1))
}

func (s *shop) blank(now time.Time) order {
	return order{ID: s.uuid(), Number: s.lastNumber + 1, Status: "open", Placed: now.UTC().Truncate(time.Second)}
}

// save applies an edit to o and keeps the result, unless it has faults, which it gives by field.
func (s *shop) save(o order, e edit) (order, map[string]message) {
	faults := map[string]message{}
	o.Name, o.Status, o.Placed, o.Note, o.Tags, o.Lines = strings.TrimSpace(e.Name), e.Status, e.Placed, e.Note, e.Tags, e.Lines
	if o.Name == "" {
		faults["name"] = required
	}
	for _, other := range s.orders {
		if other.ID != o.ID && strings.EqualFold(other.Name, o.Name) {
			faults["name"] = nameTaken
		}
	}
	if !slices.Contains(statuses, o.Status) {
		faults["status"] = notAChoice
	}
	if slices.ContainsFunc(o.Tags, func(tag string) bool { return !slices.Contains(tags, tag) }) {
		faults["tags"] = notAChoice
	}
	if i := slices.IndexFunc(s.customers, func(c customer) bool { return c.ID == e.Customer.ID }); i >= 0 {
		o.Customer = s.customers[i]
	} else {
		faults["customer"] = required
	}
	if o.Total = s.price(o.Lines, faults); len(faults) == 0 {
		s.orders[o.ID], s.lastNumber = o, max(s.lastNumber, o.Number)
	}
	return o, faults
}

func (s *shop) price(lines []line, faults map[string]message) (total float64) {
	if len(lines) == 0 {
		faults["lines"] = noLines
	}
	for i, l := range lines {
		p := slices.IndexFunc(s.products, func(p product) bool { return p.ID == l.Product })
		switch {
		case p < 0 || slices.ContainsFunc(lines[:i], func(earlier line) bool { return earlier.Product == l.Product }):
			faults["lines"] = notAChoice
		case l.Quantity < 1 || l.Quantity > 99:
			faults["lines"] = badQuantity
		default:
			total += float64(l.Quantity) * s.products[p].Price
		}
	}
	return math.Round(total*100) / 100
}

var comparisons = map[string]func(a, b order) int{
	"name":     func(a, b order) int { return cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) },
	"customer": func(a, b order) int { return cmp.Compare(a.Customer.Name, b.Customer.Name) },
	"status":   func(a, b order) int { return slices.Index(statuses, a.Status) - slices.Index(statuses, b.Status) },
	"placed":   func(a, b order) int { return a.Placed.Compare(b.Placed) },
	"total":    func(a, b order) int { return cmp.Compare(a.Total, b.Total) },
}

// find gives the orders whose name or customer has some text, sorted by a column and then by number.
func (s *shop) find(text, column string, descending bool) []order {
	found := slices.DeleteFunc(slices.Collect(maps.Values(s.orders)), func(o order) bool {
		return !strings.Contains(strings.ToLower(o.Name+"\n"+o.Customer.Name), strings.ToLower(text))
	})
	slices.SortFunc(found, func(a, b order) int { return a.Number - b.Number })
	if compare := comparisons[column]; compare != nil {
		slices.SortStableFunc(found, compare)
	}
	if descending {
		slices.Reverse(found)
	}
	return found
}
