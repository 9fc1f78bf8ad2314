package syntax

import "github.com/rowan-ui/rowan/runtime/internal/compiler/diag"

// Class is what a token is to a reader.
type Class uint8

// The classes of token.
const (
	PunctuationClass Class = iota
	KeywordClass
	OperatorClass
	VariableClass
	FunctionClass // a relation, an event or a function
	TypeClass
	ConstantClass
	StringClass
	CommentClass
	TagClass
	ComponentClass
	AttributeClass // an attribute or a column
	TextClass
)

// Layout is how a token takes part in the shape of a file. Two tokens on a line have one space between them, unless
// one of them says otherwise: Padded wins over Kept, and Kept over Tight.
type Layout uint16

// The parts of a Layout.
const (
	TightBefore Layout = 1 << iota
	TightAfter
	KeptBefore // the white space on this side is part of what renders
	KeptAfter
	PaddedBefore
	PaddedAfter
	Opens  // the lines up to the token that Closes it are indented
	Closes // with Opens, it ends one part of a construct and starts the next
	Hangs  // with Opens: the indentation counts from the start of the enclosing item, not from this line
	Lists  // with Opens: it holds items, and a line that does not start one is indented further
	Item   // it starts a declaration, a clause, a statement or a piece of markup

	tight = TightBefore | TightAfter
	kept  = KeptBefore | KeptAfter
)

// Token is a piece of source that the formatter never splits.
type Token struct {
	diag.Span
	Class  Class
	Layout Layout
}
