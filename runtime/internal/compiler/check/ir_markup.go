package check

import "github.com/rowan-ui/rowan/runtime/internal/model/plan"

// Component is a template with parameters.
type Component struct {
	Name   string
	Params []Param
	Copy   *Var        // what copy_id() reads
	States []*Relation // a first value reads only the states before it
	Body   []Node
	Routes []string // the pattern of each @route in Body
	Pos    plan.Pos
}

// Param is a component's parameter. One of its pointers is set.
type Param struct {
	Name     string
	Var      *Var
	Relation *Relation // of kind Parameter; State is set for a "state T"
	Event    *Event
}

// Node is a piece of markup: *Element, *Text, *Hole, *Block, *Use or *Children. Within an opening tag it is an
// *Attribute, a *Listener or a *Block of such.
type Node interface{ node() }

// Element is an element. Its namespace depends on where it is mounted.
type Element struct {
	Tag        string
	TagExpr    *Expr // a string, for <{tag}>; Tag is then empty
	Attributes []Node
	Children   []Node
	Pos        plan.Pos
}

// Text is fixed text, never empty and never next to another Text.
type Text struct {
	Text string
	Pos  plan.Pos
}

// Hole is {e} in text.
type Hole struct {
	Expr *Expr
	Pos  plan.Pos
}

// Block is @query, @if or @route. "@else @if" is a Block that stands alone in Else.
type Block struct {
	Directive string // "query", "if" or "route"
	Once      bool   // for @if: one copy of Body when Query has any row, and Body does not read Query.Vars
	Query     *Query
	Body      []Node
	Else      []Node
	Pos       plan.Pos
}

// Use is a component in markup.
type Use struct {
	Component *Component
	Args      []Argument // one for each parameter, defaults filled in
	Lets      []Let
	Children  []Node
	Pos       plan.Pos
}

// Argument is what a Use gives for a Param. At most one field is set, and none only for an event that is left out.
type Argument struct {
	Value    *Expr     // when it is absent and the parameter is not Optional, the component is hidden
	Place    *Place    // for a "state T"
	Relation *Relation // for a "relation(…)": any kind of relation whose columns have the same types
	Event    *Event
}

// Place is one value that can be read and written: a state of any kind, or a column of a row.
type Place struct {
	Relation *Relation
	Keys     []*Expr
	Column   int
	Pos      plan.Pos
}

// Read gives the expression for what p holds.
func (p *Place) Read() *Expr {
	return &Expr{
		Kind: Lookup, Type: p.Relation.Columns[p.Column].Type, Optional: true,
		Relation: p.Relation, Args: p.Keys, Column: p.Column, Pos: p.Pos,
	}
}

// IsClearable reports whether emptying a field that is bound to p makes p absent.
func (p *Place) IsClearable() bool {
	return p.Relation.Clearable || p.Relation.Columns[p.Column].Optional
}

// Write gives the statement that puts v in p. Where p is its row's only value, that makes the row if need be.
func (p *Place) Write(v *Expr) *Statement {
	s := &Statement{Verb: plan.Update, Relation: p.Relation, Args: make([]*Expr, len(p.Relation.Columns)), Pos: p.Pos}
	copy(s.Args, p.Keys)
	s.Args[p.Column] = v
	switch {
	case p.Relation.State || len(s.Args) == 1 && !p.Relation.Columns[0].Optional:
		s.Verb = plan.Set
	case len(s.Args) == len(p.Keys)+1:
		s.Verb = plan.Insert
	}
	return s
}

// Let gives Var, within a Use's Children, what @children hands over as Name. It is absent where nothing is.
type Let struct {
	Name string
	Var  *Var
}

// Children is @children. Within a Use's Children, it still means those of the component whose source holds it.
type Children struct {
	Values []Handed
	Pos    plan.Pos
}

// Handed is a value that @children hands to the caller's markup.
type Handed struct {
	Name string
	Expr *Expr
}

// Attribute is anything in an opening tag that shows something. A bind: is a plan.BindHole and then a Listener.
type Attribute struct {
	Kind  plan.HoleKind
	Name  string  // empty for {k}={v}
	Fixed bool    // a plan.AttributeHole with no holes: Text is its value
	Text  string  // character references are decoded
	Exprs []*Expr // the value; an action's arguments; or, for {k}={v}, the name and the value
	Pos   plan.Pos
}

// Listener is an on: attribute, or the writing half of a bind:.
type Listener struct {
	Event     string
	Modifiers []string
	Handler   *Handler
	Bind      bool
	// Parameter is set for a bind: to a component's state parameter, whose Handler passes over an emptied field.
	// Where the caller gives a place that can be cleared, Clearing runs in its stead.
	Parameter *Relation
	Clearing  *Handler
	Pos       plan.Pos
}

func (*Element) node()   {}
func (*Text) node()      {}
func (*Hole) node()      {}
func (*Block) node()     {}
func (*Use) node()       {}
func (*Children) node()  {}
func (*Attribute) node() {}
func (*Listener) node()  {}
