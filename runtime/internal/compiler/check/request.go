package check

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Request describes a plan.Send statement, whose Args are laid out as plan.Request says.
type Request struct {
	Method        string
	Load, Replace bool
	Targets       []Target
	Timeout       int64
	Then, Else    *Event // nil when it is left out
}

// Target is a relation that takes rows of a reply. See plan.Target.
type Target struct {
	Relation *Relation
	Options  plan.FileOptions
	Children []Target
}

// sendTimeout is how many milliseconds a send waits unless it says otherwise. A load has no such limit, since a large
// file may take any time.
const sendTimeout = 30_000

// request checks a send, or a load that is more than a plain one.
func (x *context) request(s *syntax.Statement) *Statement {
	source, r := s.Request, &Request{Method: s.Request.Method.Text, Timeout: sendTimeout}
	out := &Statement{Verb: plan.Send, Request: r}
	if s.Verb == "load" {
		r.Method, r.Load, r.Replace, r.Timeout = "GET", true, !source.More, 0
		out.Args = []*Expr{x.url(s.Expr), nil}
	} else {
		out.Args = []*Expr{x.address(s.Expr), x.requestBody(source)}
	}
	r.Targets = x.targets(source.Targets, nil, map[*Relation]bool{})
	if source.Timeout != nil {
		r.Timeout = x.timeout(source.Timeout)
	}
	r.Then = x.outcome(source.Then, out)
	r.Else = x.outcome(source.Else, out)
	return out
}

// address checks the URL of a send. It is absent when a hole of its path is, so that the request goes to no other resource.
func (x *context) address(e *syntax.Expr) *Expr {
	if e.Kind != syntax.Interpolated {
		x.warnOfRawHoles(e)
		return x.url(e)
	}
	if x.isHole(e.Args[0]) {
		x.warnf(e.Args[0].Span, "a hole is percent-encoded, so it cannot hold the start of an address").
			Hintf(`join the parts instead: %s + "/orders/" + url_encode(id)`, x.source(e.Args[0].Span))
	}
	var parts, required []*Expr
	inPath := true
	for i, source := range e.Args {
		part := x.shown(source)
		switch {
		case !x.isHole(source):
			inPath = inPath && !strings.ContainsAny(source.Text, "?#")
		case inPath && x.isSegment(e.Args, i):
			part = libraryCall("url.segment", concat(part))
			required = append(required, part)
		case inPath:
			required = append(required, part)
			fallthrough
		default:
			part = libraryCall("url_encode", concat(part))
		}
		parts = append(parts, part)
	}
	return whenPresent(required, concat(parts...))
}

// isHole tells a hole of a string from its text. A hole may itself hold a string.
func (x *context) isHole(part *syntax.Expr) bool {
	return part.Kind != syntax.String || part.Start > 0 && x.file.Text[part.Start-1] == '{'
}

// isSegment reports whether the hole parts[i] is all that stands between two slashes of a path, or after the last.
func (x *context) isSegment(parts []*syntax.Expr, i int) bool {
	starts := i > 0 && !x.isHole(parts[i-1]) && strings.HasSuffix(parts[i-1].Text, "/")
	return starts && (i+1 == len(parts) || !x.isHole(parts[i+1]) && strings.IndexAny(parts[i+1].Text, "/?#") == 0)
}

// whenPresent gives e, or absence if any of required is absent.
func whenPresent(required []*Expr, e *Expr) *Expr {
	for _, part := range required {
		if part.Optional {
			e = choose(test(plan.Present, part), e, absent(e.Type))
		}
	}
	return e
}

// warnOfRawHoles points out the holes in base() + "/orders/{id}", which look encoded and are not.
func (x *context) warnOfRawHoles(e *syntax.Expr) {
	for _, part := range e.Args {
		switch {
		case e.Kind == syntax.Binary && e.Text == "+":
			x.warnOfRawHoles(part)
		case e.Kind == syntax.Interpolated && x.isHole(part) && part.Name.Text != "url_encode":
			x.warnf(part.Span, "this hole is not percent-encoded, since the address is not one string").
				Hintf("write {url_encode(str(%s))}", x.source(part.Span))
		}
	}
}

func (x *context) timeout(source *syntax.Expr) int64 {
	const day = 24 * 60 * 60 * 1000
	e := x.expr(source)
	if e.Type != unknown && (e.Type != value.Int || !e.isConstant() || e.Value.Int() < 0 || e.Value.Int() > day) {
		x.errorf(source.Span, "a timeout is a number of milliseconds, up to one day").Hintf("write timeout 120_000 for two minutes, or timeout 0 for none")
	}
	return e.Value.Int()
}

// targets checks the relations that a reply fills, or the children of one of them.
func (x *context) targets(sources []*syntax.Target, parent *entity, taken map[*Relation]bool) (targets []Target) {
	for _, source := range sources {
		of := x.need(source.Name, isRelation)
		if of == nil || !x.isWritable(of, source.Name) {
			continue
		}
		switch r := of.relation; {
		case r.Kind != Base && (r.Kind != Parameter || r.State):
			x.errorf(source.Name.Span, "a reply cannot fill %s, which belongs to this component", of.name).
				Hintf("declare it at the top of a file: the reply may come after the component has gone")
		case taken[r]:
			x.errorf(source.Name.Span, "this reply already fills %s", of.name).Hintf("name each relation once")
		case parent != nil && !startsWithKeys(r, parent.relation):
			x.errorf(source.Name.Span, "the keys of %s must start with those of %s", of.name, parent.name).
				Hintf("its first keys say which %s a row belongs to, so they need the types of %s", parent.name, x.types.describeColumns(parent.relation.Columns[:parent.relation.Keys]))
		}
		taken[of.relation] = true
		targets = append(targets, Target{of.relation, x.fileOptions(source.Options), x.targets(source.Children, of, taken)})
	}
	return targets
}

func startsWithKeys(child, parent *Relation) bool {
	return child.Keys >= parent.Keys && slices.EqualFunc(child.Columns[:parent.Keys], parent.Columns[:parent.Keys], func(a, b plan.Column) bool {
		return a.Type == b.Type || a.Type == unknown || b.Type == unknown
	})
}

// outcome checks the event after then or else, and adds its arguments to the statement.
func (x *context) outcome(source *syntax.Pattern, to *Statement) *Event {
	if source == nil {
		return nil
	}
	emit := x.emit(source)
	if emit == nil {
		return nil
	}
	for _, arg := range emit.Args {
		arg.Walk(func(e *Expr) {
			if e.Relation != nil && isReply(e.Relation) {
				d := x.errorf(source.Span, "the arguments of %s are worked out when the request is sent, before there is a reply", source.Name)
				if emit.Event.Builtin {
					d.Hintf("name an event of your own here, and emit %s from its handler, which can read %s", source.Name, e.Relation.Name)
				} else {
					d.Hintf("read %s in the handler of %s; to hand on a part of an earlier reply, bind it in this handler's query", e.Relation.Name, source.Name)
				}
			}
		})
	}
	to.Args = append(to.Args, emit.Args...)
	return emit.Event
}

// noteRequest records the relations that a load fills beside its own.
func (s *namespace) noteRequest(targets []*syntax.Target) {
	for _, target := range targets {
		s.loaded[target.Name.String()] = true
		s.noteRequest(target.Children)
	}
}
