package requests

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A target is a plan.Target that names its relation.
type target struct {
	relation string
	options  plan.FileOptions
	children []target
}

// A call is an event with its arguments.
type call struct {
	event   string
	builtin bool
	args    seam.Rows
}

// sendStatement takes one row of a plan.Send. A replay checks the row as the first run did, and asks for nothing.
func (r *Requests) sendStatement(s *plan.Statement, row []value.Word) error {
	db := r.core.DB
	request := &db.Program.Requests[s.Request]
	x := &exchange{
		Request: seam.Request{Method: request.Method}, pos: s.Pos, timeout: request.Timeout,
		targets: targetsOf(db.Program, request.Targets), isLoad: request.Load, replaces: request.Replace,
	}
	if err := x.readRow(db, request, s.Columns, row); err != nil {
		return core.ProblemAt(s.Pos, "cannot make this "+request.Method+" request: "+err.Error())
	}
	if !r.core.Tx().Replaying {
		r.ask(x)
		r.showAsked(x)
	}
	return nil
}

type fault string

func (f fault) Error() string { return string(f) }

func (x *exchange) readRow(db *core.Database, request *plan.Request, columns []int, row []value.Word) (err error) {
	url, body, args := columns[0], columns[1], columns[2:]
	if row[url] == value.Absent {
		return fault(`its address is absent, or a hole in its path is absent, empty, "." or ".."`)
	}
	x.URL = db.Engine.Strings.Text(row[url])
	if !x.isLoad {
		x.Header = [][2]string{{"Accept", "application/json"}}
	}
	if body != plan.None {
		if row[body] == value.Absent {
			return fault("its body is longer than the longest string")
		}
		x.Body, x.Header = []byte(db.Engine.Strings.Text(row[body])), append(x.Header, [2]string{"Content-Type", "application/json"})
	}
	if x.then, args, err = readCall(db, request.Then, args, row); err == nil {
		x.otherwise, _, err = readCall(db, request.Else, args, row)
	}
	return err
}

// readCall takes the arguments of an event off the start of columns. It gives nil for plan.None.
func readCall(db *core.Database, index int, columns []int, row []value.Word) (c *call, rest []int, err error) {
	if index == plan.None {
		return nil, columns, nil
	}
	event := &db.Program.Events[index]
	args := make([]value.Word, len(event.Params))
	for i, param := range event.Params {
		if args[i] = row[columns[i]]; args[i] == value.Absent && !param.Optional {
			return nil, nil, fault("the parameter " + param.Name + " of " + event.Name + " is absent")
		}
	}
	return &call{event.Name, event.Builtin, core.AppendValues(nil, db.Arguments(event, args))}, columns[len(args):], nil
}

// find gives the event and its arguments in the present plan. The index is plan.None when a new plan lacks the event.
func (c *call) find(db *core.Database) (index int, args []value.Word, err error) {
	index = slices.IndexFunc(db.Program.Events, func(e plan.Event) bool { return e.Name == c.event && e.Builtin == c.builtin })
	if index != plan.None {
		args, _, err = db.ReadRow(nil, c.args, db.Program.Events[index].Params, "parameter")
	}
	return index, args, core.Prefix(c.event, err)
}

func targetsOf(p *plan.Program, planned []plan.Target) (targets []target) {
	for _, t := range planned {
		targets = append(targets, target{p.Relations[t.Relation].Name, t.Options, targetsOf(p, t.Children)})
	}
	return targets
}

// eachRelation visits the name of each relation that x fills.
func (x *exchange) eachRelation(visit func(name string)) {
	for _, t := range x.targets {
		visit(t.relation)
		for _, child := range t.children {
			visit(child.relation)
		}
	}
}

func (x *exchange) fills(relation string) (found bool) {
	x.eachRelation(func(name string) { found = found || name == relation })
	return found
}
