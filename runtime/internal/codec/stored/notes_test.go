package stored

import (
	"strings"
	"testing"
)

// The fixture holds entries with notes. It must never be edited.
func TestVersion1WithNotes(t *testing.T) {
	image := readFixture(t, "testdata/version1-notes.jsonl")
	snapshot := string(image.Snapshot().Encode())
	const writer = 500380467200001
	notes := decode(t, snapshot).Notes
	if notes.Get(LogNote) != writer || notes.Get(SavedNote(writer)) != 5 || notes.Get(AwaitsNote("track")) != 1 || image.Has(notesRelation) {
		t.Errorf("the notes are %v", notes)
	}
	if strings.Contains(snapshot, `"notes"`) {
		t.Errorf("a reader that knows nothing of notes would drop some of these: %s", snapshot)
	}
}

func TestASnapshotKeepsTheLatestSavedNotes(t *testing.T) {
	image := &Image{}
	image.Add(&Entry{Notes: Notes{{LogNote, 7}}})
	for writer := range int64(3 * maxSavedNotes) {
		image.Add(&Entry{Notes: Notes{{SavedNote(writer), 1}}})
		image.Add(&Entry{Notes: Notes{{SavedNote(0), writer}}}) // a tab that stays open
	}
	notes := image.Snapshot().Notes
	if len(notes) != maxSavedNotes+1 || notes.Get(LogNote) != 7 || notes.Get(SavedNote(0)) == 0 || notes.Get(SavedNote(1)) != 0 {
		t.Errorf("got %d notes: %v", len(notes), notes)
	}
}
