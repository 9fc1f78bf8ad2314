// Package requests makes the HTTP requests of send statements, and of the loads that add rows, fill several relations
// or have events. Plain loads are made by package files, and get their headers and their order from here.
//
// A request is asked for within a transaction, and goes out once if that commits; a replay asks for nothing. Its reply
// is a transaction of its own, which writes the reply's rows and then runs the request's event. Relations and events are
// kept by name, since a request may outlive its plan.
package requests

import (
	"errors"
	"slices"
	"strconv"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/client/files"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// Requests is the participant that sends a transaction's requests once it has committed.
type Requests struct {
	core  *core.Core
	host  files.Host
	files *files.Files

	last    int         // the number of the latest request
	asked   []*exchange // by the transaction under way
	ending  *exchange   // the one whose reply the transaction under way takes in
	waiting []*exchange // those that have gone out and have not ended, in order
	loads   []*exchange // those of waiting that are loads
	sending map[string]int
	order   order
}

// An exchange is one request, from the statement that asks for it to the end of its reply.
type exchange struct {
	seam.Request
	number  int
	pos     plan.Pos
	timeout int64
	targets []target

	isLoad, replaces bool
	plain            bool // package files makes it
	then, otherwise  *call

	askedBy, endedBy *core.Transaction
	ended            bool
	cancel           func()
	fill
}

// Join adds a Requests to the participants of c, and makes it the peer of f.
func Join(c *core.Core, host files.Host, f *files.Files) {
	r := &Requests{core: c, host: host, files: f, sending: map[string]int{}}
	c.DefineStatement(plan.Send, r.sendStatement)
	c.Join(r)
	f.Peers = r
}

func (r *Requests) ask(x *exchange) {
	r.last++
	x.number, x.askedBy = r.last, r.core.Tx()
	r.asked = append(r.asked, x)
}

// end marks the transaction under way as the one that takes in the reply to x. Its handlers no longer see x as under way.
func (r *Requests) end(x *exchange) {
	if tx := r.core.Tx(); !tx.Replaying {
		r.ending, x.endedBy = x, tx
		r.showEnded(x)
	}
}

// Prepare implements core.Participant.
func (r *Requests) Prepare(tx *core.Transaction) error {
	// A transaction that panicked may have left its requests behind.
	r.asked = slices.DeleteFunc(r.asked, func(x *exchange) bool { return x.askedBy != tx })
	if r.ending != nil && r.ending.endedBy != tx {
		r.ending = nil
	}
	if len(r.asked) == 0 && r.ending == nil {
		return nil
	}
	r.showLoading()
	return r.addHeaders()
}

// Commit implements core.Participant.
func (r *Requests) Commit(*core.Transaction) {
	if x := r.ending; x != nil {
		r.order.record(r.core.DB, x, r.waiting)
		r.remove(x)
	}
	for _, x := range r.asked {
		for _, earlier := range slices.Clone(r.loads) {
			if x.supersedes(earlier) {
				r.abandon(earlier)
			}
		}
		r.add(x)
	}
	r.asked, r.ending = nil, nil
}

// Abort implements core.Participant.
func (r *Requests) Abort(*core.Transaction, error) { r.asked, r.ending = nil, nil }

// supersedes reports whether x replaces the rows of the relation that an earlier load is for, which makes that useless.
func (x *exchange) supersedes(load *exchange) bool {
	return x.replaces && x.fills(load.targets[0].relation)
}

func (r *Requests) add(x *exchange) {
	x.askedBy, r.waiting = nil, append(r.waiting, x)
	if x.isLoad {
		r.loads = append(r.loads, x)
	} else {
		r.sending[x.path()]++
	}
	if !x.plain {
		r.core.Effect(func() { r.send(x) })
	}
}

func (r *Requests) remove(x *exchange) {
	if x.ended {
		return
	}
	isX := func(other *exchange) bool { return other == x }
	x.ended, r.waiting = true, slices.DeleteFunc(r.waiting, isX)
	if x.isLoad {
		r.loads = slices.DeleteFunc(r.loads, isX)
	} else if r.sending[x.path()]--; r.sending[x.path()] == 0 {
		delete(r.sending, x.path())
	}
	r.order.forget(r.waiting)
}

// abandon ends a load with no reply and no event.
func (r *Requests) abandon(x *exchange) {
	if r.remove(x); x.cancel != nil {
		x.cancel()
	}
}

// send makes the request. Whichever comes first of its reply and its timeout is the only one to count.
func (r *Requests) send(x *exchange) {
	if x.ended {
		return
	}
	var stops []func()
	settled := false
	stop := func() {
		settled = true
		for _, f := range stops {
			f()
		}
	}
	settle := func(response seam.Response, err error) {
		if !settled {
			stop()
			r.core.Report(r.core.Loop.Schedule(func() error { return r.finish(x, response, err) }))
		}
	}
	if x.cancel = stop; x.timeout > 0 {
		stops = append(stops, r.core.Host.After(x.timeout, func() {
			settle(seam.Response{}, errors.New("there was no reply within "+strconv.FormatInt(x.timeout, 10)+" ms"))
		}))
	}
	stopFetch := r.host.Fetch(x.Request, settle)
	stops = append(stops, stopFetch)
}
