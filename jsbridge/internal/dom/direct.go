//go:build js && wasm

package dom

// The direct applier: each op is made from Go, as safejs calls on the DOM. It is the plain reference for
// loader/dom/batch.ts. The ops that keep state of their own call the same methods of the loader's Page as that does.

import (
	"strings"

	"github.com/hack-pad/safejs"

	"github.com/rowan-ui/rowan/internal/patch"
)

var namespaces = [...]string{
	patch.HTML:   "http://www.w3.org/1999/xhtml",
	patch.SVG:    "http://www.w3.org/2000/svg",
	patch.MathML: "http://www.w3.org/1998/Math/MathML",
}

type direct struct {
	calls
	page, nodes safejs.Value
	dom         safejs.Value // has native, from loader/dom/native.ts
	document    safejs.Value
	inert       safejs.Value // a document in which images do not load and custom elements are not constructed
	templates   map[int]template
}

type template struct {
	*patch.Template
	built  []safejs.Value
	before []int // the sibling before each node, or None
}

func newDirect(js *calls, page safejs.Value) *direct {
	dom := js.get(page, "dom")
	document := js.get(dom, "doc")
	return &direct{
		page: page, nodes: js.get(page, "nodes"), dom: dom, document: document,
		inert: js.get(js.get(js.call(document, "createElement", "template"), "content"), "ownerDocument"),
	}
}

func (d *direct) apply(ops *patch.Patch) error {
	d.err = nil
	d.call(d.page, "begin", int(ops.Nodes))
	ops.Replay(d)
	d.call(d.page, "end")
	return d.err
}

func (d *direct) node(id patch.Node) safejs.Value { return d.result(d.nodes.Index(int(id))) }

// native gives the means of using a node's built-in members, which the names of a form's fields may hide.
func (d *direct) native(node safejs.Value) safejs.Value { return d.call(d.dom, "native", node) }

// on is native for the node of that number.
func (d *direct) on(id patch.Node) safejs.Value { return d.native(d.node(id)) }

func (d *direct) keep(id patch.Node, node safejs.Value) { d.check(d.nodes.SetIndex(int(id), node)) }

func (d *direct) Reset() {
	d.templates = map[int]template{}
	d.call(d.page, "reset")
}

func (d *direct) Mount() { d.call(d.page, "mount") }

func (d *direct) Define(id int, source *patch.Template) {
	t := template{Template: source}
	lastChild := make([]int, len(source.Nodes)) // from 1
	for i, m := range source.Nodes {
		t.built, t.before = append(t.built, d.build(m)), append(t.before, patch.None)
		if m.Parent != patch.None {
			d.call(d.native(t.built[m.Parent]), "appendChild", t.built[i])
			t.before[i], lastChild[m.Parent] = lastChild[m.Parent]-1, i+1
		}
	}
	d.templates[id] = t
}

func (d *direct) build(m patch.Markup) safejs.Value {
	if m.Kind == patch.Text {
		return d.call(d.inert, "createTextNode", m.Text)
	}
	element := d.call(d.inert, "createElementNS", namespaces[m.Namespace], m.Text)
	for _, a := range m.Attributes {
		d.setAttribute(element, a.Name, patch.OfText(a.Value))
	}
	return element
}

func (d *direct) Listen(event string, cancels bool) {
	d.call(d.get(d.page, "events"), "listen", event, cancels)
}

func (d *direct) Create(id int, base patch.Node, fills []patch.Value) {
	t := d.templates[id]
	copied := make([]safejs.Value, len(t.Nodes))
	for i, m := range t.Nodes {
		switch {
		case m.Parent == patch.None:
			copied[i] = d.call(d.document, "importNode", t.built[i], true)
		case t.before[i] == patch.None:
			copied[i] = d.get(d.native(copied[m.Parent]), "firstChild")
		default:
			copied[i] = d.get(d.native(copied[t.before[i]]), "nextSibling")
		}
		if m.Ref != patch.None {
			d.keep(base+patch.Node(m.Ref), copied[i])
		}
		if m.Listens {
			d.call(d.page, "markListening", int(base)+m.Ref)
		}
	}
	for i, fill := range t.Fills {
		if fills[i].Kind != patch.NullValue {
			d.write(d.on(base+patch.Node(fill.Ref)), fill.Part, fill.Name, fills[i])
		}
	}
}

func (d *direct) Retag(id patch.Node, namespace patch.Namespace, tag string) {
	d.call(d.page, "retag", int(id), namespaces[namespace], tag)
}

// isIn reports whether a node is still in the parent that it was put in, and tells the page if it is not.
func (d *direct) isIn(parent, node patch.Node) bool {
	if d.get(d.on(node), "parentNode").Equal(d.node(parent)) {
		return true
	}
	d.call(d.page, "lose", int(parent))
	return false
}

