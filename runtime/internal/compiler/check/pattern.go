package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// A cell is an argument, and the column that it is for.
type cell struct {
	column int // -1 when that could not be told, which has been reported
	source *syntax.Expr
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (x *context) column(of *entity, columns []plan.Column, name syntax.Name) int {
	column := columnNamed(columns, name.Text)
	if column >= 0 {
		x.noteColumn(name.Span, of, columns[column])
		return column
	}
	names := make([]string, len(columns))
	for i, c := range columns {
		if !of.relation.isNumbered(c) {
			names[i] = c.Name
		}
	}
	if d := x.errorf(name.Span, "%s has nothing named %s", of.name, name.Text); !d.Suggest(name.Text, names) {
		d.Hintf("it is declared as %s", of.describe())
	}
	return -1
}

// arrange finds the column of each argument. Those with no name take the columns from first on, and must not pass last.
// With those that have one, they must cover the required columns in that range.
func (x *context) arrange(of *entity, columns []plan.Column, first, last int, args []*syntax.Expr, at diag.Span, noun string) (cells []cell, ok bool) {
	given, next := make([]bool, len(columns)), first
	ok = true
	for _, arg := range args {
		column := -1
		if arg.Label.Text != "" {
			column = x.column(of, columns, arg.Label)
			ok = ok && column >= 0
		} else if next++; next <= last {
			column = next - 1
		}
		if column >= 0 && given[column] {
			x.errorf(arg.Span, "%s is given twice", columns[column].Name).Hintf("keep only one")
			column, ok = -1, false
		}
		if column >= 0 {
			given[column] = true
		}
		cells = append(cells, cell{column, arg})
	}
	if ok && (next > last || slices.Contains(given[first:last], false)) {
		found := next - first
		if found < last-first {
			found = len(slices.DeleteFunc(given[first:last], func(is bool) bool { return !is }))
		}
		d := x.errorf(at, "%s has %s, and this gives %d", of.name, counted(last-first, noun), found)
		if d.Hintf("it is declared as %s", of.describe()); noun == "key" && found > last && last < len(columns) {
			d.Hint += "; a value goes after =>"
			if columns[last].Name != "" && !of.relation.isNumbered(columns[last]) {
				d.Hint += ", or by its name, as in " + columns[last].Name + ": …"
			}
		}
		ok = false
	}
	return cells, ok
}

// arguments checks the arguments of a call, a lookup or an emit, and gives one for each parameter.
func (x *context) arguments(of *entity, params []plan.Column, args []*syntax.Expr, at diag.Span) []*Expr {
	noun := "parameter"
	if of.relation != nil {
		noun = "key"
	}
	cells, _ := x.arrange(of, params, 0, len(params), args, at, noun)
	exprs := x.fill(of, params, cells)
	for i, e := range exprs {
		if e == nil {
			exprs[i] = absent(params[i].Type)
		}
	}
	return exprs
}

// fill checks each cell as a value for its column. The other columns are left nil.
func (x *context) fill(of *entity, columns []plan.Column, cells []cell) []*Expr {
	exprs := make([]*Expr, len(columns))
	for _, c := range cells {
		if c.column < 0 {
			x.skip(c.source)
		} else {
			exprs[c.column] = x.typed(c.source, columns[c.column].Type, nameColumn(of, columns[c.column]))
		}
	}
	return exprs
}

func nameColumn(of *entity, column plan.Column) string {
	if column.Name == "" {
		return "the value of " + of.name
	}
	if of.relation.isNumbered(column) {
		return "column " + strings.TrimPrefix(column.Name, "column") + " of " + of.name
	}
	return column.Name + " of " + of.name
}

// cells takes a row's pattern apart, in source order. It reports whether that went without an error.
func (x *context) cells(of *entity, p *syntax.Pattern, inClause bool) ([]cell, bool) {
	r := of.relation
	cells, ok := x.arrange(of, r.Columns, 0, r.Keys, x.spellRelationName(of, p.Args, inClause), p.Span, "key")
	if p.Value == nil || p.Value.Kind == syntax.Wildcard && len(r.Columns) > r.Keys {
		return cells, ok
	}
	values := valuesOf(p)
	last := len(r.Columns)
	if !slices.ContainsFunc(values, func(e *syntax.Expr) bool { return e.Label.Text == "" }) {
		last = r.Keys // values that all have names may leave others out
	}
	more, whole := x.arrange(of, r.Columns, r.Keys, last, values, p.Value.Span, "value")
	for i, c := range more {
		if c.column >= 0 && slices.ContainsFunc(cells, func(earlier cell) bool { return earlier.column == c.column }) {
			x.errorf(c.source.Span, "%s is given twice", r.Columns[c.column].Name).Hintf("keep only one")
			more[i].column, whole = -1, false
		}
	}
	return append(cells, more...), ok && whole
}

// valuesOf lists what follows a pattern's =>.
func valuesOf(p *syntax.Pattern) []*syntax.Expr {
	switch {
	case p.Value == nil:
		return nil
	case p.Value.Kind == syntax.Group:
		return p.Value.Args
	}
	return []*syntax.Expr{p.Value}
}

// wholeRow checks the row of an insert or a fact. A column that may be absent can be left out when the others have names.
func (x *context) wholeRow(of *entity, p *syntax.Pattern) []*Expr {
	columns := of.relation.Columns
	cells, ok := x.cells(of, p, false)
	row := x.fill(of, columns, cells)
	for i, column := range columns {
		if row[i] != nil {
			continue
		}
		if row[i] = absent(column.Type); ok && !column.Optional {
			x.errorf(p.Span, "this row lacks %s", nameColumn(of, column)).Hintf("it is declared as %s", of.describe())
			ok = false
		}
	}
	x.warnOfNone(of, columns, cells)
	return row
}

// warnOfNone points out a none that could only fail the transaction.
func (x *context) warnOfNone(of *entity, columns []plan.Column, cells []cell) {
	for _, c := range cells {
		if c.column >= 0 && c.source.Kind == syntax.None && !columns[c.column].Optional {
			d := x.warnf(c.source.Span, "%s cannot be absent, so this will fail", nameColumn(of, columns[c.column]))
			if d.Hint = "give it a value"; c.column >= of.relation.Keys && !of.relation.State {
				d.Hint += ", or declare it as " + x.types.name(columns[c.column].Type) + "?"
			}
		}
	}
}
