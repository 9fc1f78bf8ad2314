package tabular

// A file that people made or a spreadsheet saved has more in it than a header and rows: titles, totals and footers.

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// maxTitleRows is how many rows may stand above the header, and how many may make up a footer.
const maxTitleRows = 100

// A candidate is a row that may be the header, with a scanner that stands just after it.
type candidate struct {
	*header
	after scanner
}

// findHeader settles the separator and the header together: they are the pair under which a row near the top names
// the most columns.
func findHeader(columns []column, text, separators string, lineless bool) (best candidate) {
	for _, separator := range []byte(separators) {
		rows := scanner{rest: text, separator: separator, lineless: lineless}
		for rows.place.row <= maxTitleRows && rows.next() {
			if rows.fault != "" || rows.used() == 0 {
				continue
			}
			if h := matchHeader(columns, rows.fields, 0, false); best.header == nil || h.beats(best.header) {
				best = candidate{h, rows.fork()}
			}
			if best.fault == nil && best.found > 1 && (best.missing == 0 || best.leadsRows(columns)) {
				return best
			}
		}
	}
	if best.header == nil {
		best.after.place.row, best.header = 1, &header{fault: errors.New("there is no header that names the columns")}
	}
	return best
}

// beats also prefers the wider of two equals, since a title may happen to be a column's name.
func (h *header) beats(other *header) bool {
	if h.found != other.found {
		return h.found > other.found
	}
	return len(h.names) > len(other.names) && (h.found > 0 || len(other.names) == 1)
}

// leadsRows reports whether a row of data follows c. A fuller header further down then starts a second table.
func (c candidate) leadsRows(columns []column) bool {
	rows := c.after.fork()
	if !rows.next() || rows.used() == 0 || len(rows.fields) != len(c.names) {
		return false
	}
	fits, _ := c.fits(columns, rows.fields)
	return fits && matchHeader(columns, rows.fields, 0, false).found < c.found
}

// fits reports whether fields look like a row of data under h, and whether a number or a time among them shows it.
func (h *header) fits(columns []column, fields []string) (fits, surely bool) {
	for i, source := range h.sources {
		switch c := &columns[i]; {
		case source == plan.None:
		case source >= len(fields):
			if !c.Optional {
				return false, false
			}
		case c.Type == value.String || c.Type == value.Bool || c.Optional && (fields[source] == "" || meansAbsence(fields[source])):
		case fields[source] == "" || numberConventions(fields[source])|dateConventions(fields[source]) == 0:
			return false, false
		default:
			surely = true
		}
	}
	return true, surely
}

// warnOfTitles points out rows above the header that look like data.
func (d *delimited) warnOfTitles() {
	rows, headed := scanner{rest: d.text, separator: d.scanner.separator, lineless: d.lineless}, false
	for rows.next() && rows.place.row < d.place.row {
		if rows.used() == 0 {
			continue
		}
		_, surely := d.header.fits(d.columns, rows.fields)
		if headed || surely && len(rows.fields) == len(d.header.names) && rows.used() > 1 {
			d.warn(rows.place.String() + " looks like data, but was skipped as a title, since the header that names the columns is in " +
				d.place.String() + "; if they are two tables, give both that header")
			return
		}
		h := matchHeader(d.columns, rows.fields, 0, false)
		headed = h.found > 1 || h.fault == nil && h.found == rows.used() && d.header.found > 1 && hasRowsBelow(rows)
	}
}

// hasRowsBelow tells a list under a heading from a title, which has at most a subtitle under it.
func hasRowsBelow(rows scanner) bool {
	below := rows.fork()
	return below.next() && below.used() == rows.used() && below.next() && below.used() == rows.used()
}

// isTotal reports whether text labels a row of totals. A partial label, such as "North total", may be a real name.
func isTotal(text string, partial bool) bool {
	const words = " total totals totale totaal totalt grandtotal subtotal sum summe somme suma gesamt gesamtsumme gesamtergebnis totalgénéral totalgeneral "
	const longest = 40
	if len(text) > longest {
		return false
	}
	if partial {
		first, _, _ := strings.Cut(text, " ")
		if isOneOf(first, words) || isOneOf(text[strings.LastIndexByte(text, ' ')+1:], words) {
			return true
		}
	}
	return isOneOf(spell(text)[loosely], words)
}

