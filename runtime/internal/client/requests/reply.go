package requests

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/jsontext"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A reply is what a request's events can read. Its Status is 0 when no answer came.
type reply struct {
	seam.Response
}

// run runs each call that is not nil, while the reply's relations have their rows. It reports whether any handler's
// query had a row. No commit ever holds those rows, so neither the page nor a later transaction can see them.
func (a *reply) run(c *core.Core, calls ...*call) (heard bool, err error) {
	shown := false
	for _, call := range calls {
		if call == nil {
			continue
		}
		event, args, err := call.find(c.DB)
		if err != nil {
			return false, err
		}
		if event == plan.None {
			continue
		}
		if !shown {
			shown = true
			a.show(c.DB)
		}
		heard = heard || call.event == plan.RequestFailed && isHeard(c.DB, event, args)
		if err := c.RunEvent(event, args); err != nil {
			return false, err
		}
	}
	for _, name := range [...]string{plan.Reply, plan.ReplyStatus, plan.ReplyHeader} {
		if table, isRead := builtinTable(c.DB, name); isRead && shown {
			c.DB.Replace(table, nil, 0)
		}
	}
	return heard, nil
}

// isHeard reports whether an event would run any statement. An error here shows again when the event is run.
func isHeard(db *core.Database, event int, args []value.Word) bool {
	return db.Propagate() == nil && slices.ContainsFunc(db.Program.Events[event].Handlers, func(handler int) bool {
		_, rows, _ := db.Engine.Run(handler, args)
		return rows > 0
	})
}

func (a *reply) show(db *core.Database) {
	put := func(table plan.TableID, key, text string) {
		db.Put(table, db.Pack([]value.Value{value.OfString(key), value.OfString(strings.ToValidUTF8(text, "\uFFFD"))}))
	}
	if _, isRead := builtinTable(db, plan.ReplyStatus); isRead {
		db.SetBuiltin(plan.ReplyStatus, value.OfInt(int64(a.Status)))
	}
	if table, isRead := builtinTable(db, plan.Reply); isRead {
		eachValue(string(a.Body), db.Program.Replies, func(path, text string) { put(table, path, text) })
	}
	if table, isRead := builtinTable(db, plan.ReplyHeader); isRead {
		name, text := "", ""
		for _, field := range a.Header { // a repeated header's fields are next to each other
			if strings.EqualFold(field[0], name) {
				text += ", " + field[1]
			} else {
				name, text = strings.ToLower(field[0]), field[1]
			}
			put(table, name, text)
		}
	}
}

// eachValue visits the wanted paths of a body that have a value. A body that is not JSON is one value, at the path "".
func eachValue(body string, wanted plan.Replies, visit func(path, text string)) {
	body = strings.TrimSpace(strings.TrimPrefix(strings.ToValidUTF8(body, "\uFFFD"), "\uFEFF"))
	check := jsontext.NewReader(body)
	if check.Value(); check.Err() == nil && !check.More() {
		w := walker{jsontext.NewReader(body), wanted, visit}
		w.value("")
	} else if body != "" {
		visit("", body)
	}
}

type walker struct {
	*jsontext.Reader
	wanted plan.Replies
	visit  func(path, text string)
}

// value reads the value at a path, and gives its text if it is a string, a number or a bool. An array of those also has
// a value of its own, their texts with commas, since servers often give a field a list of messages.
func (w walker) value(path string) (text string, isPlain bool) {
	switch kind := w.Peek(); {
	case kind != jsontext.Array && kind != jsontext.Object:
		if _, text = w.Value(); kind != jsontext.Null && w.wants(path, false) {
			w.visit(path, text)
		}
		return text, kind != jsontext.Null
	case !w.wants(path, true):
		w.Raw()
	case kind == jsontext.Object:
		w.Object(func(name string) { w.value(join(path, name)) })
	default:
		w.array(path)
	}
	return "", false
}

func (w walker) array(path string) {
	var texts []string
	count := 0
	w.Array(func() {
		if text, isPlain := w.value(join(path, strconv.Itoa(count))); isPlain {
			texts = append(texts, text)
		}
		count++
	})
	if count > 0 && len(texts) == count && w.wants(path, false) {
		w.visit(path, strings.Join(texts, ", "))
	}
}

// wants reports whether the program can read a path, or with orBelow, anything within it.
func (w walker) wants(path string, orBelow bool) bool {
	return w.wanted.Whole || slices.ContainsFunc(w.wanted.Paths, func(wanted string) bool {
		rest, found := strings.CutPrefix(wanted, path)
		return found && (rest == "" || orBelow && (path == "" || rest[0] == '.'))
	})
}

func join(path, name string) string {
	if path == "" || path == "." {
		return name
	}
	return path + "." + name
}
