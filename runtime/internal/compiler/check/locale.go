package check

import (
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// declareLocale declares locale(), the one built-in that a program writes. To the runtime it is a state like any other.
func (c *checker) declareLocale() {
	r := &Relation{Kind: Base, Name: plan.LocaleState, State: true, Clearable: true, Columns: []plan.Column{{Type: value.String}}}
	e := &entity{origin: origin{space: c.builtins}, name: "locale", relation: r}
	c.builtins.names[e.name], c.entities = e, append(c.entities, e)
}

// startLocale gives locale() its first value, unless nothing uses it.
func (c *checker) startLocale(tag string) {
	if e := c.builtins.names["locale"]; tag != "" && e.reached {
		c.facts[e.relation] = &First{Relation: e.relation, Facts: []Fact{{Row: []*Expr{text(tag)}}}}
	}
}

// inLocale is libraryCall, but passes locale() to a function whose result depends on it.
func (x *context) inLocale(name string, args []*Expr) *Expr {
	if library.Overloads(library.InLocale+name) == nil {
		return libraryCall(name, args...)
	}
	state := x.builtins.names["locale"]
	x.resolve(state)
	tag := &Expr{Kind: Pure, Op: plan.Coalesce, Type: value.String, Args: []*Expr{(&Place{Relation: state.relation}).Read(), text("")}}
	return libraryCall(library.InLocale+name, append([]*Expr{tag}, args...)...)
}
