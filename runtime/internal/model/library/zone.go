package library

// The viewer's zone is known only as a function from instants to offsets, since in a browser Go's time.Local is one
// fixed offset. Calendar work is therefore done on wall-clock readings, held as time.Time values in UTC.

import (
	"strings"
	"time"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

const (
	msPerDay = 24 * 60 * 60 * 1000
	// maxYear lies beyond value.MaxTime, and far short of where a time.Time's milliseconds overflow.
	maxYear = 1_000_000
)

// offset is the zone's distance east of UTC at an instant, in milliseconds.
func (env *Env) offset(ms int64) int64 {
	if env == nil || env.Offset == nil {
		return 0
	}
	return int64(env.Offset(min(max(ms, -value.MaxTime), value.MaxTime))) * 1000
}

// wall is what the viewer's clock and calendar read at an instant.
func (env *Env) wall(ms int64) time.Time { return time.UnixMilli(ms + env.offset(ms)).UTC() }

// local is an instant with its offset, for layouts that show the zone.
func (env *Env) local(ms int64) time.Time {
	offset := env.offset(ms)
	if offset == 0 {
		return time.UnixMilli(ms).UTC()
	}
	return time.UnixMilli(ms).In(time.FixedZone("", int(offset/1000)))
}

// Instant is the inverse of wall. As in JavaScript, a reading that a change of zone repeats means the earlier
// instant, and one that it skips is moved forward by the gap.
func (env *Env) Instant(wall time.Time) value.Value {
	reading := wall.UnixMilli()
	before, after := env.offset(reading-msPerDay), env.offset(reading+msPerDay)
	if before != after && env.offset(reading-before) != before && env.offset(reading-after) == after {
		return value.OfTime(reading - after)
	}
	return value.OfTime(reading - before)
}

// unzoned has an offset that no text gives, so a parsed time still in it named no zone.
var unzoned = time.FixedZone("", 1)

// Parse reads text by a Go layout, in the viewer's zone unless the text gives an offset.
func (env *Env) Parse(layout, text string) value.Value {
	t, err := time.ParseInLocation(layout, text, unzoned)
	if err != nil {
		return value.None(tTime)
	}
	if t.Location() == unzoned {
		return env.Instant(t.Add(time.Second).UTC())
	}
	// Go reads an abbreviation that it does not know, such as CET, as UTC. No time is better than a wrong one.
	if name, _ := t.Zone(); name != "" && name != "UTC" && name != "GMT" && !strings.Contains(layout, "07") {
		return value.None(tTime)
	}
	return value.OfTime(t.UnixMilli())
}

var (
	isoClocks = [...]string{"", " 15:04:05", " 15:04"}
	isoZones  = [...]string{"", "Z07:00", "Z0700"}
)

// parseISO reads what date and datetime-local fields, JSON and AppendText write.
func (env *Env) parseISO(text string) value.Value {
	text = strings.Replace(text, "T", " ", 1)
	for _, zone := range isoZones {
		for _, clock := range isoClocks {
			if t := env.Parse("2006-01-02"+clock+zone, text); !t.IsAbsent() {
				return t
			}
		}
	}
	return env.Parse("2006-01", text)
}
