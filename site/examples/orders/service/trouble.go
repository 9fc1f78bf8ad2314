package main

import (
	"math/rand/v2"
	"net/http"
	"sync/atomic"
	"time"
)

// Trouble makes a service slow and unreliable, to show how the app copes.
type Trouble struct {
	Delay     time.Duration
	FailEvery int
}

// Wrap fails some requests before next sees them, and holds back the replies to the others, so that they arrive out of order.
func (t Trouble) Wrap(next http.Handler) http.Handler {
	var requests atomic.Int64
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if t.FailEvery > 0 && requests.Add(1)%int64(t.FailEvery) == 0 {
			reply{http.StatusServiceUnavailable, object{"message": translate(r, unavailable)}}.write(w)
			return
		}
		next.ServeHTTP(slowWriter{w, rand.N(t.Delay + 1)}, r)
	})
}

type slowWriter struct {
	http.ResponseWriter
	delay time.Duration
}

func (w slowWriter) WriteHeader(status int) {
	time.Sleep(w.delay)
	w.ResponseWriter.WriteHeader(status)
}
