package main

import (
	"context"
	"flag"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/rowan-ui/rowan/devserver/internal/appdir"
	"github.com/rowan-ui/rowan/devserver/internal/outdir"
	"github.com/rowan-ui/rowan/devserver/internal/page"
	"github.com/rowan-ui/rowan/devserver/internal/problem"
	"github.com/rowan-ui/rowan/devserver/internal/progress"
	"github.com/rowan-ui/rowan/devserver/internal/static"
	"github.com/rowan-ui/rowan/devserver/internal/watch"
)

const optimizeUsage = "rewrite the WebAssembly that Go links, to make it smaller and faster"

func buildCommand() command {
	return command{
		name: "build", usage: "[-o OUT] [-base /path/] [-compress=false] [-lean=false] [-optimize=false] [DIR]",
		summary: "Write a static site",
		details: "Files in OUT that an earlier build wrote are replaced or removed. No other file is removed.",
		define: func(flags *flag.FlagSet) action {
			var options static.Options
			out := flags.String("o", "", "write the site into `OUT` (default DIR/dist)")
			flags.StringVar(&options.Base, "base", "/", "the URL `path` that the site will be served under")
			flags.BoolVar(&options.Compress, "compress", true, "add a .br and a .gz copy of each file that compresses")
			flags.BoolVar(&options.Lean, "lean", true, "leave out the parts of the runtime that the site does not use")
			flags.BoolVar(&options.Optimize, "optimize", true, optimizeUsage)
			return onApp(func(ctx context.Context, dir appdir.Dir, console console) error {
				return build(ctx, dir, *out, options, console)
			})
		},
	}
}

func build(ctx context.Context, dir appdir.Dir, out string, options static.Options, console console) (err error) {
	if options.Base, err = cleanBase(options.Base); err != nil {
		return err
	}
	if out == "" {
		out = filepath.Join(dir.String(), "dist")
	}
	if err := checkOut(dir, out); err != nil {
		return err
	}
	options.Progress = progress.To(console.err)
	site, err := static.Build(ctx, dir, options)
	if err != nil {
		return err
	}
	if err := conclude(console, site.Warnings); err != nil {
		return err
	}
	if err := outdir.Write(out, site.Files); err != nil {
		return err
	}
	fmt.Fprintf(console.out, "Built %s into %s, to be served under %s (%d files, %d prerendered)\n", dir, out, options.Base, len(site.Files), site.Pages)
	return nil
}

// cleanBase gives a base path its slashes and escapes.
func cleanBase(base string) (string, error) {
	name := strings.Trim(page.Unescape(base), "/")
	if name == "" {
		return "/", nil
	}
	if !fs.ValidPath(name) || name == "." || strings.ContainsAny(name, `?#\`) {
		return "", fmt.Errorf("-base must be the path of a URL, such as /my-app/, but is %q", base)
	}
	return "/" + page.Escape(name) + "/", nil
}

// checkOut refuses a folder where the site would overwrite an app's own files, or be copied into the next build.
func checkOut(dir appdir.Dir, out string) error {
	resolved, err := resolve(out)
	if err != nil {
		return err
	}
	for _, app := range dir.Apps() {
		if resolved == string(dir) || resolved == string(app.Dir) || watch.Within(app.Dir.Public(), resolved) {
			return problem.In(resolved, "the site cannot be written among the app's own files", "Give -o another folder, such as dist.")
		}
	}
	return nil
}

// resolve is filepath.EvalSymlinks for a path whose end may not exist yet.
func resolve(path string) (string, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	if resolved, err := filepath.EvalSymlinks(absolute); err == nil || filepath.Dir(absolute) == absolute {
		return resolved, err
	}
	parent, err := resolve(filepath.Dir(absolute))
	return filepath.Join(parent, filepath.Base(absolute)), err
}
