package view

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// attributeWriter writes the attributes, classes, styles and properties that have several sources on one element.
// A change touches a name. The element's sources are then gathered as they stand, and the name is written afresh.
type attributeWriter struct {
	*tree
	rows     *holeReader
	out      *output
	sources  *sources
	controls *controlWriter
	actions  *actionWriter

	touches    []touch
	properties []touch // of the first patch, to set again on prerendered nodes
	text       []byte
}

// touch is a name on an element that must be written again.
type touch struct {
	site
	kind plan.HoleKind
	name string
}

// touchHole puts a hole that is not direct among those to be written.
func (w *attributeWriter) touchHole(c copyID, h *hole, row []value.Word) {
	switch h.route {
	case inert:
		w.out.report(h.Pos, "refused data in a script element: data never becomes script")
	case asAction:
		w.actions.due = append(w.actions.due, holeOf{c, h})
	case merged:
		t := touch{w.siteOfHole(c, h), h.Kind, w.rows.settingOf(h, row).name}
		switch t.kind {
		case plan.ClassHole:
			t.kind, t.name = plan.AttributeHole, "class"
		case plan.BindHole:
			t.kind, t.name = plan.PropertyHole, "value" // a control's whole state is written at once
		}
		if n := len(w.touches); n == 0 || w.touches[n-1] != t {
			w.touches = append(w.touches, t)
		}
	}
}

// touchCopy touches every name that a copy in an opening tag gives, now or as last committed.
func (w *attributeWriter) touchCopy(c copyID, committed bool) {
	for _, h := range w.blockOf(c).others {
		if h.route == merged {
			w.touchHole(c, h, w.rows.holeRow(h.Table, c, committed))
		}
	}
}

// writeTouches writes the touches from mark on, and drops them. New elements have nothing to remove.
func (w *attributeWriter) writeTouches(mark int, isNew bool) {
	first := mark // of the touches on the element that is gathered
	for i := mark; i < len(w.touches); i++ {
		t := w.touches[i]
		if !w.is(t.copy, built) || w.is(t.copy, refused) {
			continue
		}
		if i == mark || t.site != w.touches[i-1].site {
			first = i
			w.sources.gather(t.site)
		}
		if !slices.Contains(w.touches[first:i], t) {
			w.write(t, isNew)
		}
	}
	w.touches = w.touches[:mark]
}

// repeatProperties writes the properties of the first patch again, since mounting may have kept prerendered nodes.
func (w *attributeWriter) repeatProperties() {
	w.touches, w.properties = append(w.touches, w.properties...), nil
	w.writeTouches(0, true)
}

func (w *attributeWriter) write(t touch, isNew bool) {
	switch {
	case t.kind == plan.PropertyHole && isControlState(t.name):
		w.controls.checkControl(t.site)
	case t.kind == plan.PropertyHole:
		w.writeProperty(t)
	case t.kind == plan.StyleHole && w.sources.winner(plan.AttributeHole, "style") == nil:
		w.writeStyleName(t.site, t.name)
	case t.kind == plan.StyleHole || strings.EqualFold(t.name, "style"):
		w.writeStyle(t.site)
	case strings.EqualFold(t.name, "class"):
		w.writeClass(t.site)
	default:
		w.writeAttribute(t, isNew)
	}
}

func (w *attributeWriter) writeAttribute(t touch, isNew bool) {
	tag, s := w.sources.tagOf(t.site), w.sources.winner(t.kind, t.name)
	if isLive(tag, t.name) {
		if s == nil {
			w.out.Property(w.node(t.site), t.name, w.controls.controlValue(t.name, value.None(value.String)))
		}
		w.controls.checkControl(t.site)
		if isControl(tag) && s != nil && s.hole != nil {
			return
		}
	}
	rule, text := ruleFor(tag, t.name), patch.NoString
	switch {
	case s == nil:
	case s.hole == nil:
		text = w.out.String(w.out.underBase(s.name, s.value.Text))
	default:
		text = w.out.attributeText(rule, t.name, s.value, s.hole)
	}
	if text == patch.NoString && (isNew || rule == invalidAttribute) {
		return
	}
	w.out.Set(w.node(t.site), patch.Attr, t.name, text)
	if isFirstState(tag, t.name) {
		w.out.Property(w.node(t.site), t.name, patch.OfBool(text != patch.NoString))
	}
	if t.name == "autofocus" && isNew {
		w.out.askFocus(w.node(t.site))
	}
	if boundsValue(t.name) && w.sources.inputType() == "range" {
		w.controls.checkControl(t.site)
	}
}

func (w *attributeWriter) writeProperty(t touch) {
	var shown patch.Value
	if s := w.sources.winner(plan.PropertyHole, t.name); s != nil {
		if problem := refuseProperty(w.sources.tagOf(t.site), t.name, s.value.Text); problem != "" {
			w.out.report(s.hole.Pos, problem)
			return
		}
		shown = toScript(s.value)
	}
	if !w.out.mounted {
		w.properties = append(w.properties, t)
	}
	w.out.Property(w.node(t.site), t.name, shown)
}

// join puts the text of every source of an attribute in w.text, and reports whether there is one.
func (w *attributeWriter) join(name, separator string) (present bool) {
	w.text = w.text[:0]
	for i := range w.sources.settings {
		if s := &w.sources.settings[i]; s.is(plan.AttributeHole, name) && !s.value.IsAbsent() {
			if present {
				w.text = append(w.text, separator...)
			}
			w.text, present = library.AppendText(w.text, w.out.env, s.value), true
		}
	}
	return present
}

func (w *attributeWriter) setJoined(s site, name string, present bool) {
	text := patch.NoString
	if present {
		w.out.Text = append(w.out.Text, w.text...)
		text = w.out.EndString()
	}
	w.out.Set(w.node(s), patch.Attr, name, text)
}

func (w *attributeWriter) writeClass(s site) {
	present := w.join("class", " ")
	for _, class := range w.sources.settings {
		if class.kind == plan.ClassHole {
			w.text = toggleClass(w.text, class.name, class.value.Bool())
		}
	}
	w.setJoined(s, "class", present || len(w.text) > 0)
}

// toggleClass takes a class out of a list, and adds it at the end if it is on.
func toggleClass(list []byte, name string, on bool) []byte {
	for start := 0; start < len(list); {
		end := start
		for end < len(list) && list[end] > ' ' {
			end++
		}
		if string(list[start:end]) == name {
			list = append(list[:max(start-1, 0)], list[end:]...)
		} else {
			start = end + 1
		}
	}
	if !on {
		return list
	}
	if n := len(list); n > 0 && list[n-1] != ' ' {
		list = append(list, ' ')
	}
	return append(list, name...)
}

// writeStyle sets each style: hole by itself, so that its value can never spill into another property.
func (w *attributeWriter) writeStyle(s site) {
	w.setJoined(s, "style", w.join("style", "; "))
	for _, style := range w.sources.settings {
		if style.kind == plan.StyleHole && !style.value.IsAbsent() {
			w.out.Set(w.node(s), patch.StyleName, style.name, w.out.plainText(style.value))
		}
	}
}

func (w *attributeWriter) writeStyleName(s site, name string) {
	text := patch.NoString
	if style := w.sources.winner(plan.StyleHole, name); style != nil {
		text = w.out.plainText(style.value)
	}
	w.out.Set(w.node(s), patch.StyleName, name, text)
}
