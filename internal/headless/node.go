package headless

import (
	"iter"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/css"
	"github.com/rowan-ui/rowan/internal/patch"
)

// Node is an element or a text node. As in a browser, it stays the same node for as long as patches keep it.
type Node struct {
	Tag       string // empty for text
	Namespace patch.Namespace
	Parent    *Node

	first, last, prev, next *Node

	data       string
	attributes entries
	classes    entries // class: holes, which go over the class attribute
	styles     entries // style: holes, which follow the style attribute
	properties map[string]patch.Value
	edited     bool       // the visitor has typed in it
	listens    patch.Node // its number, if it has handlers
}

// entries keeps its order whatever its history: first the names that the template declares, then the rest, sorted.
type entries struct {
	list     []entry
	declared int
}

type entry struct {
	name, text string
	present    bool
}

func (e *entries) declare(name string) {
	if e.find(name) == nil {
		e.list = append(e.list, entry{name: name})
		e.declared++
	}
}

func (e *entries) find(name string) *entry {
	for i := range e.list {
		if e.list[i].name == name {
			return &e.list[i]
		}
	}
	return nil
}

func (e *entries) set(name string, text patch.Value) {
	written := entry{name, text.Text, text.Kind != patch.NullValue}
	if old := e.find(name); old != nil {
		*old = written
		return
	}
	at, _ := slices.BinarySearchFunc(e.list[e.declared:], name, func(e entry, name string) int {
		return strings.Compare(e.name, name)
	})
	e.list = slices.Insert(e.list, e.declared+at, written)
}

// Children lists the node's children, text nodes included.
func (n *Node) Children() []*Node {
	var children []*Node
	for child := n.first; child != nil; child = child.next {
		children = append(children, child)
	}
	return children
}

// descendants visits the nodes below n in document order.
func (n *Node) descendants() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for at := n.first; at != nil && yield(at); {
			if at.first != nil {
				at = at.first
				continue
			}
			for at != n && at.next == nil {
				at = at.Parent
			}
			if at == n {
				return
			}
			at = at.next
		}
	}
}

// closest gives the first of n and its ancestors that has one of the tags, or nil.
func (n *Node) closest(tags ...string) *Node {
	for n != nil && !slices.Contains(tags, n.Tag) {
		n = n.Parent
	}
	return n
}

// Text is the node's textContent.
func (n *Node) Text() string {
	text := []byte(n.data)
	for below := range n.descendants() {
		text = append(text, below.data...)
	}
	return string(text)
}

// Attribute gives an attribute's text, and whether the element has it.
func (n *Node) Attribute(name string) (text string, present bool) {
	name = n.attributeName(name)
	if own := n.attributes.find(name); own != nil {
		text, present = own.text, own.present
	}
	switch {
	case name == "class" && len(n.classes.list) > 0:
		text = n.withClasses(text)
	case name == "style":
		text = n.withStyles(text)
	}
	return text, present || text != ""
}

func (n *Node) attribute(name string) string {
	text, _ := n.Attribute(name)
	return text
}

func (n *Node) has(attribute string) bool {
	_, present := n.Attribute(attribute)
	return present
}

// attributeName gives the name under which the element keeps an attribute.
func (n *Node) attributeName(name string) string {
	if n.Namespace == patch.HTML {
		return strings.ToLower(name)
	}
	return name
}

func (n *Node) withClasses(base string) string {
	names := slices.DeleteFunc(strings.Fields(base), func(name string) bool { return n.classes.find(name) != nil })
	for _, class := range n.classes.list {
		if class.present {
			names = append(names, class.name)
		}
	}
	return strings.Join(names, " ")
}

func (n *Node) withStyles(text string) string {
	for _, style := range n.styles.list {
		// A browser ignores a value that does not stay within its declaration.
		if style.text == "" || !css.IsConfined(style.text) || hasPriority(style.text) {
			continue
		}
		if text = strings.TrimRight(text, "; "); text != "" {
			text += "; "
		}
		text += style.name + ": " + style.text + ";"
	}
	return text
}

// hasPriority reports whether a value ends in !important, which is not for a style: hole to say.
func hasPriority(text string) bool {
	return strings.HasSuffix(strings.ToLower(strings.ReplaceAll(text, " ", "")), "!important")
}

// Property gives a property that a patch or a simulated edit has set, or else null.
func (n *Node) Property(name string) patch.Value { return n.properties[name] }

func (n *Node) setProperty(name string, v patch.Value) {
	if n.properties == nil {
		n.properties = map[string]patch.Value{}
	}
	if name == "value" {
		delete(n.properties, patch.Selected)
		delete(n.properties, patch.Unconverted)
	}
	n.properties[name] = v
}

func (n *Node) insert(child, before *Node) {
	child.remove()
	child.Parent, child.next = n, before
	if before == nil {
		child.prev, n.last = n.last, child
	} else {
		child.prev, before.prev = before.prev, child
	}
	if child.prev == nil {
		n.first = child
	} else {
		child.prev.next = child
	}
}

func (n *Node) remove() {
	if n.Parent == nil {
		return
	}
	if n.prev == nil {
		n.Parent.first = n.next
	} else {
		n.prev.next = n.next
	}
	if n.next == nil {
		n.Parent.last = n.prev
	} else {
		n.next.prev = n.prev
	}
	n.Parent, n.prev, n.next = nil, nil, nil
}
