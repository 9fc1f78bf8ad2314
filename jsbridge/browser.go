//go:build js && wasm

package jsbridge

import (
	"time"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/jsbridge/internal/dom"
	"github.com/rowan-ui/rowan/jsbridge/internal/wire"
)

// browser is the seam.Host of an app in a page.
type browser struct {
	*tasks
	page *dom.Page
}

func newBrowser(page *dom.Page) *browser {
	return &browser{tasks: newTasks(), page: page}
}

func (b *browser) Apply(p *patch.Patch) {
	if err := b.page.Apply(p); err != nil {
		report(err)
	}
}

func (*browser) Report(problem *seam.Problem) { report(problem) }

func (*browser) Now() int64 { return time.Now().UnixMilli() }

// ZoneOffset goes to the browser because time.Local is, in WebAssembly, the one offset that held at the start.
func (*browser) ZoneOffset(unixMs int64) int {
	reply, err := callJS("zone", func(request *wire.Writer) { request.Float(float64(unixMs)) })
	if err != nil {
		report(err)
		return 0
	}
	return int(reply.Int())
}

func (*browser) Navigate(url string) { navigate(url, false) }

func (*browser) ReplaceLocation(url string) { navigate(url, true) }

func navigate(url string, replaces bool) {
	tell("navigate", func(request *wire.Writer) {
		request.Text(url)
		request.Bool(replaces)
	})
}

func (*browser) Call(name string, args seam.Rows) (seam.Rows, error) {
	reply, err := callJS("func", func(request *wire.Writer) {
		request.Text(name)
		request.Bytes(args)
	})
	if err != nil {
		return nil, err
	}
	return reply.Bytes(), nil
}

func (*browser) KeepID(id int64) {
	tell("keepID", func(request *wire.Writer) { request.Float(float64(id)) })
}
