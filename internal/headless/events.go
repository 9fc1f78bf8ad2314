package headless

// Simulated input. Each method fires the events that a browser would, and does what they do by default.

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
)

// Fields are what handlers read as event.NAME: "key", "ctrl", "detail.id".
type Fields = map[string]patch.Value

var nonBubbling = strings.Fields(`abort blur cancel close error focus load mouseenter mouseleave pause play
	pointerenter pointerleave scroll scrollend toggle`)

type event struct {
	document  *Document
	kind      string
	target    *Node
	reached   []*Node
	fields    Fields
	prevented bool
}

func (e *event) Type() string { return e.kind }

func (e *event) Path() (nodes []patch.Node, self bool) {
	for _, n := range e.reached {
		if e.document.nodes[n.listens] == n {
			nodes, self = append(nodes, n.listens), self || n == e.target
		}
	}
	return nodes, self
}

func (e *event) Field(node patch.Node, name string) patch.Value {
	if given, ok := e.fields[name]; ok {
		return given
	}
	control := e.document.nodes[node]
	if control.closest("input", "textarea", "select", "button") != control {
		control = e.target
	}
	switch name {
	case "value":
		return patch.OfText(control.Value())
	case patch.Options:
		return control.optionsField()
	case "checked":
		return patch.OfBool(control.Checked())
	case "ctrl", "shift", "alt", "meta", "composing":
		return patch.OfBool(false)
	}
	return patch.Value{}
}

func (e *event) PreventDefault() { e.prevented = true }

// StopPropagation has nothing to stop: the app's handlers are the only ones here.
func (e *event) StopPropagation() {}

// Fire sends one event to n, with no default action, and reports whether a handler prevented that.
func (d *Document) Fire(n *Node, kind string, fields Fields) (prevented bool) {
	e := &event{document: d, kind: kind, target: n, fields: fields}
	for at := n; at != nil && (at == n || !slices.Contains(nonBubbling, kind)); at = at.Parent {
		if at.listens != patch.NoNode {
			e.reached = append(e.reached, at)
		}
	}
	if len(e.reached) > 0 {
		d.dispatch(e)
	}
	return e.prevented
}

// Focus moves the focus to n.
func (d *Document) Focus(n *Node) {
	if d.Focused() == n {
		return
	}
	d.Blur()
	d.focused = n
	d.Fire(n, "focus", nil)
	d.Fire(n, "focusin", nil)
}

// Blur takes the focus from the element that has it.
func (d *Document) Blur() {
	if n := d.Focused(); n != nil {
		d.focused = nil
		d.showHeldValue(n)
		d.Fire(n, "blur", nil)
		d.Fire(n, "focusout", nil)
	}
}

func (n *Node) isDisabled() bool {
	control := n.closest("button", "input", "select", "textarea")
	if control == nil {
		return false
	}
	for group := control.closest("fieldset"); group != nil; group = group.Parent.closest("fieldset") {
		if group.has("disabled") {
			return true
		}
	}
	return control.has("disabled")
}

// Click clicks n. That moves the focus, toggles a checkbox, goes from a label to its control, submits a form and
// follows a link. A disabled control ignores it.
func (d *Document) Click(n *Node) {
	if n.isDisabled() {
		return
	}
	if focusable := n.closest("a", "button", "input", "select", "textarea"); focusable != nil {
		d.Focus(focusable)
	} else {
		d.Blur()
	}
	d.activate(n)
}

func (d *Document) activate(n *Node) {
	if n.isChoice() {
		d.choose(n)
		return
	}
	actor := n.closest("a", "button", "input", "label", "select", "textarea")
	// The click's handlers may remove or change the button, and it still submits the form that it had.
	form := d.submittedBy(actor)
	if d.Fire(n, "click", nil) || actor == nil {
		return
	}
	switch {
	case actor.Tag == "a" && actor.has("href") && d.FollowLink != nil:
		d.FollowLink(actor.attribute("href"))
	case actor.Tag == "label":
		if control := d.labelled(actor); control != nil {
			d.Click(control)
		}
	case form != nil:
		d.submit(form, actor)
	}
}

