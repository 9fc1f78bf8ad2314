package native

import (
	"io/fs"

	"github.com/rowan-ui/rowan/internal/seam"
)

// prerenderTime is the time for every prerendered page, so that one source always builds to the same bytes.
const prerenderTime = 1_577_836_800_000 // 2020

// Prerendered is a page as a first visitor would find it.
type Prerendered struct {
	Body, Head string   // the markup of Main, and of its <head>
	Files      []string // the URLs of the public files that it loaded, as the app wrote them
}

// Prerender renders the page at path. Extern funcs give absence, and what comes from other servers is still loading.
// Errors are left for the browser to report, because they may be caused only by what is missing here.
func Prerender(goApp seam.Opener, plan []byte, base, path string, public fs.FS) (page Prerendered, err error) {
	h, err := startOffline(goApp, plan, base, path, public)
	if err != nil {
		return page, err
	}
	defer h.Close()
	h.Do(func() { page = Prerendered{h.DOM.HTML(), h.DOM.HeadHTML(), h.files} })
	return page, nil
}

// FirstRows gives the rows of a relation or a view as they are when the app's front page is prerendered.
func FirstRows(goApp seam.Opener, plan []byte, base string, public fs.FS, relation string) ([][]any, error) {
	h, err := startOffline(goApp, plan, base, "/", public)
	if err != nil {
		return nil, err
	}
	defer h.Close()
	var rows seam.Rows
	h.Do(func() { rows, err = h.App.Rows(relation) })
	return Decode(rows), err
}

func startOffline(goApp seam.Opener, plan []byte, base, path string, public fs.FS) (*Host, error) {
	return Start(goApp, plan, Options{
		Base: base, URL: path, Public: public, Offline: true, Clock: &Clock{Now: prerenderTime},
		Extern: func(string, seam.Rows) (seam.Rows, error) {
			return seam.Rows(nil).AppendRow(seam.Cell{Kind: seam.Absent}), nil
		},
	})
}
