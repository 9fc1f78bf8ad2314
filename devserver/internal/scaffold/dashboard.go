package scaffold

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	texttemplate "text/template"
	"unicode"

	"github.com/rowan-ui/rowan/devserver/internal/problem"
	"github.com/rowan-ui/rowan/runtime/datafile"
	"github.com/rowan-ui/rowan/runtime/lang"
)

// These take the place of the plain template's files. They are text/templates with « and » as their delimiters, since
// Rowan, Go and CSS are full of braces.
//
//go:embed dashboard
var dashboardTemplate embed.FS

// How many columns the table shows, and how many the search looks in.
const maxShown, maxSearched = 24, 6

// A dashboard is what the templates are filled from.
type dashboard struct {
	*datafile.Table
	Title, File    string
	Key            string // the name of the column that numbers the rows
	Columns, Shown []*column
	Searched       []*column
	SortKeys       []sortKey
	Measure        *column // what the charts average; nil to count rows
	Time, Category *column
	Spread         *column // a number to draw the histogram of
	Period, Layout string  // of Time's chart
	BinWidth       string  // of the histogram
	BinDecimals    int
}

type column struct {
	datafile.Column
	Name      string
	NeedsFrom bool
}

func (c *column) IsNumber() bool { return c.Type == "int" || c.Type == "float" }

// A sortKey is the shown columns that one func can give, since they have one type.
type sortKey struct {
	Name    string
	Columns []*column
}

// Dashboard guesses the relation in a data file, and gives the files of an app that shows it, with what the user
// should know of the guess.
func Dashboard(file string) (files map[string][]byte, notes []string, err error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, nil, err
	}
	table, err := datafile.Guess(file, data)
	if err != nil {
		return nil, nil, problem.In(file, err.Error(), "Give a CSV, TSV, JSON or xlsx file that has a header and rows.")
	}
	d := newDashboard(filepath.Base(file), table)
	if files, err = templateFiles(dashboardTemplate, "dashboard"); err != nil {
		return nil, nil, err
	}
	for name, text := range files {
		if files[name], err = d.fill(name, text); err != nil {
			return nil, nil, err
		}
	}
	files["public/"+d.File] = data
	return files, d.notes(), nil
}

func (d *dashboard) fill(name string, text []byte) ([]byte, error) {
	t, err := texttemplate.New(name).Delims("«", "»").Funcs(texttemplate.FuncMap{"quote": quote, "attribute": attribute, "oneLine": oneLine}).Parse(string(text))
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	if err := t.Execute(&out, d); err != nil || filepath.Ext(name) != ".rowan" {
		return out.Bytes(), err
	}
	formatted, problems := lang.Format(name, out.Bytes())
	if formatted == nil {
		return nil, errors.New("the dashboard for this file is not valid Rowan: " + problems[0].String())
	}
	return formatted, nil
}

var notInURL = regexp.MustCompile(`[^\pL\pN._-]+|^\.`)

func newDashboard(file string, table *datafile.Table) *dashboard {
	d := &dashboard{Table: table, Title: strings.TrimSuffix(file, filepath.Ext(file)), File: notInURL.ReplaceAllString(file, "_")}
	var taken []string
	for _, guessed := range table.Columns {
		c := &column{Column: guessed, Name: freeName(identifier(guessed.Source), taken)}
		alike := func(other datafile.Column) bool {
			return other.Source != c.Source && plain(other.Source) == plain(c.Name)
		}
		c.NeedsFrom = plain(c.Source) != plain(c.Name) || slices.ContainsFunc(table.Columns, alike)
		taken, d.Columns = append(taken, c.Name), append(d.Columns, c)
	}
	d.Key, d.Shown = freeName("n", taken), d.Columns[:min(len(d.Columns), maxShown)]
	d.Searched = where(d.Columns, func(c *column) bool { return c.Type == "string" })
	if d.Searched == nil {
		d.Searched = d.Columns
	}
	d.Searched = d.Searched[:min(len(d.Searched), maxSearched)]
	for _, kind := range []string{"number", "string", "time", "bool"} {
		if columns := where(d.Shown, func(c *column) bool { return c.Type == kind || kind == "number" && c.IsNumber() }); columns != nil {
			d.SortKeys = append(d.SortKeys, sortKey{kind, columns})
		}
	}
	d.chooseCharts()
	return d
}

func where(columns []*column, test func(*column) bool) (found []*column) {
	for _, c := range columns {
		if test(c) {
			found = append(found, c)
		}
	}
	return found
}

