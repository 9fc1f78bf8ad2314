package undo

import (
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// typingPause is how many milliseconds without a keystroke end a run of typing.
const typingPause = 5_000

// typing identifies the field of a keystroke, and gives its time.
type typing struct {
	handler *plan.Handler
	copy    value.Word
	at      int64
}

// continues reports whether a keystroke belongs to the same run as an earlier one.
func (t typing) continues(last typing) bool {
	return last.handler != nil && last.handler == t.handler && last.copy == t.copy && t.at-last.at < typingPause
}

// isKeystroke reports whether tx handles an input event of a field where such events come in runs.
func isKeystroke(db *core.Database, tx *core.Transaction) bool {
	if tx.Cause != "input" {
		return false
	}
	for b := range db.Program.Blocks {
		block := &db.Program.Blocks[b]
		for _, l := range block.Listeners {
			if &db.Program.Handlers[l.Handler] == tx.Handler && l.Node != plan.None {
				return !isChoice(&block.Markup[l.Node])
			}
		}
	}
	return tx.Handler != nil
}

func isChoice(element *plan.Markup) bool {
	for _, attribute := range element.Attributes {
		if attribute.Name == "type" && (attribute.Value == "checkbox" || attribute.Value == "radio") {
			return true
		}
	}
	return element.Text == "select"
}
