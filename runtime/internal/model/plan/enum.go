package plan

import (
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Enum is a declared set of names. A value of one is a string to the engine, and the compiler writes out whatever
// depends on the order of the names. So only code that takes values in from outside needs to know of enums.
type Enum struct {
	Name    string // "Status", or "ui.Status" from an import
	Members string // the names in order, with MemberSeparator between each two, which keeps an Enum and a Column comparable
}

// MemberSeparator is a character that no member's name may hold.
const MemberSeparator = "\n"

// Names lists e's members in order.
func (e Enum) Names() []string { return strings.Split(e.Members, MemberSeparator) }

// Rank gives the position of name among e's members. One that is not among them comes after them all.
func (e Enum) Rank(name string) (rank int, found bool) {
	for member := range strings.SplitSeq(e.Members, MemberSeparator) {
		if member == name {
			return rank, true
		}
		rank++
	}
	return rank, false
}

// Has reports whether name is one of e's members.
func (e Enum) Has(name string) bool {
	_, found := e.Rank(name)
	return found
}

// Describe formats e for a message: "Status (open, paid)".
func (e Enum) Describe() string {
	return e.Name + " (" + strings.ReplaceAll(e.Members, MemberSeparator, ", ") + ")"
}

// Admits reports whether v, which has c's Type, is not a name that c's enum lacks.
func (c *Column) Admits(v value.Value) bool {
	return c.Enum.Name == "" || v.IsAbsent() || c.Enum.Has(v.Text)
}