func first(columns []*column, test func(*column) bool) *column {
	if found := where(columns, test); found != nil {
		return found[0]
	}
	return nil
}

// isLabel matches the names of numbers that it makes no sense to average.
var isLabel = regexp.MustCompile(`(^|_)(id|index|key|code|zip|year|month|day|lat|lon|lng|latitude|longitude)$|year$`)

// chooseCharts picks one or two of: a line over time, bars for the commonest values, and a histogram.
func (d *dashboard) chooseCharts() {
	d.Measure = first(d.Columns, func(c *column) bool { return c.IsNumber() && c.Distinct > 2 && !isLabel.MatchString(c.Name) })
	d.Time = first(d.Columns, func(c *column) bool { return c.Type == "time" && c.Distinct > 1 })
	d.Category = first(d.Columns, func(c *column) bool {
		return (c.Type == "string" || c.Type == "bool") && c.Distinct > 1 && c.Distinct*2 <= d.Rows
	})
	if d.Time != nil {
		d.choosePeriod()
	}
	if d.Measure != nil && (d.Time == nil || d.Category == nil) {
		d.chooseBins()
	}
	if d.Time == nil && d.Category == nil && d.Spread == nil {
		d.Category = d.Columns[0]
	}
}

// choosePeriod keeps the line to a few hundred points.
func (d *dashboard) choosePeriod() {
	const msPerDay = 24 * 60 * 60 * 1000
	switch days := (d.Time.Max - d.Time.Min) / msPerDay; {
	case days > 20*365:
		d.Period, d.Layout = "year", "2006"
	case days > 200:
		d.Period, d.Layout = "month", "Jan 2006"
	default:
		d.Period, d.Layout = "day", "2 Jan 2006"
	}
}

// chooseBins gives the histogram up to about twenty bars, each 1, 2 or 5 times a power of ten wide.
func (d *dashboard) chooseBins() {
	const bins = 20
	least := d.Measure.Max/bins - d.Measure.Min/bins
	if d.Measure.Type == "int" {
		least = max(least, 1)
	}
	power := int(math.Floor(math.Log10(least)))
	for _, factor := range []float64{10, 5, 2, 1} {
		if width := factor * math.Pow10(power); width >= least {
			d.BinWidth = strconv.FormatFloat(width, 'g', 2, 64)
			if power >= -4 && power < 12 {
				d.BinWidth = strconv.FormatFloat(width, 'f', max(-power, 1), 64)
			}
		}
	}
	d.Spread, d.BinDecimals = d.Measure, max(-power, 0)
}

func (d *dashboard) notes() []string {
	notes := slices.Clone(d.Warnings)
	for _, c := range d.Columns {
		if c.Doubt != "" {
			notes = append(notes, c.Name+" is declared as a string, since "+c.Doubt)
		}
	}
	if len(d.Skipped) > 0 {
		notes = append(notes, fmt.Sprintf("%q were left out: a column must have a name of its own, and hold no arrays", d.Skipped))
	}
	return notes
}

var (
	wordStart = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	notInName = regexp.MustCompile(`[^\pL\p{Nd}]+`)
)

// identifier turns "Body Mass (g)" and "bodyMass" into body_mass_g and body_mass.
func identifier(header string) string {
	name := strings.Trim(notInName.ReplaceAllString(strings.ToLower(wordStart.ReplaceAllString(header, "${1}_$2")), "_"), "_")
	if name == "" || !unicode.IsLetter([]rune(name)[0]) {
		return strings.TrimSuffix("column_"+name, "_")
	}
	return name
}

func freeName(name string, taken []string) string {
	free := name
	for i := 2; slices.Contains(taken, free); i++ {
		free = name + "_" + strconv.Itoa(i)
	}
	return free
}

// plain leaves out what matching a header to a column's name ignores.
func plain(name string) string {
	return strings.NewReplacer(" ", "", "_", "", "-", "").Replace(strings.ToLower(name))
}

// quote writes text as a Rowan string.
func quote(text string) string {
	return strings.NewReplacer("{", `\{`, "}", `\}`).Replace(strconv.Quote(text))
}

// attribute writes text as the value of an attribute.
func attribute(text string) string {
	if text = oneLine(text); strings.ContainsAny(text, `"{}\&<`) {
		return "{" + quote(text) + "}"
	}
	return `"` + text + `"`
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
