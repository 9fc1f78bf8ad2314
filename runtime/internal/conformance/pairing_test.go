package conformance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/headless"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

// A pairing knows which element of the patched page stands for each of the oracle's.
type pairing struct {
	nodes    map[string]*headless.Node // by the oracle's path
	controls []*oracle.Node
}

// renew compares the two pages, and requires that exactly the elements whose path survived are the same nodes as before.
func (p *pairing) renew(want []*oracle.Node, root *headless.Node) error {
	earlier := p.nodes
	*p = pairing{nodes: map[string]*headless.Node{}}
	if root == nil && len(want) == 0 {
		return nil
	}
	if err := p.pair(want, root); err != nil {
		return fmt.Errorf("%w\nin %s", err, outline(root))
	}
	old := map[*headless.Node]bool{}
	for _, node := range earlier {
		old[node] = true
	}
	for path, node := range p.nodes {
		if before := earlier[path]; before != node && (before != nil || old[node]) {
			return fmt.Errorf("the node of %s did not follow its identity", path)
		}
	}
	return nil
}

func (p *pairing) pair(want []*oracle.Node, parent *headless.Node) error {
	var wantShape, gotShape strings.Builder
	found := elements(parent)
	for _, node := range parent.Children() {
		if node.Tag == "" {
			gotShape.WriteString(node.Text())
		} else {
			gotShape.WriteString("<" + node.Tag + ">")
		}
	}
	for _, node := range want {
		if wantShape.WriteString(node.Text); node.Tag != "" {
			wantShape.WriteString("<" + node.Tag + ">")
		}
	}
	if gotShape.String() != wantShape.String() {
		return fmt.Errorf("<%s> holds %q, want %q", parent.Tag, gotShape.String(), wantShape.String())
	}
	for i, node := range slices.DeleteFunc(slices.Clone(want), func(n *oracle.Node) bool { return n.Tag == "" }) {
		if p.nodes[node.Path] = found[i]; len(node.Listeners) > 0 {
			p.controls = append(p.controls, node)
		}
		if err := compareAttributes(node, found[i]); err != nil {
			return err
		}
		if err := p.pair(node.Children, found[i]); err != nil {
			return err
		}
	}
	return nil
}

// generatedAttributes are all that a random program may set.
var generatedAttributes = []string{"title", "data-x", "hidden", "class", "lang", "data-k0", "data-k1", "data-k2"}

func compareAttributes(want *oracle.Node, got *headless.Node) error {
	wanted := map[string]string{}
	for _, a := range want.Attributes {
		text := ""
		if !a.Value.IsAbsent() {
			text = string(library.AppendText(nil, new(library.Env), a.Value))
		}
		switch {
		case a.Kind == plan.BindHole && got.Value() != text, a.Kind == plan.PropertyHole && got.Property(a.Name).Text != text:
			return fmt.Errorf("the property %s of %s is not %q", a.Name, want.Path, text)
		case a.Kind == plan.ClassHole && a.Value.Bool():
			wanted["class"] = a.Name
		case a.Kind != plan.AttributeHole || a.Value.IsAbsent():
		case a.Name != "hidden":
			wanted[a.Name] = text
		case a.Value == value.OfBool(true):
			wanted[a.Name] = ""
		}
	}
	for _, name := range generatedAttributes {
		text, present := got.Attribute(name)
		if wantedText, isWanted := wanted[name]; text != wantedText || present != isWanted {
			return fmt.Errorf("the attribute %s of %s is %q (%t), want %q (%t)", name, want.Path, text, present, wantedText, isWanted)
		}
	}
	return nil
}

func outline(root *headless.Node) string {
	if root == nil {
		return ""
	}
	return root.HTML()
}

func elements(parent *headless.Node) []*headless.Node {
	return slices.DeleteFunc(parent.Children(), func(n *headless.Node) bool { return n.Tag == "" })
}
