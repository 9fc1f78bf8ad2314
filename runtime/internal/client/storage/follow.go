package storage

import (
	"errors"
	"slices"
	"strconv"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/core"
)

// Following the log. When it has entries that a tab has not seen, one transaction takes back the tab's unsaved
// transactions, applies the entries, and runs the unsaved ones again on top. So the page sees only the net change, and
// each transaction reaches the log as if it had run after all that stand before it there.
//
// Entries written under this program's declarations are applied as they are, and cost their size. Any others can only
// be understood together with the rows that this tab does not show, so they cost a reading of the whole log. So does
// an overlay, which is worked out afresh each time until it has been saved.

var errNeedsWholeLog = errors.New("the whole log must be read")

func (r *replica) needsWholeLog() bool { return r.stale || !r.overlayIsEmpty() }

// follow brings the rows up to the end of tail. If tail is the whole log, it gives the sum of the first two layers.
func (r *replica) follow(tail seam.Tail, whole bool) (image *stored.Image, err error) {
	var entries []*stored.Entry
	for _, data := range tail.Entries {
		entry, err := stored.Decode(string(data))
		if err != nil {
			return nil, core.Prefix("the stored data cannot be read", err)
		}
		if r.raiseIDs(entry); entry.Snapshot {
			entries, whole = nil, true
		}
		entries = append(entries, entry)
	}
	if whole {
		image = &stored.Image{}
		for _, entry := range entries {
			image.Add(entry)
		}
		err = r.followWhole(image, tail.End)
	} else {
		err = r.followTail(entries, tail)
	}
	if r.stale = err != nil; err == nil {
		r.position = tail.End
	}
	return image, err
}

func (r *replica) followTail(entries []*stored.Entry, tail seam.Tail) error {
	if r.needsWholeLog() || tail.Label != r.logID || tail.End < r.position || slices.ContainsFunc(entries, r.isForeign) {
		return errNeedsWholeLog
	}
	notes := r.notes
	for _, entry := range entries {
		notes = notes.With(entry.Notes...)
	}
	if len(r.unsavedHandoffs(notes)) > 0 {
		return errNeedsWholeLog
	}
	if len(entries) == 0 {
		return nil
	}
	return r.rebase(notes.Get(stored.SavedNote(r.writer)), func() error {
		for _, entry := range entries {
			r.absorb(entry)
			if err := r.putSections(entry.Sections, true); err != nil {
				return err
			}
		}
		return nil
	})
}

// followWhole adds the overlay to image, which is the sum of the log, and makes the rows afresh from it.
func (r *replica) followWhole(image *stored.Image, end int64) error {
	logID := image.Notes.Get(stored.LogNote)
	if end < r.position || r.logID != 0 && r.logID != logID {
		r.beginRescue()
	}
	handoffs, saved := r.unsavedHandoffs(image.Notes), image.Notes.Get(stored.SavedNote(r.writer))
	if !r.needsWholeLog() && end == r.position && logID == r.logID && len(handoffs) == 0 {
		return nil
	}
	r.logID, r.position, r.overlay = logID, end, stored.Entry{}
	r.dropFrozen(saved)

	r.layerRescue(image)
	toReplay := r.layerHandoffs(image, handoffs)
	for _, f := range r.frozen {
		r.layer(image, f.entry)
	}
	r.notes = image.Notes
	put := func() error {
		err := r.putImage(image)
		for i := 0; i < len(toReplay) && err == nil; i++ {
			r.replayHandoff(toReplay[i])
		}
		return err
	}
	if !r.core.Loop.Started() {
		r.opening = put
		return nil
	}
	return r.rebase(saved, put)
}

