package lang

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

// maxFolders bounds the folders of an app, which links could otherwise multiply without end.
const maxFolders = 500

// A loader reads and parses an app's folder, and those that it imports.
type loader struct {
	Options
	files   fs.FS
	root    *check.Folder
	errors  diag.List
	sources []*diag.File
	foreign []string // the names of the sources that are in packages
	dirs    []string
	folders map[location]*check.Folder
}

// A location is a folder of a package, or with no package, of the app's file system.
type location struct {
	pkg, dir string
}

func load(files fs.FS, options Options) *loader {
	options.Dir = path.Clean(options.Dir)
	l := &loader{Options: options, files: files, folders: map[location]*check.Folder{}}
	root, err := l.folder(location{dir: l.Dir}, cmp.Or(l.Prefix, "."))
	if l.root = root; err != nil {
		l.root = new(check.Folder)
		l.report(cmp.Or(l.Prefix, "."), err, "an app is a folder of *.rowan files")
	}
	return l
}

// report tells of a problem with a whole file or folder.
func (l *loader) report(name string, err error, hint string) {
	d := l.errors.Errorf(diag.NewFile(name, ""), diag.Span{}, "%v", withoutPath(err))
	d.Start, d.End, d.Hint = diag.Position{}, diag.Position{}, hint
}

func withoutPath(err error) error {
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return pathErr.Err
	}
	return err
}

// folder reads the folder at a location. name is what diagnostics call it.
func (l *loader) folder(at location, name string) (*check.Folder, error) {
	if known := l.folders[at]; known != nil {
		return known, nil
	}
	if len(l.folders) == maxFolders {
		return nil, errors.New("the app has too many folders")
	}
	files := l.files
	if at.pkg != "" {
		files = l.Packages[at.pkg]
	} else if !slices.Contains(l.dirs, at.dir) {
		l.dirs = append(l.dirs, at.dir)
	}
	names, err := sourceNames(files, at.dir)
	if err != nil {
		return nil, err
	}
	folder := &check.Folder{Imports: map[*syntax.Decl]*check.Folder{}, Library: at.pkg != ""}
	l.folders[at] = folder
	for _, base := range names {
		shown := path.Join(name, base)
		text, err := fs.ReadFile(files, path.Join(at.dir, base))
		if err != nil {
			l.report(shown, err, "")
			continue
		}
		source := diag.NewFile(shown, string(text))
		if folder.Library {
			l.foreign = append(l.foreign, shown)
		}
		l.sources, folder.Files = append(l.sources, source), append(folder.Files, syntax.Parse(source, &l.errors))
	}
	for _, file := range folder.Files {
		for _, d := range file.Decls {
			if d.Kind == syntax.ImportDecl && d.Path != nil {
				folder.Imports[d] = l.imported(at, name, file.Source, d.Path)
			}
		}
	}
	return folder, nil
}

// sourceNames lists a folder's *.rowan files, apart from the hidden ones that editors leave.
func sourceNames(files fs.FS, dir string) (names []string, err error) {
	entries, err := fs.ReadDir(files, dir)
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && path.Ext(name) == ".rowan" && name[0] != '.' {
			names = append(names, name)
		}
	}
	if err == nil && len(names) == 0 {
		err = errors.New("there are no .rowan files in this folder")
	}
	return names, err
}

func (l *loader) imported(from location, name string, file *diag.File, spelling *syntax.Expr) *check.Folder {
	target := spelling.Text
	at, name, err := l.find(from, name, target)
	if err != nil {
		d := l.errors.Errorf(file, spelling.Span, "there is no package %q", target)
		if !d.Suggest(target, slices.Collect(maps.Keys(l.Packages))) {
			d.Hintf("%v", err)
		}
		return nil
	}
	folder, err := l.folder(at, name)
	if err != nil {
		l.errors.Errorf(file, spelling.Span, "cannot import %q: %v", target, withoutPath(err)).
			Hintf("an import names a folder of *.rowan files; a relative path starts from this file's folder")
	}
	return folder
}

// find gives the folder that an import names, and what to call it. The import is in the folder from, called name.
func (l *loader) find(from location, name, target string) (location, string, error) {
	switch first, _, _ := strings.Cut(target, "/"); {
	case l.Packages[target] != nil:
		return location{target, "."}, target, nil
	case first == "." || first == "..":
		return location{from.pkg, path.Join(from.dir, target)}, path.Join(name, target), nil
	case l.FindImport == nil:
		return location{}, "", errors.New("the path of a folder starts with ./ or ../")
	}
	dir, name, err := l.FindImport(target)
	return location{dir: path.Clean(dir)}, name, err
}
