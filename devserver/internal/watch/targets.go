package watch

// The operating system watches a folder and not its name, so a watch does not follow a symbolic link, and ends when
// its folder is replaced. This file keeps what each name leads to, and finds the names of what has changed.

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A target is what a watched name leads to. The name was given to Tree or Folder, or is a symbolic link within those.
type target struct {
	asked  bool // it was given to Tree or Folder
	isTree bool
	path   string      // with no symbolic links in it, or "" while the name leads nowhere
	info   fs.FileInfo // nil from when the folder is known to have gone
}

// covers returns the rest of a path that is the target or lies within it.
func (t *target) covers(path string) (rest string, ok bool) {
	rest, ok = strings.CutPrefix(path, t.path)
	ok = ok && t.path != "" && (rest == "" || os.IsPathSeparator(rest[0]))
	return rest, ok && (t.isTree || rest == "" || filepath.Dir(path) == t.path)
}

// watch adds a name, unless it is watched as widely already. found is called with the files that come into view.
func (w *Watcher) watch(name string, wanted target, found func(path string)) error {
	t := w.targets[name]
	if t == nil {
		t = new(target)
		w.targets[name] = t
	}
	if t.asked = t.asked || wanted.asked; wanted.isTree && !t.isTree {
		t.isTree, t.info = true, nil
	}
	_, err := w.follow(name, t, found)
	return err
}

// follow watches what a name leads to now, and reports whether that is something else than before.
func (w *Watcher) follow(name string, t *target, found func(path string)) (moved bool, err error) {
	path, _ := filepath.EvalSymlinks(name)
	info, err := os.Stat(path)
	if err != nil || !t.asked && info.IsDir() && (!t.isTree || Within(path, name)) {
		// There is nothing there, or a folder that is beyond what was asked for or that holds the link itself.
		moved, t.path, t.info = t.path != "", "", nil
		return moved, nil //nolint:nilerr // A name may lead nowhere for a while.
	}
	if path == t.path && t.info != nil && (os.SameFile(info, t.info) || !info.IsDir() && !t.info.IsDir()) {
		return false, nil
	}
	if t.path, t.info = path, info; !info.IsDir() {
		return true, w.notify.Add(filepath.Dir(path))
	}
	return true, w.addFolder(path, t.isTree, found)
}

func (w *Watcher) addFolder(dir string, isTree bool, found func(path string)) error {
	err := w.notify.Add(dir)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
		return nil // There is nothing to see in it.
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !Ignored(entry.Name()) && err == nil {
			err = w.addEntry(filepath.Join(dir, entry.Name()), entry.Type(), isTree, found)
		}
	}
	return err
}

func (w *Watcher) addEntry(path string, kind fs.FileMode, inTree bool, found func(path string)) error {
	found(path)
	switch {
	case kind&fs.ModeSymlink != 0:
		return w.watch(path, target{isTree: inTree}, found)
	case kind.IsDir() && inTree:
		return w.addFolder(path, true, found)
	}
	return nil
}

// names calls visit with each name by which a path was asked for. It follows no link twice.
func (w *Watcher) names(path string, followed map[string]bool, visit func(name string)) {
	for name, t := range w.targets {
		rest, ok := t.covers(path)
		if !ok {
			continue
		}
		if t.asked {
			visit(name + rest)
		}
		if name != t.path && !followed[name] {
			followed[name] = true
			w.names(name+rest, followed, visit)
		}
	}
}

// recheck follows every name again, and adds to changed those that now lead elsewhere, with what lies there.
func (w *Watcher) recheck(changed map[string]bool) {
	found := w.recorder(changed)
	for name, t := range w.targets {
		if moved, _ := w.follow(name, t, found); moved && t.asked {
			changed[name] = true
		} else if moved {
			found(name)
		}
		if info, err := os.Lstat(name); !t.asked && (err != nil || info.Mode()&fs.ModeSymlink == 0) {
			delete(w.targets, name)
		}
	}
}

// recorder returns a function that adds the names of a path to changed.
func (w *Watcher) recorder(changed map[string]bool) func(path string) {
	return func(path string) {
		w.names(path, map[string]bool{}, func(name string) { changed[name] = true })
	}
}
