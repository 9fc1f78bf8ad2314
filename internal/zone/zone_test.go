package zone

import (
	"testing"
	"time"
	_ "time/tzdata"
)

func TestCacheAgreesWithTheZoneAndSeldomAsks(t *testing.T) {
	for _, name := range []string{"America/New_York", "Australia/Lord_Howe", "Pacific/Apia"} {
		location, err := time.LoadLocation(name)
		if err != nil {
			t.Fatal(err)
		}
		offset := func(unixMs int64) int {
			_, seconds := time.UnixMilli(unixMs).In(location).Zone()
			return seconds
		}
		asked, instants := 0, 0
		cache := Cache{Ask: func(unixMs int64) int { asked++; return offset(unixMs) }}
		for _, year := range []int{1968, 2011, 2026} {
			start := time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).UnixMilli()
			for at := start; at < start+366*day; at += day / 96 {
				instants++
				if got, want := cache.Offset(at), offset(at); got != want {
					t.Fatalf("%s at %v: offset %d, want %d", name, time.UnixMilli(at).UTC(), got, want)
				}
			}
		}
		if asked > instants/25 {
			t.Errorf("%s: asked %d times for %d instants", name, asked, instants)
		}
	}
}
