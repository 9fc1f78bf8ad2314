package storage

// A tab and the log meet in exchanges, one at a time. Within one, no other tab writes: the tab reads what it has missed,
// rebases on that, and appends all its unsaved transactions as one entry. So an exchange costs the changes in it.
//
// Once the entries after the first weigh more than the first, a tab that has just written replaces them all with their
// sum. That costs the whole data, but only after writes that cost as much.

import (
	"errors"
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/core"
)

const (
	entryWeight   = 256      // what an entry costs to keep and read, beyond its bytes
	minCompaction = 64 << 10 // the weight below which a log is left alone
	retryDelay    = 10_000   // milliseconds between attempts while the log fails
)

type exchanger struct {
	log        seam.Log // nil while there is none, or no use for it
	exchanging bool
	again      bool // there is reason for another exchange after this one
	reread     bool // the rows must be made afresh from the whole log
	waiting    []*waiter
	writing    writing

	firstWeight, laterWeight int
	compact                  bool // the next exchange should

	failure  string // why the last exchange failed
	retrying bool
}

// A waiter is told the outcome of the next exchange.
type waiter struct {
	withImage func(*stored.Image) (changed bool) // if set, is shown all stored data, unsaved changes included
	mustRead  bool                               // it needs an exchange even when all is saved
	done      func(error)
}

// writing is what the exchange under way has taken on.
type writing struct {
	waiters         []*waiter
	unsaved, frozen int // how many of each
	sections        []stored.Section
	size            int
	compacted       bool
	imported        bool  // the entry holds changes that the tab does not have yet
	fault           error // why the tab could not follow the log
}

// Saved implements seam.Data.
func (s *logged) Saved(done func(error)) { s.await(&waiter{done: done}) }

// await calls w.done when the transactions so far are saved, including those that are still queued.
func (s *logged) await(w *waiter) {
	begin := func() {
		if s.log == nil || len(s.unsaved)+len(s.frozen) == 0 && !s.exchanging && w.withImage == nil && !w.mustRead {
			w.done(nil)
			return
		}
		s.waiting = append(s.waiting, w)
		s.sync()
	}
	if err := s.core.Loop.Schedule(func() error { s.core.Loop.Notify(begin); return nil }); err != nil {
		w.done(err)
	}
}

// sync starts an exchange, now or after the one under way.
func (s *logged) sync() {
	if s.again = s.exchanging; s.exchanging || s.core.Loop.Closed() {
		return
	}
	whole := s.reread || s.compact || len(s.frozen) > 0 || slices.ContainsFunc(s.waiting, (*waiter).needsImage)
	after := s.position
	if whole {
		after = 0
	}
	s.exchanging, s.writing, s.waiting = true, writing{waiters: s.waiting}, nil
	s.log.Exchange(after, func(tail seam.Tail) (out seam.Append) {
		s.writing.fault = core.Attempt(func() (err error) {
			out, err = s.merge(tail, whole)
			return err
		})
		return out
	}, s.exchanged)
}

func (w *waiter) needsImage() bool { return w.withImage != nil }

// merge brings the tab up to the end of the log, and gives what to append.
func (s *logged) merge(tail seam.Tail, whole bool) (seam.Append, error) {
	w := &s.writing
	image, followed, err := s.follow(tail, whole)
	if err != nil || !followed {
		// The waiters need a further exchange, unless this one fails.
		if err == nil {
			s.waiting, w.waiters, s.again = append(w.waiters, s.waiting...), nil, true
		}
		return seam.Append{}, err
	}
	if !slices.ContainsFunc(s.waiting, (*waiter).needsImage) {
		w.waiters, s.waiting = append(w.waiters, s.waiting...), nil
	}
	w.unsaved, w.frozen = len(s.unsaved), len(s.frozen)
	w.sections = append(slices.Clip(s.frozen), s.sections()...)
	entry := &stored.Entry{LastID: s.core.IDs.Last(), Sections: w.sections}
	if whole {
		image.Add(entry)
		for _, waiter := range w.waiters {
			w.imported = waiter.needsImage() && waiter.withImage(image) || w.imported
		}
		if w.compacted = s.compact; w.compacted || w.imported {
			entry = image.Snapshot()
		}
	}
	if len(entry.Sections) == 0 {
		return seam.Append{}, nil
	}
	out := seam.Append{Entry: entry.Encode(), Replaces: entry.Snapshot}
	w.size = len(out.Entry)
	return out, nil
}

func (s *logged) exchanged(err error) {
	w := s.writing
	if err == nil {
		err = w.fault
	}
	s.exchanging, s.writing = false, writing{}
	if err == nil {
		s.saved(&w)
	}
	switch {
	case err != nil && w.compacted && !w.imported:
		// There may be no room for the sum beside the entries, and still room for one more entry.
		s.compact, s.firstWeight = false, 2*s.laterWeight
		s.waiting, w.waiters, s.again = append(w.waiters, s.waiting...), nil, true
	case err == nil && w.size > 0 && !w.imported && s.laterWeight > max(s.firstWeight, minCompaction):
		s.compact = true
		s.waiting, w.waiters, s.again = append(w.waiters, s.waiting...), nil, true
	case err != nil || w.size > 0 || len(s.unsaved)+len(s.frozen) == 0:
		s.warn(err)
	}
	for _, waiter := range w.waiters {
		s.core.Report(core.Attempt(func() error { waiter.done(err); return nil }))
	}
	if s.again && !s.exchanging {
		s.sync()
	}
}

// saved lets go of what an exchange has written.
func (s *logged) saved(w *writing) {
	s.frozen = slices.Delete(s.frozen, 0, w.frozen)
	count := w.unsaved
	for count < len(s.unsaved) && !s.unsaved[count].stores {
		count++
	}
	s.unsaved = slices.Delete(s.unsaved, 0, count)
	for i := range w.sections {
		s.created[w.sections[i].Name] = true
	}
	s.compact = s.compact && !w.compacted
	if w.size > 0 && !w.imported {
		s.position++
		s.weigh(w.size, w.compacted)
	}
}

// weigh counts one more entry of the log.
func (s *logged) weigh(size int, first bool) {
	if first {
		s.firstWeight, s.laterWeight = size, 0
	} else {
		s.laterWeight += size + entryWeight
	}
}

// warn tells the visitor and the developer when saving starts to fail, and the visitor when it works again.
func (s *logged) warn(err error) {
	if errors.Is(err, core.ErrClosed) {
		return
	}
	cause := ""
	if err != nil {
		cause = err.Error()
		s.retry()
	}
	if cause == s.failure {
		return
	}
	s.failure = cause
	s.core.Report(core.Prefix("changes to stored relations are not being saved", err))
	if s.store.Warn != nil {
		s.store.Warn(cause)
	}
}

func (s *logged) retry() {
	if !s.retrying {
		s.retrying = true
		s.core.Host.After(retryDelay, func() {
			s.retrying = false
			s.sync()
		})
	}
}
