package complete

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

var (
	commonTags = strings.Fields(`a article aside button code details dialog div em fieldset footer form h1 h2 h3 head header img
		input label li main nav ol option p pre section select span strong summary svg table tbody td textarea th thead title tr ul`)
	commonAttributes = strings.Fields(`alt aria-label autofocus checked class disabled for hidden href id name placeholder role src
		style tabindex title type value`)
)

// afterOpener completes a directive or a tag, and reports whether before ends with the start of one. The parser reads
// such a start as text until a name follows, so it is cut off first.
func (c *completer) afterOpener(before string) bool {
	alias := ""
	if rest, dotted := strings.CutSuffix(before, "."); dotted {
		alias = before[len(strings.TrimRightFunc(rest, syntax.IsWordRune)):]
	}
	for _, opener := range []string{"@", "</", "<"} {
		rest, found := strings.CutSuffix(before, opener+alias)
		if !found {
			continue
		}
		c.cursor = read(rest)
		switch top := c.top(); {
		case c.inProse() || c.inHead() || top.region != markup && top.region != attributes:
			return alias == "" && opener == "@"
		case opener == "@" && strings.TrimRightFunc(rest, syntax.IsWordRune) == rest:
			c.words("keyword", syntax.Directives...)
		case opener == "</" && top.owner != "":
			c.add(strings.TrimPrefix(top.owner, alias), "tag", "")
		case opener == "<":
			if c.declared(alias, false, syntax.ComponentDecl); alias == "" {
				c.words("tag", commonTags...)
			}
		}
		return true
	}
	return false
}

func (c *completer) attribute() {
	last, typed := c.back(1)
	if c.gap() != "" {
		typed = ""
	} else if last.Class != syntax.AttributeClass {
		return
	}
	owner := c.find(c.top().owner)
	switch isComponent := owner.Kind == syntax.ComponentDecl; {
	case isComponent && typed == "let:":
		c.members("variable", owner.Values, "")
	case isComponent && typed == "":
		c.members("attribute", owner.Params, "")
		for _, handed := range owner.Values {
			c.add("let:"+handed.Name, "attribute", handed.Detail)
		}
	case isComponent:
	case typed == "":
		for _, prefix := range check.Prefixes {
			c.add(prefix+":", "keyword", "")
		}
		c.words("attribute", commonAttributes...)
	case typed == "bind:":
		c.words("attribute", "value", "checked", "selected")
	case typed == "on:":
		c.words("event", check.DOMEvents...)
	case strings.HasPrefix(typed, "on:key") && strings.HasSuffix(typed, "."):
		c.words("keyword", slices.Concat(check.Keys, check.Modifiers)...)
	case strings.HasPrefix(typed, "on:") && strings.HasSuffix(typed, "."):
		c.words("keyword", check.Modifiers...)
	}
}
