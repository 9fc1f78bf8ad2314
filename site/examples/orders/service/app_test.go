package main

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rowan-ui/rowan/devserver/rowantest"
	"github.com/rowan-ui/rowan/runtime"
)

// A session is the app, signed in to a service of its own.
type session struct {
	*rowantest.Page
	t    *testing.T
	api  *API
	down atomic.Bool
}

func signedIn(t *testing.T, address func(*shop) string) *session {
	t.Helper()
	s := &session{t: t, api: NewAPI(time.Date(2026, time.January, 1, 12, 0, 0, 0, time.UTC))}
	failing := Trouble{FailEvery: 1}.Wrap(s.api)
	s.Page = rowantest.Open(t, "..", runtime.New(), rowantest.At(address(s.api.shop)), rowantest.Server(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.down.Load() {
			failing.ServeHTTP(w, r)
		} else {
			s.api.ServeHTTP(w, r)
		}
	})))
	s.signIn()
	return s
}

func (s *session) signIn() {
	s.Type(".sign-in input", password)
	s.click(".sign-in button")
}

func (s *session) click(selector string) {
	s.t.Helper()
	s.Click(selector)
	s.Settle()
}

func (s *session) expect(got any, want string) {
	s.t.Helper()
	if text := strings.TrimSpace(fmt.Sprint(got)); text != want {
		s.t.Fatalf("got %q, want %q", text, want)
	}
}

func newest(s *shop) order { return s.find("", "number", true)[0] }

func TestTheListFollowsItsAddress(t *testing.T) {
	s := signedIn(t, func(*shop) string { return "/?q=kettle&sort=total&desc=false" })
	var want []string
	for _, o := range s.api.shop.find("kettle", "total", false) {
		want = append(want, o.Name)
	}
	s.expect(s.Texts("td a"), fmt.Sprint(want[:min(len(want), pageSize)]))

	s.Type("[type=search]", "")
	s.Settle()
	s.click("footer button")
	s.expect(s.Text("footer span"), "40 of 137")
	s.expect(s.URL(), "/?q=&sort=total&desc=false&selected=")

	s.down.Store(true)
	s.click(".rw-sort button")
	s.expect(s.Count(".failure"), "1")
	s.down.Store(false)
	s.click(".failure button")
	s.expect(s.Text("td a"), newest(s.api.shop).Name)
	s.expect(s.Count(".failure"), "0")
}

func TestADraftOutlastsARefusalAndTheEndOfASession(t *testing.T) {
	s := signedIn(t, func(shop *shop) string { return "/orders/" + newest(shop).ID })
	before := newest(s.api.shop)
	s.expect(s.Value(".order input"), before.Name)

	s.Type(".order input", s.api.shop.find("", "number", false)[0].Name)
	s.Type(".quantity", "100")
	s.click(".order .rw-primary")
	s.expect(s.Texts(".rw-field-error"), "["+nameTaken.english+"]")
	s.expect(s.Text(".card .failure"), badQuantity.english)

	s.Type(".order input", "Renamed")
	s.Type(".quantity", "7")
	clear(s.api.tokens)
	s.click(".order .rw-primary")
	s.signIn()
	s.click(".order .rw-primary")
	after := newest(s.api.shop)
	s.expect(after.Name, "Renamed")
	s.expect([]any{after.Placed, after.Customer, after.Tags, len(after.Lines)}, fmt.Sprint([]any{before.Placed, before.Customer, before.Tags, len(before.Lines)}))
	s.expect(s.Text(".order footer strong"), fmt.Sprintf("€%.2f", after.Total))
	s.expect(s.Count(".failure"), "0")
}

func TestAnOrderThatIsNotThere(t *testing.T) {
	s := signedIn(t, func(*shop) string { return "/orders/gone" })
	s.expect(s.Text(".failure"), "There is no such order.")
}
