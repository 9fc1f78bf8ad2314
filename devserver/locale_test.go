package main

import (
	"testing"

	"github.com/rowan-ui/rowan/devserver/internal/testfiles"
)

const price = `component Main() { <p>{locale()}: {format_number(1234.5)}</p> }`

func TestTheConfiguredLocaleReachesAPrerenderedPage(t *testing.T) {
	t.Parallel()
	site := buildSite(t, testfiles.Tree{"app.rowan": price, "rowan.json": `{"locale": "de-AT"}`}, "-compress=false")
	wantIn(t, site["index.html"], `<html lang="de-AT">`, "<p>de-AT: 1.234,5</p>")
}

func TestALocaleThatIsNoTagIsAnError(t *testing.T) {
	t.Parallel()
	r := fail(t, "check", testfiles.New(t, testfiles.Tree{"app.rowan": price, "rowan.json": `{"locale": "German"}`}))
	wantIn(t, r.out+r.err, `rowan.json`, `the locale "German" is not a language tag`)
}
