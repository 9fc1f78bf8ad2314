package plan

import "cmp"

// FileOptions is what a program states about the files that it loads. An empty field leaves that to the reader.
type FileOptions struct {
	At      string // the dotted path to the rows of a JSON file; "." is the whole document
	Zone    string // the zone of times that name none: "UTC", "+01:00" or "Europe/Berlin"
	Layout  string // the Go layout of its times
	Decimal string // its decimal mark, "." or ","
	Sheet   string // the name of a workbook's sheet
}

// Or fills the options that o leaves empty from defaults.
func (o FileOptions) Or(defaults FileOptions) FileOptions {
	return FileOptions{
		At: cmp.Or(o.At, defaults.At), Zone: cmp.Or(o.Zone, defaults.Zone), Layout: cmp.Or(o.Layout, defaults.Layout),
		Decimal: cmp.Or(o.Decimal, defaults.Decimal), Sheet: cmp.Or(o.Sheet, defaults.Sheet),
	}
}

// Source says where in a file a column's cells are. The zero Source finds them by the column's name.
type Source struct {
	Name      string // a header, or a dotted path within a JSON row
	RowNumber bool   // the column counts the file's rows, from 1
}

// Source gives the source of one of r's columns.
func (r *Relation) Source(column int) Source {
	if r.Sources == nil {
		return Source{}
	}
	return r.Sources[column]
}