func (d *direct) anchor(parent, before patch.Node) safejs.Value {
	if before == patch.NoNode || !d.isIn(parent, before) {
		return safejs.Null()
	}
	return d.node(before)
}

func (d *direct) Insert(parent, before, node patch.Node) {
	d.call(d.on(parent), "insertBefore", d.node(node), d.anchor(parent, before))
}

func (d *direct) Move(parent, before, node patch.Node) {
	method := "moveBefore"
	if !d.isIn(parent, node) || d.get(d.on(parent), method).IsUndefined() {
		method = "insertBefore"
	}
	d.call(d.on(parent), method, d.node(node), d.anchor(parent, before))
}

func (d *direct) Remove(parent, node patch.Node) {
	d.isIn(parent, node)
	d.call(d.on(node), "remove")
}

func (d *direct) Clear(node patch.Node) { d.set(d.on(node), "textContent", "") }

func (d *direct) Release(first patch.Node, count int) {
	d.call(d.nodes, "fill", safejs.Undefined(), int(first), int(first)+count)
}

func (d *direct) Set(id patch.Node, part patch.Part, name string, text patch.Value) {
	if part <= patch.Content && d.fromScript(d.call(d.page, "writeIfEdited", d.node(id), text.Text)).IsTrue() {
		return
	}
	node := d.on(id)
	if part == patch.Data && d.get(node, "parentNode").IsNull() {
		d.call(d.page, "lose", int(id))
	}
	if part != patch.Attr || d.fromScript(d.call(node, "getAttribute", name)) != text {
		d.write(node, part, name, text)
	}
}

func (d *direct) write(node safejs.Value, part patch.Part, name string, text patch.Value) {
	switch part {
	case patch.Data:
		d.set(node, "data", text.Text)
	case patch.Content:
		d.setContent(node, text.Text)
	case patch.Attr:
		d.setAttribute(node, name, text)
	case patch.ClassName:
		d.call(d.get(node, "classList"), "toggle", name, text.Kind != patch.NullValue)
		d.dropIfEmpty(node, "class")
	case patch.StyleName:
		d.call(d.get(node, "style"), "setProperty", name, text.Text)
		d.dropIfEmpty(node, "style")
	}
}

func (d *direct) setContent(element safejs.Value, text string) {
	const textNode = 3
	child := d.get(element, "firstChild")
	if !child.IsNull() && d.number(d.get(d.native(child), "nodeType")) == textNode && d.get(child, "nextSibling").IsNull() {
		d.set(child, "data", text)
	} else {
		d.set(element, "textContent", text)
	}
}

func (d *direct) setAttribute(element safejs.Value, name string, text patch.Value) {
	switch {
	case text.Kind == patch.NullValue:
		d.call(element, "removeAttribute", name)
	case name == "style":
		// A strict Content-Security-Policy forbids the attribute, but not the property.
		d.set(d.get(element, "style"), "cssText", text.Text)
	case strings.HasPrefix(name, "xlink:"):
		d.call(element, "setAttributeNS", "http://www.w3.org/1999/xlink", name, text.Text)
	case strings.HasPrefix(name, "xml:"):
		d.call(element, "setAttributeNS", "http://www.w3.org/XML/1998/namespace", name, text.Text)
	default:
		d.call(element, "setAttribute", name, text.Text)
	}
}

func (d *direct) dropIfEmpty(element safejs.Value, attribute string) {
	if d.fromScript(d.call(element, "getAttribute", attribute)) == patch.OfText("") {
		d.call(element, "removeAttribute", attribute)
	}
}

func (d *direct) Property(node patch.Node, name string, v patch.Value) {
	d.call(d.page, "setProperty", d.node(node), name, d.toScript(v))
}

func (d *direct) Action(id, node patch.Node, name string, args []patch.Value) {
	list := make([]any, len(args))
	for i, arg := range args {
		list[i] = d.toScript(arg)
	}
	d.call(d.get(d.page, "actions"), "run", int(id), d.node(node), name, list)
}

func (d *direct) EndAction(id patch.Node) { d.call(d.get(d.page, "actions"), "end", int(id)) }

func (d *direct) Focus(node patch.Node) { d.call(d.page, "focus", d.node(node)) }

func (d *direct) Head(heads []patch.Node) { d.call(d.page, "showHead", numbers(heads)) }

func (d *direct) Restore(parent patch.Node, children []patch.Node) {
	d.call(d.page, "restore", d.node(parent), numbers(children))
}

func numbers(nodes []patch.Node) []any {
	list := make([]any, len(nodes))
	for i, node := range nodes {
		list[i] = int(node)
	}
	return list
}
