package view

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Converting between values and the text of a field, whose form depends on the field's type attribute.

// emptiedTime is the time that a field held until it was emptied. Retyping one part of a date empties it for a moment.
type emptiedTime struct {
	field site
	birth uint32
	held  value.Value
}

// controlValue gives what the value or checked of the gathered element is set to.
func (w *controlWriter) controlValue(name string, shown value.Value) patch.Value {
	switch {
	case name == "checked":
		return patch.OfBool(shown.Bool() || shown.Type != value.Bool && !shown.IsAbsent())
	case shown.IsAbsent() || shown.Type == value.String:
		return patch.OfText(shown.Text)
	case shown.Type == value.Time:
		return patch.OfText(formatTime(w.out.textOf(shown), w.sources.inputType()))
	}
	return patch.OfText(w.out.textOf(shown))
}

// formatTime turns "2006-01-02 15:04:05" into the form that an input of that type holds.
func formatTime(local, inputType string) string {
	date, clock, _ := strings.Cut(local, " ")
	clock = strings.TrimSuffix(clock, ":00")
	switch inputType {
	case "date":
		return date
	case "month":
		return date[:len(date)-len("-02")]
	case "time":
		return clock
	case "datetime-local":
		return date + "T" + clock
	case "week":
		year, week := dayOf(date).ISOWeek()
		return strconv.Itoa(year) + "-W" + strconv.Itoa(100 + week)[1:]
	}
	return local
}

// parse converts the text of a field, or gives absence. For a time, the field must be the gathered element.
func (w *controlWriter) parse(field site, t value.Type, text string) value.Value {
	switch t {
	case value.Time:
		text = completeTime(text, w.sources.inputType(), w.heldTime(field, text == ""))
	case value.Float:
		text = withDecimalPoint(text)
	default:
	}
	return library.Parse(w.out.env, t, text)
}

// withDecimalPoint reads "12,50" as "12.50". It leaves "1,250" unreadable, since that may be a thousand times more.
func withDecimalPoint(text string) string {
	whole, fraction, found := strings.Cut(strings.TrimSpace(text), ",")
	digits := strings.TrimLeft(whole, "+-")
	if !found || len(fraction) == 3 && digits != "" && digits != "0" && len(digits) <= 3 {
		return text
	}
	return whole + "." + fraction
}

// heldTime gives the text of the time that the gathered field is an edit of, or "" if there is none.
func (w *controlWriter) heldTime(field site, isEmptied bool) string {
	state, birth := w.sources.controlState("value"), w.copies[field.copy].birth
	switch {
	case state != nil && state.value.Type == value.Time && !state.value.IsAbsent():
		if w.emptied = (emptiedTime{}); isEmptied {
			w.emptied = emptiedTime{field, birth, state.value}
		}
		return w.out.textOf(state.value)
	case w.emptied.field == field && w.emptied.birth == birth:
		return w.out.textOf(w.emptied.held)
	}
	return ""
}

// completeTime adds to the text of a field the parts of the held time that such a field does not show.
func completeTime(text, inputType, held string) string {
	date, clock, isHeld := strings.Cut(held, " ")
	switch {
	case text == "":
		return ""
	case inputType == "time":
		return cmp.Or(date, "1970-01-01") + " " + text
	case inputType == "week":
		text = dayInWeek(text, date)
	case inputType == "month" && isHeld:
		text = dayInMonth(text, date)
	case inputType != "date":
		return text
	}
	if text == "" || !isHeld {
		return text
	}
	return text + " " + clock
}

// dayOf reads a date such as "2026-01-31". Anything else gives the zero time, which is a Monday.
func dayOf(date string) time.Time {
	parsed := library.Parse(new(library.Env), value.Time, date)
	if parsed.IsAbsent() {
		return time.Time{}
	}
	return time.UnixMilli(parsed.Int()).UTC()
}

func dateOf(day time.Time) string {
	date, _, _ := strings.Cut(string(library.AppendText(nil, new(library.Env), value.OfTime(day.UnixMilli()))), " ")
	return date
}

// dayInMonth gives the date in a month such as "2026-02" that has the day of another date, or else the month's last.
func dayInMonth(month, date string) string {
	first := dayOf(month + "-01")
	if first.IsZero() {
		return ""
	}
	return dateOf(first.AddDate(0, 0, min(dayOf(date).Day(), first.AddDate(0, 1, -1).Day())-1))
}

// dayInWeek gives the date in a week such as "2026-W05" that has the weekday of another date, or else its Monday.
func dayInWeek(week, date string) string {
	yearText, weekText, _ := strings.Cut(week, "-W")
	year, yearErr := strconv.Atoi(yearText)
	number, weekErr := strconv.Atoi(weekText)
	if yearErr != nil || weekErr != nil {
		return ""
	}
	sinceMonday := func(day time.Time) int { return (int(day.Weekday()) + 6) % 7 }
	inFirstWeek := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC)
	return dateOf(inFirstWeek.AddDate(0, 0, 7*(number-1)-sinceMonday(inFirstWeek)+sinceMonday(dayOf(date))))
}
