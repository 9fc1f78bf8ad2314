package run

import (
	"errors"
	"fmt"

	"github.com/rowan-ui/rowan/internal/seam"
)

var errNotACall = errors.New(`a call is an array that starts with its name, such as ["emit", "add", "milk"]`)

func (s *session) call(parsed any) error {
	call, _ := parsed.([]any)
	if len(call) == 0 {
		return errNotACall
	}
	verb, isText := call[0].(string)
	if !isText {
		return errNotACall
	}
	switch args := call[1:]; verb {
	case "emit":
		return s.emit(args)
	case "insert":
		return s.write(verb, args, s.host.App.Insert)
	case "delete":
		return s.write(verb, args, s.host.App.Delete)
	case "replace":
		return s.write(verb, args, s.host.App.Replace)
	case "transact":
		return s.transact(args)
	case "rows":
		return withName(verb, args, s.rows)
	case "watch":
		return withName(verb, args, s.watch)
	case "on":
		return withName(verb, args, s.on)
	case "html":
		return s.html(args)
	case "ready", "saved":
		return nil // There is nothing to wait for: lines run in turn, and stored rows are only in memory.
	}
	return fmt.Errorf("there is no call named %q; use emit, insert, delete, replace, transact, rows, watch, on or html", verb)
}

func firstName(args []any) (name string, ok bool) {
	if len(args) > 0 {
		name, ok = args[0].(string)
	}
	return name, ok
}

func withName(verb string, args []any, call func(name string) error) error {
	name, ok := firstName(args)
	if !ok || len(args) != 1 {
		return fmt.Errorf(`%s takes one name: [%q, "todo"]`, verb, verb)
	}
	return call(name)
}

func (s *session) emit(args []any) error {
	name, ok := firstName(args)
	if !ok {
		return errors.New(`emit takes an event's name and then its arguments: ["emit", "add", "milk"]`)
	}
	var params []seam.Column
	for _, event := range s.schema.Events {
		if event.Name == name {
			params = event.Params
		}
	}
	return s.host.App.Emit(name, appendRow(nil, args[1:], params))
}

func (s *session) write(verb string, args []any, write func(string, seam.Rows) error) error {
	name, ok := firstName(args)
	var list []any
	if ok = ok && len(args) == 2; ok {
		list, ok = args[1].([]any)
	}
	if !ok {
		return fmt.Errorf(`%s takes a relation's name and an array of arrays: [%q, "todo", [[1, …], [2, …]]]`, verb, verb)
	}
	var columns []seam.Column
	for _, relation := range s.schema.Relations {
		if relation.Name == name {
			columns = relation.Columns
		}
	}
	var rows seam.Rows
	for i, item := range list {
		row, isArray := item.([]any)
		if !isArray {
			return fmt.Errorf("%s %s: row %d is not an array", verb, name, i+1)
		}
		rows = appendRow(rows, row, columns)
	}
	return write(name, rows)
}

// transact takes its calls one after another, or as one array.
func (s *session) transact(calls []any) error {
	if len(calls) == 1 {
		if list, isArray := calls[0].([]any); isArray {
			if _, isCall := firstName(list); !isCall {
				calls = list
			}
		}
	}
	return s.host.App.Transact(func() error {
		for _, call := range calls {
			if err := s.call(call); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *session) rows(name string) error {
	rows, err := s.host.App.Rows(name)
	if err == nil {
		s.println(appendRowsJSON(nil, rows))
	}
	return err
}

// watch prints the rows that are already there, if any, as the first change.
func (s *session) watch(name string) error {
	_, err := s.host.App.Watch(name, func(added, removed seam.Rows) {
		if len(added)+len(removed) > 0 {
			s.println(fmt.Appendf(nil, `{"added":%s,"removed":%s}`, appendRowsJSON(nil, added), appendRowsJSON(nil, removed)))
		}
	})
	return err
}

func (s *session) on(name string) error {
	_, err := s.host.App.On(name, func(args seam.Rows) {
		cells, _ := args.NextRow(nil)
		s.println(fmt.Appendf(nil, `{"event":%s,"args":%s}`, appendCellJSON(nil, seam.Text(name)), appendCellsJSON(nil, cells)))
	})
	return err
}

func (s *session) html(args []any) error {
	switch {
	case len(args) > 0:
		return errors.New(`html takes nothing: ["html"]`)
	case !s.schema.HasMain:
		return errors.New("there is no HTML to print, because the app has no component Main")
	}
	s.println([]byte(s.host.DOM.HTML()))
	return nil
}
