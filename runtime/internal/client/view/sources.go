package view

import (
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// sources lists everything that has a say in the attributes, classes, styles and properties of one element.
//
// They count in this order: fixed attributes, the element's holes, then the copies in its opening tag. The last one that
// is present wins, except that class and style add up. Nothing is stored about them: they are gathered when needed.
type sources struct {
	*tree
	rows     *holeReader
	settings []setting // of the element that was last gathered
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

// gather reads all the sources of an element into e.settings.
func (e *sources) gather(s site) {
	e.settings = e.settings[:0]
	for _, a := range e.markup(s).Attributes {
		e.settings = append(e.settings, setting{kind: plan.AttributeHole, name: a.Name, value: value.OfString(a.Value)})
	}
	e.gatherHoles(s.copy, e.spot(s).holes)
	e.eachInTag(s.copy, e.spot(s).tagSlots, func(c copyID) { e.gatherHoles(c, e.blockOf(c).others) })
}

func (e *sources) gatherHoles(c copyID, holes []*hole) {
	for _, h := range holes {
		if h.route == merged || h.route == direct {
			e.settings = append(e.settings, e.rows.settingOf(h, e.rows.holeRow(h.Table, c, false)))
		}
	}
}

// winner gives the last gathered setting of a name that is present, or else the last one at all, or else nil.
func (e *sources) winner(kind plan.HoleKind, name string) (found *setting) {
	for i := range e.settings {
		if s := &e.settings[i]; s.is(kind, name) && (found == nil || found.value.IsAbsent() || !s.value.IsAbsent()) {
			found = s
		}
	}
	return found
}

// controlState gives the gathered hole that decides value or checked.
func (e *sources) controlState(name string) *setting {
	for _, kind := range [...]plan.HoleKind{plan.BindHole, plan.PropertyHole, plan.AttributeHole} {
		if s := e.winner(kind, name); s != nil && s.hole != nil {
			return s
		}
	}
	return nil
}

// inputType gives the type attribute of the gathered element.
func (e *sources) inputType() string {
	if s := e.winner(plan.AttributeHole, "type"); s != nil {
		return strings.ToLower(s.value.Text)
	}
	return ""
}

// tagOf gives an element's tag in lower case.
func (e *sources) tagOf(s site) string {
	tag := e.markup(s).Text
	if h := e.blockOf(s.copy).tag; tag == "" && h != nil {
		tag = e.rows.read(h, e.rows.holeRow(h.Table, s.copy, false), 0).Text
	}
	return strings.ToLower(tag)
}
