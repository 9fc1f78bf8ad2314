package main

import (
	"crypto/rand"
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

const (
	password = "rowan"
	pageSize = 20
	maxBody  = 1 << 16
)

// API serves a shop under /api/.
type API struct {
	*http.ServeMux
	mutex  sync.Mutex
	shop   *shop
	tokens map[string]bool
}

type object = map[string]any

type reply struct {
	status int
	body   any
}

// NewAPI makes a shop that has a year of orders up to now.
func NewAPI(now time.Time) *API {
	a := &API{ServeMux: http.NewServeMux(), shop: newShop(now), tokens: map[string]bool{}}
	a.route("POST /api/session", a.signIn)
	for pattern, handler := range map[string]func(*http.Request) reply{
		"DELETE /api/session":     a.signOut,
		"GET /api/catalog":        a.catalog,
		"GET /api/sales":          a.sales,
		"GET /api/orders":         a.list,
		"POST /api/orders":        a.create,
		"GET /api/orders/{id}":    a.withOrder(a.show),
		"PATCH /api/orders/{id}":  a.withOrder(a.update),
		"DELETE /api/orders/{id}": a.withOrder(a.remove),
	} {
		a.route(pattern, a.withToken(handler))
	}
	return a
}

// route runs one handler at a time. The shop never changes an order in place, so a reply can be written after the lock is released.
func (a *API) route(pattern string, handler func(*http.Request) reply) {
	a.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		a.mutex.Lock()
		answer := handler(r)
		a.mutex.Unlock()
		answer.write(w)
	})
}

func (r reply) write(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(r.status)
	if r.body != nil {
		_ = json.NewEncoder(w).Encode(r.body) // it fails only if the client has gone
	}
}

func failure(r *http.Request, status int, why message) reply {
	return reply{status, object{"message": translate(r, why)}}
}

func invalid(r *http.Request, faults map[string]message) reply {
	errors := map[string]string{}
	for field, why := range faults {
		errors[field] = translate(r, why)
	}
	return reply{http.StatusUnprocessableEntity, object{"message": translate(r, notAccepted), "errors": errors}}
}

func decode(r *http.Request, into any) (refusal reply, ok bool) {
	if err := json.NewDecoder(io.LimitReader(r.Body, maxBody)).Decode(into); err != nil {
		return reply{http.StatusBadRequest, object{"message": err.Error()}}, false
	}
	return reply{}, true
}

func tokenOf(r *http.Request) string {
	return strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
}

func (a *API) withToken(next func(*http.Request) reply) func(*http.Request) reply {
	return func(r *http.Request) reply {
		if !a.tokens[tokenOf(r)] {
			return failure(r, http.StatusUnauthorized, signInFirst)
		}
		return next(r)
	}
}

func (a *API) withOrder(next func(*http.Request, order) reply) func(*http.Request) reply {
	return func(r *http.Request) reply {
		o, found := a.shop.orders[r.PathValue("id")]
		if !found {
			return failure(r, http.StatusNotFound, noSuchOrder)
		}
		return next(r, o)
	}
}

func (a *API) signIn(r *http.Request) reply {
	var given struct{ Password string }
	if refusal, ok := decode(r, &given); !ok {
		return refusal
	}
	if given.Password != password {
		return invalid(r, map[string]message{"password": wrongPassword})
	}
	token := rand.Text()
	a.tokens[token] = true
	return reply{http.StatusCreated, object{"token": token}}
}

func (a *API) signOut(r *http.Request) reply {
	delete(a.tokens, tokenOf(r))
	return reply{status: http.StatusNoContent}
}

func (a *API) catalog(*http.Request) reply {
	return reply{http.StatusOK, object{"customers": a.shop.customers, "products": a.shop.products}}
}

func (a *API) sales(*http.Request) reply {
	sales := []object{}
	for _, o := range a.shop.find("", "number", false) {
		sales = append(sales, object{"id": o.ID, "placed": o.Placed, "status": o.Status, "city": o.Customer.City, "total": o.Total})
	}
	return reply{http.StatusOK, sales}
}

func (a *API) list(r *http.Request) reply {
	query := r.URL.Query()
	found := a.shop.find(query.Get("q"), query.Get("sort"), query.Get("desc") == "true")
	pages := slices.Collect(slices.Chunk(found, pageSize))
	page, _ := strconv.Atoi(query.Get("page")) // anything but a number means the first
	page = max(page, 1)
	data := object{"items": []order{}, "total": len(found), "next_page": nil}
	if page <= len(pages) {
		data["items"] = pages[page-1]
	}
	if page < len(pages) {
		data["next_page"] = page + 1
	}
	return reply{http.StatusOK, object{"data": data}}
}

func (*API) show(_ *http.Request, o order) reply { return reply{http.StatusOK, o} }

func (a *API) create(r *http.Request) reply {
	return a.save(r, a.shop.blank(time.Now()), http.StatusCreated)
}

func (a *API) update(r *http.Request, o order) reply { return a.save(r, o, http.StatusOK) }

func (a *API) save(r *http.Request, o order, status int) reply {
	edit := editOf(o)
	if refusal, ok := decode(r, &edit); !ok {
		return refusal
	}
	saved, faults := a.shop.save(o, edit)
	if len(faults) > 0 {
		return invalid(r, faults)
	}
	return reply{status, saved}
}

func (a *API) remove(r *http.Request, o order) reply {
	if o.Status == "shipped" {
		return failure(r, http.StatusConflict, alreadySent)
	}
	delete(a.shop.orders, o.ID)
	return reply{status: http.StatusNoContent}
}
