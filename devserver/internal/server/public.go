package server

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"

	"github.com/rowan-ui/rowan/devserver/internal/appdir"
	"github.com/rowan-ui/rowan/devserver/internal/cache"
	"github.com/rowan-ui/rowan/devserver/internal/watch"
)

// publicStamps change when the files in public/ do. Style sheets have their own, because they need no reload.
type publicStamps struct {
	styles, other string
}

func stampPublic(dir appdir.Dir) publicStamps {
	var styles, other []byte
	files := os.DirFS(dir.Public())
	_ = fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || watch.Ignored(entry.Name()) {
			return nil //nolint:nilerr // What cannot be read cannot be served either.
		}
		stamps := &other
		if strings.EqualFold(path.Ext(name), ".css") {
			stamps = &styles
		}
		if info, err := fs.Stat(files, name); err == nil {
			*stamps = fmt.Appendln(*stamps, name, info.Size(), info.ModTime().UnixNano())
		}
		return nil
	})
	return publicStamps{styles: cache.Key(styles), other: cache.Key(other)}
}

// publicFile finds the file for a URL's path in the public/ of the innermost app that has one.
func (s *Server) publicFile(urlPath string) (string, bool) {
	for app := s.root.Locate(urlPath); ; app = s.root.Locate(path.Dir(strings.TrimSuffix(app.Place, "/"))) {
		if file, ok := app.Dir.Servable(strings.TrimPrefix(urlPath, "/"+app.Place)); ok || app.Place == "" {
			return file, ok
		}
	}
}
