package toolchain

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/rowan-ui/rowan/devserver/internal/cache"
	"github.com/rowan-ui/rowan/devserver/internal/problem"
)

// A GoModule is a module whose files are on this machine.
type GoModule struct {
	Path string
	Dir  string
}

// Folder gives the folder that an import path names, if that lies in the module.
func (m GoModule) Folder(importPath string) (string, bool) {
	rest, ok := strings.CutPrefix(importPath+"/", m.Path+"/")
	return filepath.Join(m.Dir, filepath.FromSlash(rest)), ok
}

// ModuleFiles lists the go.mod and go.work files in dir and above it, which decide what FindModule finds.
func ModuleFiles(dir string) (files []string) {
	for ; ; dir = filepath.Dir(dir) {
		for _, file := range []string{filepath.Join(dir, "go.mod"), filepath.Join(dir, "go.work")} {
			if _, err := os.Stat(file); err == nil {
				files = append(files, file)
			}
		}
		if dir == filepath.Dir(dir) {
			return files
		}
	}
}

// foundModules spares every save, and every key typed in an editor, a run of the go command.
var foundModules sync.Map

// FindModule finds the module that holds the folder of an import path, among those that the Go module around dir
// requires. It downloads that module if it must. Its error reads as advice.
func FindModule(ctx context.Context, dir, importPath string) (GoModule, error) {
	inputs := [][]byte{[]byte(dir), []byte(importPath)}
	for _, file := range ModuleFiles(dir) {
		text, _ := os.ReadFile(file) // The go command reports a file that cannot be read.
		inputs = append(inputs, []byte(file), text)
	}
	switch {
	case !fs.ValidPath(importPath) || strings.ContainsAny(importPath, "@\\ ") || strings.Contains(importPath, "...") || importPath[0] == '-':
		return GoModule{}, errors.New(`a path starts with ./ or ../, or with the path of a Go module, as in "example.com/kit/widgets"`)
	case len(inputs) == 2:
		return GoModule{}, errors.New("the path of a folder starts with ./ or ../; to import from a Go module, the app needs a go.mod that requires it")
	}
	key := cache.Key(inputs...)
	if known, ok := foundModules.Load(key); ok && known.(GoModule).has(importPath) {
		return known.(GoModule), nil
	}
	// A vendor folder holds only the folders that have Go in them, so it is passed over.
	module, err := command{dir: dir, env: []string{"GOFLAGS=-mod=readonly"}}.findModule(ctx, importPath)
	if list, ok := errors.AsType[problem.List](err); ok {
		return module, fmt.Errorf("the go command failed: %s", list[0].Message)
	} else if err == nil {
		foundModules.Store(key, module)
	}
	return module, err
}

func (m GoModule) has(importPath string) bool {
	folder, _ := m.Folder(importPath)
	info, err := os.Stat(folder)
	return err == nil && info.IsDir()
}

// findModule asks about the import path and each path above it. As in Go, the longest that has the folder wins.
func (c command) findModule(ctx context.Context, importPath string) (GoModule, error) {
	args := []string{"list", "-m", "-e", "-json"}
	for candidate := importPath; candidate != "."; candidate = path.Dir(candidate) {
		if candidate != "all" { // To the go command, that is a pattern.
			args = append(args, candidate)
		}
	}
	out, err := c.run(ctx, args...)
	if err != nil {
		return GoModule{}, err
	}
	missing := errors.New("the path of a folder starts with ./ or ../; for a Go module that go.mod does not require yet, run go get with the module's path")
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var listed struct {
			GoModule
			Version string
		}
		if err := decoder.Decode(&listed); err != nil {
			return GoModule{}, err
		}
		if listed.Dir == "" && listed.Version != "" {
			if listed.Dir, err = c.download(ctx, listed.Path); err != nil {
				return GoModule{}, err
			}
		}
		if _, within := listed.Folder(importPath); listed.Dir == "" || !within {
			continue
		}
		if listed.has(importPath) {
			listed.Dir, err = filepath.EvalSymlinks(listed.Dir)
			return listed.GoModule, err
		}
		missing = fmt.Errorf("the module %s has no such folder", strings.TrimSpace(listed.Path+" "+listed.Version))
	}
	return GoModule{}, missing
}

func (c command) download(ctx context.Context, module string) (dir string, err error) {
	if _, err := c.run(ctx, "mod", "download", module); err != nil {
		return "", err
	}
	out, err := c.run(ctx, "list", "-m", "-f", "{{.Dir}}", module)
	return strings.TrimSpace(string(out)), err
}
