package tabular

import (
	"errors"
	"math"
	"math/bits"
	"strconv"
	"strings"
	"time"

	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const (
	notATime = `is not a time; write it as 2024-01-31 or 2024-01-31 15:04:05, or state the file's layout, as in layout "02/01/2006"`
	msPerDay = 24 * 60 * 60 * 1000
)

// statedZone gives the zone of the times that name none.
func (r *Reader) statedZone() (*library.Env, error) {
	name := r.Options.Zone
	if name == "" {
		return r.Env, nil
	}
	var fixed date
	if t := (dateText{name}); t.zone(&fixed) {
		return &library.Env{Offset: func(int64) int { return int(fixed.offset / time.Second) }}, nil
	}
	if r.Zone != nil {
		if offset := r.Zone(name); offset != nil {
			return &library.Env{Offset: offset}, nil
		}
	}
	return nil, errors.New("there is no zone " + quote(name) + `; write a name such as "Europe/Berlin", or an offset such as "+01:00"`)
}

func (r *Reader) readTime(c *column, text string, f form) (w value.Word, fault string) {
	if text == c.pass.lastText {
		return c.pass.lastTime, ""
	}
	switch d, isISO := scanISO(text); {
	case r.Options.Layout != "":
		w, fault = r.readByLayout(text)
	case isISO && !r.careful:
		w, fault = r.instant(d)
	case countDigits(strings.TrimPrefix(text, "-")) == len(strings.TrimPrefix(text, "-")):
		w, fault = r.readDigits(c, text, f)
	case f == typed && numberConventions(text) != 0:
		fault = countsWhat
	default:
		w, fault = r.readDate(c, text)
	}
	if fault == "" {
		c.pass.lastText, c.pass.lastTime = text, w
	}
	return w, fault
}

// scanISO is the shortcut for 2024-01-31, then perhaps 15:04 or 15:04:05 or 15:04:05.000, and then perhaps Z.
func scanISO(text string) (d date, ok bool) {
	const shape = "0000-00-00T00:00:00.000"
	if n := len(text) - 1; n >= 16 && text[n] == 'Z' {
		text, d.zoned = text[:n], true
	}
	if n := len(text); n != 10 && n != 16 && n != 19 && n != 23 {
		return d, false
	}
	var parts [7]int
	for at, part := 0, 0; at < len(text); at++ {
		switch b, wanted := text[at], shape[at]; {
		case wanted == '0' && isDigit(b):
			parts[part] = parts[part]*10 + int(b-'0')
		case b == wanted || wanted == '-' && b == '/' || wanted == 'T' && b == ' ':
			part++
		default:
			return d, false
		}
	}
	d.year, d.month, d.day = parts[0], parts[1], parts[2]
	d.clock = time.Duration(((parts[3]*60+parts[4])*60+parts[5])*1000+parts[6]) * time.Millisecond
	return d, d.year > 0 && d.month > 0 && parts[3] < 24 && parts[4] < 60 && parts[5] < 60
}

func (r *Reader) instant(d date) (w value.Word, fault string) {
	wall := time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
	if d.month < 1 || d.month > 12 || d.day < 1 || d.day > 31 || d.day > 28 && wall.Day() != d.day {
		return 0, "is not a time: there is no such date"
	}
	ms := wall.UnixMilli() + d.clock.Milliseconds()
	if d.zoned {
		return value.Word(ms - d.offset.Milliseconds()), ""
	}
	return r.Env.Instant(time.UnixMilli(ms)).Word, ""
}

func (r *Reader) readDate(c *column, text string) (w value.Word, fault string) {
	d, ok := scanDate(text)
	if !ok {
		return 0, notATime
	}
	order := d.conventions()
	if order != either {
		c.shown.marks |= order
	} else if d.unordered && d.day != d.month {
		if order = r.likelyOrder(c, d); order == 0 {
			return 0, `is ambiguous: the day or the month could come first; state the file's layout, as in layout "02/01/2006" for the day first`
		}
	}
	if d.shortYear {
		d.year = r.addCentury(c, text, d)
	}
	if order == monthFirst {
		d.day, d.month = d.month, d.day
	}
	return r.instant(d)
}

func (r *Reader) likelyOrder(c *column, d date) convention {
	switch basis := r.rely(c); {
	case basis.marks != 0:
		return basis.marks % either
	case d.dotted:
		return dayFirst
	default:
		return basis.undeclared
	}
}

// shortYears describes the dates of a column that end in two digits, which could be the day as well as the year.
type shortYears struct {
	firsts, lasts uint64 // the sets of their first and last numbers
	endInYear     bool   // one of them cannot end in a day
	example       string // starts a message about the first
	dashed        bool
}

// addCentury puts a year of two digits between 1950 and 2049. Programs disagree on those from 30 to 68.
func (r *Reader) addCentury(c *column, text string, d date) int {
	year := 1950 + (d.year+50)%100
	if d.year >= 30 && d.year <= 68 && c.pass.topics.isNew(aboutCentury) {
		r.warn(r.about(c, text) + "was read as a date in " + strconv.Itoa(year) + "; write years with four digits")
	}
	y := &c.pass.years
	if y.example == "" {
		y.example, y.dashed = r.about(c, text), strings.Count(text, "-") >= 2
	}
	y.firsts, y.lasts = y.firsts|1<<d.day, y.lasts|1<<d.year
	y.endInYear = y.endInYear || !d.unordered || d.month > 12 || d.year > 31 || d.year == 0 || countDigits(text) < 2
	return year
}

// warnOfYearFirst points out dates such as 24-01-15, which were read with the year last.
func (r *Reader) warnOfYearFirst() {
	for i := range r.columns {
		y := &r.columns[i].pass.years
		if firsts, lasts := bits.OnesCount64(y.firsts), bits.OnesCount64(y.lasts); !y.endInYear && (lasts > firsts || lasts == firsts && y.dashed) {
			r.warn(y.example + `was read with the year last; state the file's layout, as in layout "06-01-02" for the year first`)
		}
	}
}

const countsWhat = `is ambiguous as a time: it could count days, seconds or milliseconds; say which with layout "excel", ` +
	`layout "unix" or layout "unix_ms", or give a layout such as "200601"`

// readDigits reads a whole number: a year, a compact date such as 202401311530, or Unix milliseconds.
func (r *Reader) readDigits(c *column, text string, f form) (w value.Word, fault string) {
	// As milliseconds, these bounds are April 1970 and the year 2286. Beyond them other units are likelier.
	const fewestMs, mostMs, msPerMinute = 1e10, 1e13, 60_000
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || value.TimeWord(n) == value.Absent {
		return 0, notATime
	}
	asDate, dateFault := value.Word(0), notATime
	if d, ok := scanDate(text); len(text) == 4 && 1500 <= n && n < 2200 {
		asDate, dateFault = r.instant(date{year: int(n), month: 1, day: 1})
	} else if ok && (len(text) != 12 || 1900 <= d.year && d.year < 2100) && d.year < 2200 || ok && len(text) == 8 {
		asDate, dateFault = r.instant(d)
	}
	switch size := max(n, -n); {
	case dateFault == "" && len(text) != 12:
		c.shown.digits |= calendarDigits
		return asDate, ""
	case dateFault == "" && r.rely(c).digits != milliseconds:
		return asDate, ""
	case dateFault != "" && dateFault != notATime && len(text) == 8 && n%msPerMinute != 0:
		return 0, dateFault
	case fewestMs <= size && size < mostMs && (len(text) != 12 || dateFault == ""):
		if dateFault != "" {
			c.shown.digits |= milliseconds
		}
	case fewestMs <= size && size < mostMs:
		// This could also be a compact date with a slip in it.
		if c.shown.digits |= milliseconds; r.rely(c).digits == either {
			return 0, countsWhat
		}
	case n == 0:
		if c.pass.topics.isNew(aboutEpoch) {
			r.warn(r.about(c, text) + "was read as the start of 1970; if it stands for no time, leave the cell empty")
		}
	case r.rely(c).digits == milliseconds && (size >= fewestMs || n%msPerMinute == 0):
	case !mayBeMilliseconds(n, f == typed && r.Workbook == nil):
		return 0, countsWhat
	case c.pass.topics.isNew(aboutMilliseconds):
		r.warn(r.about(c, text) + `was read as milliseconds since 1970; state what it counts with layout "unix_ms", layout "unix" or layout "excel"`)
	}
	return value.Word(n), ""
}

// mayBeMilliseconds reports whether a number outside the usual years could still be meant as Unix milliseconds. Programs
// write the years 1 and 9999 for "never" and "always", and JSON has no other way than a number to write a time near 1970.
func mayBeMilliseconds(n int64, inJSON bool) bool {
	const yearOne, year10000 = -62_135_596_800_000, 253_402_300_800_000
	const fewestSeconds, longestCompactDate = 1e9, 1e14 // the year 2001 in seconds; 14 digits
	return yearOne <= n && n <= -1e13 || longestCompactDate <= n && n < year10000 || inJSON && -1e10 < n && n < fewestSeconds
}

// readByLayout also takes ISO dates, which is how a workbook and WriteCSV give theirs.
func (r *Reader) readByLayout(text string) (w value.Word, fault string) {
	const excelEpoch = -25569 * msPerDay
	layout := r.Options.Layout
	count, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	isCount := err == nil && math.Abs(count) <= value.MaxTime
	switch w = value.Absent; {
	case layout == "unix_ms" && isCount:
		w = value.TimeWord(int64(math.Round(count)))
	case layout == "unix" && isCount:
		w = value.TimeWord(int64(math.Round(count * 1000)))
	case layout == "excel" && isCount && math.Abs(count) < 1e7:
		w = r.Env.Instant(time.UnixMilli(excelEpoch + int64(math.Round(count*msPerDay/1000))*1000)).Word
	case strings.Contains(layout, "06"):
		w = r.Env.Parse(layout, text).Word
	}
	if w != value.Absent {
		return w, ""
	}
	if d, ok := scanDate(text); ok && len(text) >= 10 && countDigits(text) == 4 && text[4] == '-' {
		return r.instant(d)
	}
	return 0, "is not a time in the layout " + quote(layout)
}
