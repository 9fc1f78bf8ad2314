package plan

import "github.com/rowan-ui/rowan/runtime/internal/model/value"

// The first columns of every Block.Copies table. CopyColumn is its key.
const (
	CopyColumn   = 0 // the copy's number: small, above 0, unique among all blocks, reused after the copy's last commit
	ParentColumn = 1 // the copy that it stands in, or 0 for Main
	SlotColumn   = 2 // the index of its Slot in the parent's Block.Markup
)

// Block is a piece of template that is copied as a whole: the body of a component, of @query, @if, @else or
// @route, the markup passed as @children, or an element whose tag comes from data. A component has a block for each
// place that uses it, so namespaces and parameters passed by name are settled at compile time. Only recursion
// makes several slots share a block, and such a block has no Order.
//
// The engine decides which copies exist and what their holes show. A copy keeps its number as long as its parent
// and its identity stay the same, and when a copy goes, so do all the copies within it.
type Block struct {
	Name      string // its path from Main, which unrelated edits leave alone: "Main/@query shown#0/Item#0"
	Component string // the component whose source holds it
	Copies    TableID
	Order     []SortKey  // the order of the copies in one slot; empty when a slot holds at most one
	Identity  []int      // the columns of Copies that tell siblings apart
	Variables []Variable // the columns of Copies that have a name in the source

	// InTag marks a @query, @if or @else within an opening tag. Its Markup holds only further InTag slots,
	// and its holes and listeners, whose Node is None, belong to that tag's element.
	InTag     bool
	Markup    []Markup // in document order, parents before children
	Holes     []Hole   // in source order
	Listeners []Listener
	States    []LocalState
	// Snapshot, unless it is 0, is an input that handlers read in place of Copies. While one runs, it must hold the row of
	// the handler's copy. That lets a handler run again after its copy has gone.
	Snapshot TableID

	Needs  []TableID // what must be maintained while the block has a copy
	Probes []Probe   // in a development plan, one for each clause of a @query
	Pos    Pos
}

// Variable names a column of Block.Copies.
type Variable struct {
	Name   string
	Column int
}

// MarkupKind tells the nodes of a block apart.
type MarkupKind uint8

// The kinds of markup.
const (
	Element  MarkupKind = iota
	Text                // fixed text
	TextHole            // a text node that a Hole fills
	Slot                // the place of the copies of another block; it has no node of its own
)

// Namespace is an element's XML namespace.
type Namespace uint8

// The namespaces of markup.
const (
	HTML Namespace = iota
	SVG
	MathML
)

// Markup is one node of a block. A <head> is an ordinary Element here.
type Markup struct {
	Kind       MarkupKind
	Parent     int       // the index of its element, or None at the top of the block
	Text       string    // a Text's text, or an Element's tag: empty when a TagHole gives it
	Namespace  Namespace // for an Element
	Attributes []Attribute
	Names      []string // of its attributes in source order, those with holes too; nil when that adds nothing
	Block      int      // for a Slot
	Pos        Pos
}

// Attribute is an attribute with fixed text, autofocus included.
type Attribute struct {
	Name, Value string
}

// HoleKind says where a hole's value goes.
type HoleKind uint8

// The kinds of hole.
const (
	ContentHole   HoleKind = iota // {e} in text
	AttributeHole                 // name={e}, name="a {e}" and {k}={v}; value= and checked= too
	ClassHole                     // class:name={e}
	StyleHole                     // style:name={e}
	PropertyHole                  // prop:name={e}
	BindHole                      // the showing half of bind:name={place}; a Listener is the other half
	ActionHole                    // use:name={a, b}
	TagHole                       // <{tag}>: always the only top node of its block, and fixed for the life of a copy
)

// Hole is a part of a block that shows data. Its table is keyed by the copy alone and has a row for every copy;
// it may be Block.Copies itself, and several holes may share one.
type Hole struct {
	Kind    HoleKind
	Node    int    // the index in Block.Markup
	Name    string // empty for content, a tag, and {k}={v}
	Table   TableID
	Columns []int // the value; an action's arguments; or, for {k}={v}, the name and the value
	Pos     Pos
}

// Listener is an on: attribute, or the writing half of a bind:.
type Listener struct {
	Node      int
	Event     string
	Modifiers []string // as written: "prevent", "enter", "ctrl"
	Handler   int
	Bind      bool // it comes from bind:, and runs before the element's own listeners
}

// LocalState is a component's state. Its table is keyed by the copy. Column 1 is the value, which may be absent;
// further columns belong to the engine, which adds and removes the rows as copies come and go.
type LocalState struct {
	Name  string
	Type  value.Type
	Table TableID
	// Snapshot is to Table as Block.Snapshot is to Copies. It must hold the rows of all the copies around the handler.
	Snapshot TableID
}

// Probe explains an empty @query. Its table has one column: the parent copies for which the clauses up to and
// including this one have a row. Nothing maintains it; it is there to be read once.
type Probe struct {
	Clause string
	Table  TableID
	Pos    Pos
}

// MayReplay reports whether a transaction may have to run again after another tab's. Only then do blocks have snapshots.
func (p *Program) MayReplay() bool {
	for i := range p.Relations {
		if p.Relations[i].Stored {
			return true
		}
	}
	return false
}
