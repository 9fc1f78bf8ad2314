package view

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// maxProblems bounds the reports of one patch, since a bad column is refused in every row.
const maxProblems = 20

// output is the patch being written. It turns values into the text of the page, and reports those that it refuses.
type output struct {
	patch.Patch
	env      *library.Env
	base     string   // see View.Base
	outside  []string // the paths that do not lie under base
	work     *Work
	problems []engine.Problem
	mounted  bool       // the first patch has put the page in the document
	focus    patch.Node // the element that is to get the focus when the patch is complete
}

// show adds the text of a direct hole to the patch.
func (o *output) show(h *hole, shown value.Value) patch.String {
	switch {
	case h.part == patch.Attr:
		return o.attributeText(h.rule, h.Name, shown, h)
	case h.part == patch.ClassName && shown.Bool():
		return o.EndString()
	case h.part == patch.ClassName:
		return patch.NoString
	}
	return o.plainText(shown)
}

func (o *output) plainText(shown value.Value) patch.String {
	if shown.IsAbsent() {
		return patch.NoString
	}
	o.Text = library.AppendText(o.Text, o.env, shown)
	return o.EndString()
}

// attributeText adds the text of an attribute that h gives. It is absent if the attribute is to be left out.
func (o *output) attributeText(rule attributeRule, name string, shown value.Value, h *hole) patch.String {
	switch {
	case shown.IsAbsent() || rule == booleanAttribute && shown.Type == value.Bool && !shown.Bool():
		return patch.NoString
	case rule == booleanAttribute && shown.Type == value.Bool:
		return o.EndString()
	}
	if problem := rule.refuse(name, shown.Text); problem != "" {
		o.report(h.Pos, problem)
		return patch.NoString
	}
	if rule >= urlAttribute {
		shown.Text = o.underBase(name, shown.Text)
	}
	return o.plainText(shown)
}

// underBase puts Base in front of a URL that starts at the app's root.
func (o *output) underBase(name, url string) string {
	if len(o.base) < 2 || !strings.HasPrefix(url, "/") || strings.HasPrefix(url, "//") || !isURLAttribute(strings.ToLower(name)) {
		return url
	}
	for _, path := range o.outside {
		if strings.HasPrefix(library.WithoutQuery(url)+"/", path+"/") {
			return url
		}
	}
	return strings.TrimSuffix(o.base, "/") + url
}

func (o *output) report(pos plan.Pos, message string) {
	problem := engine.Problem{Pos: pos, Message: message}
	if len(o.problems) < maxProblems && !slices.Contains(o.problems, problem) {
		o.problems = append(o.problems, problem)
	}
}

func (o *output) writeFocus() {
	if o.focus != patch.NoNode {
		o.Focus(o.focus)
		o.focus = patch.NoNode
	}
}

// askFocus gives the focus to the first element of a patch that asks for it.
func (o *output) askFocus(node patch.Node) {
	if o.focus == patch.NoNode {
		o.focus = node
	}
}

// textOf gives a value as a hole would show it.
func (o *output) textOf(shown value.Value) string {
	var buffer [32]byte
	return string(library.AppendText(buffer[:0], o.env, shown))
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
