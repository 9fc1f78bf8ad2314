package program

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/rowan-ui/rowan/devserver/internal/toolchain"
)

// Imports finds the folders that an app imports from Go modules, and remembers those modules.
type Imports struct {
	App      string // the path of the app's folder
	Portable bool   // name the folders by their import paths, and not by where they are on this machine

	asked   bool
	modules []toolchain.GoModule
}

// Find is for lang.Options.FindImport, with a file system that starts at the root of the app's volume.
func (i *Imports) Find(importPath string) (dir, name string, err error) {
	i.asked = true
	module, err := toolchain.FindModule(context.Background(), i.App, importPath)
	if err != nil {
		return "", "", err
	}
	i.modules = append(i.modules, module)
	folder, _ := module.Folder(importPath)
	dir, ok := strings.CutPrefix(folder, volumeRoot(i.App))
	if !ok {
		return "", "", fmt.Errorf("it is in %s, which is not on the app's drive; set GOMODCACHE to a folder that is", folder)
	}
	if name = filepath.ToSlash(folder); i.Portable {
		name = importPath
	}
	return filepath.ToSlash(dir), name, nil
}

// Inputs lists the files that decided what Find found.
func (i *Imports) Inputs() []string {
	if !i.asked {
		return nil
	}
	return toolchain.ModuleFiles(i.App)
}
