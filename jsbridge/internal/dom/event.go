//go:build js && wasm

package dom

import (
	"github.com/hack-pad/safejs"

	"github.com/rowan-ui/rowan/internal/patch"
)

// event is a Delivery of loader/dom/events.ts. A field whose getter throws is null.
type event struct {
	js       calls
	kind     string
	delivery safejs.Value
}

// eventTypes holds the name of each type of event, by the number that the loader gives it. Numbers rise by one.
type eventTypes []string

func (types *eventTypes) newEvent(typeNumber, delivery safejs.Value) *event {
	e := &event{delivery: delivery}
	number := int(e.js.number(typeNumber))
	if number == len(*types) {
		*types = append(*types, e.js.text(e.js.get(delivery, "type")))
	}
	e.kind = (*types)[number]
	return e
}

func (e *event) Type() string { return e.kind }

func (e *event) Path() (nodes []patch.Node, self bool) {
	path := e.js.call(e.delivery, "path")
	length, err := path.Length()
	if err != nil {
		return nil, false
	}
	for i := range length {
		nodes = append(nodes, patch.Node(e.js.number(e.js.result(path.Index(i)))))
	}
	return nodes[1:], nodes[0] != 0
}

func (e *event) Field(node patch.Node, name string) patch.Value {
	return e.js.fromScript(e.js.call(e.delivery, "field", int(node), name))
}

func (e *event) PreventDefault() { e.js.call(e.js.get(e.delivery, "event"), "preventDefault") }

func (e *event) StopPropagation() { e.js.call(e.js.get(e.delivery, "event"), "stopPropagation") }
