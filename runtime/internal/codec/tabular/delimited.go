package tabular

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// delimited is a pass over CSV or TSV. It reads the rows that need thought, and leaves the others to quickRows.
type delimited struct {
	*Reader
	scanner
	header     *header
	readers    []*column    // by field; nil when quickRows cannot read under this header
	labels     []value.Word // the header's names, when only they can tell it from a row
	cells      []cell
	afterBlank bool
	footer     footer
}

func (r *Reader) openDelimited() (source, error) {
	r.guarded = true
	r.flatten()
	return r.openAt(findHeader(r.columns, r.text, ",;\t|", false))
}

// flatten has a column from "../id" read the header id, since only JSON has objects around its rows.
func (r *Reader) flatten() {
	for i := range r.columns {
		r.columns[i].level = min(r.columns[i].level, 0)
	}
}

func (r *Reader) openAt(found candidate) (source, error) {
	if found.fault != nil {
		return nil, errors.New(found.after.place.String() + ": " + found.fault.Error())
	}
	d := &delimited{Reader: r, scanner: found.after, cells: make([]cell, r.width)}
	d.useHeader(found.header)
	d.warnOfTitles()
	if len(found.names) == 1 && r.Workbook == nil {
		d.scanner.separator = 0
	}
	if r.Workbook == nil {
		r.separator = d.scanner.separator
	}
	return d, nil
}

func (d *delimited) useHeader(h *header) {
	d.adopt(h)
	d.header, d.readers, d.labels = h, h.readers, nil
	for i, source := range h.sources {
		if source != plan.None && !d.columns[i].isText {
			d.labels = nil
			return
		} else if source != plan.None {
			d.labels = append(d.labels, d.Strings.Intern(h.names[source]))
		}
	}
}

func (d *delimited) read(until int) (reached int, done bool, err error) {
	for err == nil && len(d.text)-len(d.rest) < until {
		if d.readers != nil && !d.afterBlank && d.footer.length == 0 && !d.careful {
			d.quickRows(until)
		}
		before := d.scanner
		if !d.next() {
			if err = d.endFooter(); err == nil {
				d.warnOfUnlabelledTotals()
				d.endPass()
			}
			return len(d.text), true, err
		}
		if d.lines > d.place.line {
			d.checkQuotes(before)
		}
		if d.used() > 0 || d.fault != "" {
			err = d.readRow()
		}
		d.afterBlank = d.used() == 0
	}
	return len(d.text) - len(d.rest), false, err
}

// endPass gives the warnings that take a whole file to see.
func (r *Reader) endPass() {
	r.warnOfUnmatched()
	r.warnOfYearFirst()
}

// readRow sorts out a row that is not blank: data, another header, totals or a footer.
func (d *delimited) readRow() error {
	d.at = d.place
	rowsBefore := d.rows
	err := d.addFields()
	if (err != nil || d.afterBlank && d.labels != nil || d.startsWithLabel(rowsBefore)) && d.takeHeader(err == nil) {
		d.rows = rowsBefore
		return d.dropFooter()
	}
	switch lead := d.lead(); {
	case err != nil && d.failedAsTotal(err):
		d.warnOnce(aboutTotals, ", "+quote(lead)+", was skipped as a row of totals")
		return nil
	case err != nil && d.isNote(err),
		err == nil && len(d.fields) == 1 && (d.afterBlank || d.footer.length > 0) && d.isProse() && strings.Contains(lead, " "):
		return d.extendFooter(err, rowsBefore)
	case err != nil && d.footer.err == nil:
		return err
	case d.used() > 1 && d.labels == nil && isTotal(lead, false):
		d.warnOnce(aboutTotals, ", "+quote(lead)+", looks like a row of totals, and was read as data; delete it, or leave it out in a view")
	case d.afterBlank && d.isProse() && strings.Contains(lead, " "):
		d.warnOnce(aboutFooter, ", "+quote(lead)+", looks like a note, and was read as data; delete it, or leave it out in a view")
	}
	d.surveyRow()
	return d.dropFooter()
}

func (d *delimited) warnOnce(t topic, aboutRow string) {
	if d.topics.isNew(t) {
		d.warn(d.place.String() + aboutRow)
	}
}