// layer adds an entry to both image and the overlay. The entry may have been made before another tab gave a relation
// its file, so only a relation that it creates is made to await one.
func (r *replica) layer(image *stored.Image, entry *stored.Entry) {
	layered := *entry
	for _, section := range entry.Sections {
		if image.Has(section.Name) {
			awaits := stored.Note{Name: stored.AwaitsNote(section.Name), Value: 1}
			layered.Notes = slices.DeleteFunc(slices.Clone(layered.Notes), func(n stored.Note) bool { return n == awaits })
		}
	}
	image.Add(&layered)
	r.addToOverlay(&layered)
}

// raiseIDs keeps fresh() above every stored id, even if the clock has been set back.
func (r *replica) raiseIDs(e *stored.Entry) {
	if core.PlausibleID(e.LastID) {
		r.core.IDs.Raise(e.LastID)
	}
}

// isForeign reports whether an entry has rows of a stored relation in another shape than this program's, or
// with a name that its enums lack.
func (r *replica) isForeign(e *stored.Entry) bool {
	return slices.ContainsFunc(e.Sections, func(section stored.Section) bool {
		relation := r.storedRelation(section.Name)
		if relation == nil {
			return false
		}
		shape := stored.ShapeOf(relation)
		return !section.Equal(shape) || shape.UnknownName(section.Put)+shape.UnknownName(section.Delete) != ""
	})
}

// putSections writes sections that are not foreign, to the relations that are stored or to those that are not.
func (r *replica) putSections(sections []stored.Section, isStored bool) error {
	db := r.core.DB
	for _, section := range sections {
		relation, missing := db.FindWritable(section.Name)
		if missing != nil || db.Program.Relations[relation].Stored != isStored {
			continue
		}
		if err := db.DeleteRows(relation, section.Delete); err != nil {
			return err
		}
		if err := db.InsertRows(relation, section.Put); err != nil {
			return err
		}
	}
	return nil
}

// putImage makes the stored relations hold what fits of image, and reports what does not.
func (r *replica) putImage(image *stored.Image) error {
	db := r.core.DB
	for _, i := range storedRelations(db) {
		relation := &db.Program.Relations[i]
		rows, hidden := image.Rows(relation)
		if hidden.Count > r.hidden[relation.Name] {
			r.core.Report(core.ProblemAt(relation.Pos, "stored rows of "+relation.Name+" do not fit its declaration, and are kept but hidden ("+
				strconv.Itoa(hidden.Count)+" in all): "+hidden.Cause))
		}
		r.hidden[relation.Name], r.created[relation.Name] = hidden.Count, image.Created(relation)
		if err := db.ReplaceRows(i, rows); err != nil {
			return core.Prefix("stored relation "+relation.Name, err)
		}
	}
	return nil
}

// rebase puts what put writes beneath the unsaved transactions. Those up to the number saved turn out to be in the log,
// so put brings their stored rows, and they do not run again.
func (r *replica) rebase(saved int64, put func() error) error {
	c := r.core
	c.Loop.Unpause() // the exchange cannot wait
	return c.Submit(core.Upkeep("stored data"), func() error {
		count := r.countUpTo(saved)
		pending := make([]*core.Pending, 0, len(r.unsaved))
		for _, u := range r.unsaved[count:] {
			pending = append(pending, u.Pending)
		}
		c.TakeBack(pending)
		for _, change := range slices.Backward(changesOf(r.unsaved[:count])) {
			if c.DB.RelationOf(change.Table).Stored {
				c.DB.Apply(change.Inverse())
			}
		}
		if err := put(); err != nil {
			return err
		}
		r.unsaved = r.unsaved[count:]
		c.Replay(pending, func(p *core.Pending, cause error) {
			r.reportTakenBack(p, cause)
			r.unsaved = slices.DeleteFunc(r.unsaved, func(u *unsaved) bool { return u.Pending == p })
		})
		c.Effect(r.outdateHandoff)
		return nil
	})
}

func (r *replica) reportTakenBack(_ *core.Pending, cause error) {
	problem := *core.AsProblem(cause)
	problem.Message = "a change was taken back, because it fails after another tab's: " + problem.Message
	r.core.Host.Report(&problem)
}
