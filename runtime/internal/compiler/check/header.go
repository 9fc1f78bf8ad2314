package check

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// Header is an HTTP header for the requests to some addresses. See plan.Header.
type Header struct {
	Name    string
	Handler *Handler
}

// forbiddenHeaders are those that the Fetch standard keeps a page from setting. A browser drops them without a word.
var forbiddenHeaders = strings.Fields(`accept-charset accept-encoding access-control-request-headers access-control-request-method
	connection content-length cookie cookie2 date dnt expect host keep-alive origin referer set-cookie te trailer transfer-encoding upgrade via`)

// header checks a header's declaration. The header is left out while a hole of its value is absent, so that nobody
// is sent "Bearer " with no token.
func (x *context) header(d *syntax.Decl) *Header {
	source := d.Header
	name := strings.ToLower(source.Name.Text)
	switch {
	case name == "" || strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789!#$%&'*+-.^_`|~") != "":
		x.errorf(source.Name.Span, "%s cannot be the name of a header", x.source(source.Name.Span)).Hintf(`a name is letters, digits and hyphens, as in "X-Api-Key"`)
	case slices.Contains(forbiddenHeaders, name) || strings.HasPrefix(name, "sec-") || strings.HasPrefix(name, "proxy-"):
		x.errorf(source.Name.Span, "a browser does not let a page set the header %s", source.Name.Text).Hintf("leave it out: the browser sets it, and sends the site's cookies by itself")
	}
	text := x.shown(source.Value)
	required := []*Expr{text}
	if source.Value.Kind == syntax.Interpolated {
		required = text.Args
	}
	if source.For.Kind == syntax.String && source.For.Text == "" {
		x.errorf(source.For.Span, "this names no address").Hintf(`write for "/" to mean all the app's own, or for "https://api.example.com/"`)
	}
	pos := x.pos(d.Span)
	statement := &Statement{Verb: plan.Send, Args: []*Expr{whenPresent(required, concat(text)), x.url(source.For)}, Pos: pos}
	return &Header{Name: source.Name.Text, Handler: &Handler{Query: new(Query), Statements: []*Statement{statement}, Pos: pos}}
}
