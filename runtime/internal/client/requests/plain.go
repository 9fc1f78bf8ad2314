package requests

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/client/files"
	"github.com/rowan-ui/rowan/runtime/internal/core"
)

// A plainLoad is a load that package files makes.
type plainLoad struct {
	requests *Requests
	x        *exchange
}

// Track implements files.Peers.
func (r *Requests) Track(relation, url string, cancel func()) files.Tracked {
	x := &exchange{Request: seam.Request{URL: url}, targets: []target{{relation: relation}}, isLoad: true, replaces: true, plain: true, cancel: cancel}
	r.ask(x)
	return plainLoad{r, x}
}

// CancelLoads implements files.Peers.
func (r *Requests) CancelLoads(relation string) {
	for _, x := range slices.Clone(r.loads) {
		if x.targets[0].relation != relation {
			continue
		}
		if !x.plain {
			r.core.Report(r.core.Execute(core.Upkeep("load "+relation), func() error { r.end(x); return nil }))
		}
		r.abandon(x)
	}
}

func (l plainLoad) Header() [][2]string { return l.x.Header }

func (l plainLoad) Fill(put func() error) error {
	r, x := l.requests, l.x
	r.end(x)
	r.order.begin(x)
	return x.keepingNewer(r.core, x.targets[0].relation, put)
}

func (l plainLoad) Fail(response seam.Response) (handled bool) {
	return l.requests.fail(l.x, &reply{Response: response}, nil)
}
