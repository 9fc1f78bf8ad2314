package components_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/devserver/rowantest"
	"github.com/rowan-ui/rowan/runtime"
)

func expectTexts(t *testing.T, page *rowantest.Page, selector string, want ...string) {
	t.Helper()
	got := page.Texts(selector)
	for i := range got {
		got[i] = strings.Join(strings.Fields(got[i]), " ")
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s: got %q, and wanted %q", selector, got, want)
	}
}

func expectCount(t *testing.T, page *rowantest.Page, selector string, want int) {
	t.Helper()
	if got := page.Count(selector); got != want {
		t.Errorf("%s: found %d, and wanted %d", selector, got, want)
	}
}

func TestKeysOfAnyType(t *testing.T) {
	page := rowantest.Open(t, "testdata/keys", runtime.New())
	page.Select("select", "large")
	page.Click(".rw-select input")
	page.Click(".rw-choices label:last-child input")
	page.Click(`[aria-label="Inner"] .rw-tree-row`)
	expectTexts(t, page, "#state", "large|1|/a b")

	expectTexts(t, page, "[role=tabpanel]", "new york")
	id, _ := page.Attribute("[role=tabpanel]", "aria-labelledby")
	if strings.Contains(id, " ") || page.Text(`[id="`+id+`"]`) != "New York" {
		t.Errorf("the panel is labelled by %q", id)
	}

	// Days 1, 2 and 5 lie along an axis. Texts stand at even distances, even if they look like numbers.
	expectCount(t, page, `#times circle[cx="183"]`, 1)
	expectCount(t, page, `#texts circle[cx="322"]`, 1)
	expectTexts(t, page, "#texts [role=option] text", "10", "100", "9")
}

func TestAFieldPassesAttributesToItsControl(t *testing.T) {
	page := rowantest.Open(t, "testdata/keys", runtime.New())
	expectCount(t, page, "select.rw-input.wide[required]", 1)
	expectCount(t, page, "[disabled]", 0)
	page.Click("#wait")
	expectCount(t, page, "select[disabled]", 1)
}

func TestWordsAndNumbersFollowTheLocale(t *testing.T) {
	page := rowantest.Open(t, "testdata/keys", runtime.New())
	expectTexts(t, page, ".rw-pager span", "1–10 of 12,345")
	page.Type("#locale", "de-DE")
	expectTexts(t, page, ".rw-pager span", "1–10 von 12.345")
	expectTexts(t, page, ".rw-select-label", "Alle Zeilen auswählen")
	expectCount(t, page, `[aria-label="Nächste Seite"]`, 1)
	page.Type("#locale", "de-CH")
	expectCount(t, page, `[aria-label="Weiter"]`, 1)
	page.Type("#locale", "en-GB")
	expectCount(t, page, `[aria-label="Next page"]`, 1)
}

func TestADraftWaitsForItsRowAndKeepsWhatWasTyped(t *testing.T) {
	page := rowantest.Open(t, "testdata/draft", runtime.New())
	expect := func(when, want string) {
		t.Helper()
		if got := page.Value("[name=name]"); got != want {
			t.Errorf("%s, the field holds %q, and should hold %q", when, got, want)
		}
	}
	expectTexts(t, page, "[role=status]", "Loading…")
	page.Insert("person", []any{"a", "Ada"}, []any{"b", "Bo"})
	expect("when the row has come", "Ada")
	page.Insert("person", []any{"a", "Adah"})
	expect("when an untouched row has changed", "Adah")
	page.Type("[name=name]", "Mine")
	page.Insert("person", []any{"a", "Theirs"})
	expect("when a touched row has changed", "Mine")
	page.Fire("form", "reset", nil)
	expect("after Cancel", "Theirs")

	page.Type("[name=name]", "Saved")
	page.Click(".rw-primary")
	page.Type("[name=name]", "Never saved")
	page.Type("#shown", "b")
	expect("for another row", "Bo")
	page.Type("#shown", "a")
	expect("back at the first", "Saved")
}

func TestSeveralSeries(t *testing.T) {
	page := rowantest.Open(t, "testdata/series", runtime.New())
	expectTexts(t, page, "#stacked [aria-hidden] text", "−20", "0", "20", "40")
	expectTexts(t, page, "#stacked li", "Gone", "Income", "out", "spare")
	expectCount(t, page, `#stacked [aria-label="a: Income 30, out −20, spare 10"]`, 1)
	// The spare 10 stands on the income, and not on what goes below zero.
	expectCount(t, page, `#stacked .rw-chart-bar[y="10"][height="27.7"]`, 1)
	expectCount(t, page, "#lines .rw-chart-line", 1)
	expectCount(t, page, "#lines .rw-chart-marked", 2)
	expectTexts(t, page, "#empty p", "No data")
}

func TestATimeAxisAndItsBrush(t *testing.T) {
	page := rowantest.Open(t, "testdata/series", runtime.New())
	expectTexts(t, page, "#months [text-anchor=middle]", "Jan 1999", "Apr 1999", "Jul 1999", "Oct 1999")
	expectTexts(t, page, "#months [text-anchor=end]", "€0", "€5k", "€10k", "€15k", "€20k")

	page.Press(`[aria-label="Start of the range"]`, "ArrowRight")
	page.Press(`[aria-label="End of the range"]`, "PageDown")
	expectTexts(t, page, "#range", "1999-02-01 1999-03-01")
	page.Press(`[aria-label="End of the range"]`, "ArrowLeft")
	expectTexts(t, page, "#range", "1999-02-01 1999-03-01")
	expectCount(t, page, "#months [aria-selected=true]", 1)
	page.Press(`[aria-label="End of the range"]`, "Escape")
	expectCount(t, page, "#months .rw-chart-dim", 0)

	page.Click("button")
	expectTexts(t, page, "#months [text-anchor=end]", "0 €", "5k €", "10k €", "15k €", "20k €")
	expectTexts(t, page, "#empty p", "Keine Daten")
}
