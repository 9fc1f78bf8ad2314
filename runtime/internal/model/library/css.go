package library

import (
	"github.com/rowan-ui/rowan/internal/css"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

var cssFunctions = []Function{
	{"css.declaration", types{tString}, tString, true, "s", "s, unless it is more or less than one whole CSS declaration.", cssDeclaration},
}

func cssDeclaration(_ *Env, a values) value.Value {
	if css.IsConfined(a[0].Text) {
		return a[0]
	}
	return value.None(tString)
}
