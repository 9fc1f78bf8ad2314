// Package zone remembers a time zone's offsets, so that showing a table of dates does not ask the browser for each.
//
// A day that starts and ends with the same offset is taken to have it throughout, which holds in every zone. Instants
// on the few other days are asked about one by one.
package zone

const (
	day = 24 * 60 * 60 * 1000
	// slots is how many days are remembered: a good ten years of them, if they are consecutive.
	slots = 4096
)

// Cache answers for Ask, which gives the seconds east of UTC at an instant in Unix milliseconds.
type Cache struct {
	Ask  func(unixMs int64) int
	days [slots]struct {
		number         int32
		offset         int32
		known, changes bool
	}
}

// Offset gives what Ask would.
func (c *Cache) Offset(unixMs int64) int {
	number := unixMs / day
	if unixMs%day < 0 {
		number--
	}
	slot := &c.days[number&(slots-1)]
	if !slot.known || int64(slot.number) != number {
		first, last := c.Ask(number*day), c.Ask(number*day+day-1)
		slot.number, slot.offset, slot.known, slot.changes = int32(number), int32(first), true, first != last
	}
	if slot.changes {
		return c.Ask(unixMs)
	}
	return int(slot.offset)
}
