package native

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
)

// maxResponse is the size in bytes of the largest body that Fetch reads.
const maxResponse = 1 << 30

// Fetch implements seam.Host. A public file is answered at once, so `from` files are in place before start().
func (h *Host) Fetch(request seam.Request, done func(seam.Response, error)) (cancel func()) {
	ctx, cancel := context.WithCancel(context.Background())
	outgoing, err := newRequest(ctx, request)
	if err != nil {
		done(seam.Response{}, err)
		return cancel
	}
	limit := cmp.Or(request.MaxSize, maxResponse)
	if response, answered, err := h.answerAtOnce(outgoing, limit); answered {
		if response.Status == http.StatusOK && !slices.Contains(h.files, request.URL) {
			h.files = append(h.files, request.URL)
		}
		done(response, err)
	} else if !h.options.Offline {
		h.spawn(func() {
			response, err := h.roundTrip(outgoing, limit)
			h.Post(func() {
				if ctx.Err() == nil {
					done(response, err)
				}
			})
		})
	}
	return cancel
}

func newRequest(ctx context.Context, request seam.Request) (*http.Request, error) {
	target, err := (&url.URL{Path: "/"}).Parse(request.URL)
	if err != nil {
		return nil, err
	}
	outgoing, err := http.NewRequestWithContext(ctx, request.Method, target.String(), bytes.NewReader(request.Body))
	if err != nil {
		return nil, err
	}
	for _, field := range request.Header {
		outgoing.Header.Add(field[0], field[1])
	}
	return outgoing, nil
}

func isLocal(request *http.Request) bool { return request.URL.Scheme == "" && request.URL.Host == "" }

func (h *Host) answerAtOnce(request *http.Request, limit int) (response seam.Response, answered bool, _ error) {
	if !isLocal(request) {
		return response, false, nil
	}
	if h.options.Public != nil && request.Method == http.MethodGet {
		name := strings.TrimPrefix(path.Clean(request.URL.Path), "/")
		if info, err := fs.Stat(h.options.Public, name); err == nil && info.Size() > int64(limit) {
			return response, true, tooLarge("file", limit)
		}
		if body, err := fs.ReadFile(h.options.Public, name); err == nil {
			return seam.Response{Status: http.StatusOK, Body: body}, true, nil
		}
	}
	return seam.Response{Status: http.StatusNotFound}, h.options.Serve == nil && !h.options.Offline, nil
}

func tooLarge(what string, limit int) error {
	return fmt.Errorf("the %s is larger than %d MB", what, limit>>20)
}

func (h *Host) roundTrip(request *http.Request, limit int) (seam.Response, error) {
	incoming, err := h.send(request)
	if err != nil {
		return seam.Response{}, err
	}
	defer func() { _ = incoming.Body.Close() }() // Any error in the body is returned by the read.
	if incoming.ContentLength > int64(limit) && request.Method != http.MethodHead {
		return seam.Response{}, tooLarge("response", limit)
	}
	response := seam.Response{Status: incoming.StatusCode}
	for _, name := range slices.Sorted(maps.Keys(incoming.Header)) {
		for _, text := range incoming.Header[name] {
			response.Header = append(response.Header, [2]string{name, text})
		}
	}
	response.Body, err = io.ReadAll(io.LimitReader(incoming.Body, int64(limit)+1))
	if len(response.Body) > limit {
		return seam.Response{}, tooLarge("response", limit)
	}
	return response, err
}

func (h *Host) send(request *http.Request) (*http.Response, error) {
	if isLocal(request) {
		return h.options.Serve(request), nil
	}
	response, err := http.DefaultClient.Do(request)
	if cause, ok := errors.AsType[*url.Error](err); ok {
		err = cause.Err // The caller's message names the URL already.
	}
	return response, err
}
