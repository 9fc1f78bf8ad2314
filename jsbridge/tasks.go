//go:build js && wasm

package jsbridge

// This file tracks work that finishes later: what the browser does for the app, and what goroutines post to it.

import (
	"errors"
	"sync"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/jsbridge/internal/wire"
)

// tasks is the part of a seam.Host that calls back.
type tasks struct {
	last    int
	running map[int]func(outcome *wire.Reader)

	mutex  sync.Mutex
	posted []func()
}

func newTasks() *tasks {
	t := &tasks{running: map[int]func(*wire.Reader){}}
	expose("finish", t.finish)
	expose("posted", t.runPosted)
	return t
}

// begin starts the task that the loader provides under name.
func (t *tasks) begin(name string, write func(request *wire.Writer), done func(outcome *wire.Reader)) (cancel func()) {
	t.last++
	id := t.last
	t.running[id] = done
	tell(name, func(request *wire.Writer) {
		request.Uint(id)
		write(request)
	})
	return func() {
		if t.running[id] != nil {
			delete(t.running, id)
			tell("cancel", func(request *wire.Writer) { request.Uint(id) })
		}
	}
}

func (t *tasks) finish(outcome *wire.Reader, _ *wire.Writer) error {
	id := outcome.Uint()
	done := t.running[id]
	delete(t.running, id)
	done(outcome)
	return nil
}

func (t *tasks) After(ms int64, f func()) (cancel func()) {
	return t.begin("after", func(request *wire.Writer) { request.Float(float64(ms)) }, func(*wire.Reader) { f() })
}

func (t *tasks) Fetch(r seam.Request, done func(seam.Response, error)) (cancel func()) {
	if r.Method == "GET" && len(r.Header) == 0 { //nolint:usestdlibvars // net/http would triple the binary
		// The loader may hold the answer already.
		if reply, err := callJS("fetched", func(request *wire.Writer) { request.Text(r.URL) }); err == nil && reply.Bool() {
			done(readResponse(reply))
			return func() {}
		}
	}
	write := func(request *wire.Writer) {
		request.Text(r.Method)
		request.Text(r.URL)
		request.Uint(len(r.Header))
		for _, field := range r.Header {
			request.Text(field[0])
			request.Text(field[1])
		}
		request.Bytes(r.Body)
		request.Uint(r.MaxSize)
	}
	return t.begin("fetch", write, func(outcome *wire.Reader) { done(readResponse(outcome)) })
}

func readResponse(outcome *wire.Reader) (seam.Response, error) {
	if !outcome.Bool() {
		return seam.Response{}, errors.New(outcome.Text())
	}
	response := seam.Response{Status: outcome.Uint()}
	for range outcome.Uint() {
		response.Header = append(response.Header, [2]string{outcome.Text(), outcome.Text()})
	}
	response.Body = outcome.Bytes()
	return response, nil
}

// Post asks the loader for a call of its own for each function. Go's scheduler may run the posting goroutine in the
// middle of a commit, and only the browser can tell when no call is under way.
func (t *tasks) Post(f func()) {
	t.mutex.Lock()
	t.posted = append(t.posted, f)
	t.mutex.Unlock()
	if _, err := hostSchedule.Invoke(); err != nil {
		println(err.Error())
	}
}

func (t *tasks) runPosted(_ *wire.Reader, _ *wire.Writer) error {
	t.mutex.Lock()
	f := t.posted[0]
	t.posted[0], t.posted = nil, t.posted[1:]
	t.mutex.Unlock()
	f()
	return nil
}
