package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/rowan-ui/rowan/devserver/internal/scaffold"
)

func newCommand() command {
	return command{
		name: "new", usage: "[-from FILE] DIR",
		summary: "Start an app, with a Go test and a Playwright test",
		details: "DIR must be new or empty. Outside a module that requires Rowan, the app becomes a module of its own.",
		define: func(flags *flag.FlagSet) action {
			from := flags.String("from", "", "write a dashboard for this CSV, TSV, JSON or xlsx `file`, and copy it into the app")
			return func(ctx context.Context, dir string, console console) error {
				if dir == "" {
					return errors.New("new needs the name of a folder, as in `devserver new my-app`")
				}
				files, err := dashboardFor(*from, console)
				if err != nil {
					return err
				}
				tool, err := scaffold.Create(ctx, dir, files)
				if err != nil {
					return err
				}
				fmt.Fprintf(console.out, "Started an app. To see it:\n\n%s  %s\n\nIts README.md tells how to test and build it.\n", enter(dir), tool)
				return nil
			}
		},
	}
}

// dashboardFor gives no files when there is no data file.
func dashboardFor(file string, console console) (map[string][]byte, error) {
	if file == "" {
		return nil, nil
	}
	files, notes, err := scaffold.Dashboard(file)
	for _, note := range notes {
		fmt.Fprintf(console.err, "%s: warning: %s\n", file, note)
	}
	return files, err
}

// enter is the line that takes a shell into dir, if it is not there already.
func enter(dir string) string {
	switch {
	case filepath.Clean(dir) == ".":
		return ""
	case strings.Contains(dir, " "):
		return `  cd "` + dir + "\"\n"
	}
	return "  cd " + dir + "\n"
}
