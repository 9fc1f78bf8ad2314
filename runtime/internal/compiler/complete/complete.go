// Package complete says what could be typed at a place in a file.
package complete

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

// Item is one thing that could be typed.
type Item struct {
	Text   string
	Kind   string
	Detail string
}

type completer struct {
	*cursor
	outline []check.Entry
	items   []Item
}

// At gives what could stand at the end of text, the likeliest first. Each item replaces the text from start on, which
// is the word being typed; the editor narrows the list by that word.
func At(text string, outline []check.Entry) (start int, items []Item) {
	before := strings.TrimRightFunc(text, syntax.IsWordRune)
	c := &completer{outline: outline}
	if !c.afterOpener(before) {
		c.cursor = read(before)
		c.atCursor()
	}
	return len(before), c.items
}

func (c *completer) atCursor() {
	switch top := c.top(); {
	case c.inProse():
	case top.region != markup && top.region != attributes, c.inHead():
		c.code()
	case top.region == attributes:
		c.attribute()
	case len(c.frames) == 2 && top.item != "<" && c.onNewLine():
		c.words("keyword", "state")
	}
}

// inHead reports whether the cursor is in the code that markup holds outside brackets.
func (c *completer) inHead() bool {
	item := c.top().item
	return item == "@query" || item == "@if" || item == "state" && !c.onNewLine()
}

func (c *completer) add(text, kind, detail string) {
	if !slices.ContainsFunc(c.items, func(item Item) bool { return item.Text == text && item.Kind == kind }) {
		c.items = append(c.items, Item{text, kind, detail})
	}
}

func (c *completer) words(kind string, words ...string) {
	for _, word := range words {
		c.add(word, kind, "")
	}
}

func (c *completer) members(kind string, members []check.Member, suffix string) {
	for _, member := range members {
		c.add(member.Name+suffix, kind, member.Detail)
	}
}

func (c *completer) find(name string) check.Entry {
	if i := slices.IndexFunc(c.outline, func(e check.Entry) bool { return e.Name == name }); i >= 0 {
		return c.outline[i]
	}
	return check.Entry{}
}

var kindNames = map[syntax.DeclKind]string{
	syntax.RelationDecl: "relation", syntax.StateDecl: "relation", syntax.ViewDecl: "relation", syntax.EventDecl: "event",
	syntax.FuncDecl: "function", syntax.ExternDecl: "function", syntax.ComponentDecl: "component", syntax.EnumDecl: "type",
}

// declared offers the declarations of some kinds whose names start with prefix, which is left off. The app's own
// come first, and those that are built in come only if builtin is set.
func (c *completer) declared(prefix string, builtin bool, kinds ...syntax.DeclKind) {
	for _, pass := range []bool{false, true} {
		for _, e := range c.outline {
			name, fits := strings.CutPrefix(e.Name, prefix)
			if fits && e.Builtin == pass && (builtin || !e.Builtin) && slices.Contains(kinds, e.Kind) {
				c.items = append(c.items, Item{name, kindNames[e.Kind], e.Detail})
			}
		}
	}
}
