package main

import (
	"math/rand/v2"
	"strconv"
	"time"
)

const sampleOrders = 137

// newShop makes up a tea merchant, its customers and their orders. Apart from the dates, they are the same every time.
func newShop(now time.Time) *shop {
	s := &shop{orders: map[string]order{}, lastNumber: 1000, random: rand.New(rand.NewPCG(1, 2))}
	s.customers = []customer{
		{Name: "Café Morgenrot", City: "Leipzig"}, {Name: "Corner Books", City: "Bristol"}, {Name: "Harbour Hotel", City: "Bristol"},
		{Name: "Kantine Süd", City: "München"}, {Name: "Little Kettle", City: "York"}, {Name: "Pension Seeblick", City: "München"},
		{Name: "Teestube am Markt", City: "Leipzig"}, {Name: "The Reading Room", City: "York"},
	}
	s.products = []product{
		{Name: "Assam", Price: 18.5}, {Name: "Darjeeling", Price: 32}, {Name: "Earl Grey", Price: 16.9}, {Name: "Jasmine", Price: 24},
		{Name: "Matcha", Price: 58}, {Name: "Oolong", Price: 41.5}, {Name: "Rooibos", Price: 12.4}, {Name: "Sencha", Price: 27.8},
	}
	for i := range s.customers {
		s.customers[i].ID = s.uuid()
	}
	for i := range s.products {
		s.products[i].ID = s.uuid()
	}
	for age := sampleOrders; age > 0; age-- {
		o := s.blank(now.Add(-time.Duration(age*60+s.random.IntN(48)) * time.Hour))
		s.save(o, s.sampleEdit(o, age))
	}
	return s
}

func (s *shop) sampleEdit(o order, age int) edit {
	occasions := []string{"Restock", "Tasting", "Breakfast range", "Gift boxes", "Window display", "Afternoon menu"}
	e := editOf(o)
	e.Name = occasions[s.random.IntN(len(occasions))] + " " + strconv.Itoa(o.Number-1000)
	e.Customer.ID = s.customers[s.random.IntN(len(s.customers))].ID
	e.Status = statuses[min(s.random.IntN(2+age/8), 2)] // the older an order, the more likely that it has shipped
	if s.random.IntN(12) == 0 {
		e.Status = "cancelled"
	}
	for _, p := range s.random.Perm(len(s.products))[:1+s.random.IntN(4)] {
		e.Lines = append(e.Lines, line{s.products[p].ID, 1 + s.random.IntN(12)})
	}
	for _, tag := range tags {
		if s.random.IntN(4) == 0 {
			e.Tags = append(e.Tags, tag)
		}
	}
	return e
}
