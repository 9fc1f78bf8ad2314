package headless

// The live state of form controls.

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
)

// Value is a control's live value.
func (n *Node) Value() string {
	live, set := n.properties["value"]
	switch {
	case n.Tag == "select":
		if picked := n.picked(); len(picked) > 0 {
			return picked[0].Value()
		}
		return ""
	case set:
		return live.Text
	case n.Tag == "textarea":
		return n.Text()
	case n.has("value"):
		return n.attribute("value")
	case n.Tag == "option":
		return strings.Join(strings.Fields(n.Text()), " ")
	case n.isChoice():
		return "on"
	}
	return ""
}

// picked gives the options that a select shows as picked.
func (n *Node) picked() []*Node {
	all, isMultiple := n.options(), n.has("multiple")
	wanted, isSet := n.wantedValues()
	picked := slices.DeleteFunc(slices.Clone(all), func(option *Node) bool {
		return isSet && !slices.Contains(wanted, option.Value()) || !isSet && !option.has("selected")
	})
	switch {
	case isMultiple || len(all) == 0 || isSet && len(picked) == 0:
		return picked
	case isSet:
		return picked[:1]
	case len(picked) == 0:
		return all[:1]
	}
	return picked[len(picked)-1:]
}

// wantedValues gives the values that a patch or an edit has last asked a select to pick, if any has.
func (n *Node) wantedValues() (values []string, isSet bool) {
	if list, ok := n.properties[patch.Selected]; ok {
		values = strings.Split(list.Text, patch.Separator)
		return values[:len(values)-1], true
	}
	live, ok := n.properties["value"]
	return []string{live.Text}, ok
}

// Checked is whether a checkbox or a radio button is checked, or an option is selected.
func (n *Node) Checked() bool {
	if list := n.closest("select"); n.Tag == "option" && list != nil {
		return slices.Contains(list.picked(), n)
	}
	if live, set := n.properties["checked"]; set {
		return live.IsTrue()
	}
	return n.has("checked")
}

func (n *Node) isChoice() bool {
	return n.Tag == "input" && (n.attribute("type") == "checkbox" || n.attribute("type") == "radio")
}

// options lists the options of a select.
func (n *Node) options() []*Node {
	return slices.DeleteFunc(slices.Collect(n.descendants()), func(option *Node) bool { return option.Tag != "option" })
}

// Selected lists the values of the options that are picked in a select.
func (n *Node) Selected() (values []string) {
	for _, option := range n.picked() {
		values = append(values, option.Value())
	}
	return values
}

// optionsField gives the field patch.Options of a select's event.
func (n *Node) optionsField() patch.Value {
	var marked []string
	picked := n.picked()
	for _, option := range n.options() {
		mark := patch.Unpicked
		if slices.Contains(picked, option) {
			mark = patch.Picked
		}
		marked = append(marked, mark+option.Value())
	}
	if marked == nil {
		return patch.Value{}
	}
	return patch.OfText(strings.Join(marked, patch.Separator))
}
