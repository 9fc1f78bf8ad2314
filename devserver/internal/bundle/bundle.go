// Package bundle turns TypeScript and CSS into files with hashed names, through esbuild.
package bundle

import (
	"encoding/json"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/evanw/esbuild/pkg/api"

	"github.com/rowan-ui/rowan/devserver/internal/cache"
	"github.com/rowan-ui/rowan/devserver/internal/problem"
	"github.com/rowan-ui/rowan/runtime/lang"
)

// Folder is where an app's hashed files lie, below its base.
const Folder = "assets"

// Bundle is a set of files, named from an app's base, such as "assets/main-3KD7A2QX.js".
type Bundle struct {
	Files  map[string][]byte
	Script string   // the name of the module to load, if any
	Style  string   // the name of the style sheet to link, if any
	Inputs []string // the paths of the files that were read, as far as they are known

	Warnings problem.List
}

// HashedName names a file after its content, so that it can be cached for ever.
func HashedName(name string, data []byte) string {
	const digits = 12
	extension := path.Ext(name)
	return Folder + "/" + strings.TrimSuffix(name, extension) + "-" + cache.Key(data)[:digits] + extension
}

// options are those that all bundles share. Names in the output are relative to dir, and so the same on any machine.
func options(dir string, development bool) api.BuildOptions {
	return api.BuildOptions{
		AbsWorkingDir:     dir,
		Outdir:            Folder,
		EntryNames:        "[name]-[hash]",
		Bundle:            true,
		Metafile:          true,
		Format:            api.FormatESModule,
		Target:            api.ES2022,
		Charset:           api.CharsetUTF8,
		LogLevel:          api.LogLevelSilent,
		MinifyWhitespace:  !development,
		MinifyIdentifiers: !development,
		MinifySyntax:      !development,
	}
}

// metafile is the part of esbuild's account of a build that is needed here.
type metafile struct {
	Inputs  map[string]struct{}
	Outputs map[string]struct{ EntryPoint, CSSBundle string }
}

// run builds options' one entry point. When that fails, the Bundle lists only the inputs that hold the errors.
func run(options api.BuildOptions) (Bundle, error) {
	dir := options.AbsWorkingDir
	result := api.Build(options)
	if len(result.Errors) > 0 {
		problems, inputs := diagnose(dir, result.Errors)
		return Bundle{Inputs: inputs}, problems
	}
	var meta metafile
	if err := json.Unmarshal([]byte(result.Metafile), &meta); err != nil {
		return Bundle{}, err
	}
	bundle := Bundle{Files: map[string][]byte{}}
	bundle.Warnings, _ = diagnose(dir, result.Warnings)
	for i := range bundle.Warnings {
		bundle.Warnings[i].Severity = lang.Warning
	}
	for input := range meta.Inputs {
		if !strings.HasPrefix(input, virtualNamespace+":") {
			bundle.Inputs = append(bundle.Inputs, filepath.Join(dir, input))
		}
	}
	for _, file := range result.OutputFiles {
		bundle.Files[Folder+"/"+filepath.Base(file.Path)] = file.Contents
	}
	entry := options.EntryPointsAdvanced[0].InputPath
	for name, output := range meta.Outputs {
		switch {
		case output.EntryPoint != entry: // This is an image, or a module that is imported on demand.
		case path.Ext(name) == ".css":
			bundle.Style = name
		default:
			bundle.Script, bundle.Style = name, output.CSSBundle
		}
	}
	return bundle, nil
}

// diagnose turns esbuild's messages into diagnostics, and lists the files that they are about.
func diagnose(dir string, messages []api.Message) (problems problem.List, files []string) {
	for _, message := range messages {
		diagnostic := lang.Diagnostic{Message: message.Text}
		if at := message.Location; at != nil {
			file := filepath.Join(dir, at.File)
			if _, err := os.Stat(file); err != nil {
				file = at.File
			} else {
				files = append(files, file)
			}
			diagnostic = problem.At(file, at.Line, at.Column, at.Length, message.Text)
			diagnostic.Source = at.LineText
		}
		diagnostic.Hint = hint(message)
		problems = append(problems, diagnostic)
	}
	return problems, files
}

func hint(message api.Message) string {
	switch {
	case strings.HasPrefix(message.Text, "Could not resolve"): // esbuild's own note advises options that an app cannot set.
		return "A file's path is relative to the file that names it. A package must be installed in node_modules."
	case message.Location != nil && message.Location.Suggestion != "":
		return "Try `" + message.Location.Suggestion + "` here."
	case len(message.Notes) > 0 && message.Notes[0].Location == nil:
		return message.Notes[0].Text
	}
	return ""
}
