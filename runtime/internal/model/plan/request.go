package plan

import "github.com/rowan-ui/rowan/runtime/internal/model/value"

// Request describes a Send statement. The statement's Columns are the address, the body as JSON text (None for no body),
// the arguments of Then, and the arguments of Else.
type Request struct {
	Method string
	// Load says that the source has a load statement: loading(r) holds while it is under way, and a later load cancels it.
	Load bool
	// Replace says that the reply's rows take the place of those in the targets. Otherwise they are added to them.
	Replace    bool
	Targets    []Target
	Timeout    int64 // in milliseconds, or 0 for none
	Then, Else int   // events, or None
}

// Target is a relation that takes rows of a reply.
type Target struct {
	Relation int
	Options  FileOptions // a child's At starts from each row of its parent
	// Children have the parent's keys as their first columns.
	Children []Target
}

// Header is an HTTP header for the requests to some addresses.
type Header struct {
	Name string
	// Handler has no input and at most one row. The Columns of its one statement are the header's value and the start of
	// the addresses.
	Handler int
}

// Replies says how much of a reply the program can read, so that no more than that is turned into rows of reply(path).
type Replies struct {
	Paths []string // the paths that are constants in the source
	Whole bool     // some path is computed, or is a variable
}

// The names of the built-in relations and the built-in event that belong to requests.
const (
	Reply         = "reply"
	ReplyStatus   = "reply_status"
	ReplyHeader   = "reply_header"
	Sending       = "sending"
	RequestFailed = "request_failed"
)

// RequestBuiltins declares the relations that requests fill. A program has only those that it reads.
var RequestBuiltins = []Relation{
	{Name: Reply, Keys: 1, Columns: []Column{{Name: "path", Type: value.String}, {Type: value.String}}},
	{Name: ReplyStatus, Columns: []Column{{Type: value.Int}}},
	{Name: ReplyHeader, Keys: 1, Columns: []Column{{Name: "name", Type: value.String}, {Type: value.String}}},
	{Name: Sending, Keys: 1, Columns: []Column{{Name: "url", Type: value.String}}},
}

// UsesRequests reports whether p needs more of HTTP than plain loads.
func (p *Program) UsesRequests() bool {
	for i := range p.Events {
		if e := &p.Events[i]; e.Builtin && e.Name == RequestFailed {
			return true
		}
	}
	return len(p.Requests) > 0 || len(p.Headers) > 0
}
