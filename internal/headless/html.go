package headless

// Writing nodes as HTML, on one line and with no markers. A control's live state is written as the markup that would
// give it. "<" is escaped everywhere, attributes included, so that no parser state can turn data into a tag.

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
)

// headMarker tells the loader which tags of a prerendered head are the templates'.
const headMarker = "data-rowan-head"

var (
	voidTags = strings.Fields("area base br col embed hr img input link meta source track wbr")

	textEscapes      = []string{"&", "&amp;", "<", "&lt;", ">", "&gt;", "\n", "&#10;", "\r", "&#13;"}
	textEscaper      = strings.NewReplacer(textEscapes...)
	attributeEscaper = strings.NewReplacer(append(textEscapes, `"`, "&quot;")...)

	// A style element takes no character references, but CSS has escapes of its own.
	tagStart  = regexp.MustCompile(`<([A-Za-z/!?]|$)`)
	lineEnder = strings.NewReplacer("\n", " ", "\r", " ")
)

// HTML gives Main's markup.
func (d *Document) HTML() string {
	var out strings.Builder
	d.root.writeChildren(&out)
	return out.String()
}

// HeadHTML gives the markup of Head, for a prerendered page.
func (d *Document) HeadHTML() string {
	var out strings.Builder
	for _, tag := range d.Head() {
		tag.write(&out, entry{name: headMarker, present: true})
	}
	return out.String()
}

// HTML gives the node's outerHTML.
func (n *Node) HTML() string {
	var out strings.Builder
	n.write(&out)
	return out.String()
}

func (n *Node) write(out *strings.Builder, extra ...entry) {
	if n.Tag == "" {
		out.WriteString(textEscaper.Replace(n.data))
		return
	}
	out.WriteString("<" + n.Tag)
	for _, a := range append(n.shownAttributes(), extra...) {
		if a.present {
			out.WriteString(" " + a.name + `="` + attributeEscaper.Replace(a.text) + `"`)
		}
	}
	out.WriteString(">")
	switch isHTML := n.Namespace == patch.HTML; {
	case isHTML && slices.Contains(voidTags, n.Tag):
		return
	case isHTML && n.Tag == "textarea":
		out.WriteString(textEscaper.Replace(n.Value()))
	case isHTML && n.Tag == "style":
		out.WriteString(tagStart.ReplaceAllString(lineEnder.Replace(n.Text()), `\3c $1`))
	case isHTML && n.Tag == "script":
		out.WriteString(n.Text()) // The view never puts data into such an element.
	default:
		n.writeChildren(out)
	}
	out.WriteString("</" + n.Tag + ">")
}

func (n *Node) writeChildren(out *strings.Builder) {
	for child := n.first; child != nil; child = child.next {
		child.write(out)
	}
}

func (n *Node) shownAttributes() []entry {
	var shown []entry
	for _, a := range n.attributes.list {
		a.text, a.present = n.Attribute(a.name)
		shown = append(shown, a)
	}
	show := func(live entry) {
		if at := slices.IndexFunc(shown, func(a entry) bool { return a.name == live.name }); at >= 0 {
			shown[at] = live
		} else {
			shown = append(shown, live)
		}
	}
	if live, set := n.properties["value"]; set && n.Tag == "input" {
		show(entry{"value", live.Text, live.Text != "" || n.isChoice()})
	}
	if _, set := n.properties["checked"]; set && n.Tag == "input" {
		show(entry{name: "checked", present: n.Checked()})
	}
	if list := n.closest("select"); n.Tag == "option" && list != nil {
		if wanted, isSet := list.wantedValues(); isSet {
			show(entry{name: "selected", present: slices.Contains(wanted, n.Value())})
		}
	}
	return shown
}
