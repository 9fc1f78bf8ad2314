package random

import (
	"hash/fnv"
	"math"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

// smallSpread is the number of ints, from 0, that programs mention.
const smallSpread = 4

// value draws from a domain whose ints lie below spread, but for the rare one that makes sums wrap.
func (d dice) value(t value.Type, spread int) value.Value {
	switch t {
	case value.Int:
		if d.IntN(200) == 0 {
			return value.OfInt(math.MaxInt64)
		}
		return value.OfInt(int64(d.IntN(spread)))
	case value.Float:
		return value.OfFloat(pick(d, 0, 0.1, 1, -2.5, 1e16))
	case value.String:
		return value.OfString(pick(d, "", "a", "a", "B", "a b a", "2", "é10"))
	case enumType:
		return value.OfString(pick(d, members...))
	case value.Bool:
		return value.OfBool(d.chance(60))
	default:
		return value.OfTime(pick[int64](d, 0, 1, 86_400_000, 1_700_000_000_000))
	}
}

// An extern func's name is this, its result's type, an underscore and a number.
const externPrefix = "x"

// Extern is every extern func of a random program: an arbitrary, but pure, function of its name and arguments.
func Extern(name string, args []value.Value) value.Value {
	hash := fnv.New64a()
	hash.Write([]byte(name + oracle.Row(args).String()))
	t := value.Int
	for !strings.HasPrefix(name, externPrefix+typeName(t)) {
		t++
	}
	if t == enumType {
		t = value.String // which may not be a member
	}
	return newDice(hash.Sum64(), 0).value(t, smallSpread)
}
