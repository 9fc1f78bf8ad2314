package view

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// listener is a plan.Listener with its modifiers sorted out.
type listener struct {
	*plan.Listener
	prevent, stop, self, once bool
	cell                      int32    // where once is remembered
	held                      []string // all of these must be down
	keys                      []string // the event's key must be one of these
}

func newListener(source *plan.Listener) listener {
	l := listener{Listener: source}
	for _, modifier := range source.Modifiers {
		switch modifier {
		case "prevent":
			l.prevent = true
		case "stop":
			l.stop = true
		case "self":
			l.self = true
		case "once":
			l.once = true
		case "ctrl", "shift", "alt", "meta", "mod":
			l.held = append(l.held, modifier)
		default:
			l.keys = append(l.keys, keyName(modifier))
		}
	}
	return l
}

func (l *listener) matchesKeys(e patch.Event, node patch.Node) bool {
	is := func(name string) bool { return e.Field(node, name).IsTrue() }
	for _, name := range l.held {
		if name == "mod" && !is("ctrl") && !is("meta") || name != "mod" && !is(name) {
			return false
		}
	}
	// A key that steers an input method, as the Enter that confirms its text does, is not meant for the app.
	return len(l.keys) == 0 || slices.Contains(l.keys, keyName(e.Field(node, "key").Text)) && !is("composing")
}

// keyName gives one spelling to a key, whether a modifier or the browser names it.
func keyName(key string) string {
	if len(key) > 1 {
		key = strings.ReplaceAll(strings.ReplaceAll(key, "_", ""), "-", "")
	}
	switch key = strings.ToLower(key); key {
	case " ":
		return "space"
	case "esc":
		return "escape"
	}
	return strings.TrimPrefix(key, "arrow")
}
