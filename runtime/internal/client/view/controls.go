package view

import (
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// controlWriter writes the live value and checked of form controls. They are written last, when a control has its type,
// its bounds and its options, and the page writes them only if they differ, which keeps the caret where it is.
type controlWriter struct {
	*tree
	engine  *engine.Engine
	out     *output
	sources *sources
	due     []site // what they show may differ from the data
	typed   typedText
	emptied emptiedTime
}

// typedText is what the visitor has just put in a bound control.
type typedText struct {
	node patch.Node
	text string
	over bool // its handlers have run; after the next patch, a change of the value comes from elsewhere
}

func isControl(tag string) bool { return tag == "input" || tag == "textarea" || tag == "select" }

func isControlState(name string) bool { return name == "value" || name == "checked" }

// isLive reports whether an attribute stands for a property. A custom element gets both.
func isLive(tag, name string) bool {
	return isControlState(name) && (isControl(tag) || strings.Contains(tag, "-"))
}

// isFirstState reports whether an attribute only says how a bool property starts, so that a hole must set both.
func isFirstState(tag, name string) bool {
	return tag == "option" && name == "selected" || (tag == "video" || tag == "audio") && name == "muted"
}

// boundsValue reports whether an attribute makes a slider round or clamp its value.
func boundsValue(name string) bool { return name == "min" || name == "max" || name == "step" }

func (w *controlWriter) checkControl(s site) {
	if n := len(w.due); n == 0 || w.due[n-1] != s {
		w.due = append(w.due, s)
	}
}

func (w *controlWriter) flush() {
	for _, s := range w.due {
		if w.is(s.copy, built) {
			w.sources.gather(s)
			w.writeControl(s, "value")
			w.writeControl(s, "checked")
			w.writeSelection(s)
		}
	}
	w.due = w.due[:0]
	if w.typed.over {
		w.typed = typedText{}
	}
}

func (w *controlWriter) writeControl(s site, name string) {
	state := w.sources.controlState(name)
	if state == nil {
		return
	}
	node, tag, isBoundValue := w.node(s), w.sources.tagOf(s), state.kind == plan.BindHole && name == "value"
	switch {
	case !isControl(tag):
		w.out.Property(node, name, toScript(state.value))
	case isBoundValue && w.sources.inputType() == "radio":
		w.writeRadio(node, state.value)
	case isBoundValue && node == w.typed.node && tag != "select" && state.value.Type != value.String:
		w.writeOverTyped(s, state.value)
	default:
		w.out.Property(node, name, w.controlValue(name, state.value))
	}
}

// writeOverTyped leaves alone text that spells the bound value, or that may be on its way to spelling one.
func (w *controlWriter) writeOverTyped(s site, bound value.Value) {
	switch typed := w.parse(s, bound.Type, w.typed.text); {
	case typed.IsAbsent() && (w.typed.text != "" || !bound.IsAbsent()):
		w.out.Property(w.node(s), patch.Unconverted, w.controlValue("value", bound))
	case !typed.IsAbsent() && typed != bound:
		w.out.Property(w.node(s), "value", w.controlValue("value", bound))
	}
}

// writeSelection picks the options of a select with bind:selected, which has one hole for each member of its set.
func (w *controlWriter) writeSelection(s site) {
	if w.sources.winner(plan.BindHole, "selected") == nil {
		return
	}
	var picked []byte
	for _, member := range w.sources.settings {
		if member.is(plan.BindHole, "selected") && !member.value.IsAbsent() {
			picked = append(library.AppendText(picked, w.out.env, member.value), patch.Separator...)
		}
	}
	w.out.Property(w.node(s), patch.Selected, patch.OfText(string(picked)))
}

// writeRadio checks a radio button with bind:value when its own value is the bound one.
func (w *controlWriter) writeRadio(node patch.Node, bound value.Value) {
	own := patch.OfText("on")
	if s := w.sources.winner(plan.AttributeHole, "value"); s != nil {
		own = w.controlValue("value", s.value)
		w.out.Property(node, "value", own)
	}
	w.out.Property(node, "checked", patch.OfBool(!bound.IsAbsent() && own == w.controlValue("value", bound)))
}

// undoRejectedEdit makes the next patch undo an edit that the control's own handlers did not take over.
func (w *controlWriter) undoRejectedEdit(s site, event string, hearsChange bool) {
	if !w.is(s.copy, built) {
		return
	}
	w.sources.gather(s)
	kind := w.sources.inputType()
	// A choice fires input and then change, and the handler of the second must still see it.
	if event == "input" && hearsChange && (kind == "checkbox" || kind == "radio" || w.sources.tagOf(s) == "select") {
		return
	}
	w.checkControl(s)
	if checked := w.sources.controlState("checked"); kind == "radio" && (checked == nil || !checked.value.Bool()) {
		w.checkRadios()
	}
}

// checkRadios finds the button that the browser unchecked, without an event, when another was picked.
func (w *controlWriter) checkRadios() {
	for i := range w.blocks {
		b := &w.blocks[i]
		for m := range b.Markup {
			if kind, _ := attribute(&b.Markup[m], "type"); kind != "radio" || !b.defined {
				continue
			}
			table := w.engine.Table(b.Copies)
			for row := range table.All() {
				w.checkControl(site{copyOf(table.Row(row)), int32(m)})
			}
		}
	}
}
