package check

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

// DOMEvents lists the common events. Any other name is taken as a custom event's.
var DOMEvents = strings.Fields(`animationend beforeinput blur cancel change click close contextmenu copy cut dblclick drag
	dragend dragenter dragleave dragover dragstart drop error focus focusin focusout formsubmit input invalid keydown keypress keyup load
	mousedown mouseenter mouseleave mousemove mouseout mouseover mouseup paste pointercancel pointerdown pointerenter
	pointerleave pointermove pointerout pointerover pointerup reset resize scroll scrollend select submit tick toggle touchcancel
	touchend touchmove touchstart transitionend wheel`)

// Modifiers lists what can follow the name of any event.
var Modifiers = []string{"prevent", "stop", "self", "once", "ctrl", "shift", "alt", "meta", "mod"}

// Keys lists the keys that have a name. One character, and f1 to f24, are keys too.
var Keys = strings.Fields(`enter escape esc space tab backspace delete insert home end pageup pagedown up down left right
	arrowup arrowdown arrowleft arrowright`)

func (x *context) listener(n *syntax.Node, spelling string) *Listener {
	parts := strings.Split(spelling, ".")
	l := &Listener{Event: parts[0], Modifiers: parts[1:], Pos: x.pos(n.Span)}
	x.checkEventName(n.Name.Span, l.Event)
	for _, modifier := range l.Modifiers {
		x.checkModifier(n.Name.Span, modifier)
	}
	x.inHandler, x.inListener = true, true
	l.Handler = &Handler{Query: &Query{Pos: l.Pos}, Pos: l.Pos}
	s := x.open()
	if n.Query != nil {
		l.Handler.Query = x.query(n.Query, queryUse{ordered: true})
	}
	l.Handler.Statements = x.statements(n.Statements)
	x.warnOfSingles(s, true)
	x.close()
	x.inHandler, x.inListener = false, false
	return l
}

func (x *context) checkEventName(at diag.Span, name string) {
	switch event, _, piped := strings.Cut(name, "|"); {
	case piped || name == "":
		x.errorf(at, "an event's name is followed by its modifiers, each after a dot").Hintf("write, for example, on:%s.prevent.stop", event)
	case slices.Contains(DOMEvents, name):
	case diag.Near(name, DOMEvents) != "" && !strings.ContainsAny(name, "-:_") && !isInflected(name):
		x.warnf(at, "no built-in event is named %s", name).Suggest(name, DOMEvents)
	}
}

// isInflected recognises custom events such as "changed" and "selected", so that they are not reported as misspelt DOM events.
func isInflected(name string) bool { return strings.HasSuffix(name, "ed") }

func (x *context) checkModifier(at diag.Span, modifier string) {
	key := strings.NewReplacer("_", "", "-", "").Replace(strings.ToLower(modifier))
	number, err := strconv.Atoi(strings.TrimPrefix(key, "f"))
	isFunctionKey := err == nil && key[0] == 'f' && number >= 1 && number <= 24
	if slices.Contains(Modifiers, modifier) || slices.Contains(Keys, key) || isFunctionKey || utf8.RuneCountInString(modifier) == 1 {
		return
	}
	d := x.errorf(at, "there is no modifier .%s", modifier)
	meant := map[string]string{"preventdefault": "prevent", "stoppropagation": "stop", "control": "ctrl", "cmd": "meta", "return": "enter"}[key]
	if meant != "" {
		d.Hintf("write .%s", meant)
	} else if !d.Suggest(modifier, slices.Concat(Modifiers, Keys)) {
		d.Hintf("the modifiers are %s, and keys such as enter, escape, up or a", strings.Join(Modifiers, ", "))
	}
}
