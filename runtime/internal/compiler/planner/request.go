package planner

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// send lowers a request, or the statement of a header, which has only columns.
func (b *body) send(source *check.Statement, s *scope) (out plan.Statement, given []*variable) {
	out = plan.Statement{Verb: plan.Send, Relation: plan.None, Table: plan.None, Event: plan.None, Request: plan.None, Pos: source.Pos}
	given, r := b.names(source.Args, s), source.Request
	if r == nil {
		return out, given
	}
	request := plan.Request{Method: r.Method, Load: r.Load, Replace: r.Replace, Timeout: r.Timeout, Targets: b.targets(r.Targets, s)}
	const firstArgument = 2
	next := firstArgument
	outcome := func(named *check.Event) int {
		if named == nil {
			return plan.None
		}
		event := s.event(named)
		if event == nil { // it is a component's event parameter that was left out
			given = slices.Delete(given, next, next+len(named.Params))
			return plan.None
		}
		next += len(named.Params)
		return b.events[event]
	}
	request.Then = outcome(r.Then)
	request.Else = outcome(r.Else)
	out.Request, b.out.Requests = len(b.out.Requests), append(b.out.Requests, request)
	return out, given
}

func (p *planner) targets(sources []check.Target, s *scope) (targets []plan.Target) {
	for _, t := range sources {
		relation := p.relations[p.reference(s, t.Relation).relation]
		targets = append(targets, plan.Target{Relation: relation, Options: t.Options, Children: p.targets(t.Children, s)})
	}
	return targets
}

func (p *planner) headers(program *check.Program) {
	p.out.Replies = program.Replies
	for _, h := range program.Headers {
		p.out.Headers = append(p.out.Headers, plan.Header{Name: h.Name, Handler: p.handler(h.Handler, new(scope), nil)})
	}
}

func (m *mentions) request(r *check.Request) {
	if r != nil {
		m.event(r.Then)
		m.event(r.Else)
		m.targets(r.Targets)
	}
}

func (m *mentions) targets(targets []check.Target) {
	for _, t := range targets {
		m.relation(t.Relation)
		m.targets(t.Children)
	}
}
