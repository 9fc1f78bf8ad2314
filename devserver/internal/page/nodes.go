package page

import (
	"bytes"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// element makes an element with pairs of attribute names and values.
func element(tag atom.Atom, attributes ...string) *html.Node {
	node := &html.Node{Type: html.ElementNode, DataAtom: tag, Data: tag.String()}
	for pair := range slices.Chunk(attributes, 2) {
		node.Attr = append(node.Attr, html.Attribute{Key: pair[0], Val: pair[1]})
	}
	return node
}

func attribute(node *html.Node, name string) string {
	for _, a := range node.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func find(within *html.Node, wanted func(*html.Node) bool) *html.Node {
	for node := range within.Descendants() {
		if node.Type == html.ElementNode && wanted(node) {
			return node
		}
	}
	return nil
}

func findTag(within *html.Node, tag atom.Atom) *html.Node {
	return find(within, func(n *html.Node) bool { return n.DataAtom == tag })
}

func findMount(document *html.Node) *html.Node {
	return find(document, func(n *html.Node) bool { return attribute(n, "id") == "app" })
}

func isIconLink(node *html.Node) bool {
	return node.DataAtom == atom.Link && slices.Contains(strings.Fields(attribute(node, "rel")), "icon")
}

func render(document *html.Node) []byte {
	var out bytes.Buffer
	_ = html.Render(&out, document) // Rendering a parsed document into a buffer cannot fail.
	return out.Bytes()
}
