package native

import (
	"errors"
	"time"
	_ "time/tzdata" // Windows has no zones of its own

	"github.com/rowan-ui/rowan/internal/seam"
)

var _ seam.FileHost = (*Host)(nil)

// Warn implements seam.FileHost.
func (*Host) Warn(*seam.Problem) {}

// NamedZone implements seam.FileHost.
func (*Host) NamedZone(name string) func(unixMs int64) int {
	zone, err := time.LoadLocation(name)
	if err != nil {
		return nil
	}
	return func(unixMs int64) int {
		_, offset := time.UnixMilli(unixMs).In(zone).Zone()
		return offset
	}
}

// Unpack implements seam.FileHost.
func (*Host) Unpack(_ []byte, done func([]seam.Sheet, error)) (cancel func()) {
	done(nil, errors.New("this is a workbook or an archive; save the sheet as CSV"))
	return func() {}
}
