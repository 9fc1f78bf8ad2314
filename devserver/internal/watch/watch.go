// Package watch reports changed files, one batch for each save or burst of saves.
//
// It watches folders and never files, so an editor that saves by renaming is seen like any other. A batch is sent once
// the disk has been quiet for a moment, and after a longer wait if a file in it is missing or empty, which is how a
// save looks when it is half done. Symbolic links are followed, and a folder that is replaced is watched again.
package watch

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	quiet         = 8 * time.Millisecond
	quietHalfDone = 120 * time.Millisecond
	longestDelay  = time.Second            // a file that is written without pause must not hold back the others
	recheckEvery  = 250 * time.Millisecond // nothing announces that a folder is back, or that a link leads elsewhere
)

// Watcher watches folders. Its methods may be called from any goroutine.
type Watcher struct {
	notify  *fsnotify.Watcher
	batches chan []string
	closed  chan struct{}

	mu      sync.Mutex
	targets map[string]*target // by name
}

// New returns a Watcher that watches nothing yet.
func New() (*Watcher, error) {
	notify, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, err
	}
	w := &Watcher{notify: notify, batches: make(chan []string), closed: make(chan struct{}), targets: map[string]*target{}}
	go w.collect()
	return w, nil
}

// Batches gives the sorted paths of the files and folders that changed. It is closed by Close.
func (w *Watcher) Batches() <-chan []string { return w.batches }

// Close stops watching.
func (w *Watcher) Close() error {
	close(w.closed)
	return w.notify.Close()
}

// Folder watches the files directly in dir.
func (w *Watcher) Folder(dir string) error { return w.ask(dir, false) }

// Tree watches dir and the folders below it, those made later included.
func (w *Watcher) Tree(dir string) error { return w.ask(dir, true) }

func (w *Watcher) ask(dir string, isTree bool) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.watch(filepath.Clean(dir), target{asked: true, isTree: isTree}, func(string) {})
}

// Ignored reports whether a name is hidden, an editor's scratch file, or a folder of installed packages.
func Ignored(name string) bool {
	const vimWriteProbe = "4913"
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "#") || strings.HasSuffix(name, "~") ||
		name == "node_modules" || name == vimWriteProbe
}

// Within reports whether path is dir or lies below it.
func Within(dir, path string) bool {
	rel, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(rel)
}

// collect gathers events into batches. Events that come while the receiver is busy join the waiting batch.
func (w *Watcher) collect() {
	defer close(w.batches)
	recheck := time.NewTicker(recheckEvery)
	defer recheck.Stop()
	changed := map[string]bool{}
	var since time.Time
	var settled <-chan time.Time
	var ready chan<- []string
	var batch []string
	gather := func(find func(news map[string]bool)) {
		news := map[string]bool{}
		w.mu.Lock()
		find(news)
		w.mu.Unlock()
		if len(news) == 0 {
			return
		}
		if len(changed) == 0 {
			since = time.Now()
		}
		maps.Copy(changed, news)
		settled, ready = time.After(min(pause(changed), longestDelay-time.Since(since))), nil
	}
	for {
		select {
		case <-w.closed:
			return
		case <-w.notify.Errors: //nolint:errcheck // Whatever the error is, events were lost.
			gather(w.noteLoss)
		case event := <-w.notify.Events:
			gather(func(news map[string]bool) { w.note(event, news) })
		case <-recheck.C:
			gather(w.recheck)
		case <-settled:
			batch, ready = slices.Sorted(maps.Keys(changed)), w.batches
		case ready <- batch:
			clear(changed)
			ready = nil
		}
	}
}

// noteLoss starts all watches afresh, and so reports everything as changed.
func (w *Watcher) noteLoss(changed map[string]bool) {
	for _, t := range w.targets {
		t.info = nil
	}
	w.recheck(changed)
}

// note adds the names of an event's path to changed.
func (w *Watcher) note(event fsnotify.Event, changed map[string]bool) {
	if event.Name == "" || event.Op == fsnotify.Chmod {
		return
	}
	wanted, inTree := false, false
	for _, t := range w.targets {
		rest, covered := t.covers(event.Name)
		if covered && rest == "" && t.info != nil && t.info.IsDir() && event.Has(fsnotify.Remove|fsnotify.Rename) {
			t.info = nil // The next folder of this name may get the same inode, and pass for this one.
		}
		if covered && (rest == "" || !Ignored(filepath.Base(rest))) {
			wanted, inTree = true, inTree || t.isTree
		}
	}
	if !wanted {
		return
	}
	found := w.recorder(changed)
	found(event.Name)
	if info, err := os.Lstat(event.Name); err == nil && event.Has(fsnotify.Create) {
		// A new folder may have been filled before its watch began. One that cannot be watched is still reported.
		_ = w.addEntry(event.Name, info.Mode(), inTree, found)
	}
}

// pause is how long the disk must be quiet before the changed files count as saved.
func pause(changed map[string]bool) time.Duration {
	const mostToInspect = 16
	if len(changed) > mostToInspect {
		return quietHalfDone
	}
	for path := range changed {
		if info, err := os.Stat(path); err != nil || info.Size() == 0 {
			return quietHalfDone
		}
	}
	return quiet
}
