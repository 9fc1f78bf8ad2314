package stored

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/jsontext"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Notes are what a log records about itself. They are written as the rows of a relation whose name no program can
// declare, because every release keeps such a relation, even one that knows nothing of notes. The notes that say what a
// tab has saved come with every entry, so outside a snapshot they go in a member of the entry, which is shorter.

// A Note is a named number. Zero is the same as no note.
type Note struct {
	Name  string
	Value int64
}

// Notes is a list in which no name comes twice, the latest last.
type Notes []Note

// LogNote holds the identity of the log, which tells it from one that has taken its place.
const LogNote = "log"

// SavedNote holds the number of a tab's last transaction that the log has.
func SavedNote(writer int64) string { return savedPrefix + strconv.FormatInt(writer, 36) }

// AwaitsNote is 1 while a relation has yet to get the rows of its `from` file.
func AwaitsNote(relation string) string { return "awaits " + relation }

// RescuedNote holds the position up to which the rows of a lost log have been saved again in this one.
func RescuedNote(log int64) string { return "rescued " + strconv.FormatInt(log, 36) }

const (
	notesRelation = "@notes"
	savedPrefix   = "saved "
	// maxSavedNotes is for how many tabs a snapshot remembers what they have saved. A note matters only until the next tab
	// opens and deals with what its writer left unsaved.
	maxSavedNotes = 200
)

// IsSaved reports whether the note is a SavedNote.
func (n Note) IsSaved() bool { return strings.HasPrefix(n.Name, savedPrefix) }

// Get gives a note's value, or 0.
func (n Notes) Get(name string) int64 {
	for _, note := range n {
		if note.Name == name {
			return note.Value
		}
	}
	return 0
}

// With gives a new list, in which later notes take the place of those of their names.
func (n Notes) With(later ...Note) Notes {
	if len(later) == 0 {
		return n
	}
	with := make(Notes, 0, len(n)+len(later))
	for _, note := range n {
		if !slices.ContainsFunc(later, func(l Note) bool { return l.Name == note.Name }) {
			with = append(with, note)
		}
	}
	return append(with, later...)
}

// lasting gives the notes that a snapshot keeps.
func (n Notes) lasting() (kept Notes) {
	excess := -maxSavedNotes
	for _, note := range n {
		if note.IsSaved() {
			excess++
		}
	}
	for _, note := range n {
		if note.IsSaved() && excess > 0 {
			excess--
		} else if note.Value != 0 {
			kept = append(kept, note)
		}
	}
	return kept
}

// encodeNotes gives the entry's member for notes, with its comma, and its sections with the one for notes.
func (e *Entry) encodeNotes() (member []byte, sections []Section) {
	var rows seam.Rows
	for _, note := range e.Notes {
		if e.Snapshot || !note.IsSaved() {
			rows = rows.AppendRow(seam.Text(note.Name), seam.Integer(note.Value))
			continue
		}
		if member = append(member, ','); len(member) == 1 {
			member = append(member, `"notes":{`...)
		}
		member = strconv.AppendInt(append(jsontext.AppendString(member, note.Name), ':'), note.Value, 10)
	}
	if member != nil {
		member = append(member, '}')
	}
	if rows == nil {
		return member, e.Sections
	}
	shape := Shape{[]plan.Column{{Name: "name", Type: value.String}, {Name: "value", Type: value.Int}}, 1}
	return member, append(slices.Clip(e.Sections), Section{Name: notesRelation, Shape: shape, Put: rows})
}

// addSection takes in a section that has been decoded.
func (e *Entry) addSection(s Section) {
	if s.Name != notesRelation {
		e.Sections = append(e.Sections, s)
		return
	}
	var cells []seam.Cell
	for rows := s.Put; len(rows) > 0; {
		if cells, rows = rows.NextRow(cells); len(cells) == 2 {
			e.Notes = e.Notes.With(Note{strings.Clone(cells[0].Text), cells[1].Int})
		}
	}
}
