package check

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// handler checks the handler of a named event. It gives nil when the event is not known.
func (x *context) handler(d *syntax.Decl) *Handler {
	x.inHandler = true
	h, params := &Handler{Pos: x.pos(d.Span)}, x.scope
	matches := x.eventPattern(h, d.Head)
	s := x.open()
	h.Query = x.query(d.Query, queryUse{ordered: true})
	h.Query.Clauses = append(matches, h.Query.Clauses...)
	h.Statements = x.statements(d.Statements)
	x.warnOfSingles(s, true)
	x.warnOfSingles(params, false)
	if h.Event == nil {
		return nil
	}
	return h
}

// eventPattern binds a handler's parameters, and gives the conditions for those that are expressions to match.
func (x *context) eventPattern(h *Handler, head *syntax.Pattern) (matches []*Clause) {
	if head.Value != nil {
		x.errorf(head.Value.Span, "an event has no value").Hintf("its arguments go within the parentheses")
	}
	of := x.need(head.Name, isEvent)
	if of == nil {
		x.scope.broken = true
		return nil
	}
	h.Event = of.event
	for _, param := range of.event.Params {
		h.Params = append(h.Params, &Var{Name: "_", Type: param.Type, Optional: param.Optional})
	}
	cells, ok := x.arrange(of, of.event.Params, 0, len(h.Params), head.Args, head.Span, "parameter")
	x.scope.broken = !ok
	for _, c := range cells {
		switch {
		case c.column < 0 || c.source.Kind == syntax.Wildcard:
		case x.isNew(c.source), c.source.Kind == syntax.Maybe && x.scope.find(c.source.Name.Text) == nil:
			x.warnOfBareMember(c.source.Name, of.event.Params[c.column].Type)
			h.Params[c.column] = x.parameter(c.source.Name, of.event.Params[c.column])
		case c.source.Kind == syntax.None:
			matches = append(matches, condition(test(plan.Not, test(plan.Present, h.Params[c.column].expr()))))
		default:
			param := of.event.Params[c.column]
			matches = append(matches, condition(test(plan.Equal, h.Params[c.column].expr(), x.typed(c.source, param.Type, nameColumn(of, param)))))
		}
	}
	return matches
}

// A lateWrite is a set that follows an emit in the source. It takes effect before the emitted event runs, which may surprise.
type lateWrite struct {
	event *Event
	state *Relation
	file  *diag.File
	at    diag.Span
}

func (x *context) statements(sources []*syntax.Statement) (all []*Statement) {
	var emitted []*Event
	for _, source := range sources {
		s := x.statement(source)
		if s == nil {
			continue
		}
		s.Pos, all = x.pos(source.Span), append(all, s)
		if s.Verb == plan.Emit && !slices.Contains(emitted, s.Event) {
			emitted = append(emitted, s.Event)
		}
		for _, event := range emitted {
			if s.Verb == plan.Set && !x.isMuted() {
				x.lateWrites = append(x.lateWrites, lateWrite{event, s.Relation, x.file, source.Span})
			}
		}
	}
	return all
}

func (c *checker) warnOfLateWrites(p *Program) {
	read := map[*Event][]*Relation{}
	for _, h := range p.Handlers {
		if slices.ContainsFunc(c.lateWrites, func(w lateWrite) bool { return w.event == h.Event }) {
			var args []*Expr
			for _, s := range h.Statements {
				args = append(args, s.Args...)
			}
			read[h.Event] = append(read[h.Event], reads(h.Query, args...)...)
		}
	}
	for _, w := range c.lateWrites {
		if slices.Contains(read[w.event], w.state) {
			c.list.Warnf(w.file, w.at, "%s is set before %s runs, since an emitted event is a later step", w.state.writtenName(), w.event.Name).
				Hintf("pass %s() to %s as an argument; if it is to see the new value, write the set first", w.state.writtenName(), w.event.Name)
		}
	}
}

// statement gives nil for one that has an error.
func (x *context) statement(s *syntax.Statement) *Statement {
	if s.Request != nil {
		return x.request(s)
	}
	switch s.Verb {
	case "":
		x.scope.excuse()
		return nil
	case "set":
		return x.set(s)
	case "refuse":
		return x.refusal(s.Expr)
	case "emit":
		return x.emit(s.Pattern)
	}
	p := s.Pattern
	of := x.need(p.Name, isRelation)
	if of == nil || !x.isWritable(of, p.Name) {
		x.skip(slices.Concat(p.Args, valuesOf(p), []*syntax.Expr{s.Expr})...)
		return nil
	}
	out := &Statement{Relation: of.relation}
	switch s.Verb {
	case "insert":
		out.Verb, out.Args = plan.Insert, x.wholeRow(of, p)
	case "update":
		out.Verb, out.Args = plan.Update, x.updated(of, p)
	case "delete":
		out.Verb, out.Args = plan.Delete, x.deleted(of, p)
	default:
		out.Verb, out.Args = plan.Load, []*Expr{x.url(s.Expr)}
		out.Options = x.fileOptions(s.Options)
	}
	switch r := of.relation; {
	case r.Kind == Base || !r.State && out.Verb != plan.Load:
	case out.Verb == plan.Insert:
		out.Verb = plan.Set
	case out.Verb == plan.Delete && out.Args[0] == nil:
		out.Verb, out.Args[0] = plan.Set, absent(r.Columns[0].Type)
	default:
		x.errorf(s.Span, "%s cannot be used on %s, which belongs to this component", s.Verb, of.name).
			Hintf("change a state with set %s = …, and load only into a relation that is declared at the top of a file", of.name)
	}
	return out
}

