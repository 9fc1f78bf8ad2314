package watch

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/rowan-ui/rowan/devserver/internal/testfiles"
)

func watchTree(t *testing.T, tree testfiles.Tree) (*Watcher, string) {
	dir := testfiles.New(t, tree)
	watcher, err := New()
	testfiles.Must(t, err)
	t.Cleanup(func() { testfiles.Must(t, watcher.Close()) })
	testfiles.Must(t, watcher.Tree(dir))
	return watcher, dir
}

// await returns all the paths reported until want is among them.
func await(t *testing.T, watcher *Watcher, want string) []string {
	t.Helper()
	var seen []string
	for !slices.Contains(seen, want) {
		select {
		case batch := <-watcher.Batches():
			seen = append(seen, batch...)
		case <-time.After(30 * time.Second):
			t.Fatalf("%s was not reported; saw %q", want, seen)
		}
	}
	return seen
}

func TestSavesByRenamingAreSeenEveryTime(t *testing.T) {
	watcher, dir := watchTree(t, testfiles.Tree{"app.rowan": "0"})
	file := filepath.Join(dir, "app.rowan")
	for range 3 {
		testfiles.Write(t, dir, testfiles.Tree{".app.rowan.tmp": "next"})
		testfiles.Must(t, os.Rename(filepath.Join(dir, ".app.rowan.tmp"), file))
		if seen := await(t, watcher, file); len(seen) != 1 {
			t.Errorf("the scratch file was reported: %q", seen)
		}
	}
}

func TestNewFoldersAreWatched(t *testing.T) {
	watcher, dir := watchTree(t, nil)
	for _, name := range []string{"a/b/first.rowan", "a/b/second.rowan"} {
		testfiles.Write(t, dir, testfiles.Tree{name: "text"})
		await(t, watcher, filepath.Join(dir, name))
	}
}

// drain waits until everything that has happened so far has been reported.
func drain(t *testing.T, watcher *Watcher, dir string) {
	t.Helper()
	marker, err := os.MkdirTemp(dir, "marker")
	testfiles.Must(t, err)
	await(t, watcher, marker)
}

func TestAFolderThatIsReplacedIsWatchedAgain(t *testing.T) {
	for name, remove := range map[string]func(app string) error{
		"deleted":               os.RemoveAll,
		"moved":                 func(app string) error { return os.Rename(app, app+".old") },
		"deleted with a parent": func(app string) error { return os.RemoveAll(filepath.Dir(app)) },
		"moved with a parent":   func(app string) error { return os.Rename(filepath.Dir(app), filepath.Dir(app)+".old") },
	} {
		t.Run(name, func(t *testing.T) {
			watcher, _ := watchTree(t, nil)
			files := testfiles.Tree{"app.rowan": "text", "lib/lib.rowan": "text"}
			app := filepath.Join(testfiles.New(t, nil), "project", "app")
			testfiles.Write(t, app, files)
			testfiles.Must(t, watcher.Tree(app))
			testfiles.Must(t, remove(app))
			testfiles.Write(t, app, files)
			drain(t, watcher, app)
			testfiles.Write(t, app, testfiles.Tree{"lib/later.rowan": "text"})
			await(t, watcher, filepath.Join(app, "lib", "later.rowan"))
		})
	}
}

func TestEditsBehindSymbolicLinksAreSeen(t *testing.T) {
	outside := testfiles.New(t, testfiles.Tree{"one.rowan": "0", "other.txt": "0", "lib/deep/two.rowan": "0", "next/three.rowan": "0"})
	watcher, dir := watchTree(t, nil)
	link := func(target, name string) {
		_ = os.Remove(name) // It is there only the second time.
		if err := os.Symlink(target, name); err != nil {
			t.Skip(err)
		}
	}
	link(filepath.Join(outside, "one.rowan"), filepath.Join(dir, "app.rowan"))
	link("lib", filepath.Join(outside, "current"))
	link(filepath.Join(outside, "current"), filepath.Join(dir, "lib"))
	link(dir, filepath.Join(outside, "lib", "circle"))
	drain(t, watcher, dir)
	for edited, want := range map[string]string{"one.rowan": "app.rowan", "lib/deep/two.rowan": "lib/deep/two.rowan"} {
		testfiles.Write(t, outside, testfiles.Tree{"other.txt": "1", edited: "1"})
		for _, path := range await(t, watcher, filepath.Join(dir, want)) {
			if !Within(dir, path) {
				t.Errorf("%s was reported", path)
			}
		}
	}
	link("next", filepath.Join(outside, "current"))
	await(t, watcher, filepath.Join(dir, "lib", "three.rowan"))
}

func TestHalfDoneSavesGetMoreTime(t *testing.T) {
	dir := testfiles.New(t, testfiles.Tree{"whole": "text", "truncated": ""})
	for name, want := range map[string]time.Duration{"whole": quiet, "truncated": quietHalfDone, "renamed": quietHalfDone} {
		if got := pause(map[string]bool{filepath.Join(dir, name): true}); got != want {
			t.Errorf("pause for a %s file = %v, want %v", name, got, want)
		}
	}
}
