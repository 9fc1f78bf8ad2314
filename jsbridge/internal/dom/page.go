//go:build js && wasm

// Package dom applies patches to the browser's page, and brings its events back. Its other half is loader/dom.
package dom

import (
	"unsafe"

	"github.com/hack-pad/safejs"

	"github.com/rowan-ui/rowan/internal/patch"
)

// Page is the loader's Page.
type Page struct {
	run    safejs.Value // its method of that name, bound, so that no call has to send the name
	direct *direct      // nil when ops go in batches

	message []byte       // the patch being sent
	buffer  safejs.Value // the Uint8Array that it is copied to
	room    int          // the length of that
}

// New connects to the loader's Page. With isDirect, each op is made from Go; otherwise a patch crosses in one call.
// dispatch is called for each event, also during Apply, and must recover its own panics.
func New(value safejs.Value, isDirect bool, dispatch func(patch.Event)) (*Page, error) {
	var js calls
	p := &Page{run: js.call(js.get(value, "run"), "bind", value)}
	if isDirect {
		p.direct = newDirect(&js, value)
	}
	var types eventTypes
	receive, err := safejs.FuncOf(func(_ safejs.Value, args []safejs.Value) any {
		dispatch(types.newEvent(args[0], args[1]))
		return nil
	})
	if err != nil {
		return nil, err
	}
	js.call(js.get(value, "events"), "connect", receive)
	return p, js.err
}

// Apply carries out a patch. An op that the browser rejects is skipped, and the rest still apply.
func (p *Page) Apply(ops *patch.Patch) error {
	if p.direct != nil {
		return p.direct.apply(ops)
	}
	p.message = append(append(append(p.message[:0], bytesOf(ops.Words)...), bytesOf(ops.Units)...), ops.Text...)
	var js calls
	if len(p.message) > p.room {
		p.room = cap(p.message)
		p.buffer = js.construct("Uint8Array", p.room)
	}
	if _, err := safejs.CopyBytesToJS(p.buffer, p.message); err != nil {
		return err
	}
	js.result(p.run.Invoke(p.buffer, len(ops.Words), len(ops.Units), len(ops.Text), int(ops.Nodes)))
	return js.err
}

// bytesOf views words as bytes. WebAssembly and JavaScript's typed arrays agree on their order.
func bytesOf(words []uint32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 4*len(words))
}
