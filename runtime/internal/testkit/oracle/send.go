package oracle

import (
	"errors"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
)

// Request is what a send asks for. The oracle has no network, so none is ever answered.
type Request struct {
	Method, URL, Body string
}

// Sent lists the requests of all the transactions that have committed, in order.
func (w *World) Sent() []Request { return w.sent }

// send takes a statement's row: the address, the body, and then the arguments of the two events.
func (s *step) send(r *check.Request, row Row, in *scope) {
	address, body, args := row[0], row[1], row[2:]
	if address.IsAbsent() || body.IsAbsent() {
		s.failure = errors.New("a request lacks its address or its body")
	}
	for _, event := range []*check.Event{r.Then, r.Else} {
		if event != nil {
			var later step // it checks the arguments now, and never runs
			later.emit(event, args[:len(event.Params)], in)
			s.failure, args = errors.Join(s.failure, later.failure), args[len(event.Params):]
		}
	}
	s.sent = append(s.sent, Request{r.Method, address.Text, body.Text})
}
