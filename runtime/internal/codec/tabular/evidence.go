package tabular

// Some cells can be read in two ways: 1.234, 01/02/2024, 202401311530. They are settled by the cells that can be read
// in only one: those of the same column, or else of the other declared columns of its kind, or else of the columns
// that are not declared.
//
// A pass gathers what each column shows, and reads the ambiguous cells by a basis that stands still meanwhile. The
// basis is brought up to date after the first slice and at the end, and if an ambiguous cell has rested on a part that
// changed, the file is read again. Only the final pass may fail on such a cell.

import (
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A convention is one of two ways to write a type. As a set of bits, it says which ways can read a cell, or which
// ways the cells of a column need.
type convention uint8

const (
	decimalPoint, dayFirst, calendarDigits convention = 1, 1, 1
	decimalComma, monthFirst, milliseconds convention = 2, 2, 2
	either                                 convention = 3
)

// evidence is what the cells of a file say about one column.
type evidence struct {
	marks  convention // the decimal mark, or the order of day and month
	digits convention // what a time that is all digits is
	// A program that pads 1.25 to 1.250 would pad 250 too. So a column with both may have thousands separators.
	whole, padded bool

	undeclared convention // as marks, from the columns that are not declared; only in a basis
	relied     bool       // some ambiguous cell has been read; only in what is shown
}

// verdicts is the state of the passes over a file.
type verdicts struct {
	guessing  bool // the cell that is being converted is ambiguous
	undecided bool // such a cell has failed
	final     bool // the basis will not change again
	restarts  int

	unused    []string  // the file's names that no column reads
	surveying bool      // the pass also looks at the cells that are not read as numbers or times
	witnesses []witness // by field
}

// A witness is a column of the file that is read as text or not at all. It counts if all its cells agree on a type.
type witness struct {
	numbers, dates     convention
	noNumber, notDates bool
}

// rely gives the basis for an ambiguous cell.
func (r *Reader) rely(c *column) *evidence {
	r.guessing, c.shown.relied = true, true
	return &c.basis
}

func (r *Reader) survey(field int, text string) {
	for len(r.witnesses) <= field {
		r.witnesses = append(r.witnesses, witness{})
	}
	w := &r.witnesses[field]
	if text = strings.TrimSpace(text); text == "" || w.noNumber && w.notDates {
		return
	}
	if !w.noNumber {
		able := numberConventions(text)
		w.numbers, w.noNumber = w.numbers|able%either, able == 0 && !meansAbsence(text)
	}
	if !w.notDates {
		able := dateConventions(text)
		w.dates, w.notDates = w.dates|able%either, able == 0 && !meansAbsence(text)
	}
}

// mustReadAgain brings the basis up to date, after the first slice or at the end of the file.
func (r *Reader) mustReadAgain(atEnd bool) bool {
	const mostEarlyRestarts = 2
	if r.final || !atEnd && r.restarts >= mostEarlyRestarts {
		return false
	}
	again, wantsSurvey := false, false
	for i := range r.columns {
		c := &r.columns[i]
		basis := r.basisFor(c)
		again = again || c.shown.relied && basis != c.basis
		wantsSurvey = wantsSurvey || c.shown.relied && basis.marks == 0 && r.hasWitnesses()
		c.basis = basis
	}
	if wantsSurvey && !r.surveying {
		r.surveying, again = true, true
	} else if atEnd {
		r.final, r.surveying, again = true, false, again || r.undecided
	}
	if again {
		r.restarts, r.undecided = r.restarts+1, false
	}
	return again
}

func (r *Reader) hasWitnesses() bool {
	for i := range r.columns {
		if r.columns[i].Type == value.String {
			return true
		}
	}
	return len(r.unused) > 0
}

func (r *Reader) basisFor(c *column) evidence {
	basis := evidence{marks: c.shown.marks, digits: c.shown.digits}
	isTime := c.Type == value.Time
	for i := 0; i < len(r.columns) && c.shown.marks == 0; i++ {
		if (r.columns[i].Type == value.Time) == isTime {
			basis.marks |= r.columns[i].shown.marks
		}
	}
	if basis.marks != 0 {
		return basis
	}
	basis.padded = c.shown.whole && c.shown.padded
	for _, w := range r.witnesses {
		if isTime && !w.notDates {
			basis.undeclared |= w.dates
		} else if !isTime && !w.noNumber {
			basis.undeclared |= w.numbers
		}
	}
	basis.undeclared %= either // columns that disagree say nothing
	return basis
}
