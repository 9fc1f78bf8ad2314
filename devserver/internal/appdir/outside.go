package appdir

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/rowan-ui/rowan/devserver/internal/problem"
)

var outsidePath = regexp.MustCompile(`^(/[\w~-][\w.~-]*)+/?$`)

// OutsideBase reads the paths that start at the origin's root and not at the app's base, each with no last slash.
func (d Dir) OutsideBase() (paths []string) {
	read, _ := d.config() // Generate reports a fault in the file.
	for _, path := range read.OutsideBase {
		paths = append(paths, strings.TrimSuffix(path, "/"))
	}
	return paths
}

func (d Dir) checkOutsideBase(paths []string) error {
	for _, path := range paths {
		if !outsidePath.MatchString(path) {
			return problem.In(d.Path(ConfigFile), fmt.Sprintf("%q cannot be a path of outside_base", path), `Write it like {"outside_base": ["/api"]}.`)
		}
	}
	return nil
}
