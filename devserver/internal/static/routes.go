package static

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/devserver/internal/appdir"
	"github.com/rowan-ui/rowan/devserver/internal/problem"
	"github.com/rowan-ui/rowan/internal/native"
	"github.com/rowan-ui/rowan/runtime"
)

// allRoutes gives the paths to prerender: the routes with no holes, and the rows of the view that rowan.json names.
func (app prepared) allRoutes() ([]string, error) {
	view, err := app.Dir.PrerenderedView()
	if view == "" {
		return app.routes, err
	}
	refuse := func(cause any) error {
		return problem.In(app.Dir.Path(appdir.ConfigFile), fmt.Sprintf("cannot prerender the paths of %s: %v", view, cause),
			`Name a view whose first column is a path, such as view pages("/album/{id}") { album(id) }.`)
	}
	rows, err := native.FirstRows(runtime.New(), app.page.Plan, app.page.Base, os.DirFS(app.Dir.Public()), view)
	if err != nil {
		return nil, refuse(err)
	}
	routes := slices.Clone(app.routes)
	for _, row := range rows {
		var path string
		if len(row) > 0 {
			path, _ = row[0].(string)
		}
		route := strings.Trim(path, "/")
		if path != "/" && (!strings.HasPrefix(path, "/") || !fs.ValidPath(route) || route == "." || strings.ContainsAny(route, `?#\`)) {
			return nil, refuse(fmt.Sprintf("the row %v does not start with a path", row))
		}
		routes = append(routes, route)
	}
	slices.Sort(routes)
	return slices.Compact(routes), nil
}
