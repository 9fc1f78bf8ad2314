package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/rowan-ui/rowan/devserver/internal/appdir"
	"github.com/rowan-ui/rowan/devserver/internal/toolchain"
)

// command is one thing that devserver does.
type command struct {
	name    string
	usage   string // what follows the name
	summary string
	details string
	// define declares the command's flags, and returns what to run once they are parsed.
	define func(*flag.FlagSet) action
}

// action runs a command on the folder that the user named, which is "" if they named none.
type action func(ctx context.Context, dir string, console console) error

func commands() []command {
	return []command{serveCommand(), buildCommand(), checkCommand(), formatCommand(), newCommand(), genCommand(), runCommand(), lspCommand()}
}

// choose splits a command line into its command and the rest. With no command's name in front, it is serve.
func choose(args []string) (command, []string) {
	if len(args) > 0 && args[0] == "help" {
		args = append(slices.Clone(args[1:]), "-h")
	}
	for _, c := range commands() {
		if len(args) > 0 && args[0] == c.name {
			return c, args[1:]
		}
	}
	return serveCommand(), args
}

func (c command) printHelp(out io.Writer, flags *flag.FlagSet) {
	name := c.name
	if name == serveName {
		name = "[serve]"
	}
	fmt.Fprintf(out, "Usage: %s\n\n%s.\n%s\n", strings.TrimSpace("devserver "+name+" "+c.usage), c.summary, c.details)
	var defaults strings.Builder
	flags.SetOutput(&defaults)
	flags.PrintDefaults()
	if defaults.Len() > 0 {
		fmt.Fprintf(out, "\nFlags:\n%s", &defaults)
	}
	if c.name != serveName {
		return
	}
	fmt.Fprintln(out, "\nOther commands, each with its own -h:")
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, other := range commands()[1:] {
		fmt.Fprintf(table, "  %s\t%s\n", other.name, other.summary)
	}
	_ = table.Flush()
}

// onApp makes an action of one that needs an existing folder: the one named, else site in Rowan's own repository,
// else the working folder.
func onApp(run func(context.Context, appdir.Dir, console) error) action {
	return func(ctx context.Context, name string, console console) error {
		if name == "" {
			name = "."
			if inRepository() {
				name = "site"
			}
		}
		dir, err := appdir.Open(name)
		if err != nil {
			return err
		}
		return run(ctx, dir, console)
	}
}

func inRepository() bool {
	mod, _ := os.ReadFile("go.mod") // A folder with no go.mod is not the repository.
	words := strings.Fields(string(mod))
	return len(words) > 1 && words[0] == "module" && words[1] == toolchain.Module
}
