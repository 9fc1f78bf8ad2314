package app

import (
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// decodePlan gives a program that has all the built-in relations.
func decodePlan(encoded []byte) (*plan.Program, error) {
	p, err := plan.Decode(encoded)
	if err != nil {
		return nil, err
	}
	for _, r := range plan.Builtins {
		if findBuiltin(p, r.Name) >= 0 {
			continue
		}
		table := plan.Table{Name: r.Name, Keys: r.Keys}
		for _, c := range r.Columns {
			table.Types = append(table.Types, c.Type)
		}
		r.Table, r.Builtin, r.Unread = plan.TableID(len(p.Tables)), true, true
		p.Tables, p.Relations = append(p.Tables, table), append(p.Relations, r)
	}
	return p, nil
}

// findBuiltin gives the index of a built-in relation, or -1.
func findBuiltin(p *plan.Program, name string) int {
	for i := len(p.Relations) - 1; i >= 0; i-- {
		if r := &p.Relations[i]; r.Builtin && r.Name == name {
			return i
		}
	}
	return -1
}

func (a *App) builtin(name string) *plan.Relation {
	return &a.program.Relations[findBuiltin(a.program, name)]
}

// setBuiltin puts a row in a built-in relation.
func (a *App) setBuiltin(name string, row ...value.Value) { a.put(a.builtin(name).Table, a.pack(row)) }

// clearBuiltin deletes a row of a built-in relation.
func (a *App) clearBuiltin(name string, key ...value.Value) {
	a.remove(a.builtin(name).Table, a.pack(key))
}

// builtinStep does what a built-in event means, after the app's own handlers for it.
func (a *App) builtinStep(event *plan.Event, args []value.Value) error {
	switch event.Name {
	case "start", "visit":
	case "undo":
		a.history.undo()
	case "redo":
		a.history.redo()
	case "navigate":
		a.effect(func() { a.host.Navigate(args[0].Text) })
	default:
		return a.fileEvent(event.Name, args)
	}
	return nil
}

// SetLocation implements seam.App.
func (a *App) SetLocation(location seam.Location) {
	isNewPage := location.Path != a.location.Path || location.Query != a.location.Query
	a.location = location
	// The browser has already gone there, so a view that fails cannot take it back.
	a.reportError(a.submit(&transaction{cause: "location", system: true, tolerant: true, body: func() error {
		a.putLocation(location)
		return nil
	}}))
	if isNewPage {
		a.announce("visit")
	}
}

// announce runs a built-in event that has no parameters as a transaction, if the program mentions it.
func (a *App) announce(name string) {
	for i := range a.program.Events {
		if event := &a.program.Events[i]; event.Builtin && event.Name == name {
			a.reportError(a.submit(&transaction{cause: name, body: func() error { return a.runEvent(i, nil) }}))
		}
	}
}

func (a *App) putLocation(location seam.Location) {
	a.setBuiltin("location", value.OfString(location.Path), value.OfString(location.Hash))
	table := a.builtin("param").Table
	var rows []value.Word
	seen := map[string]int{}
	for _, pair := range strings.Split(location.Query, "&") {
		name, text, _ := strings.Cut(pair, "=")
		name = decodeParam(name)
		if seen[name]++; pair != "" && seen[name] == 1 {
			rows = append(rows, a.engine.Strings.Intern(name), a.engine.Strings.Intern(decodeParam(text)))
		}
	}
	a.journal.noteReplace(table, rows, len(rows)/2)
	a.engine.Replace(table, rows, len(rows)/2)
}

// decodeParam reads one part of a query string as browsers do: a stray "%" stands for itself.
func decodeParam(text string) string {
	decoded := []byte(strings.ReplaceAll(text, "+", " "))
	length := 0
	for i := 0; i < len(decoded); i, length = i+1, length+1 {
		b := decoded[i]
		if b == '%' && i+2 < len(decoded) {
			if escaped, err := strconv.ParseUint(string(decoded[i+1:i+3]), 16, 8); err == nil {
				b, i = byte(escaped), i+2
			}
		}
		decoded[length] = b
	}
	return strings.ToValidUTF8(string(decoded[:length]), "\uFFFD")
}
