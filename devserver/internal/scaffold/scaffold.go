// Package scaffold writes a new app.
//
// The app's tests need Rowan's Go module, which is not published. So unless the module around the app provides it, the
// app gets a go.mod of its own, and a copy of the source that this command carries.
package scaffold

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/rowan-ui/rowan"
	"github.com/rowan-ui/rowan/devserver/internal/problem"
	"github.com/rowan-ui/rowan/devserver/internal/toolchain"
)

// The template's files end in .txt, so that tools do not take them for part of this module.
// A leading "dot" stands for the dot that go:embed would skip.
//
//go:embed template
var template embed.FS

const (
	moduleCopy = ".deps/rowan"
	ownTool    = "go tool devserver"
)

// Create writes an app into dir, and returns the command line that runs devserver there. It overwrites nothing.
// The files in own, which may be nil, are added to the template's or take their place.
func Create(ctx context.Context, dir string, own map[string][]byte) (tool string, err error) {
	files, err := templateFiles(template, "template")
	if err != nil {
		return "", err
	}
	maps.Copy(files, own)
	if err := checkFree(dir, files); err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	if tool = toolchain.Invocation(ctx, dir); tool == "" {
		if err := addModule(dir, files); err != nil {
			return "", err
		}
		tool = ownTool
	}
	for name, data := range files {
		file := filepath.Join(dir, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
			return "", err
		}
		if !strings.HasPrefix(name, "public/") {
			data = bytes.ReplaceAll(data, []byte(ownTool), []byte(tool))
		}
		if err := os.WriteFile(file, data, 0o644); err != nil {
			return "", err
		}
	}
	return tool, nil
}

func templateFiles(template embed.FS, folder string) (map[string][]byte, error) {
	files := map[string][]byte{}
	err := fs.WalkDir(template, folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		name := strings.TrimSuffix(strings.TrimPrefix(path, folder+"/"), ".txt")
		files[strings.Replace(name, "dot.", ".", 1)], err = template.ReadFile(path)
		return err
	})
	return files, err
}

// checkFree accepts a folder that holds nothing but hidden files and a module's own, as after `go mod init`.
func checkFree(dir string, files map[string][]byte) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !os.IsNotExist(err) {
		return err
	}
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, ".") && name != "go.mod" && name != "go.sum" {
			return problem.In(dir, "this folder is not empty: it already holds "+name, "Name a new or empty folder.")
		}
		delete(files, name)
	}
	return nil
}

var notInModulePath = regexp.MustCompile(`[^a-z0-9]+`)

// addModule makes dir a module with the same requirements as Rowan's, so that Rowan's go.sum serves for it.
func addModule(dir string, files map[string][]byte) error {
	if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
		return problem.In(filepath.Join(dir, "go.mod"), "this module does not require Rowan",
			"Add it with `go get -tool "+toolchain.Module+"/devserver`, or name a new folder.")
	}
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	mod, err := fs.ReadFile(rowan.Source(), "go.mod")
	if err != nil {
		return err
	}
	if files["go.sum"], err = fs.ReadFile(rowan.Source(), "go.sum"); err != nil {
		return err
	}
	name := strings.Trim(notInModulePath.ReplaceAllString("app-"+strings.ToLower(filepath.Base(absolute)), "-"), "-")
	files["go.mod"] = fmt.Appendf(nil, "module example.com/%s\n%s\n"+
		"tool %[3]s/devserver\n\nrequire %[3]s v0.0.0\n\nreplace %[3]s => ./%[4]s\n",
		strings.TrimPrefix(name, "app-"), indirectRequirements(mod), toolchain.Module, moduleCopy)
	return toolchain.CopyModule(filepath.Join(dir, moduleCopy))
}

// indirectRequirements returns the go and require lines of a go.mod, as a module that requires that one would have them.
func indirectRequirements(mod []byte) []byte {
	var out []byte
	for line := range strings.Lines(string(mod)) {
		switch words := strings.Fields(line); {
		case len(words) == 2 && words[0] == "go":
			out = fmt.Appendf(out, "\ngo %s\n\nrequire (\n", words[1])
		case len(words) > 2 && words[0] == "require" && words[1] != "(":
			out = fmt.Appendf(out, "\t%s %s // indirect\n", words[1], words[2])
		case len(words) > 1 && strings.Contains(words[0], "/") && words[0] != "//":
			out = fmt.Appendf(out, "\t%s %s // indirect\n", words[0], words[1])
		}
	}
	return append(out, ")\n"...)
}
