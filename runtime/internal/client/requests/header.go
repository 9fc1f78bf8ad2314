package requests

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A header is a declared one, with the values that it has now.
type header struct {
	name, value, prefix string
}

// addHeaders gives the transaction's requests their headers. Those are worked out at its end, so a handler can set a
// token and load with it.
func (r *Requests) addHeaders() error {
	if len(r.asked) == 0 {
		return nil
	}
	headers, err := presentHeaders(r.core.DB)
	for _, x := range r.asked {
		for _, h := range headers {
			if covers(h.prefix, x.URL) {
				x.Header = slices.DeleteFunc(x.Header, func(field [2]string) bool { return strings.EqualFold(field[0], h.name) })
				x.Header = append(x.Header, [2]string{h.name, h.value})
			}
		}
	}
	return err
}

// presentHeaders lists the headers that have a value, those for longer addresses last, so that they win.
func presentHeaders(db *core.Database) (headers []header, err error) {
	if err := db.Propagate(); err != nil {
		return nil, err
	}
	for _, declared := range db.Program.Headers {
		row, count, err := db.Engine.Run(declared.Handler, nil)
		if err != nil {
			return nil, core.AsProblem(err)
		}
		columns := db.Program.Handlers[declared.Handler].Statements[0].Columns
		if count == 0 || row[columns[0]] == value.Absent || row[columns[1]] == value.Absent {
			continue
		}
		h := header{declared.Name, db.Engine.Strings.Text(row[columns[0]]), db.Engine.Strings.Text(row[columns[1]])}
		at := len(headers)
		for at > 0 && len(headers[at-1].prefix) > len(h.prefix) {
			at--
		}
		headers = slices.Insert(headers, at, h)
	}
	return headers, nil
}
