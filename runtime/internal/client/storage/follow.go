package storage

// Following the log. When it has entries that a tab has not seen, one transaction takes back the tab's unsaved
// transactions, applies the entries, and runs the unsaved ones again on top. So the page sees only the net core.Change, and
// each transaction reaches the log as if it had run after all that stand before it there.
//
// Entries written under this program's declarations are applied as they are, and cost their size. Any others can only
// be understood together with the rows that this tab does not show, so they cost a reading of the whole log.

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/core"
)

// follow brings the rows up to the end of tail, and gives the sum of the log if tail is all of it. It does not follow,
// and asks for the whole log, if that is needed and tail is only a part.
func (s *logged) follow(tail seam.Tail, whole bool) (image *stored.Image, followed bool, err error) {
	entries := make([]*stored.Entry, len(tail.Entries))
	for i, data := range tail.Entries {
		if entries[i], err = stored.Decode(string(data)); err != nil {
			return nil, false, core.Prefix("the stored data cannot be read", err)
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
	case !s.core.Loop.Started():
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

func (s *logged) weighAll(entries [][]byte, whole bool) {
	for i, data := range entries {
		s.weigh(len(data), whole && i == 0)
	}
}

// raiseIDs keeps fresh() above every stored id, even if the clock has been set back. It ignores a number that no clock
// could have given, which would leave no room to count on.
func (s *logged) raiseIDs(e *stored.Entry) {
	if core.PlausibleID(e.LastID) {
		s.core.IDs.Raise(e.LastID)
	}
}

// isForeign reports whether an entry has rows of a stored relation in another shape than this program's, or
// with a name that its enums lack.
func (s *logged) isForeign(e *stored.Entry) bool {
	return slices.ContainsFunc(e.Sections, func(section stored.Section) bool {
		r := s.storedRelation(section.Name)
		if r == nil {
			return false
		}
		shape := stored.ShapeOf(r)
		return !section.Equal(shape) || shape.UnknownName(section.Put)+shape.UnknownName(section.Delete) != ""
	})
}

func (s *logged) putEntries(entries []*stored.Entry) error {
	for _, e := range entries {
		for _, section := range e.Sections {
			if s.storedRelation(section.Name) == nil {
				continue
			}
			s.created[section.Name] = true
			relation, _ := s.core.DB.FindRelation(section.Name)
			if err := s.core.DB.DeleteRows(relation, section.Delete); err != nil {
				return err
			}
			if err := s.core.DB.InsertRows(relation, section.Put); err != nil {
				return err
			}
		}
	}
	return nil
}

// rebase puts what put writes beneath the unsaved transactions. One that then fails is reported and dropped.
func (s *logged) rebase(put func() error) error {
	c := s.core
	c.Loop.Unpause() // the exchange cannot wait
	return c.Submit(core.Upkeep("stored data"), func() error {
		pending := make([]*core.Pending, len(s.unsaved))
		for i, u := range s.unsaved {
			pending[i] = u.Pending
		}
		c.TakeBack(pending)
		if err := put(); err != nil {
			return err
		}
		c.Replay(pending, func(p *core.Pending, cause error) {
			problem := *core.AsProblem(cause)
			problem.Message = "a change was taken back, because it fails after another tab's: " + problem.Message
			c.Host.Report(&problem)
			s.unsaved = slices.DeleteFunc(s.unsaved, func(u unsaved) bool { return u.Pending == p })
		})
		return nil
	})
}
