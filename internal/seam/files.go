package seam

// FileHost is what a host offers for reading data files. Callbacks run on the app's thread.
type FileHost interface {
	// Warn tells the developer of something doubtful that has not failed.
	Warn(*Problem)
	// NamedZone is ZoneOffset for a zone such as Europe/Berlin. It is nil if there is no such zone.
	NamedZone(name string) func(unixMs int64) (secondsEastOfUTC int)
	// Unpack reads an xlsx file, and calls done once, perhaps before it returns, unless it is cancelled first.
	Unpack(workbook []byte, done func([]Sheet, error)) (cancel func())
}

// Yielder is a host whose thread has other work, such as a page to paint.
type Yielder interface {
	// Yield calls f once that work has had its turn, unless it is cancelled first.
	Yield(f func()) (cancel func())
}

// MaxUnpacked is the size in bytes that the parts of a workbook may have together, once they are decompressed.
const MaxUnpacked = 256 << 20

// Sheet is a sheet of a workbook. Its text has a line for each row from the first, with tabs between the cells.
// A string is in quotes, with "" for a quote within it. A number, true, false, or a date as 2024-01-31 or
// 2024-01-31T15:04:05 has none.
type Sheet struct {
	Name, Text string
}
