//go:build js && wasm

package jsbridge

// Calls between Go and the loader, in both directions. loader/channel.ts describes the mailbox.

import (
	"errors"
	"fmt"
	"slices"
	"syscall/js"
	"unsafe"

	"github.com/hack-pad/safejs"

	"github.com/rowan-ui/rowan/jsbridge/internal/wire"
)

// The first byte of a reply.
const (
	statusDone byte = iota
	statusFailed
)

// A service answers a call from the loader. It must not wait for anything that the browser has yet to do.
// Its error, or its panic, is thrown in JavaScript.
type service func(request *wire.Reader, reply *wire.Writer) error

// mailbox is where the loader writes its messages. As a global, it never moves.
var mailbox struct {
	length uint32
	body   [32 << 10]byte
}

var services = map[string]service{}

// outgoing keeps a message alive, and off the stack, which may move, until the loader has copied it.
var outgoing []byte //nolint:unused // The variable exists only to keep the message reachable.

// The loader's Host, and those of its functions that are called often.
var host, hostServe, hostAnswer, hostSchedule safejs.Value

// expose lets the loader call s by name, with callGo.
func expose(name string, s service) { services[name] = s }

// shared gives the value that the loader shares under name.
func shared(name string) (safejs.Value, error) {
	values, err := host.Get("shared")
	if err != nil {
		return safejs.Undefined(), err
	}
	return values.Get(name)
}

// connect joins the channel. The loader may call services from then on.
func connect() error {
	var err error
	if host, err = safejs.Global().Get("__rowanHost"); err != nil || host.IsUndefined() {
		return errors.New("this binary needs the page that the devserver command makes for it")
	}
	for name, function := range map[string]*safejs.Value{"serve": &hostServe, "answer": &hostAnswer, "schedule": &hostSchedule} {
		if *function, err = host.Get(name); err != nil {
			return err
		}
	}
	_, err = host.Call("connect", uintptr(unsafe.Pointer(&mailbox)), int(unsafe.Sizeof(mailbox)), js.FuncOf(answer))
	return err
}

// callJS calls what the loader provides under name. write, which may be nil, makes the request.
// An exception comes back as the error. There is one mailbox, so only the app's thread may call this.
func callJS(name string, write func(request *wire.Writer)) (*wire.Reader, error) {
	request := wire.Writer{Data: make([]byte, 0, 64)}
	request.Text(name)
	if write != nil {
		write(&request)
	}
	overflow, err := send(hostServe, request.Data)
	if err != nil {
		return nil, err
	}
	reply := collect(safejs.Unsafe(overflow))
	if reply.Byte() == statusFailed {
		return nil, errors.New(reply.Text())
	}
	return reply, nil
}

func answer(_ js.Value, args []js.Value) any {
	overflow := js.Undefined()
	if len(args) > 0 {
		overflow = args[0]
	}
	reply := wire.Writer{Data: append(make([]byte, 0, 64), statusDone)}
	if err := dispatch(collect(overflow), &reply); err != nil {
		reply.Data = append(reply.Data[:0], statusFailed)
		reply.Text(err.Error())
	}
	if _, err := send(hostAnswer, reply.Data); err != nil {
		println(err.Error())
	}
	return js.Undefined()
}

func dispatch(request *wire.Reader, reply *wire.Writer) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return services[string(request.Bytes())](request, reply)
}

// send calls function with the address and the length of message in the binary's memory.
func send(function safejs.Value, message []byte) (safejs.Value, error) {
	outgoing = message
	result, err := function.Invoke(uintptr(unsafe.Pointer(&message[0])), len(message))
	outgoing = nil
	return result, err
}

// collect copies the loader's message: from the mailbox, or from overflow if it did not fit there.
func collect(overflow js.Value) *wire.Reader {
	if overflow.IsUndefined() {
		return &wire.Reader{Data: slices.Clone(mailbox.body[:mailbox.length])}
	}
	data := make([]byte, mailbox.length)
	js.CopyBytesToGo(data, overflow)
	return &wire.Reader{Data: data}
}

// report shows a problem that has no caller to be returned to.
func report(problem error) {
	if _, err := callJS("report", func(request *wire.Writer) { request.Text(problem.Error()) }); err != nil {
		println(problem.Error())
	}
}

// tell is callJS for a call that has no reply. An exception is reported.
func tell(name string, write func(request *wire.Writer)) {
	if _, err := callJS(name, write); err != nil {
		report(errors.New(name + ": " + err.Error()))
	}
}
