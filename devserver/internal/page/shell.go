package page

import (
	"bytes"
	_ "embed"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/rowan-ui/rowan/devserver/internal/appdir"
	"github.com/rowan-ui/rowan/devserver/internal/problem"
)

//go:embed shell.html
var defaultShell []byte

// Shell is the HTML around an app: its index.html, or a plain default.
type Shell struct {
	source  []byte
	icon    string   // the name of the favicon in public/, if there is one
	bundled []string // the files that reach the page as bundles, so that the shell's own tags for them must go
}

// PlainShell is the shell of an app that has no index.html.
func PlainShell() Shell { return Shell{source: defaultShell} }

// ReadShell reads an app's shell, and checks that Main has a place in it.
func ReadShell(dir appdir.Dir) (Shell, error) {
	if misplaced := dir.First("public/index.html"); misplaced != "" {
		return Shell{}, problem.In(misplaced, "this file would take the place of the app's page",
			"To use it as the app's shell, move it out of public/ and beside the .rowan files.")
	}
	shell := PlainShell()
	if icon := dir.First("public/favicon.svg", "public/favicon.png", "public/favicon.ico"); icon != "" {
		shell.icon = filepath.Base(icon)
	}
	file := dir.First("index.html")
	if file == "" {
		if locale := dir.Locale(); locale != "" {
			shell.source = bytes.Replace(shell.source, []byte(`lang="en"`), []byte(`lang="`+locale+`"`), 1)
		}
		return shell, nil
	}
	shell.bundled = slices.DeleteFunc([]string{"main.ts", "main.js", "style.css"}, func(name string) bool {
		return dir.First(name) == "" && dir.First("public/"+name) != ""
	})
	source, err := os.ReadFile(file)
	if err != nil {
		return Shell{}, err
	}
	shell.source = bytes.TrimPrefix(source, []byte("\ufeff"))
	document, err := html.Parse(bytes.NewReader(shell.source))
	if err != nil {
		return Shell{}, problem.In(file, err.Error(), "")
	}
	if findMount(document) == nil {
		return Shell{}, problem.In(file, `no element has id="app", so Main has no place`, `Add <div id="app"></div> to the body.`)
	}
	return shell, nil
}

// Source is the shell as it was written.
func (s Shell) Source() []byte { return s.source }

// document parses the shell for an app under base. The same shell serves every route, so its relative URLs are made to
// start from the base, as are those that start with a slash.
func (s Shell) document(base string) *html.Node {
	document, _ := html.Parse(bytes.NewReader(s.source)) // ReadShell has parsed it before
	for _, node := range slices.Collect(document.Descendants()) {
		for i, a := range node.Attr {
			if !slices.Contains([]string{"href", "src", "action", "poster"}, a.Key) || !isLocal(a.Val) {
				continue
			}
			name := strings.TrimPrefix(strings.TrimPrefix(a.Val, "./"), "/")
			node.Attr[i].Val = base + name
			if (node.DataAtom == atom.Script || node.DataAtom == atom.Link) && slices.Contains(s.bundled, path.Clean(name)) {
				node.Parent.RemoveChild(node)
				break
			}
		}
	}
	declareCharset(findTag(document, atom.Head))
	return document
}

// isLocal reports whether a URL is a path on the app's own host.
func isLocal(link string) bool {
	parsed, err := url.Parse(link)
	return err == nil && parsed.Scheme == "" && parsed.Host == "" && parsed.Path != ""
}

// declareCharset keeps prerendered text right on a host that names no encoding.
func declareCharset(head *html.Node) {
	if find(head, func(n *html.Node) bool { return attribute(n, "charset") != "" }) == nil {
		head.InsertBefore(element(atom.Meta, "charset", "utf-8"), head.FirstChild)
	}
}
