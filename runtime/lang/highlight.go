package lang

import (
	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

// Token is the bytes of a source from Start up to End, and what they are to a reader.
type Token struct {
	Start, End int
	// Class is one of keyword, operator, punctuation, variable, function (also a relation or an event), type, constant,
	// string, comment, tag, component, attribute (also a column) and text.
	Class string
}

var classNames = [...]string{
	syntax.PunctuationClass: "punctuation",
	syntax.KeywordClass:     "keyword",
	syntax.OperatorClass:    "operator",
	syntax.VariableClass:    "variable",
	syntax.FunctionClass:    "function",
	syntax.TypeClass:        "type",
	syntax.ConstantClass:    "constant",
	syntax.StringClass:      "string",
	syntax.CommentClass:     "comment",
	syntax.TagClass:         "tag",
	syntax.ComponentClass:   "component",
	syntax.AttributeClass:   "attribute",
	syntax.TextClass:        "text",
}

// Highlight gives the tokens of a file, in order and without overlap. Between them lies white space, and whatever
// does not parse.
func Highlight(source []byte) []Token {
	file := syntax.Parse(diag.NewFile("", string(source)), &diag.List{})
	tokens := make([]Token, len(file.Tokens))
	for i, token := range file.Tokens {
		tokens[i] = Token{token.Start, token.End, classNames[token.Class]}
	}
	return tokens
}
