package view

import (
	"math"
	"slices"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// dispatcher turns DOM events into calls of handlers.
type dispatcher struct {
	*tree
	program  *plan.Program
	engine   *engine.Engine
	controls *controlWriter
}

// delivery is one listener that an event is to reach.
type delivery struct {
	element  site
	node     patch.Node
	copy     copyID // the listener's: the element's, or one in its opening tag
	birth    uint32
	listener *listener
}

// dispatch takes an event to the listeners of the elements in its path. See View.Dispatch.
func (ds *dispatcher) dispatch(e patch.Event, run func(handler int, input []value.Word)) {
	path, self := e.Path()
	ds.controls.typed = typedText{}
	var target, stoppedAt patch.Node
	if self {
		target = path[0]
	}
	edit := e.Type() == "input" || e.Type() == "change"
	var edited *delivery
	deliveries := ds.deliveries(path, e.Type())
	for i, d := range deliveries {
		if stoppedAt != patch.NoNode && d.node != stoppedAt {
			break
		}
		if isOutdone(e, d, deliveries) || !ds.accept(e, d, d.node == target) {
			continue
		}
		if d.listener.stop {
			stoppedAt = d.node
		}
		if edit && d.node == target {
			edited = &deliveries[i]
			ds.controls.typed = typedText{node: target, text: e.Field(target, "value").Text}
		}
		if input, ok := ds.input(e, d); ok {
			run(d.listener.Handler, input)
		}
	}
	ds.controls.typed.over = true
	if edited != nil && ds.isLive(*edited) {
		ds.controls.undoRejectedEdit(edited.element, e.Type(), len(ds.deliveries(path[:1], "change")) > 0)
	}
}

func (ds *dispatcher) deliveries(path []patch.Node, event string) (found []delivery) {
	for _, node := range path {
		s, ok := ds.siteOf(node)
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
			found = slices.Insert(found, at, delivery{s, node, c, ds.copies[c].birth, l})
		}
		for _, l := range ds.spot(s).listeners {
			add(s.copy, l)
		}
		ds.eachInTag(s.copy, ds.spot(s).tagSlots, func(c copyID) {
			for i := range ds.blockOf(c).listeners {
				add(c, &ds.blockOf(c).listeners[i])
			}
		})
	}
	return found
}

func (ds *dispatcher) isLive(d delivery) bool {
	return ds.is(d.copy, alive) && ds.copies[d.copy].birth == d.birth
}

// isOutdone reports whether the element has a handler for this key with more keys held, as .ctrl.shift.z is to .ctrl.z.
func isOutdone(e patch.Event, d delivery, all []delivery) bool {
	return len(d.listener.keys) > 0 && slices.ContainsFunc(all, func(other delivery) bool {
		l := other.listener
		return other.node == d.node && len(l.keys) > 0 && len(l.held) > len(d.listener.held) && l.matchesKeys(e, d.node)
	})
}

// accept reports whether the event is for this listener, and if so applies its modifiers.
func (ds *dispatcher) accept(e patch.Event, d delivery, isTarget bool) bool {
	l := d.listener
	if !ds.isLive(d) || l.self && !isTarget || !l.matchesKeys(e, d.node) {
		return false
	}
	if l.once {
		cell := &ds.cells[ds.copies[d.copy].base+patch.Node(l.cell)]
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
func (ds *dispatcher) input(e patch.Event, d delivery) ([]value.Word, bool) {
	fields := ds.program.Handlers[d.listener.Handler].Fields
	input := append(make([]value.Word, 0, 1+len(fields)), value.Word(d.copy))
	for _, field := range fields {
		raw := e.Field(d.node, field.Name)
		converted := ds.convert(raw, field.Type, d.element)
		if d.listener.Bind && converted.IsAbsent() && raw.Text != "" {
			return nil, false
		}
		input = append(input, ds.engine.Strings.Pack(converted))
	}
	return input, true
}

// convert gives an event's field as type t, or absence.
func (ds *dispatcher) convert(raw patch.Value, t value.Type, element site) value.Value {
	var own value.Value
	switch raw.Kind {
	case patch.NullValue:
		return value.None(t)
	case patch.TextValue, patch.BigIntValue:
		if t == value.Time {
			ds.controls.sources.gather(element)
		}
		return ds.controls.parse(element, t, raw.Text)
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
		return value.OfString(ds.controls.out.textOf(own))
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
