package library

import (
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// An enum's value is its name. These functions are also given all the enum's names, as plan.Enum holds them.
var enumFunctions = []Function{
	{"enum.rank", types{tString, tString}, tInt, false, "name members", "The position of name among members.",
		func(_ *Env, a values) value.Value {
			rank, _ := plan.Enum{Members: a[1].Text}.Rank(a[0].Text)
			return value.OfInt(int64(rank))
		}},
	{"enum.parse", types{tString, tString}, tString, true, "name members", "name, if it is among members.",
		func(_ *Env, a values) value.Value {
			if !(plan.Enum{Members: a[1].Text}).Has(a[0].Text) {
				return value.None(tString)
			}
			return a[0]
		}},
}
