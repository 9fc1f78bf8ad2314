package optimize

import "encoding/binary"

// A pcTable holds a value for each place in a function. An empty one stands for -1 everywhere.
type pcTable []int32

// readPCTable decodes Go's form: pairs of a change of value and the number of places that it holds for.
func readPCTable(c cursor) (t pcTable) {
	for value := int32(-1); ; {
		change := uint32(c.number())
		if change == 0 && t != nil {
			return t
		}
		value += int32(-(change & 1) ^ change>>1)
		for range c.number() {
			t = append(t, value)
		}
	}
}

func (t pcTable) encode() (out []byte) {
	before := int32(-1)
	for start, end := 0, 0; start < len(t); start = end {
		for end < len(t) && t[end] == t[start] {
			end++
		}
		out = appendNumber(binary.AppendVarint(out, int64(t[start]-before)), end-start)
		before = t[start]
	}
	return append(out, 0)
}

func (t pcTable) at(place int) int32 {
	if len(t) == 0 {
		return -1
	}
	return t[place]
}

// extended makes the last value hold for more than size places. It rounds up, so that many functions can share a table.
func (t pcTable) extended(size int) pcTable {
	const round = 127
	if len(t) == 0 {
		return nil
	}
	last, start := t[len(t)-1], len(t)
	for start > 0 && t[start-1] == last {
		start--
	}
	for t = t[:start]; len(t) <= size; {
		for range round {
			t = append(t, last)
		}
	}
	return t
}
