// Package inspector builds the inspector's page. That is a Rowan app of its own, in the folder page, which runs on the
// stock binary in a frame over the app that it looks into.
package inspector

import (
	"context"
	"io/fs"

	"github.com/rowan-ui/rowan"
	"github.com/rowan-ui/rowan/devserver/internal/bundle"
	"github.com/rowan-ui/rowan/devserver/internal/page"
	"github.com/rowan-ui/rowan/devserver/internal/toolchain"
	"github.com/rowan-ui/rowan/runtime/lang"
)

// source is the page's folder within the module's source.
const source = "devserver/internal/inspector/page"

// Build returns the inspector's files by the path of their URL, which starts with base.
func Build(ctx context.Context, options toolchain.Options, base string) (map[string][]byte, error) {
	compiled := compile()
	if err := compiled.Err(); err != nil {
		return nil, err
	}
	// Any full binary would do. The server passes its own options, because that binary has most often been built already.
	built, err := toolchain.Stock(ctx, options)
	if err != nil {
		return nil, err
	}
	loader, err := bundle.Module("inspector", source+"/main.ts", built.Exec, true)
	if err != nil {
		return nil, err
	}
	styles, err := fs.ReadFile(rowan.Source(), source+"/style.css")
	if err != nil {
		return nil, err
	}
	wasm, sheet := bundle.HashedName("rowan.wasm", built.Wasm), bundle.HashedName("style.css", styles)
	loader.Files[wasm] = built.Wasm
	p := page.Page{
		Base: base, Storage: base, Shell: page.PlainShell(), Plan: compiled.Plan,
		Binary: &page.Binary{Base: base, Wasm: wasm, Loader: loader},
		Styles: bundle.Bundle{Files: map[string][]byte{sheet: styles}, Style: sheet},
	}
	files := p.Files()
	files[base+"index.html"] = p.HTML(page.Content{})
	return files, nil
}

func compile() *lang.Result { return lang.Compile(rowan.Source(), lang.Options{Dir: source}) }
