// Package headless is a page with no browser: a small DOM in memory that patches apply to, and that can be searched,
// written as HTML and sent events. It serves prerendering, `devserver run` and tests.
package headless

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/patch"
)

// Document is one page.
type Document struct {
	// FollowLink, if set, is called for a click on a link whose default no handler has prevented.
	FollowLink func(href string)

	dispatch  func(patch.Event)
	root      *Node
	nodes     []*Node
	templates map[int]*patch.Template
	heads     []*Node
	focused   *Node
	actions   map[patch.Node]Action
	// checkedByApp is there during a click on a checkbox or a radio button, and holds what patches have set meanwhile.
	checkedByApp map[*Node]bool
}

// Action is a use: that has started and not ended.
type Action struct {
	Name    string
	Element *Node
	Args    []patch.Value
}

// New makes an empty page, which gives its events to dispatch.
func New(dispatch func(patch.Event)) *Document {
	return &Document{dispatch: dispatch, root: &Node{Tag: "div"}}
}

// Apply carries out a patch. An op that no correct view would write panics.
func (d *Document) Apply(p *patch.Patch) {
	if missing := int(p.Nodes) - len(d.nodes); missing > 0 {
		d.nodes = append(d.nodes, make([]*Node, missing)...)
	}
	p.Replay(applier{d})
}

// Root is the element that Main mounts in.
func (d *Document) Root() *Node { return d.root }

// Focused is the element that has the focus, or nil.
func (d *Document) Focused() *Node {
	if !d.contains(d.focused) {
		return nil
	}
	return d.focused
}

func (d *Document) contains(n *Node) bool {
	for n != nil && n != d.root {
		n = n.Parent
	}
	return n != nil
}

// Actions lists the running actions. No JavaScript runs here; they are only recorded.
func (d *Document) Actions() []Action {
	var actions []Action
	for id := range d.nodes {
		if action, ok := d.actions[patch.Node(id)]; ok {
			actions = append(actions, action)
		}
	}
	return actions
}

// Head lists the tags that templates put in the document's head.
func (d *Document) Head() []*Node {
	var tags []*Node
	for _, head := range d.heads {
		for _, tag := range head.Children() {
			if role := roleOf(tag); role != "" {
				tags = slices.DeleteFunc(tags, func(other *Node) bool { return roleOf(other) == role })
			}
			if tag.Tag != "" {
				tags = append(tags, tag)
			}
		}
	}
	return tags
}

// roleOf names a tag of which a page can have only one.
func roleOf(n *Node) string {
	if n.Tag == "title" || n.Tag == "base" || n.Tag == "link" && n.attribute("rel") == "canonical" {
		return n.Tag
	}
	for _, kind := range []string{"name", "property", "http-equiv"} {
		if n.Tag == "meta" && n.has(kind) {
			return kind + "=" + n.attribute(kind)
		}
	}
	return ""
}

// applier keeps the methods of patch.Target out of Document's own.
type applier struct{ *Document }

func (d applier) Reset() {
	clear(d.nodes)
	d.nodes[patch.Root] = &Node{Tag: "div"}
	d.templates, d.actions = map[int]*patch.Template{}, map[patch.Node]Action{}
}

func (d applier) Mount() { d.root = d.nodes[patch.Root] }

func (d applier) Define(id int, t *patch.Template) { d.templates[id] = t }

func (applier) Listen(string, bool) {}

func (d applier) Create(id int, base patch.Node, fills []patch.Value) {
	t := d.templates[id]
	made := make([]Node, len(t.Nodes))
	for i, m := range t.Nodes {
		n := &made[i]
		n.build(m)
		if m.Parent != patch.None {
			made[m.Parent].insert(n, nil)
		}
		if m.Ref != patch.None {
			d.nodes[int(base)+m.Ref] = n
		}
		if m.Listens {
			n.listens = base + patch.Node(m.Ref)
		}
	}
	for i, fill := range t.Fills {
		id := base + patch.Node(fill.Ref)
		d.nodes[id].declare(fill)
		d.Set(id, fill.Part, fill.Name, fills[i])
	}
}

