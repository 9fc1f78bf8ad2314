package app

// Following the log. When it has entries that a tab has not seen, one transaction takes back the tab's unsaved
// transactions, applies the entries, and runs the unsaved ones again on top. So the page sees only the net change, and
// each transaction reaches the log as if it had run after all that stand before it there.
//
// Entries written under this program's declarations are applied as they are, and cost their size. Any others can only
// be understood together with the rows that this tab does not show, so they cost a reading of the whole log.

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
)

// follow brings the rows up to the end of tail, and gives the sum of the log if tail is all of it. It does not follow,
// and asks for the whole log, if that is needed and tail is only a part.
func (s *storage) follow(tail seam.Tail, whole bool) (image *stored.Image, followed bool, err error) {
	entries := make([]*stored.Entry, len(tail.Entries))
	for i, data := range tail.Entries {
		if entries[i], err = stored.Decode(string(data)); err != nil {
			return nil, false, failed("the stored data cannot be read", err)
		}
		s.raiseIDs(entries[i])
	}
	whole = whole || len(entries) > 0 && entries[0].Snapshot
	put := func() error { return s.putEntries(entries) }
	if whole {
		image = sumOf(entries, s.frozen)
		put = func() error { return s.putImage(image) }
	} else if s.reread || slices.ContainsFunc(entries, s.isForeign) || len(s.frozen) > 0 {
		s.reread = true
		return nil, false, nil
	}
	switch {
	case !s.app.started:
		s.opening = image
	case s.reread || tail.End != s.position:
		if err := s.rebase(put); err != nil {
			s.reread = true
			return nil, false, err
		}
	}
	s.position, s.reread = tail.End, false
	if !s.compact {
		s.weighAll(tail.Entries, whole)
	}
	return image, true, nil
}

func sumOf(entries []*stored.Entry, frozen []stored.Section) *stored.Image {
	image := &stored.Image{}
	for _, e := range entries {
		image.Add(e)
	}
	image.Add(&stored.Entry{Sections: frozen})
	return image
}

func (s *storage) weighAll(entries [][]byte, whole bool) {
	for i, data := range entries {
		s.weigh(len(data), whole && i == 0)
	}
}

// raiseIDs keeps fresh() above every stored id, even if the clock has been set back. It ignores a number that no clock
// could have given, which would leave no room to count on.
func (s *storage) raiseIDs(e *stored.Entry) {
	if e.LastID < lastMs*ticksPerMs*seam.Lanes {
		s.app.ids.raise(e.LastID)
	}
}

// isForeign reports whether an entry has rows of a stored relation in another shape than this program's.
func (s *storage) isForeign(e *stored.Entry) bool {
	return slices.ContainsFunc(e.Sections, func(section stored.Section) bool {
		r := s.app.storedRelation(section.Name)
		return r != nil && !section.Equal(stored.ShapeOf(r))
	})
}

func (s *storage) putEntries(entries []*stored.Entry) error {
	a := s.app
	for _, e := range entries {
		for _, section := range e.Sections {
			if a.storedRelation(section.Name) == nil {
				continue
			}
			s.created[section.Name] = true
			if err := a.deleteRows(a.relations[section.Name], section.Delete); err != nil {
				return err
			}
			if err := a.insertRows(a.relations[section.Name], section.Put); err != nil {
				return err
			}
		}
	}
	return nil
}

// rebase slips what put writes in beneath the unsaved transactions. One that then fails is reported and dropped.
func (s *storage) rebase(put func() error) error {
	a := s.app
	a.leavePast() // the exchange cannot wait
	return a.schedule(func() error {
		return a.execute(upkeep("stored data"), func() error {
			for _, u := range slices.Backward(s.unsaved) {
				for _, c := range u.changes {
					a.apply(c.inverse())
				}
			}
			if err := put(); err != nil {
				return err
			}
			if len(s.unsaved) > 0 {
				s.unsaved = s.runAgain(s.unsaved)
			}
			return nil
		})
	})
}

func (s *storage) runAgain(transactions []unsaved) (succeeded []unsaved) {
	a := s.app
	a.history.stacks = transactions[0].history
	a.history.show(a.history.stacks)
	for _, u := range transactions {
		a.putLocation(u.location)
		changes, err := a.replay(u.tx)
		if err != nil {
			problem := *asProblem(err)
			problem.Message = "a change was taken back, because it fails after another tab's: " + problem.Message
			a.host.Report(&problem)
			continue
		}
		a.history.record(u.tx, changes)
		u.changes, u.history = changes, a.history.before
		succeeded = append(succeeded, u)
	}
	a.putLocation(a.location)
	a.history.show(a.history.stacks)
	return succeeded
}