// mayBeTotal tests the first bytes of a row, as value.Leading gives them, for the start of a label of totals.
func mayBeTotal(head uint64) bool {
	switch head&0xFFFFFF | 0x202020 {
	case 't' | 'o'<<8 | 't'<<16, 's' | 'u'<<8 | 'm'<<16, 's' | 'u'<<8 | 'b'<<16, 's' | 'o'<<8 | 'm'<<16,
		'g' | 'r'<<8 | 'a'<<16, 'g' | 'e'<<8 | 's'<<16:
		return true
	}
	return false
}

// warnOfUnlabelledTotals points out a last row that lacks a text which the row above has, and holds the sum of a column.
func (d *delimited) warnOfUnlabelledTotals() {
	const fewestRows = 3
	if d.rows < fewestRows {
		return
	}
	last, above, empty := d.row(d.rows-1), d.row(d.rows-2), d.Strings.Intern("")
	isBlank := func(w value.Word) bool { return w == empty || w == value.Absent }
	lacksLabel := func(c column) bool { return c.isText && isBlank(last[c.index]) && !isBlank(above[c.index]) }
	if slices.ContainsFunc(d.columns, lacksLabel) && slices.ContainsFunc(d.columns, d.endsInItsSum) && d.topics.isNew(aboutTotals) {
		d.warn(d.placeOf(d.rows-1).String() + " looks like a row of totals, and was read as data; delete it, or leave it out in a view")
	}
}

// endsInItsSum reports whether the last number of a column is the sum of the others, to within a cent.
func (d *delimited) endsInItsSum(c column) bool {
	if c.isKey || c.Type != value.Int && c.Type != value.Float {
		return false
	}
	var sum, last float64
	for i := range d.rows {
		sum += last
		switch w := d.row(i)[c.index]; {
		case w == value.Absent:
			last = 0
		case c.Type == value.Int:
			last = float64(w.Int())
		default:
			last = w.Float()
		}
	}
	return math.Abs(last) >= 1 && math.Abs(sum-last) < 0.011
}

// A footer is the rows since the last one that was surely data. If the file ends there, they are not data.
type footer struct {
	rows   int    // how many rows were read before it
	length int    // how many it has
	at     place  // of its first row
	text   string // that row's first cell
	err    error  // why the first of them that failed is not a row of data
	plain  bool   // it is a line of prose after a blank one, which needs no warning
}

// isProse reports whether the row is one cell of text, in a table that has several columns.
func (d *delimited) isProse() bool {
	lead := d.lead()
	return d.used() == 1 && len(d.header.names) > 1 && numberConventions(lead)|dateConventions(lead) == 0
}

// isNote reports whether a row that failed could belong to a footer.
func (d *delimited) isNote(err error) bool {
	lead := d.lead()
	if d.isProse() || lead == "" {
		return lead != ""
	}
	if !d.afterBlank && d.footer.length == 0 && lead[0] != '#' || isDigit(lead[0]) {
		return false
	}
	failed, _ := err.(*cellError) //nolint:errorlint // it is never wrapped
	return failed != nil && failed.text == lead || len(d.fields) != len(d.header.names) || strings.Contains(lead, ":")
}

// extendFooter adds the row to what may be a footer. It has failed with err, or was added after so many rows.
func (d *delimited) extendFooter(err error, rowsBefore int) error {
	f := &d.footer
	if f.length == 0 {
		*f = footer{rows: rowsBefore, at: d.place, text: d.lead(), plain: d.afterBlank}
	}
	f.plain = f.plain && err != nil && d.isProse() && strings.Contains(d.lead(), " ")
	if f.length++; f.err == nil {
		f.err = err
	}
	if f.length > maxTitleRows {
		return d.dropFooter()
	}
	return nil
}

// dropFooter is called when data follows after all, so that the rows in between must be data too.
func (d *delimited) dropFooter() error {
	err := d.footer.err
	d.footer = footer{}
	return err
}

func (d *delimited) endFooter() error {
	f := &d.footer
	if f.length == 0 || f.rows == 0 {
		return f.err
	}
	if d.rows = f.rows; !f.plain {
		d.warn(f.at.String() + ", " + quote(f.text) + ", and any below it were skipped as a footer")
	}
	return nil
}
