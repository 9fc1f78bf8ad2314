// Package language keeps the document's language equal to locale(), so that screen readers, hyphenation and spelling
// checks follow a change of it.
package language

import (
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Document is the part of seam.Intl that states the page's language.
type Document interface {
	SetLanguage(tag string)
}

type follower struct {
	core     *core.Core
	document Document
	shown    string
}

// Follow tells document of each change of c's locale.
func Follow(c *core.Core, document Document) { c.Join(&follower{core: c, document: document}) }

func (f *follower) locale() string {
	db := f.core.DB
	if state := db.Relation(plan.LocaleState); state != nil {
		table := db.Table(state.Table)
		if rows := table.Sorted(); len(rows) > 0 {
			return db.Engine.Strings.Unpack(value.String, table.Row(rows[0])[0]).Text
		}
	}
	return ""
}

// Prepare implements core.Participant.
func (*follower) Prepare(*core.Transaction) error { return nil }

// Commit implements core.Participant.
func (f *follower) Commit(*core.Transaction) {
	if tag := f.locale(); tag != f.shown {
		f.shown = tag
		f.core.AfterCommit(func() { f.document.SetLanguage(tag) })
	}
}

// Abort implements core.Participant.
func (*follower) Abort(*core.Transaction, error) {}
