package rowantest_test

import (
	"testing"

	"github.com/rowan-ui/rowan/devserver/rowantest"
	"github.com/rowan-ui/rowan/runtime"
)

func TestAnInvalidFormIsNotSubmitted(t *testing.T) {
	page := rowantest.Open(t, "testdata/form", runtime.New())
	for _, c := range []struct{ field, bad, why, good string }{
		{"[type=email]", "nobody", "type", "ada@example.com"},
		{".rw-input[type=number]", "", "Give an amount", "2.5"},
		{"#code", "", "required", "AB"},
		{"#code", "A1", "pattern", "AB"},
		{"#code", "A", "minlength", "AB"},
		{"#code", "ABCD", "maxlength", "ABC"},
		{"#share", "-1", "min", "0"},
		{"#share", "2", "max", ""},
		{"#share", "0.25", "step", "0.3"},
		{"#day", "2023-12-31", "min", "2024-01-01"},
		{"#site", "example.com", "type", "https://example.com"},
	} {
		before := page.Text("output")
		page.Type(c.field, c.bad)
		page.Click("#send")
		page.Press("#code", "Enter")
		if why := page.Invalid(c.field); why != c.why || page.Text("output") != before {
			t.Errorf("%s with %q is invalid for %q, want %q; the count went from %s to %s", c.field, c.bad, why, c.why, before, page.Text("output"))
		}
		page.Type(c.field, c.good)
		if page.Click("#send"); page.Text("output") == before {
			t.Fatalf("%s with %q blocks the form: %s", c.field, c.good, page.Invalid(c.field))
		}
	}
	page.Click("#agree")
	page.Click("#send")
	page.Click("#draft")
	if got := page.Text("output"); got != "12" {
		t.Errorf("the form was submitted %s times, want 12", got)
	}
}

func TestAServerErrorShowsUntilTheNextEdit(t *testing.T) {
	page := rowantest.Open(t, "testdata/form", runtime.New())
	expect := func(message, sent string) {
		t.Helper()
		if got, count := page.Text(".rw-field-message"), page.Text("output"); got != message || count != sent {
			t.Errorf("the field says %q after %s submits, want %q after %s", got, count, message, sent)
		}
	}
	page.Click("#send")
	expect("In use", "1")
	page.Click("#send")
	expect("In use", "2")
	page.Type("[type=email]", "taken2@example.com")
	expect("", "2")
	page.Click("#send")
	expect("In use", "3")
	page.Type("[type=email]", "free@example.com")
	page.Click("#send")
	expect("", "4")
}
