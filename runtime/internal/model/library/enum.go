package library

import (
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// An enum's value is its name. These functions are also given all the enum's names, with a space between each two.
var enumFunctions = []Function{
	{"enum.rank", types{tString, tString}, tInt, false, "name members", "The position of name among members.",
		func(_ *Env, a values) value.Value {
			rank, _ := enumRank(a[0].Text, a[1].Text)
			return value.OfInt(rank)
		}},
	{"enum.parse", types{tString, tString}, tString, true, "name members", "name, if it is among members.",
		func(_ *Env, a values) value.Value {
			if _, found := enumRank(a[0].Text, a[1].Text); !found {
				return value.None(tString)
			}
			return a[0]
		}},
}

func enumRank(name, members string) (rank int64, found bool) {
	for member := range strings.SplitSeq(members, " ") {
		if member == name {
			return rank, true
		}
		rank++
	}
	return rank, false
}
