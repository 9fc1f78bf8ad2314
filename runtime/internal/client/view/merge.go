package view

// Attributes, classes, styles and properties that have several sources on one element.
//
// Nothing is stored about them. A change touches a name; the element's sources are then read as they stand, and the
// name is written afresh. Sources count in this order: fixed attributes, the element's holes, then the copies in its
// opening tag. The last one that is present wins, except that class and style add up.

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// touch is a name on an element that must be written again.
type touch struct {
	site
	kind plan.HoleKind
	name string
}

// setting is what one source says.
type setting struct {
	kind  plan.HoleKind
	name  string
	value value.Value
	hole  *hole // nil for a fixed attribute
}

func (s *setting) is(kind plan.HoleKind, name string) bool {
	return s.kind == kind && (s.name == name || kind == plan.AttributeHole && strings.EqualFold(s.name, name))
}

// touchHole puts a hole that is not direct on the agenda.
func (v *View) touchHole(c copyID, h *hole, row []value.Word) {
	switch h.route {
	case inert:
		v.report(h.Pos, "refused data in a script element: data never becomes script")
	case asAction:
		v.actions = append(v.actions, holeOf{c, h})
	case merged:
		t := touch{v.siteOfHole(c, h), h.Kind, v.settingOf(h, row).name}
		switch t.kind {
		case plan.ClassHole:
			t.kind, t.name = plan.AttributeHole, "class"
		case plan.BindHole:
			t.kind = plan.PropertyHole
		}
		if n := len(v.touches); n == 0 || v.touches[n-1] != t {
			v.touches = append(v.touches, t)
		}
	}
}

func (v *View) settingOf(h *hole, row []value.Word) setting {
	s := setting{kind: h.Kind, name: h.Name, value: v.read(h, row, len(h.Columns)-1), hole: h}
	if h.Name == "" {
		name := v.read(h, row, 0)
		if s.name = name.Text; name.IsAbsent() {
			s.value = value.None(s.value.Type)
		}
	}
	return s
}

// gather reads all the sources of an element into v.settings.
func (v *View) gather(s site) {
	v.settings = v.settings[:0]
	for _, a := range v.markup(s).Attributes {
		v.settings = append(v.settings, setting{kind: plan.AttributeHole, name: a.Name, value: value.OfString(a.Value)})
	}
	v.gatherHoles(s.copy, v.spot(s).holes)
	v.eachInTag(s.copy, v.spot(s).tagSlots, func(c copyID) { v.gatherHoles(c, v.blockOf(c).others) })
}

func (v *View) gatherHoles(c copyID, holes []*hole) {
	for _, h := range holes {
		if h.route == merged || h.route == direct {
			v.settings = append(v.settings, v.settingOf(h, v.holeRow(h.Table, c, false)))
		}
	}
}

// eachInTag visits the copies in some slots of an opening tag, and those within them.
func (v *View) eachInTag(c copyID, slots []int32, visit func(copyID)) {
	for _, slot := range slots {
		for inner := v.firstIn(site{c, slot}); inner != noCopy; inner = v.copies[inner].next {
			visit(inner)
			v.eachInTag(inner, v.blockOf(inner).tagSlots, visit)
		}
	}
}

// winner gives the last gathered setting of a name that is present, or else the last one at all, or else nil.
func (v *View) winner(kind plan.HoleKind, name string) (found *setting) {
	for i := range v.settings {
		if s := &v.settings[i]; s.is(kind, name) && (found == nil || found.value.IsAbsent() || !s.value.IsAbsent()) {
			found = s
		}
	}
	return found
}

// writeTouches writes the touches from mark on, and drops them. New elements have nothing to remove.
func (v *View) writeTouches(mark int, isNew bool) {
	first := mark // of the touches on the element that is gathered
	for i := mark; i < len(v.touches); i++ {
		t := v.touches[i]
		if !v.is(t.copy, built) || v.is(t.copy, refused) {
			continue
		}
		if i == mark || t.site != v.touches[i-1].site {
			first = i
			v.gather(t.site)
		}
		if !slices.Contains(v.touches[first:i], t) {
			v.write(t, isNew)
		}
	}
	v.touches = v.touches[:mark]
}

