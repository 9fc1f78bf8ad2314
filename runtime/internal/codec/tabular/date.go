package tabular

import (
	"strconv"
	"strings"
	"time"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const notATime = "is not a time; write it as 2024-01-31 or 2024-01-31 15:04:05"

func (c *converter) readTime(column int, source cell) (converted seam.Cell, fault string) {
	if ms, err := strconv.ParseInt(source.text, 10, 64); err == nil && (source.form == number || len(source.text) != 8) {
		return readMilliseconds(ms, source.form)
	}
	d, fault := scanDate(source.text)
	if fault != "" {
		return converted, fault
	}
	if able := d.conventions(); able == monthFirst {
		d.day, d.month = d.month, d.day
	} else if able == either && d.unordered && d.day != d.month {
		switch shown := c.evidence(column); {
		case shown == monthFirst:
			d.day, d.month = d.month, d.day
		case shown == either || shown == 0 && !d.dotted:
			return converted, "is ambiguous: the day or the month could come first; write dates as 2024-01-31"
		}
	}
	wall := time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
	if wall.Day() != d.day || int(wall.Month()) != d.month {
		return converted, "is not a time: there is no such date"
	}
	if wall = wall.Add(d.clock); d.zoned {
		return seam.Cell{Kind: seam.Time, Int: wall.Add(-d.offset).UnixMilli()}, ""
	}
	return seam.Cell{Kind: seam.Time, Int: c.env.Instant(wall).Int()}, ""
}

// readMilliseconds takes a bare number as Unix time, unless it is likelier to be seconds or a spreadsheet's day.
func readMilliseconds(ms int64, f form) (converted seam.Cell, fault string) {
	const firstSeconds, lastSeconds = 1e9, 1e10 // as seconds, the years 2001 and 2286
	switch {
	case value.TimeWord(ms) == value.Absent:
		return converted, notATime
	case ms > 0 && ms < lastSeconds && (f != number || ms >= firstSeconds):
		return converted, "is ambiguous as a time: it could count days, seconds or milliseconds; write it as 2024-01-31"
	}
	return seam.Cell{Kind: seam.Time, Int: ms}, ""
}

// A date is a time as it is written.
type date struct {
	year, month, day int
	unordered        bool // the year came last, and day and month may be the other way round
	dotted           bool // as in 31.01.2024, which has the day first wherever it is the custom
	clock, offset    time.Duration
	zoned            bool
}

func (d date) conventions() convention {
	switch {
	case d.unordered && d.day > 12:
		return dayFirst
	case d.unordered && d.month > 12:
		return monthFirst
	}
	return either
}

func dateConventions(text string) convention {
	if d, fault := scanDate(text); fault == "" {
		return d.conventions()
	}
	return 0
}

// A dateText is what is left to read of a date.
type dateText struct {
	rest string
}

// datePart is a number with its count of digits, or a month's name, which has none.
type datePart struct {
	n, digits int
}

func scanDate(text string) (d date, fault string) {
	if countDigits(text) == 8 {
		text = text[:4] + "-" + text[4:6] + "-" + text[6:]
	}
	t := dateText{text}
	if nameIn(t.word(), "monday tuesday wednesday thursday friday saturday sunday") == 0 {
		t.rest = text
	}
	first := t.part()
	d.dotted = strings.HasPrefix(t.rest, ".")
	second, third := t.part(), t.part()
	switch {
	case first.n == 0 || second.n == 0 || third.digits == 0:
		return d, notATime
	case first.digits == 4:
		d.year, d.month, d.day = first.n, second.n, third.n
	case third.digits == 2:
		return d, "is ambiguous: its year has two digits; write dates as 2024-01-31"
	case third.digits != 4 || first.digits+second.digits == 0:
		return d, notATime
	case first.digits == 0:
		d.month, d.day, d.year = first.n, second.n, third.n
	default:
		d.day, d.month, d.year, d.unordered = first.n, second.n, third.n, second.digits > 0
	}
	if t.rest = strings.TrimLeft(t.rest, "T, "); t.rest != "" && (!t.clock(&d) || !t.zone(&d)) {
		return d, notATime
	}
	return d, ""
}

func (t *dateText) part() datePart {
	t.rest = strings.TrimLeft(t.rest, "-/., ")
	n, digits := t.number()
	if digits == 0 {
		return datePart{n: nameIn(t.word(), "january february march april may june july august september october november december")}
	}
	if len(t.rest) >= 2 && t.rest[0] >= 'a' && isOneOf(t.rest[:2], " st nd rd th ") {
		t.rest = t.rest[2:]
	}
	return datePart{n, digits}
}

// nameIn gives the position, from 1, of the name that word spells or abbreviates, or 0.
func nameIn(word, names string) int {
	if len(word) < 3 {
		return 0
	}
	word = strings.ToLower(word)
	for i, name := range strings.Split(names, " ") {
		if strings.HasPrefix(name, word) {
			return i + 1
		}
	}
	return 0
}

func (t *dateText) word() string {
	n := 0
	for n < len(t.rest) && 'a' <= t.rest[n]|0x20 && t.rest[n]|0x20 <= 'z' {
		n++
	}
	word := t.rest[:n]
	t.rest = t.rest[n:]
	return word
}

func (t *dateText) number() (n, digits int) {
	const mostDigits = 9
	digits = min(countDigits(t.rest), mostDigits)
	for _, c := range []byte(t.rest[:digits]) {
		n = n*10 + int(c-'0')
	}
	t.rest = t.rest[digits:]
	return n, digits
}

// take passes prefix, in either case, if that is next.
func (t *dateText) take(prefix string) bool {
	if len(t.rest) < len(prefix) || !strings.EqualFold(t.rest[:len(prefix)], prefix) {
		return false
	}
	t.rest = t.rest[len(prefix):]
	return true
}

// sixtieths reads a colon and two digits of minutes or seconds. They may be left out.
func (t *dateText) sixtieths() (n int, ok bool) {
	if !t.take(":") {
		return 0, true
	}
	n, digits := t.number()
	return n, digits == 2 && n < 60
}

func (t *dateText) clock(d *date) bool {
	hour, digits := t.number()
	hasMinutes := strings.HasPrefix(t.rest, ":")
	minute, minuteOK := t.sixtieths()
	second, secondOK := t.sixtieths()
	var fraction time.Duration
	if t.take(".") || t.take(",") {
		n, places := t.number()
		for fraction = time.Duration(n); places < 9; places++ {
			fraction *= 10
		}
	}
	t.rest = strings.TrimLeft(t.rest, " \u00A0\u202F")
	switch {
	case hour <= 12 && t.take("am"):
		hour %= 12
	case hour <= 12 && t.take("pm"):
		hour = hour%12 + 12
	case !hasMinutes:
		return false
	}
	d.clock = time.Duration((hour*60+minute)*60+second)*time.Second + fraction
	return digits > 0 && hour < 24 && minuteOK && secondOK
}

func (t *dateText) zone(d *date) bool {
	t.rest = trimSpaces(t.rest)
	d.zoned = t.take("z") || t.take("utc") || t.take("gmt")
	west := t.take("-")
	if !west && !t.take("+") {
		return t.rest == ""
	}
	hours, digits := t.number()
	minutes, ok := t.sixtieths()
	if digits == 4 {
		hours, minutes = hours/100, hours%100
	}
	d.zoned, d.offset = true, time.Duration(hours*60+minutes)*time.Minute
	if west {
		d.offset = -d.offset
	}
	// JavaScript's dates end with the zone's name in brackets.
	return ok && digits > 0 && hours < 24 && minutes < 60 && (t.rest == "" || t.take(" ("))
}