func (x *context) isWritable(of *entity, name syntax.Name) bool {
	switch of.relation.Kind {
	case View:
		x.errorf(name.Span, "%s is a view, which cannot be written", name).Hintf("change the relations that its rules read")
	case Builtin:
		d := x.errorf(name.Span, "%s is built in, and cannot be written", name)
		if d.Hint = "the runtime fills it"; of.name == "location" || of.name == "param" {
			d.Hint += "; the address changes with navigate(url)"
		}
	default:
		x.written[of.relation] = true
		return true
	}
	return false
}

func (x *context) updated(of *entity, p *syntax.Pattern) []*Expr {
	r := of.relation
	cells, ok := x.cells(of, p, false)
	cells = slices.DeleteFunc(cells, func(c cell) bool { return c.column >= r.Keys && c.source.Kind == syntax.Wildcard })
	if ok && len(cells) == r.Keys {
		x.errorf(p.Span, "this update changes no column").Hint = updateHint(p.Name, r, keysOf(of))
	}
	x.warnOfNone(of, r.Columns, cells)
	return x.fill(of, r.Columns, cells)
}

func (x *context) deleted(of *entity, p *syntax.Pattern) []*Expr {
	cells, _ := x.cells(of, p, false)
	for _, c := range cells {
		if c.source.Kind == syntax.None {
			x.warnf(c.source.Span, "in a delete, none matches nothing").Hintf("find the rows in a handler's query, and delete them by key")
		}
	}
	return x.fill(of, of.relation.Columns, slices.DeleteFunc(cells, func(c cell) bool { return c.source.Kind == syntax.Wildcard }))
}

// url percent-encodes the holes of a string that is written in place. Any other expression is a whole URL.
func (x *context) url(e *syntax.Expr) *Expr {
	if e.Kind != syntax.Interpolated {
		return x.typed(e, value.String, "the URL")
	}
	return x.interpolated(e, func(part *Expr) *Expr { return libraryCall("url_encode", concat(part)) })
}

func (x *context) emit(p *syntax.Pattern) *Statement {
	if setter, found := strings.CutPrefix(p.Name.Text, "set"); found && x.find(p.Name) == nil && setter != "" {
		if state := strings.ToLower(strings.TrimPrefix(setter, "_")); isState.has(x.find(syntax.Name{Text: state})) {
			x.errorf(p.Name.Span, "there is no event named %s", p.Name).Hintf("write set %s = …", state)
			x.skip(p.Args...)
			return nil
		}
	}
	if p.Name.String() == "refuse" && x.find(p.Name) == nil {
		x.errorf(p.Name.Span, "there is no event named refuse").Hintf(`to fail the transaction, write refuse "why", with no parentheses`)
		x.skip(p.Args...)
		return nil
	}
	of := x.need(p.Name, isEvent)
	if of == nil {
		x.skip(p.Args...)
		return nil
	}
	if p.Value != nil {
		x.errorf(p.Value.Span, "an event has no value").Hintf("its arguments go within the parentheses")
	}
	return &Statement{Verb: plan.Emit, Event: of.event, Args: x.arguments(of, of.event.Params, x.spellRelationName(of, p.Args, false), p.Span)}
}

func (x *context) set(s *syntax.Statement) *Statement {
	place := x.place(s.Target)
	if place == nil {
		x.skip(s.Expr)
		return nil
	}
	return place.Write(x.typed(s.Expr, place.Read().Type, "the value for "+x.source(s.Target.Span)))
}

// place checks something that can be written: "draft", "draft()", "text(m)" or "todo(id).done". It gives nil on an error.
func (x *context) place(e *syntax.Expr) *Place {
	call, pick := e, syntax.Name{}
	if name, ok := bareName(e); ok && (x.find(name) != nil || x.scope.find(name.Text) == nil && x.scope.find(name.Package) == nil) {
		call = &syntax.Expr{Kind: syntax.Call, Span: e.Span, Name: name}
	} else if e.Kind == syntax.Select {
		call, pick = e.Args[0], e.Name
	}
	if call.Kind != syntax.Call {
		if x.skip(e); e.Kind != syntax.Bad {
			x.errorf(e.Span, "%s cannot be written", x.source(e.Span)).
				Hintf("name a state, or one column of a lookup; a variable cannot change, and a component can write only a parameter whose type starts with state")
		}
		return nil
	}
	of := x.need(call.Name, isState)
	if of == nil || !x.isWritable(of, call.Name) {
		x.skip(call.Args...)
		return nil
	}
	found := x.lookup(of, call, pick)
	if found.Kind == Exists {
		x.errorf(e.Span, "%s is not one value", x.source(e.Span)).Hint = existenceHint(found, x.source(e.Span))
	}
	if found.Kind != Lookup {
		return nil
	}
	return &Place{Relation: of.relation, Keys: found.Args, Column: found.Column, Pos: found.Pos}
}
