package tabular

import (
	"strings"
	"time"
)

// A date is a time as it is written.
type date struct {
	year, month, day int
	unordered        bool // the year came last, and day and month may be the other way round
	dotted           bool // as in 31.01.2024, which has the day first wherever it is the custom
	shortYear        bool // the year has two digits, and no century yet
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
	if d, ok := scanDate(text); ok {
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

func scanDate(text string) (d date, ok bool) {
	t := dateText{separated(text)}
	if ahead := t; nameIn(ahead.word(), " monday tuesday wednesday thursday friday saturday sunday") != 0 {
		t = ahead
	}
	first := t.part()
	d.dotted = strings.HasPrefix(t.rest, ".")
	second, third := t.part(), datePart{1, 1}
	isMonth := t.rest == "" && (first.digits == 4 && second.digits != 1 && !d.dotted || first.digits == 0 && second.digits == 4)
	if !isMonth {
		third = t.part()
	}
	switch {
	case first.n == 0 || second.n == 0 || third.digits == 0 || first.digits+second.digits == 0:
		return d, false
	case first.digits == 4:
		d.year, d.month, d.day = first.n, second.n, third.n
	case isMonth:
		d.month, d.year, d.day = first.n, second.n, 1
	case third.digits != 4 && third.digits != 2:
		return d, false
	case first.digits == 0:
		d.month, d.day, d.year, d.shortYear = first.n, second.n, third.n, third.digits == 2
	default:
		d.day, d.month, d.year, d.unordered, d.shortYear = first.n, second.n, third.n, second.digits > 0, third.digits == 2
	}
	t.skip("T, ")
	return d, t.rest == "" || t.clock(&d) && t.zone(&d)
}

// separated spells out the compact forms 20240131, 202401311530 and 20240131T153000Z.
func separated(text string) string {
	if digits := countDigits(text); digits != 8 && digits != 12 && digits != 14 {
		return text
	}
	day, clock := text[:4]+"-"+text[4:6]+"-"+text[6:8], strings.TrimLeft(text[8:], "T ")
	switch countDigits(clock) {
	case 4:
		return day + " " + clock[:2] + ":" + clock[2:]
	case 6:
		return day + " " + clock[:2] + ":" + clock[2:4] + ":" + clock[4:]
	}
	return day + text[8:]
}

// skip passes any of some ASCII characters.
func (t *dateText) skip(set string) {
	for t.rest != "" && !isDigit(t.rest[0]) && strings.IndexByte(set, t.rest[0]) >= 0 {
		t.rest = t.rest[1:]
	}
}

func (t *dateText) part() datePart {
	t.skip("-/., ")
	n, digits := t.number()
	if digits == 0 {
		return datePart{n: nameIn(t.word(), " january february march april may june july august september october november december")}
	}
	if len(t.rest) >= 2 && t.rest[0] >= 'a' && isOneOf(t.rest[:2], " st nd rd th ") {
		t.rest = t.rest[2:]
	}
	return datePart{n, digits}
}

// nameIn gives the position, from 1, of the name that word spells or abbreviates, or 0. A space precedes each name.
func nameIn(word, names string) int {
	if len(word) < 3 {
		return 0
	}
	word = strings.ToLower(word)
	before, _, found := strings.Cut(names, " "+word)
	if !found {
		return 0
	}
	return strings.Count(before, " ") + 1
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
	t.rest = strings.TrimSpace(t.rest)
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
