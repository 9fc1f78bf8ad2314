package check

import (
	"slices"
	"strings"
	"time"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// columnSources gives the source of each column of a relation, or nil if none states one.
func (x *context) columnSources(params []*syntax.Param, columns []plan.Column) []plan.Source {
	if !slices.ContainsFunc(params, func(p *syntax.Param) bool { return p.From != nil }) {
		return nil
	}
	sources := make([]plan.Source, len(columns))
	for i, column := range columns {
		switch from := params[i].From; {
		case from == nil:
		case from.Kind == syntax.String && from.Text == "":
			x.errorf(from.Span, "the name after from is empty").Hintf(`name a header or a path, as in from "Body Mass (g)"`)
		case from.Kind == syntax.String:
			sources[i].Name = from.Text
		case column.Type != value.Int && column.Type != unknown:
			x.errorf(from.Span, "a row's number is an int").Hintf("write %s: int from row", column.Name)
		default:
			sources[i].RowNumber = true
		}
	}
	return sources
}

// refuseSource reports a from on something that no file fills.
func (x *context) refuseSource(params []*syntax.Param) {
	for _, param := range params {
		if param.From != nil {
			x.errorf(param.From.Span, "only a column of a declared relation can come from a file").Hintf("leave from out")
		}
	}
}

func (x *context) fileOptions(options []syntax.FileOption) (out plan.FileOptions) {
	fields := map[string]*string{"at": &out.At, "zone": &out.Zone, "layout": &out.Layout, "decimal": &out.Decimal, "sheet": &out.Sheet}
	for _, option := range options {
		name, text := option.Name.Text, option.Value.Text
		if *fields[name] != "" {
			x.errorf(option.Name.Span, "%s is given twice", name).Hintf("keep one")
		} else if !isFileOption(name, text) {
			x.errorf(option.Value.Span, "%s cannot be %q", name, text).Hintf("%s", fileOptionHints[name])
		}
		*fields[name] = text
	}
	return out
}

var fileOptionHints = map[string]string{
	"at":      `give the path to the rows, as in at "data.items"`,
	"zone":    `write "UTC", an offset such as "+01:00", or a name such as "Europe/Berlin"`,
	"layout":  `write how the file would spell 2 January 2006, 15:04:05, as in layout "02/01/2006" or layout "2006"`,
	"decimal": `write decimal "." or decimal ","`,
	"sheet":   "give the name on the sheet's tab",
}

func isFileOption(name, text string) bool {
	switch name {
	case "decimal":
		return text == "." || text == ","
	case "zone":
		// Abbreviations such as CST and IST each stand for several zones. Only the host knows which names exist.
		_, err := time.Parse("-07:00", text)
		return err == nil || text == "UTC" || strings.Contains(text, "/")
	case "layout":
		return text == "unix" || text == "unix_ms" || strings.Contains(text, "06")
	}
	return text != ""
}
