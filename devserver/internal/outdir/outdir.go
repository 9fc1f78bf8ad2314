// Package outdir writes a built site into a folder that may hold other people's files.
//
// A manifest in the folder lists what the last build wrote, with a hash of each file. A later build removes a file only
// if the manifest lists it, the new site lacks it, and it still has that hash.
package outdir

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
)

// Manifest is the name of the list of written files. It also marks a folder as a build's output.
const Manifest = ".rowan-build"

// Write makes dir hold files, which are keyed by slash-separated path, and removes what is left of earlier builds.
func Write(dir string, files map[string][]byte) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	stale, err := staleFiles(root, files)
	if err != nil {
		return err
	}
	// Stale files go first, as one may stand where the new site needs a folder.
	for _, name := range stale {
		if err := remove(root, name); err != nil {
			return err
		}
	}
	// The manifest precedes the files, so that an interrupted build leaves none that the next does not know.
	if err := write(root, Manifest, manifest(files)); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := write(root, name, files[name]); err != nil {
			return fmt.Errorf("cannot write %s in %s: %w", name, dir, err)
		}
	}
	return nil
}

func hash(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// manifest lists files in the format of sha256sum.
func manifest(files map[string][]byte) []byte {
	var list []byte
	for _, name := range slices.Sorted(maps.Keys(files)) {
		list = fmt.Appendf(list, "%s  %s\n", hash(files[name]), name)
	}
	return list
}

func staleFiles(root *os.Root, files map[string][]byte) ([]string, error) {
	list, err := root.ReadFile(Manifest)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var stale []string
	for line := range strings.Lines(string(list)) {
		written, name, _ := strings.Cut(strings.TrimRight(line, "\r\n"), "  ")
		if _, wanted := files[name]; wanted {
			continue
		}
		if data, err := root.ReadFile(name); err == nil && hash(data) == written {
			stale = append(stale, name)
		}
	}
	return stale, nil
}

// remove deletes a file, and the folders that it leaves empty.
func remove(root *os.Root, name string) error {
	if err := root.Remove(name); err != nil {
		return err
	}
	for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
		if info, err := root.Lstat(dir); err != nil || !info.IsDir() || root.Remove(dir) != nil {
			break
		}
	}
	return nil //nolint:nilerr // A folder that is not empty is meant to stay.
}

// write leaves an unchanged file alone, so that tools which sync by date skip it.
func write(root *os.Root, name string, data []byte) error {
	if old, err := root.ReadFile(name); err == nil && bytes.Equal(old, data) {
		return nil
	}
	if err := root.MkdirAll(path.Dir(name), 0o755); err != nil {
		return err
	}
	return root.WriteFile(name, data, 0o644)
}
