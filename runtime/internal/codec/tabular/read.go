// Package tabular turns CSV, TSV and JSON files and the sheets of workbooks into a relation's rows, and rows into CSV.
//
// It gives the right rows, or an error that names the place, the cause and a remedy. What is doubtful but could be
// meant is read, with a warning.
//
// Cells go straight into flat words, in one pass over the text. A cell that can be read in two ways, such as 1.234,
// is read by what the file has shown so far, and the file is read again if the rest shows otherwise; see evidence.go.
// The passes are few, so the cost is linear in the size of the file.
package tabular

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const (
	// MaxSize is the size in bytes of the largest file that is read.
	MaxSize = 256 << 20
	// MaxCells is the most values, rows times declared columns, that a file may give.
	MaxCells = 100_000_000

	// The first slice of a file shows its conventions and the length of its rows. The others bound a Step.
	firstSlice, laterSlice = 32 << 10, 128 << 10
)

// Input is a file, and all that reading it takes.
type Input struct {
	Name string // only a hint at the format
	Data []byte // must not change while it is being read
	// Workbook stands in for Data: it is the sheets of an xlsx file, as the host has unpacked them.
	Workbook []Sheet

	Relation *plan.Relation
	Options  plan.FileOptions // ahead of the relation's own
	// Reply says that the file is the JSON answer to a request. Unless Options.At says otherwise, an object is then
	// one row, and nothing is taken for an error report.
	Reply bool

	Env *library.Env // has the viewer's zone
	// Zone finds a zone by a name such as Europe/Berlin. It, or its result, is nil when there is none.
	Zone func(name string) func(unixMs int64) (secondsEastOfUTC int)
	// Strings interns the file's text. It must not be swept between the first Step and the use of the rows.
	Strings *value.Strings
}

// Table is the rows of a file, in its order. No two have the same key.
type Table struct {
	Words    []value.Word // row by row
	Rows     int
	Warnings []string
}

// Read reads a whole file at once.
func Read(input Input) (Table, error) {
	r := NewReader(input)
	for {
		if done, err := r.Step(); done {
			return r.Table(), err
		}
	}
}

// A Reader reads a file a slice at a time, so that its caller can do other things in between.
type Reader struct {
	Input
	text    string
	sheet   string // the name of the one that is read
	columns []column
	source  source // nil before the first Step, and when a pass is to start
	rowList
	warnings
	verdicts
	keys     *keyCheck // set once all rows are read
	progress float64

	separator byte // 0 for JSON, a workbook, and a file of one column
	guarded   bool // text may have the apostrophe that WriteCSV puts before a formula
	interned  []internedText
	// careful turns off the shortcuts for ordinary rows, so that a test can compare the two ways.
	careful bool
}

// A source is one pass over a file of some format.
type source interface {
	// read adds the rows that start before an offset in the text, and gives the offset that it has reached.
	read(until int) (reached int, done bool, err error)
}

// NewReader starts on a file.
func NewReader(input Input) *Reader {
	input.Options = input.Options.Or(input.Relation.Options)
	return &Reader{Input: input, columns: newColumns(input.Relation), rowList: rowList{width: len(input.Relation.Columns)}}
}

// Progress is the part of the work that is done, from 0 to 1. It never falls.
func (r *Reader) Progress() float64 { return r.progress }

// Table gives the rows, once Step is done with no error.
func (r *Reader) Table() Table {
	return Table{Words: r.words[:r.rows*r.width], Rows: r.rows, Warnings: r.messages}
}

// Step does a few milliseconds of the work. After an error it is done.
func (r *Reader) Step() (done bool, err error) {
	switch {
	case r.keys != nil:
		done, err = r.checkKeys()
	case r.source == nil:
		err = r.startPass()
	default:
		err = r.readSlice()
	}
	if err != nil {
		if r.rows, r.messages = 0, nil; r.sheet != "" {
			err = errors.New("sheet " + quote(r.sheet) + ", " + err.Error())
		}
	}
	return done || err != nil, err
}

func (r *Reader) startPass() (err error) {
	r.rowList = rowList{width: r.width, words: r.words}
	r.warnings, r.interned = warnings{}, nil
	for i := range r.columns {
		r.columns[i].pass = columnPass{}
	}
	if r.text == "" {
		if err := r.open(); err != nil {
			return err
		}
	}
	switch start := strings.TrimSpace(r.text); {
	case r.Workbook != nil:
		r.source, err = r.openWorkbook()
	case start == "":
		err = errors.New("the file is empty")
	case r.Reply || isJSON(r.Name, start):
		r.source, err = r.openJSON()
	default:
		if r.source, err = r.openDelimited(); err != nil && start[0] == '<' {
			err = errors.New("this is HTML or XML, not CSV, TSV or JSON")
		}
	}
	return err
}

// open does what the first pass alone needs.
func (r *Reader) open() (err error) {
	if len(r.Data) > MaxSize {
		return errors.New("the file is larger than " + strconv.Itoa(MaxSize>>20) + " MB")
	}
	if r.Env, err = r.statedZone(); err == nil {
		r.text, err = Decode(r.Data)
	}
	return err
}

func (r *Reader) readSlice() error {
	first := r.reached == 0
	until := r.reached + laterSlice
	if first {
		until = firstSlice
	}
	reached, done, err := r.source.read(until)
	if err != nil {
		return err
	}
	r.reached = max(reached, 1)
	r.progress = max(r.progress, 0.95*float64(reached)/float64(max(len(r.text), 1)))
	switch {
	case (done || first) && r.mustReadAgain(done):
		r.source = nil
	case done:
		r.keys = r.newKeyCheck()
	default:
		r.reserve(len(r.text))
	}
	return nil
}

// isJSON goes by the content first, since a URL often has no extension, or the wrong one.
func isJSON(name, text string) bool {
	if text[0] == '[' || text[0] == '{' {
		rest := strings.TrimSpace(text[1:])
		if rest == "" || strings.IndexByte(`"[]{}-0123456789`, rest[0]) >= 0 {
			return true
		}
	}
	return text == "null" || strings.HasSuffix(strings.ToLower(name), ".json")
}

// A topic is a kind of warning. Each is given once for a file or a column, at the first place that calls for it.
type topic uint16

const (
	aboutLaterHeader topic = 1 << iota
	aboutQuotes
	aboutTotals
	aboutFooter
	aboutRounding
	aboutDecimalMark
	aboutCurrency
	aboutCentury
	aboutEpoch
	aboutMilliseconds
)

// isNew reports whether t is missing from the set, and adds it.
func (set *topic) isNew(t topic) bool {
	isNew := *set&t == 0
	*set |= t
	return isNew
}

type warnings struct {
	messages []string
	topics   topic
}

func (w *warnings) warn(message string) {
	const most = 10
	if len(w.messages) < most && !slices.Contains(w.messages, message) {
		w.messages = append(w.messages, message)
	}
}
