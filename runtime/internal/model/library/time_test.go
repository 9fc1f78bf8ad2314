package library

import (
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func viewerIn(t *testing.T, name string) *Env {
	t.Helper()
	zone, err := time.LoadLocation(name)
	if err != nil {
		t.Fatal(err)
	}
	return &Env{Offset: func(ms int64) int {
		_, offset := time.UnixMilli(ms).In(zone).Zone()
		return offset
	}}
}

func utc(text string) time.Time {
	t, err := time.Parse("2006-01-02 15:04", text)
	if err != nil {
		panic(err)
	}
	return t
}

func TestCalendar(t *testing.T) {
	leap := utc("2024-02-29 13:05")
	checkCalls(t, nil, []call{
		{"year", leap, 2024}, {"month", leap, 2}, {"day", leap, 29}, {"weekday", leap, 4}, {"week", leap, 9},
		{"hour", leap, 13}, {"minute", leap, 5}, {"second", leap, 0},
		{"date", 2024, 2, 29, 13, 5, 0, leap}, {"date", 2023, 2, 29, nil}, {"date", 2024, 13, 1, nil},
		{"start_of_week", utc("2024-03-03 09:00"), utc("2024-02-26 00:00")}, {"start_of_month", leap, utc("2024-02-01 00:00")},
		{"start_of_year", leap, utc("2024-01-01 00:00")}, {"start_of_day", utc("1969-12-31 23:00"), utc("1969-12-31 00:00")},
		{"add_months", utc("2024-01-31 13:05"), 1, leap}, {"add_months", leap, -12, utc("2023-02-28 13:05")},
		{"days_between", utc("1969-12-31 23:00"), utc("1970-01-01 01:00"), 1},
		{"time", 60_000, utc("1970-01-01 00:01")}, {"int", utc("1970-01-01 00:01"), 60_000}, {"time", value.MaxTime + 1, nil},
		{"str", leap, "2024-02-29 13:05:00"}, {"format_time", leap, "Mon 2 Jan 3:04PM MST", "Thu 29 Feb 1:05PM UTC"},
		{"time", "2024-02-29T13:05", leap}, {"time", "2024-02-29T14:05:00.000+01:00", leap}, {"time", "2024-02-30", nil},
		{"parse_time", "29/02/2024 13.05", "02/01/2006 15.04", leap}, {"parse_time", "soon", "2006", nil},
		{"parse_time", "29 Feb 24 13:05 GMT", time.RFC822, leap}, {"parse_time", "29 Feb 24 13:05 CET", time.RFC822, nil},
	})
}

func TestDaylightSaving(t *testing.T) {
	checkCalls(t, viewerIn(t, "America/New_York"), []call{
		{"format_time", utc("2024-01-15 12:00"), "15:04 -07:00", "07:00 -05:00"},
		{"format_time", utc("2024-07-15 12:00"), "15:04 -07:00", "08:00 -04:00"},
		{"year", utc("2024-01-01 03:00"), 2023},
		{"time", "2024-07-15", utc("2024-07-15 04:00")}, {"time", "2024-07-15T00:00Z", utc("2024-07-15 00:00")},
		{"time", "2024-03-10 02:30", utc("2024-03-10 07:30")}, // skipped
		{"time", "2024-03-10 03:00", utc("2024-03-10 07:00")},
		{"time", "2024-11-03 01:30", utc("2024-11-03 05:30")}, // repeated
		{"add_days", utc("2024-03-09 17:00"), 1, utc("2024-03-10 16:00")},
		{"start_of_day", utc("2024-11-03 20:00"), utc("2024-11-03 04:00")},
		{"days_between", utc("2024-03-10 05:00"), utc("2024-03-11 04:00"), 1},
	})
	checkCalls(t, viewerIn(t, "America/Sao_Paulo"), []call{
		{"start_of_day", utc("2018-11-04 15:00"), utc("2018-11-04 03:00")}, // a day with no midnight
	})
}

// A bound field shows a time and reads it back.
func TestShownTimesReadBack(t *testing.T) {
	for _, zone := range []string{"Europe/Berlin", "Australia/Lord_Howe", "America/St_Johns"} {
		env := viewerIn(t, zone)
		for at := utc("2024-01-01 00:00"); at.Year() == 2024; at = at.Add(97*time.Minute + 250*time.Millisecond) {
			shown := string(AppendText(nil, env, wrap(at)))
			if again := string(AppendText(nil, env, Parse(env, tTime, shown))); again != shown {
				t.Fatalf("in %s, %s reads back as %s", zone, shown, again)
			}
		}
	}
}
