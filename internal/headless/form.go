package headless

// Submitting forms, which a browser does only when all their controls are valid.

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/patch"
)

// formOf gives the form that a control belongs to, or nil.
func (d *Document) formOf(control *Node) *Node {
	id, isNamed := control.Attribute("form")
	if !isNamed {
		return control.closest("form")
	}
	for n := range d.root.descendants() {
		if n.Tag == "form" && n.attribute("id") == id {
			return n
		}
	}
	return nil
}

func (d *Document) controlsOf(form *Node) (controls []*Node) {
	for n := range d.root.descendants() {
		if slices.Contains([]string{"button", "input", "select", "textarea"}, n.Tag) && d.formOf(n) == form {
			controls = append(controls, n)
		}
	}
	return controls
}

func (n *Node) submits() bool {
	return n.attribute("type") == "submit" || n.Tag == "button" && !n.has("type")
}

// submittedBy gives the form that a click on button submits, or nil. button may be nil.
func (d *Document) submittedBy(button *Node) *Node {
	if button == nil || !button.submits() {
		return nil
	}
	return d.formOf(button)
}

// submitImplicitly does what Enter does in a field of form, which may be nil.
func (d *Document) submitImplicitly(form *Node) {
	if form == nil {
		return
	}
	controls := d.controlsOf(form)
	if first := slices.IndexFunc(controls, (*Node).submits); first < 0 {
		d.submit(form, form)
	} else if !controls[first].isDisabled() {
		d.activate(controls[first])
	}
}

func (d *Document) submit(form, submitter *Node) {
	if !d.contains(form) || !form.has("novalidate") && !submitter.has("formnovalidate") && !d.validate(form) {
		return
	}
	d.Fire(form, "submit", nil)
	for _, control := range d.controlsOf(form) {
		d.Fire(control, patch.FormSubmit, nil)
	}
}

// validate fires invalid at each control at fault, and gives the first the focus. It reports whether there was none.
func (d *Document) validate(form *Node) bool {
	faulty := slices.DeleteFunc(d.controlsOf(form), func(control *Node) bool { return d.Invalid(control) == "" })
	for _, control := range faulty {
		d.Fire(control, "invalid", nil)
	}
	if len(faulty) > 0 {
		d.Focus(faulty[0])
	}
	return len(faulty) == 0
}

// showHeldValue replaces text that did not convert in a field that is left, unless a form would refuse it instead.
func (d *Document) showHeldValue(field *Node) {
	held, isUnconverted := field.properties[patch.Unconverted]
	if !isUnconverted {
		return
	}
	if form := d.formOf(field); form == nil || form.has("novalidate") {
		field.setProperty("value", held)
	}
}