func (d *Document) choose(n *Node) {
	was, group := n.Checked(), d.radioGroup(n)
	picked := slices.IndexFunc(group, (*Node).Checked)
	if was && group == nil {
		n.setProperty("checked", patch.OfBool(false))
	} else {
		d.check(n)
	}
	changed := n.Checked() != was
	written := map[*Node]bool{}
	d.checkedByApp = written
	prevented := d.Fire(n, "click", nil)
	d.checkedByApp = nil
	if prevented {
		n.setProperty("checked", patch.OfBool(was))
		if picked >= 0 {
			d.check(group[picked])
		}
		for control, checked := range written {
			if control.setProperty("checked", patch.OfBool(false)); checked {
				d.check(control)
			}
		}
	} else if changed {
		d.Fire(n, "input", nil)
		d.Fire(n, "change", nil)
	}
}

// radioGroup gives the buttons of which n is one, or nil if it is not a radio button.
func (d *Document) radioGroup(n *Node) (group []*Node) {
	if n.attribute("type") != "radio" {
		return nil
	}
	name, form := n.attribute("name"), n.closest("form")
	for other := range d.root.descendants() {
		if other == n || name != "" && other.attribute("type") == "radio" && other.attribute("name") == name && other.closest("form") == form {
			group = append(group, other)
		}
	}
	return group
}

func (d *Document) check(n *Node) {
	for _, other := range d.radioGroup(n) {
		other.setProperty("checked", patch.OfBool(false))
	}
	n.setProperty("checked", patch.OfBool(true))
}

func (d *Document) labelled(label *Node) *Node {
	scope, id := label, label.attribute("for")
	if id != "" {
		scope = d.root
	}
	for n := range scope.descendants() {
		if n.closest("button", "input", "select", "textarea") == n && (id == "" || n.attribute("id") == id) {
			return n
		}
	}
	return nil
}

// Fill puts text in a field, or picks a select's option by its value, and fires input and change.
func (d *Document) Fill(n *Node, text string) {
	if n.isDisabled() || n.has("readonly") {
		return
	}
	d.edit(n, "value", text)
}

// Select picks the options of a select that have these values, and no others.
func (d *Document) Select(n *Node, values []string) {
	if !n.isDisabled() {
		d.edit(n, patch.Selected, strings.Join(append(slices.Clone(values), ""), patch.Separator))
	}
}

func (d *Document) edit(n *Node, property, text string) {
	d.Focus(n)
	n.setProperty(property, patch.OfText(text))
	n.edited = true
	d.Fire(n, "input", nil)
	d.Fire(n, "change", nil)
}

// Press presses a key, such as "Enter" or "Control+z", on n. It types nothing.
func (d *Document) Press(n *Node, keys string) {
	fields := Fields{}
	for {
		held, rest, _ := strings.Cut(keys, "+")
		if held == "" || rest == "" {
			break
		}
		fields[strings.ReplaceAll(strings.ToLower(held), "control", "ctrl")], keys = patch.OfBool(true), rest
	}
	if keys == "Space" {
		keys = " "
	}
	fields["key"] = patch.OfText(keys)
	d.Focus(n)
	if !d.Fire(n, "keydown", fields) && d.contains(n) {
		d.pressed(n, keys)
	}
	d.Fire(n, "keyup", fields)
}

func (d *Document) pressed(n *Node, key string) {
	switch {
	case n.isDisabled():
	case key == "Enter" && (n.Tag == "button" || n.Tag == "a"), key == " " && (n.Tag == "button" || n.isChoice()):
		d.activate(n)
	case key == "Enter" && n.Tag == "input":
		d.submitImplicitly(d.formOf(n))
	}
}
