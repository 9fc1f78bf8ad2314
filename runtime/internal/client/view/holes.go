package view

import (
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// route is the way by which a hole's value reaches the page.
type route uint8

const (
	direct   route = iota // it alone decides one part of one node: a fill, then a Set for each change
	merged                // with everything else on its element; see attributeWriter
	asAction              // use:
	asTag
	inert // it is part of a script, and is refused
)

type hole struct {
	*plan.Hole
	route  route
	within context
	cell   int32 // the node that a direct hole writes to, or an action's id
	part   patch.Part
	rule   attributeRule
}

func (b *block) classify(h *hole) {
	h.within = b.within
	if h.Node != plan.None {
		h.within = b.spots[h.Node].within | contextOf(&b.Markup[h.Node])&inScript
	}
	switch {
	case h.Kind == plan.TagHole:
		h.route = asTag
	case h.within&inScript != 0:
		h.route = inert
	case h.Kind == plan.ActionHole:
		h.route = asAction
	case h.Kind == plan.ContentHole && b.fillsParent(int32(h.Node)):
		h.part = patch.Content
	case h.Kind == plan.ContentHole:
		h.part = patch.Data
	case b.InTag || !b.decidesAlone(h):
		h.route = merged
	case h.Kind == plan.ClassHole:
		h.part = patch.ClassName
	case h.Kind == plan.StyleHole:
		h.part = patch.StyleName
	default:
		h.part, h.rule = patch.Attr, ruleFor(strings.ToLower(b.Markup[h.Node].Text), h.Name)
	}
}

// decidesAlone reports whether h is a plain attribute, class or style that nothing else on its element bears on.
func (b *block) decidesAlone(h *hole) bool {
	m, s := &b.Markup[h.Node], &b.spots[h.Node]
	if m.Text == "" || len(s.tagSlots) > 0 || h.Kind == plan.PropertyHole || h.Kind == plan.BindHole {
		return false
	}
	if h.Kind == plan.AttributeHole && isSpecial(m, h.Name) {
		return false
	}
	for _, other := range s.holes {
		if other.Kind == plan.AttributeHole && (other.Name == "" || other != h && overlaps(h.Hole, other.Name)) ||
			h.Kind == plan.AttributeHole && other != h && overlaps(other.Hole, h.Name) {
			return false
		}
	}
	if h.Kind == plan.StyleHole {
		// When the hole turns absent, a fixed value for it or for its shorthand must come back.
		family, _, _ := strings.Cut(h.Name, "-")
		style, fixed := attribute(m, "style")
		return !fixed || !strings.Contains(style, family)
	}
	_, fixed := attribute(m, h.Name)
	return !fixed || h.Kind != plan.AttributeHole
}

// isSpecial reports whether writing an attribute takes more than setting it.
func isSpecial(m *plan.Markup, name string) bool {
	kind, _ := attribute(m, "type")
	tag := strings.ToLower(m.Text)
	return name == "autofocus" || isLive(tag, name) || isFirstState(tag, name) || kind == "range" && boundsValue(name)
}

// overlaps reports whether h writes to the attribute of that name.
func overlaps(h *plan.Hole, name string) bool {
	return h.Kind == plan.ClassHole && name == "class" || h.Kind == plan.StyleHole && name == "style" ||
		h.Kind == plan.AttributeHole && strings.EqualFold(h.Name, name)
}
