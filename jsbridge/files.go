//go:build js && wasm

package jsbridge

// What reading data files needs of the browser. Its other half is storage/reading.ts.

import (
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/internal/zone"
	"github.com/rowan-ui/rowan/jsbridge/internal/wire"
)

func (*browser) Warn(problem *seam.Problem) { tellText("warn", problem.Error()) }

func (b *browser) Yield(f func()) (cancel func()) {
	return b.begin("yield", func(*wire.Writer) {}, func(*wire.Reader) { f() })
}

func (*browser) NamedZone(name string) func(unixMs int64) int {
	known := true
	cache := &zone.Cache{Ask: func(unixMs int64) int {
		reply, err := callJS("namedZone", func(request *wire.Writer) {
			request.Text(name)
			request.Float(float64(unixMs))
		})
		if err != nil {
			known = false
			return 0
		}
		return int(reply.Int())
	}}
	if cache.Offset(0); !known {
		return nil
	}
	return cache.Offset
}

func (b *browser) Unpack(workbook []byte, done func([]seam.Sheet, error)) (cancel func()) {
	return b.begin("unpack", func(request *wire.Writer) { request.Bytes(workbook) }, func(outcome *wire.Reader) {
		err := readFailure(outcome)
		var sheets []seam.Sheet
		for len(outcome.Data) > 0 {
			sheets = append(sheets, seam.Sheet{Name: outcome.Text(), Text: outcome.Text()})
		}
		done(sheets, err)
	})
}
