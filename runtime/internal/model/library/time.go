package library

import (
	"time"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

var timeFunctions = []Function{
	{"year", types{tTime}, tInt, false, "t", "The year of t.", reading(time.Time.Year)},
	{"month", types{tTime}, tInt, false, "t", "The month of t, from 1 to 12.",
		reading(func(t time.Time) int { return int(t.Month()) })},
	{"day", types{tTime}, tInt, false, "t", "The day of the month, from 1.", reading(time.Time.Day)},
	{"weekday", types{tTime}, tInt, false, "t", "The day of the week, from 0 for Sunday to 6 for Saturday.",
		reading(func(t time.Time) int { return int(t.Weekday()) })},
	{"week", types{tTime}, tInt, false, "t", "The ISO 8601 week of the year, from 1 to 53.",
		reading(func(t time.Time) int { _, week := t.ISOWeek(); return week })},
	{"hour", types{tTime}, tInt, false, "t", "The hour of t, from 0 to 23.", reading(time.Time.Hour)},
	{"minute", types{tTime}, tInt, false, "t", "The minute of t, from 0 to 59.", reading(time.Time.Minute)},
	{"second", types{tTime}, tInt, false, "t", "The second of t, from 0 to 59.", reading(time.Time.Second)},

	{"date", types{tInt, tInt, tInt}, tTime, true, "year month day", "The start of that day; absent when there is no such day.", date},
	{"date", types{tInt, tInt, tInt, tInt, tInt, tInt}, tTime, true, "year month day hour minute second",
		"That day at that time on the clock.", date},

	{"start_of_day", types{tTime}, tTime, true, "t", "The first instant of t's day.",
		startOf(func(time.Time) int { return 0 })},
	{"start_of_week", types{tTime}, tTime, true, "t", "The first instant of the Monday of t's week.",
		startOf(func(t time.Time) int { return (int(t.Weekday()) + 6) % 7 })},
	{"start_of_month", types{tTime}, tTime, true, "t", "The first instant of t's month.",
		startOf(func(t time.Time) int { return t.Day() - 1 })},
	{"start_of_year", types{tTime}, tTime, true, "t", "The first instant of t's year.",
		startOf(func(t time.Time) int { return t.YearDay() - 1 })},

	{"add_days", types{tTime, tInt}, tTime, true, "t n", "The same time on the clock, n days later.", addDays},
	{"add_months", types{tTime, tInt}, tTime, true, "t n", "The same day and time n months later, or the last day of a shorter month.", addMonths},
	{"days_between", types{tTime, tTime}, tInt, false, "from to", "How many days on the calendar to lies after from.",
		func(env *Env, a values) value.Value {
			return value.OfInt(dayNumber(env.wall(a[1].Int())) - dayNumber(env.wall(a[0].Int())))
		}},

	{"format_time", types{tTime, tString}, tString, false, "t layout", "t written by a Go layout, such as \"2 Jan 2006 15:04\".",
		func(env *Env, a values) value.Value { return bounded(env.local(a[0].Int()).Format(a[1].Text)) }},
	{"parse_time", types{tString, tString}, tTime, true, "s layout", "The time that s spells by a Go layout.",
		func(env *Env, a values) value.Value { return env.Parse(a[1].Text, a[0].Text) }},
}

// reading makes a function that gives one part of the viewer's clock or calendar.
//
//go:noinline
func reading(part func(time.Time) int) func(*Env, values) value.Value {
	return func(env *Env, a values) value.Value { return value.OfInt(int64(part(env.wall(a[0].Int())))) }
}

// startOf makes a function that goes back to midnight, and then by the days that its period has run.
//
//go:noinline
func startOf(daysGone func(time.Time) int) func(*Env, values) value.Value {
	return func(env *Env, a values) value.Value {
		wall := env.wall(a[0].Int())
		return env.Instant(time.UnixMilli((dayNumber(wall) - int64(daysGone(wall))) * msPerDay))
	}
}

func dayNumber(wall time.Time) int64 { return wall.Truncate(24*time.Hour).UnixMilli() / msPerDay }

func date(env *Env, a values) value.Value {
	var parts [6]int
	for i, part := range a {
		if !within(part.Int(), maxYear) {
			return value.None(tTime)
		}
		parts[i] = int(part.Int())
	}
	t := time.Date(parts[0], time.Month(parts[1]), parts[2], parts[3], parts[4], parts[5], 0, time.UTC)
	if parts != [6]int{t.Year(), int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second()} {
		return value.None(tTime)
	}
	return env.Instant(t)
}

func addDays(env *Env, a values) value.Value {
	days := a[1].Int()
	switch {
	case days == 0: // in a repeated hour, the round trip would give the earlier instant
		return a[0]
	case !within(days, maxYear*366):
		return value.None(tTime)
	}
	return env.Instant(env.wall(a[0].Int()).AddDate(0, 0, int(days)))
}

func addMonths(env *Env, a values) value.Value {
	months := a[1].Int()
	switch {
	case months == 0:
		return a[0]
	case !within(months, maxYear*12):
		return value.None(tTime)
	}
	wall := env.wall(a[0].Int())
	moved := wall.AddDate(0, int(months), 0)
	if moved.Day() != wall.Day() { // it ran over into the next month
		moved = moved.AddDate(0, 0, -moved.Day())
	}
	return env.Instant(moved)
}

func within(n, bound int64) bool { return -bound <= n && n <= bound }
