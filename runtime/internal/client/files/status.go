package files

// What a program sees of a load: loading, load_progress, load_error and load_warning. All of this runs within a
// transaction.

import (
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func (f *Files) setLoading(relation string, progress float64) {
	db, name := f.core.DB, value.OfString(relation)
	db.SetBuiltin("loading", name)
	db.SetBuiltin("load_progress", name, value.OfFloat(progress))
	db.ClearBuiltin("load_error", name)
}

// endLoading leaves the relation loading if another load of it is under way.
func (f *Files) endLoading(relation string) {
	db, name := f.core.DB, value.OfString(relation)
	if f.setLoading(relation, 0); f.latest[relation] == nil && f.firstFor(relation) == nil {
		db.ClearBuiltin("loading", name)
		db.ClearBuiltin("load_progress", name)
	}
}

// Warn makes warnings about the file at url the relation's load_warning, and tells the developer after the commit.
func (f *Files) Warn(relation *plan.Relation, url string, warnings []string) {
	db, name := f.core.DB, value.OfString(relation.Name)
	if len(warnings) == 0 {
		db.ClearBuiltin("load_warning", name)
		return
	}
	db.SetBuiltin("load_warning", name, value.OfString(url+": "+strings.Join(warnings, "\n"+url+": ")))
	f.core.Effect(func() {
		for i := 0; i < len(warnings) && f.extras != nil; i++ {
			f.extras.Warn(core.ProblemAt(relation.Pos, "warning: loading "+relation.Name+" from "+url+": "+warnings[i]))
		}
	})
}
