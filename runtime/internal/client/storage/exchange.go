package storage

import (
	"errors"
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/core"
)

// A tab and the log meet in exchanges, one at a time. The tab reads what it has missed, rebases on that, and appends all
// that is unsaved as one entry. So an exchange costs the changes in it. The append succeeds only if no other tab has
// appended since the read; if one has, the exchange starts again. No tab ever waits for another.
//
// Once the entries after the first weigh more than the first, a tab that has just written replaces them all with their
// sum. That costs the whole data, but only after writes that cost as much.

const (
	entryWeight   = 256      // what an entry costs to keep and read, beyond its bytes
	minCompaction = 64 << 10 // the weight below which a log is left alone
	retryDelay    = 10_000   // milliseconds between attempts while the log fails
)

type exchanger struct {
	replica *replica
	core    *core.Core
	store   seam.Store

	busy    bool
	again   bool      // there is reason for another exchange after this one
	serving []*waiter // by this exchange
	waiting []*waiter // for the next

	firstWeight, laterWeight int
	compacting               bool // this exchange, or the next, should replace the log with its sum

	failure  string // why the last exchange failed
	retrying bool   // a timer is set for the next attempt
}

// A waiter is told the outcome of an exchange.
type waiter struct {
	// withImage, if set, is shown all stored data, unsaved changes included. It may be called once for each attempt.
	withImage func(*stored.Image) (changed bool)
	done      func(error)
}

func (w *waiter) needsImage() bool { return w.withImage != nil }

// outgoing is what an exchange appends.
type outgoing struct {
	seam.Append
	unsaved  *stored.Entry
	imported bool // the entry holds changes that the tab does not have yet
}

func (x *exchanger) serve(w *waiter) {
	x.waiting = append(x.waiting, w)
	x.sync()
}

// sync starts an exchange, now or after the one under way.
func (x *exchanger) sync() {
	if x.again = x.busy; x.busy || x.core.Loop.Closed() {
		return
	}
	x.busy, x.serving, x.waiting = true, append(x.serving, x.waiting...), nil
	whole := x.replica.needsWholeLog() || x.compacting || slices.ContainsFunc(x.serving, (*waiter).needsImage)
	after := x.replica.position
	if whole {
		after = 0
	}
	x.store.Log.Read(after, func(tail seam.Tail, err error) {
		var out outgoing
		if err == nil {
			err = core.Attempt(func() (err error) {
				out, err = x.merge(tail, whole)
				return err
			})
		}
		switch {
		case errors.Is(err, errNeedsWholeLog):
			x.restart()
		case err != nil || out.unsaved == nil:
			x.finish(err)
		case len(out.Entry) == 0:
			x.replica.saved(out.unsaved)
			x.finish(nil)
		default:
			x.store.Log.Append(out.Append, func(appended bool, err error) { x.appended(&out, appended, err) })
		}
	})
}

// merge brings the tab up to the end of the log, and gives what to append. Before the app has started, that is nothing.
func (x *exchanger) merge(tail seam.Tail, whole bool) (out outgoing, err error) {
	image, err := x.replica.follow(tail, whole)
	if err != nil {
		return out, err
	}
	for i, data := range tail.Entries {
		x.weigh(len(data), image != nil && i == 0)
	}
	if !x.core.Loop.Started() {
		return out, nil
	}
	out.unsaved = x.replica.outgoing(tail.Label == x.replica.logID)
	entry := out.unsaved
	if whole {
		image.Add(entry)
		for _, w := range x.serving {
			out.imported = w.needsImage() && w.withImage(image) || out.imported
		}
		if x.compacting || out.imported {
			entry = image.Snapshot()
		}
	}
	if len(entry.Sections)+len(entry.Notes) > 0 {
		out.Append = seam.Append{Entry: entry.Encode(), Replaces: entry.Snapshot, Label: x.replica.label()}
	}
	return out, nil
}

func (x *exchanger) appended(out *outgoing, appended bool, err error) {
	wasCompacting := x.compacting
	x.compacting = false
	switch {
	case err != nil && wasCompacting && !out.imported:
		// There may be no room for the sum beside the entries, and still room for one more entry.
		x.firstWeight = 2 * x.laterWeight
		x.restart()
	case err != nil:
		x.finish(err)
	case !appended:
		x.restart()
	case out.imported:
		x.replica.saved(out.unsaved) // the position stays, so the next read brings the imported rows
		x.finish(nil)
	default:
		x.replica.saved(out.unsaved)
		x.replica.position++
		x.weigh(len(out.Entry), out.Replaces)
		if x.compacting = x.laterWeight > max(x.firstWeight, minCompaction); x.compacting {
			x.restart()
		} else {
			x.finish(nil)
		}
	}
}

// restart begins another exchange for the same waiters.
func (x *exchanger) restart() {
	x.busy = false
	x.sync()
}

func (x *exchanger) finish(err error) {
	served := x.serving
	x.busy, x.serving, x.compacting = false, nil, false
	x.warn(err)
	for _, w := range served {
		x.core.Report(core.Attempt(func() error { w.done(err); return nil }))
	}
	if x.again && !x.busy {
		x.sync()
	}
}

// weigh counts one more entry of the log.
func (x *exchanger) weigh(size int, first bool) {
	if first {
		x.firstWeight, x.laterWeight = size, 0
	} else {
		x.laterWeight += size + entryWeight
	}
}

// warn tells the visitor and the developer when saving starts to fail, and the visitor when it works again.
func (x *exchanger) warn(err error) {
	if errors.Is(err, core.ErrClosed) {
		return
	}
	cause := ""
	if err != nil {
		cause = err.Error()
		x.retryLater()
	}
	if cause == x.failure {
		return
	}
	x.failure = cause
	x.core.Report(core.Prefix("changes to stored relations are not being saved", err))
	if x.store.Warn != nil {
		x.store.Warn(cause)
	}
}

func (x *exchanger) retryLater() {
	if !x.retrying {
		x.retrying = true
		x.core.Host.After(retryDelay, func() {
			x.retrying = false
			x.sync()
		})
	}
}
