package view

import (
	"math"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// delivery is one listener that an event is to reach.
type delivery struct {
	element  site
	node     patch.Node
	copy     copyID // the listener's: the element's, or one in its opening tag
	birth    uint32
	listener *listener
}

// Dispatch takes a DOM event to its handlers, between transactions. run must carry out a whole transaction, Flush
// included, with that row as the handler's input. One more Flush must follow, for edits that the handlers rejected.
//
// The listeners are settled before the first one runs, so one that a handler adds does not see this event.
// One whose copy a handler has removed is passed over.
func (v *View) Dispatch(e patch.Event, run func(handler int, input []value.Word)) {
	path, self := e.Path()
	v.typed = typedText{}
	if e.Type() == patch.Lost {
		v.noteLost(path)
		return
	}
	var target, stoppedAt patch.Node
	if self {
		target = path[0]
	}
	edit := e.Type() == "input" || e.Type() == "change"
	var edited *delivery
	deliveries := v.deliveries(path, e.Type())
	for i, d := range deliveries {
		if stoppedAt != patch.NoNode && d.node != stoppedAt {
			break
		}
		if isOutdone(e, d, deliveries) || !v.accept(e, d, d.node == target) {
			continue
		}
		if d.listener.stop {
			stoppedAt = d.node
		}
		if edit && d.node == target {
			edited = &deliveries[i]
			v.typed = typedText{node: target, text: e.Field(target, "value").Text}
		}
		if input, ok := v.input(e, d); ok {
			run(d.listener.Handler, input)
		}
	}
	v.typed.over = true
	if edited != nil && v.isLive(*edited) {
		v.reassert(edited.element, e.Type(), len(v.deliveries(path[:1], "change")) > 0)
	}
}

func (v *View) deliveries(path []patch.Node, event string) (found []delivery) {
	for _, node := range path {
		s, ok := v.siteOf(node)
		if !ok {
			continue
		}
		first := len(found)
		add := func(c copyID, l *listener) {
			if l.Event != event {
				return
			}
			at := len(found)
			if l.Bind {
				at = first // so that the element's handlers read the new value
			}
			found = slices.Insert(found, at, delivery{s, node, c, v.copies[c].birth, l})
		}
		for _, l := range v.spot(s).listeners {
			add(s.copy, l)
		}
		v.eachInTag(s.copy, v.spot(s).tagSlots, func(c copyID) {
			for i := range v.blockOf(c).listeners {
				add(c, &v.blockOf(c).listeners[i])
			}
		})
	}
	return found
}

func (v *View) isLive(d delivery) bool {
	return v.is(d.copy, alive) && v.copies[d.copy].birth == d.birth
}

// isOutdone reports whether the element has a handler for this key with more keys held, as .ctrl.shift.z is to .ctrl.z.
func isOutdone(e patch.Event, d delivery, all []delivery) bool {
	return len(d.listener.keys) > 0 && slices.ContainsFunc(all, func(other delivery) bool {
		l := other.listener
		return other.node == d.node && len(l.keys) > 0 && len(l.held) > len(d.listener.held) && l.matchesKeys(e, d.node)
	})
}

// accept reports whether the event is for this listener, and if so applies its modifiers.
func (v *View) accept(e patch.Event, d delivery, isTarget bool) bool {
	l := d.listener
	if !v.isLive(d) || l.self && !isTarget || !l.matchesKeys(e, d.node) {
		return false
	}
	if l.once {
		cell := &v.cells[v.copies[d.copy].base+patch.Node(l.cell)]
		if cell.spent {
			return false
		}
		cell.spent = true
	}
	if l.prevent {
		e.PreventDefault()
	}
	if l.stop {
		e.StopPropagation()
	}
	return true
}

// input makes a handler's row. There is none for a bind: whose text does not convert.
func (v *View) input(e patch.Event, d delivery) ([]value.Word, bool) {
	fields := v.program.Handlers[d.listener.Handler].Fields
	input := append(make([]value.Word, 0, 1+len(fields)), value.Word(d.copy))
	for _, field := range fields {
		raw := e.Field(d.node, field.Name)
		converted := v.convert(raw, field.Type, d.element)
		if d.listener.Bind && converted.IsAbsent() && raw.Text != "" {
			return nil, false
		}
		input = append(input, v.engine.Strings.Pack(converted))
	}
	return input, true
}

// convert gives an event's field as type t, or absence.
func (v *View) convert(raw patch.Value, t value.Type, element site) value.Value {
	var own value.Value
	switch raw.Kind {
	case patch.NullValue:
		return value.None(t)
	case patch.TextValue, patch.BigIntValue:
		if t == value.Time {
			v.gather(element)
		}
		return v.parseControl(t, raw.Text)
	case patch.BoolValue:
		own = value.OfBool(raw.IsTrue())
	case patch.DateValue:
		own = value.OfTime(int64(raw.Number))
	default:
		own = value.OfFloat(raw.Number)
	}
	switch {
	case own.Type == t:
		return own
	case own.IsAbsent():
	case t == value.String:
		return value.OfString(v.textOf(own))
	case t == value.Bool:
		return value.OfBool(raw.Number != 0)
	case t == value.Float:
		return value.OfFloat(raw.Number)
	case math.Abs(raw.Number) >= math.MaxInt64:
	case t == value.Time:
		return value.OfTime(int64(raw.Number))
	default:
		return value.OfInt(int64(raw.Number))
	}
	return value.None(t)
}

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
