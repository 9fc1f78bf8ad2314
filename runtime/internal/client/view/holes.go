package view

import (
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// route is the way by which a hole's value reaches the page.
type route uint8

const (
	direct   route = iota // it alone decides one part of one node: a fill, then a Set for each change
	merged                // with everything else on its element; see merge.go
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

// holeOf is one hole of one copy.
type holeOf struct {
	copy copyID
	hole *hole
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

// patchHoles writes the changed holes of the copies that were on the page before and still are.
func (v *View) patchHoles() {
	if !v.mounted {
		return
	}
	for _, t := range v.engine.Changed() {
		if len(v.readers[t].holes) == 0 {
			continue
		}
		table := v.engine.Table(t)
		for _, change := range table.Net() {
			if change.Old != engine.NoRow && change.New != engine.NoRow {
				v.patchCopy(t, table.Row(change.Old), table.Row(change.New))
			}
		}
	}
}

func (v *View) patchCopy(t plan.TableID, old, row []value.Word) {
	c := copyOf(row)
	if !v.is(c, built) {
		return
	}
	holes := v.blockOf(c).holes
	for i := range holes {
		h := &holes[i]
		if h.Table != t || !differ(h.Columns, old, row) {
			continue
		}
		v.Work.Patched++
		if h.route == direct {
			v.out.Set(v.copies[c].base+patch.Node(h.cell), h.part, h.Name, v.show(h, row))
		} else {
			if h.Name == "" && h.route == merged {
				v.touchHole(c, h, old)
			}
			v.touchHole(c, h, row)
		}
		if h.within != inPage {
			v.contentChanged(v.siteOfHole(c, h), h.within)
		}
	}
}

func differ(columns []int, a, b []value.Word) bool {
	for _, column := range columns {
		if a[column] != b[column] {
			return true
		}
	}
	return false
}

func (v *View) siteOfHole(c copyID, h *hole) site {
	if h.Node == plan.None {
		return v.container(c)
	}
	return site{c, int32(h.Node)}
}

// show adds the text of a direct hole to the patch.
func (v *View) show(h *hole, row []value.Word) patch.String {
	shown := v.read(h, row, 0)
	switch {
	case h.part == patch.Attr:
		return v.attributeText(h.rule, h.Name, shown, h)
	case h.part == patch.ClassName && shown.Bool():
		return v.out.EndString()
	case h.part == patch.ClassName:
		return patch.NoString
	}
	return v.plainText(shown)
}

func (v *View) plainText(shown value.Value) patch.String {
	if shown.IsAbsent() {
		return patch.NoString
	}
	v.out.Text = library.AppendText(v.out.Text, v.env, shown)
	return v.out.EndString()
}

// attributeText adds the text of an attribute that h gives. It is absent if the attribute is to be left out.
func (v *View) attributeText(rule attributeRule, name string, shown value.Value, h *hole) patch.String {
	switch {
	case shown.IsAbsent() || rule == booleanAttribute && shown.Type == value.Bool && !shown.Bool():
		return patch.NoString
	case rule == booleanAttribute && shown.Type == value.Bool:
		return v.out.EndString()
	}
	if problem := rule.refuse(name, shown.Text); problem != "" {
		v.report(h.Pos, problem)
		return patch.NoString
	}
	if rule >= urlAttribute {
		shown.Text = v.underBase(name, shown.Text)
	}
	return v.plainText(shown)
}

// underBase puts Base in front of a URL that starts at the app's root.
func (v *View) underBase(name, url string) string {
	if len(v.Base) < 2 || !strings.HasPrefix(url, "/") || strings.HasPrefix(url, "//") || !isURLAttribute(strings.ToLower(name)) {
		return url
	}
	return strings.TrimSuffix(v.Base, "/") + url
}

// runActions starts the actions of new elements, and updates those whose arguments changed.
func (v *View) runActions() {
	for _, action := range v.actions {
		c, h := action.copy, action.hole
		if v.is(c, refused) {
			continue
		}
		row := v.holeRow(h.Table, c, false)
		v.args = v.args[:0]
		for i := range h.Columns {
			v.args = append(v.args, toScript(v.read(h, row, i)))
		}
		v.out.Action(v.copies[c].base+patch.Node(h.cell), v.node(v.siteOfHole(c, h)), h.Name, v.args)
	}
	v.actions = v.actions[:0]
}

// toScript gives a value as JavaScript sees it.
func toScript(v value.Value) patch.Value {
	const maxExact = 1<<53 - 1
	switch {
	case v.IsAbsent():
		return patch.Value{}
	case v.Type == value.String:
		return patch.OfText(v.Text)
	case v.Type == value.Bool:
		return patch.OfBool(v.Bool())
	case v.Type == value.Float:
		return patch.OfNumber(v.Float())
	case v.Type == value.Time:
		return patch.Value{Kind: patch.DateValue, Number: float64(v.Int())}
	case v.Int() < -maxExact || v.Int() > maxExact:
		return patch.Value{Kind: patch.BigIntValue, Text: strconv.FormatInt(v.Int(), 10)}
	}
	return patch.OfNumber(float64(v.Int()))
}
