package stored

import (
	"errors"

	"github.com/rowan-ui/rowan/internal/seam"
)

// A Handoff is the unsaved transactions of a tab that may be about to close, for another tab to save.
type Handoff struct {
	Writer        int64 // tells the tab from all others, for SavedNote
	Log, Position int64 // the log that the transactions ran on, and its last entry that they saw
	// Program is a hash of the plan under which the intents can be run again, or 0 if there are none.
	Program int64
	// Context is an encoded core.Intent, whose context is all the rows that were not stored, as the first intent found them.
	Context      seam.Rows
	Transactions []HandedOff
}

// HandedOff is one transaction of a Handoff.
type HandedOff struct {
	Number int64 // rises from each of the writer's transactions to the next
	First  bool  // it holds first rows, which apply only to a relation that is new
	Stored *Entry
	Local  *Entry    // its change to the relations that are not stored
	Intent seam.Rows // an encoded core.Intent, or empty if it cannot be run again
}

// An encoded handoff is a buffer of rows: a heading, and then one for each transaction.
const (
	handoffFormat  = "rowan handoff"
	handoffVersion = 1
)

var errHandoff = errors.New("it is damaged, or comes from a later version of the app")

// Last is the number of the last transaction.
func (h *Handoff) Last() int64 { return h.Transactions[len(h.Transactions)-1].Number }

// Encode gives the handoff as bytes. It must have a transaction.
func (h *Handoff) Encode() []byte {
	text, integer := seam.Text, seam.Integer
	rows := seam.Rows(nil).AppendRow(text(handoffFormat), integer(handoffVersion),
		integer(h.Writer), integer(h.Log), integer(h.Position), integer(h.Program), text(string(h.Context)))
	for _, t := range h.Transactions {
		rows = rows.AppendRow(integer(t.Number), seam.Bool(t.First),
			text(string(t.Stored.Encode())), text(string(t.Local.Encode())), text(string(t.Intent)))
	}
	return rows
}

// DecodeHandoff is the reverse of Encode.
func DecodeHandoff(rows seam.Rows) (*Handoff, error) {
	if count, err := rows.Count(); err != nil || count < 2 {
		return nil, errHandoff
	}
	c, rows := rows.NextRow(nil)
	if len(c) != 7 || c[0].Text != handoffFormat || c[1].Int != handoffVersion {
		return nil, errHandoff
	}
	h := &Handoff{Writer: c[2].Int, Log: c[3].Int, Position: c[4].Int, Program: c[5].Int, Context: seam.Rows(c[6].Text)}
	for len(rows) > 0 {
		if c, rows = rows.NextRow(c); len(c) != 5 {
			return nil, errHandoff
		}
		stored, storedErr := Decode(c[2].Text)
		local, localErr := Decode(c[3].Text)
		if storedErr != nil || localErr != nil {
			return nil, errHandoff
		}
		h.Transactions = append(h.Transactions, HandedOff{c[0].Int, c[1].Kind == seam.True, stored, local, seam.Rows(c[4].Text)})
	}
	return h, nil
}
