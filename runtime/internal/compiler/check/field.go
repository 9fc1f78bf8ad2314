package check

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// EventFields lists the fields of a DOM event whose type is known. An int keeps its fraction where a float is expected.
// Any other field, such as detail, takes the type that its place asks for, and is otherwise a string.
var EventFields = map[value.Type][]string{
	value.String: {"value", "key", "code", "data", "type", "input_type", "pointer_type", "new_state"},
	value.Bool:   {"checked", "open", "shift", "ctrl", "alt", "meta", "repeat", "composing"},
	value.Int: {
		"x", "y", "width", "height", "scroll_top", "scroll_left", "scroll_width", "scroll_height", "client_width", "client_height",
		"client_x", "client_y", "page_x", "page_y", "movement_x", "movement_y", "delta_x", "delta_y", "button", "buttons",
		"pointer_id", "selection_start", "selection_end",
	},
}

func fieldType(name string) value.Type {
	for t, names := range EventFields {
		if slices.Contains(names, name) {
			return t
		}
	}
	return unknown
}

func isUntypedField(e *Expr) bool { return e.Kind == EventField && fieldType(e.Name) == unknown }

// fieldPath gives "detail.id" for event.detail.id, unless event is a variable here.
func (x *context) fieldPath(e *syntax.Expr) (string, bool) {
	var path []string
	for ; e.Kind == syntax.Select; e = e.Args[0] {
		path = append(path, e.Name.Text)
	}
	slices.Reverse(path)
	return strings.Join(path, "."), x.isNew(e) && e.Name.Text == "event"
}

func (x *context) eventField(e *syntax.Expr, path string) *Expr {
	if !x.inListener {
		x.errorf(e.Span, "only a handler in a template can read event.%s", path).Hintf("pass it as an argument: on:input={rename(event.%s)}", path)
		return absent(unknown)
	}
	field := &Expr{Kind: EventField, Type: fieldType(path), Optional: true, Name: path, Pos: x.pos(e.Span)}
	if field.Type != unknown {
		return field
	}
	known := slices.Concat(EventFields[value.String], EventFields[value.Bool], EventFields[value.Int], []string{"detail"})
	near := diag.Near(path, known)
	owner, rest, _ := strings.Cut(path, ".")
	if (owner == "target" || owner == "currentTarget") && slices.Contains(known, rest) {
		near = rest
	}
	if near != "" && owner != "detail" {
		x.errorf(e.Span, "an event has no field %s", path).Hintf("write event.%s", near)
	}
	field.Type = value.String
	return field
}
