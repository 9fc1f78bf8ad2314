package native

import "sync"

// A thread runs posted funcs one at a time and in order, on a goroutine that lives only while there are some.
// It also counts the goroutines that may still post, so that a caller can wait until the app has nothing left to do.
type thread struct {
	mutex    sync.Mutex
	posted   []func()
	draining bool
	spawned  int
	progress chan struct{} // closed, and replaced, each time that the thread or one of those goroutines finishes
}

// Post implements seam.Host.
func (t *thread) Post(f func()) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.posted = append(t.posted, f); !t.draining {
		t.draining = true
		go t.drain()
	}
}

func (t *thread) drain() {
	for f := t.next(); f != nil; f = t.next() {
		f()
	}
}

func (t *thread) next() (f func()) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.draining = len(t.posted) > 0; t.draining {
		f, t.posted[0], t.posted = t.posted[0], nil, t.posted[1:]
	} else {
		t.signal()
	}
	return f
}

// Do runs f on the app's thread, and waits for it. An idle thread is borrowed, which saves two switches of goroutine.
func (t *thread) Do(f func()) {
	if t.borrow() {
		defer t.giveBack()
		f()
		return
	}
	done := make(chan struct{})
	t.Post(func() {
		defer close(done)
		f()
	})
	<-done
}

func (t *thread) borrow() (wasIdle bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	wasIdle, t.draining = !t.draining, true
	return wasIdle
}

func (t *thread) giveBack() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.draining = len(t.posted) > 0; t.draining {
		go t.drain()
	} else {
		t.signal()
	}
}

func (t *thread) spawn(f func()) {
	t.count(+1)
	go func() {
		defer t.count(-1)
		f()
	}()
}

func (t *thread) count(change int) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.spawned += change
	t.signal()
}

func (t *thread) signal() {
	if t.progress != nil {
		close(t.progress)
		t.progress = nil
	}
}

// Settle waits until no request, Go handler or posted func is left, and says whether that came before giveUp.
// Timers do not count.
func (t *thread) Settle(giveUp <-chan struct{}) bool {
	for {
		t.mutex.Lock()
		if t.progress == nil {
			t.progress = make(chan struct{})
		}
		atRest, progress := !t.draining && t.spawned == 0, t.progress
		t.mutex.Unlock()
		if atRest {
			return true
		}
		select {
		case <-progress:
		case <-giveUp:
			return false
		}
	}
}
