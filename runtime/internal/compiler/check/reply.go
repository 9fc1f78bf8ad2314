package check

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

func isReply(r *Relation) bool {
	return r.Kind == Builtin && (r.Name == plan.Reply || r.Name == plan.ReplyStatus || r.Name == plan.ReplyHeader)
}

// readRequestBuiltin checks one reading of a relation, if it is one that requests fill. first points to the value that the
// source gives to its first column, or to nil. That value is put into the form that the runtime gives to the column.
func (x *context) readRequestBuiltin(r *Relation, name syntax.Name, source []*syntax.Expr, first **Expr) {
	if isReply(r) && x.owner != nil && !x.inHandler {
		x.errorf(name.Span, "%s has no rows here, since a reply lasts only while its handlers run", r.Name).
			Hintf("read it in the handler of the event after then or else, and keep what you need in a state")
	}
	switch key := *first; {
	case r.Kind != Builtin:
	case r.Name == plan.Reply && key != nil && key.isConstant():
		if !slices.Contains(x.replies.Paths, key.Value.Text) {
			x.replies.Paths = append(x.replies.Paths, key.Value.Text)
		}
	case r.Name == plan.Reply:
		x.replies.Whole = true
	case key == nil:
	case r.Name == plan.ReplyHeader:
		*first = libraryCall("lower", key)
	case r.Name == plan.Sending && len(source) > 0 && source[0].Kind == syntax.Interpolated:
		*first = libraryCall("url.path", x.encodeHoles(source[0], key))
	case r.Name == plan.Sending:
		*first = libraryCall("url.path", key)
	}
}

func firstOf(args []*Expr) **Expr {
	if len(args) == 0 {
		return new(*Expr)
	}
	return &args[0]
}

// encodeHoles percent-encodes the holes of a string that has been checked as plain text.
func (x *context) encodeHoles(source *syntax.Expr, text *Expr) *Expr {
	if text.Op != plan.Concat || len(text.Args) != len(source.Args) {
		return text
	}
	parts := slices.Clone(text.Args)
	for i, part := range source.Args {
		if x.isHole(part) {
			parts[i] = libraryCall("url_encode", concat(parts[i]))
		}
	}
	return concat(parts...)
}