func (d *delimited) addFields() error {
	if d.fault != "" {
		return d.errorIn(len(d.fields)-1, d.fault)
	}
	// In a workbook, a cell to the right of the table cannot have pushed the others aside.
	if used, names := d.used(), len(d.header.names); used > names && d.Workbook == nil {
		return d.errorIn(used-1, "the row has "+strconv.Itoa(used)+" cells, but the header has "+strconv.Itoa(names)+
			"; a cell that holds the separator must be in quotes")
	}
	for i, source := range d.header.sources {
		switch {
		case source == plan.None || source >= len(d.fields) && d.Workbook == nil:
			d.cells[i] = cell{}
		case source >= len(d.fields):
			d.cells[i] = cell{form: empty}
		default:
			d.cells[i] = cell{d.fields[source], d.formOf(d.fields[source], d.quotes[source])}
		}
	}
	return d.addRow(d.cells)
}

func (d *delimited) formOf(text string, quoted bool) form {
	switch {
	case text == "":
		return empty
	case d.Workbook != nil && !quoted:
		return typed
	}
	return written
}

func (d *delimited) surveyRow() {
	for field := 0; d.surveying && field < len(d.fields); field++ {
		reader := slices.Index(d.header.sources, field)
		if (reader < 0 || d.columns[reader].Type == value.String) && d.formOf(d.fields[field], d.quotes[field]) == written {
			d.survey(field, d.fields[field])
		}
	}
}

// startsWithLabel reports whether a row of strings that was just added starts with one of the header's names.
func (d *delimited) startsWithLabel(index int) bool {
	return d.labels != nil && (slices.Contains(d.labels, d.row(index)[d.header.first]) || strings.HasPrefix(d.fields[0], byteOrderMark))
}

// takeHeader goes on under a new header, if the row is one, as where two exports were joined.
func (d *delimited) takeHeader(readAsData bool) bool {
	h := matchHeader(d.columns, d.fields, 0, false)
	if d.fault != "" || h.fault != nil || h.found < min(2, d.header.found) {
		return false
	}
	switch {
	case !readAsData && (h.found > 1 || len(h.names) == len(d.header.names)):
	case !readAsData:
		return false
	case h.found > 1 && (d.afterBlank || strings.HasPrefix(d.fields[0], byteOrderMark)):
		d.warnOnce(aboutLaterHeader, " names the columns again, and was read as a header and not as data")
	case h.found > 1: // It may well be data, as the edge b,a is under the header a,b.
		d.warnOnce(aboutLaterHeader, " names the columns again, and was read as data; if it is a header, put a blank row before it")
		return false
	default:
		d.warnOnce(aboutLaterHeader, " repeats the header, and was read as data; delete it if it is not")
		return false
	}
	d.useHeader(h)
	return true
}

// failedAsTotal reports whether a row failed only for its label, or for a cell that totals leave empty.
func (d *delimited) failedAsTotal(err error) bool {
	failed, _ := err.(*cellError) //nolint:errorlint // it is never wrapped
	return failed != nil && d.rows > 0 &&
		(failed.text == d.lead() && isTotal(d.lead(), true) || failed.text == "" && isTotal(d.lead(), failed.column.isKey))
}

// checkQuotes looks at a row of several lines, in which two stray quotes may have swallowed the rows between them.
func (d *delimited) checkQuotes(before scanner) {
	lines := before.fork()
	lines.literal = true
	all, some := len(d.header.names) > 1, false
	for lines.lines < d.lines && lines.next() {
		fits, surely := d.header.fits(d.columns, lines.fields)
		isRow := fits && len(lines.fields) == len(d.header.names)
		all = all && (isRow || lines.used() == 0)
		some = some || isRow && surely && lines.lines > d.place.line && lines.lines < d.lines
	}
	switch {
	case all && d.scanner.separator == '\t':
		// Most programs that write tabs never quote.
		d.scanner = before.fork()
		d.literal = true
		d.next()
		d.literal = false
	case (all || some && len(d.header.names) > 1) && d.fault == "":
		d.warnOnce(aboutQuotes, " has a cell in quotes that takes in the lines up to "+strconv.Itoa(int(d.lines))+
			`, which look like rows; if a quote there is part of the text, write it "" within quotes`)
	}
}

func (d *delimited) errorIn(field int, cause string) error {
	column := strconv.Itoa(field + 1)
	if field < len(d.header.names) {
		column = quote(d.header.names[field])
	}
	return errors.New(d.place.String() + ", column " + column + ": " + cause)
}