func (v *View) write(t touch, isNew bool) {
	switch {
	case t.kind == plan.PropertyHole && isControlState(t.name):
		v.checkControl(t.site)
	case t.kind == plan.PropertyHole:
		v.writeProperty(t)
	case t.kind == plan.StyleHole && v.winner(plan.AttributeHole, "style") == nil:
		v.writeStyleName(t.site, t.name)
	case t.kind == plan.StyleHole || strings.EqualFold(t.name, "style"):
		v.writeStyle(t.site)
	case strings.EqualFold(t.name, "class"):
		v.writeClass(t.site)
	default:
		v.writeAttribute(t, isNew)
	}
}

func (v *View) writeAttribute(t touch, isNew bool) {
	tag, s := v.tagOf(t.site), v.winner(t.kind, t.name)
	if isLive(tag, t.name) {
		if s == nil {
			v.out.Property(v.node(t.site), t.name, v.controlValue(t.name, value.None(value.String)))
		}
		v.checkControl(t.site)
		if isControl(tag) && s != nil && s.hole != nil {
			return
		}
	}
	rule, text := ruleFor(tag, t.name), patch.NoString
	switch {
	case s == nil:
	case s.hole == nil:
		text = v.out.String(v.underBase(s.name, s.value.Text))
	default:
		text = v.attributeText(rule, t.name, s.value, s.hole)
	}
	if text == patch.NoString && (isNew || rule == invalidAttribute) {
		return
	}
	v.out.Set(v.node(t.site), patch.Attr, t.name, text)
	if isFirstState(tag, t.name) {
		v.out.Property(v.node(t.site), t.name, patch.OfBool(text != patch.NoString))
	}
	if t.name == "autofocus" && isNew {
		v.askFocus(t.site)
	}
	if boundsValue(t.name) && v.inputType() == "range" {
		v.checkControl(t.site)
	}
}

func (v *View) writeProperty(t touch) {
	s := v.winner(plan.BindHole, t.name)
	if s == nil {
		s = v.winner(plan.PropertyHole, t.name)
	}
	var shown patch.Value
	if s != nil {
		if problem := refuseProperty(v.tagOf(t.site), t.name, s.value.Text); problem != "" {
			v.report(s.hole.Pos, problem)
			return
		}
		shown = toScript(s.value)
	}
	if !v.mounted {
		v.properties = append(v.properties, t)
	}
	v.out.Property(v.node(t.site), t.name, shown)
}

// join puts the text of every source of an attribute in v.text, and reports whether there is one.
func (v *View) join(name, separator string) (present bool) {
	v.text = v.text[:0]
	for i := range v.settings {
		if s := &v.settings[i]; s.is(plan.AttributeHole, name) && !s.value.IsAbsent() {
			if present {
				v.text = append(v.text, separator...)
			}
			v.text, present = library.AppendText(v.text, v.env, s.value), true
		}
	}
	return present
}

func (v *View) setJoined(s site, name string, present bool) {
	text := patch.NoString
	if present {
		v.out.Text = append(v.out.Text, v.text...)
		text = v.out.EndString()
	}
	v.out.Set(v.node(s), patch.Attr, name, text)
}

func (v *View) writeClass(s site) {
	present := v.join("class", " ")
	for _, class := range v.settings {
		if class.kind == plan.ClassHole {
			v.text = toggleClass(v.text, class.name, class.value.Bool())
		}
	}
	v.setJoined(s, "class", present || len(v.text) > 0)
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
func (v *View) writeStyle(s site) {
	v.setJoined(s, "style", v.join("style", "; "))
	for _, style := range v.settings {
		if style.kind == plan.StyleHole && !style.value.IsAbsent() {
			v.out.Set(v.node(s), patch.StyleName, style.name, v.plainText(style.value))
		}
	}
}

func (v *View) writeStyleName(s site, name string) {
	text := patch.NoString
	if style := v.winner(plan.StyleHole, name); style != nil {
		text = v.plainText(style.value)
	}
	v.out.Set(v.node(s), patch.StyleName, name, text)
}