func (n *Node) build(m patch.Markup) {
	if m.Kind == patch.Text {
		n.data = m.Text
		return
	}
	n.Tag, n.Namespace = m.Text, m.Namespace
	for _, name := range m.Names {
		n.attributes.declare(n.attributeName(name))
	}
	for _, a := range m.Attributes {
		n.attributes.declare(n.attributeName(a.Name))
		n.attributes.set(n.attributeName(a.Name), patch.OfText(a.Value))
	}
}

func (n *Node) declare(fill patch.Fill) {
	switch fill.Part {
	case patch.Attr:
		n.attributes.declare(n.attributeName(fill.Name))
	case patch.ClassName:
		n.attributes.declare("class")
		n.classes.declare(fill.Name)
	case patch.StyleName:
		n.attributes.declare("style")
		n.styles.declare(fill.Name)
	}
}

func (d applier) Retag(node patch.Node, namespace patch.Namespace, tag string) {
	d.nodes[node].Tag, d.nodes[node].Namespace = tag, namespace
}

// child gives a node that must be in parent.
func (d applier) child(parent, node patch.Node) *Node {
	if node == patch.NoNode {
		return nil
	}
	if d.nodes[node].Parent != d.nodes[parent] {
		panic("headless: an op names a node that is not in its parent")
	}
	return d.nodes[node]
}

func (d applier) Insert(parent, before, node patch.Node) {
	d.nodes[parent].insert(d.nodes[node], d.child(parent, before))
}

func (d applier) Move(parent, before, node patch.Node) {
	d.nodes[parent].insert(d.child(parent, node), d.child(parent, before))
}

func (d applier) Remove(parent, node patch.Node) { d.child(parent, node).remove() }

func (d applier) Clear(node patch.Node) {
	for n := d.nodes[node]; n.first != nil; {
		n.first.remove()
	}
}

func (d applier) Release(first patch.Node, count int) { clear(d.nodes[first:][:count]) }

func (d applier) Set(node patch.Node, part patch.Part, name string, text patch.Value) {
	switch n := d.nodes[node]; part {
	case patch.Data:
		n.data = text.Text
	case patch.Content:
		if n.first == nil {
			n.insert(&Node{}, nil)
		}
		n.first.data = text.Text
	case patch.Attr:
		if name = n.attributeName(name); name == "style" {
			n.styles = entries{}
		}
		n.attributes.set(name, text)
	case patch.ClassName:
		n.classes.set(name, text)
	case patch.StyleName:
		if n.attributes.find("style") == nil {
			n.attributes.set("style", patch.Value{})
		}
		n.styles.set(name, text)
	}
}

func (d applier) Property(node patch.Node, name string, v patch.Value) {
	n := d.nodes[node]
	if name == "checked" && d.checkedByApp != nil {
		d.checkedByApp[n] = v.IsTrue()
	}
	if name == "checked" && v.IsTrue() {
		d.check(n)
	} else {
		n.setProperty(name, v)
	}
}

func (d applier) Action(id, node patch.Node, name string, args []patch.Value) {
	d.actions[id] = Action{name, d.nodes[node], slices.Clone(args)}
}

func (d applier) EndAction(id patch.Node) { delete(d.actions, id) }

func (d applier) Focus(node patch.Node) { d.Document.Focus(d.nodes[node]) }

func (d applier) Head(heads []patch.Node) {
	d.heads = nil
	for _, head := range heads {
		d.heads = append(d.heads, d.nodes[head])
	}
}

func (d applier) Restore(parent patch.Node, children []patch.Node) {
	d.Clear(parent)
	for _, child := range children {
		d.nodes[parent].insert(d.nodes[child], nil)
	}
}
