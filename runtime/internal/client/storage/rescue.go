package storage

import (
	"errors"
	"strconv"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/core"
)

// A browser may clear the log under an open tab, and another tab may then start a new one. The open tab holds the only
// copy of the old rows, so it saves them in whatever log it now finds, beside the rows that are there.
//
// Where both have a row for one key, the new log's stays, since it was written later. The exceptions are a row that is
// only a fact or a first value, and a log into which a tab that knew less of the old one has already put its rows. The
// row that gives way is kept under another name, which an export shows, and the visitor is told.

const displacedSuffix = " (displaced)"

// A rescue is what a tab held of a log that has been lost.
type rescue struct {
	logID, position int64
	rows            map[string]seam.Rows // of each stored relation that had been created
	notes           stored.Notes
	displaced       int // how many rows gave way, the last time that it was layered
}

// beginRescue takes the first two layers from the rows in memory.
func (r *replica) beginRescue() {
	db, changes := r.core.DB, changesOf(r.unsaved)
	logID := r.logID
	if len(r.adopted) > 0 || r.rescue != nil {
		logID = r.newID() // this tab holds more than the log did, so another tab's rescue will not do for it
	}
	r.rescue = &rescue{logID: logID, position: r.position, rows: map[string]seam.Rows{}, notes: r.notes}
	for _, i := range storedRelations(db) {
		if relation := &db.Program.Relations[i]; !r.IsNew(i) {
			r.rescue.rows[relation.Name] = rowsBefore(db, relation, changes)
		}
	}
	r.stale = true
}

// layerRescue adds the rescued rows to image, unless another tab has done so.
func (r *replica) layerRescue(image *stored.Image) {
	old := r.rescue
	if old == nil {
		return
	}
	rescuedUpTo := image.Notes.Get(stored.RescuedNote(old.logID))
	if rescuedUpTo >= old.position {
		r.rescue = nil
		return
	}
	entry := &stored.Entry{Notes: stored.Notes{{Name: stored.RescuedNote(old.logID), Value: old.position}}}
	old.displaced = 0
	for _, i := range storedRelations(r.core.DB) {
		old.addRelation(entry, r.core.DB, i, image, rescuedUpTo > 0)
	}
	for _, note := range old.notes {
		if note.IsSaved() && note.Value > image.Notes.Get(note.Name) {
			entry.Notes = append(entry.Notes, note)
		}
	}
	r.layer(image, entry)
}

// addRelation adds to entry what image needs of one relation's rescued rows. If isLater, those win every conflict.
func (old *rescue) addRelation(entry *stored.Entry, db *core.Database, index int, image *stored.Image, isLater bool) {
	relation := &db.Program.Relations[index]
	rows, wasCreated := old.rows[relation.Name]
	if !wasCreated {
		return
	}
	facts := map[string]bool{}
	for _, row := range core.SplitRows(db.ConstantRows(index)) {
		facts[string(row)] = true
	}
	section := stored.Section{Name: relation.Name, Shape: stored.ShapeOf(relation)}
	displaced := stored.Section{Name: relation.Name + displacedSuffix, Shape: section.Shape}
	present, _ := image.Rows(relation)
	edits, _ := db.Edits(relation.Table, []core.Change{{Table: relation.Table, Removed: present, Added: rows}})
	for _, e := range edits {
		switch isFact := facts[string(e.Before)]; {
		case len(e.After) == 0 && isFact:
			section.Delete = append(section.Delete, e.Key...).EndRow()
		case len(e.After) == 0 || facts[string(e.After)] && len(e.Before) > 0:
		case len(e.Before) == 0 || isFact:
			section.Put = append(section.Put, e.After...)
		case isLater:
			section.Put, displaced.Put = append(section.Put, e.After...), append(displaced.Put, e.Before...)
			old.displaced++
		default:
			displaced.Put = append(displaced.Put, e.After...)
			old.displaced++
		}
	}
	if entry.Sections = append(entry.Sections, section); !isEmpty(displaced) {
		entry.Sections = append(entry.Sections, displaced)
	}
	if awaits := stored.AwaitsNote(relation.Name); relation.From != "" {
		entry.Notes = append(entry.Notes, stored.Note{Name: awaits, Value: old.notes.Get(awaits)})
	}
}

// endRescue is called once the rescued rows are in the log.
func (r *replica) endRescue() {
	old := r.rescue
	if r.rescue = nil; old == nil || old.displaced == 0 {
		return
	}
	message := "the browser's storage was cleared while the app was open, and its tabs then disagreed on some of the data (rows: " +
		strconv.Itoa(old.displaced) + "). The app shows one version, and an export of its data holds both"
	r.core.Report(errors.New(message))
	if r.store.Files != nil {
		r.store.Files.Alert(message)
	}
}
