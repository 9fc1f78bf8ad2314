package tabular

// The rows of a JSON file may lie within an envelope: an object with other members, which may report a failure.

import (
	"errors"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/codec/jsontext"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// envelope says where a document's rows are.
type envelope struct {
	lists         []location // those that are still to read
	parents       []location // the objects around them, if any column reads one
	deepest       int        // the highest level of a column
	documentStart int32

	columnNames []string // from a member beside the rows, such as "columns"
	inOrder     bool     // arrays have the declared columns, in order
	failure     string   // the member by which the envelope reports an error, with its value
	hint        string   // a remedy for an error in the rows
	lacking     bool     // an element of an array on the path had nothing there
}

// A location is the offset of a list of rows, or of an object around one.
type location struct {
	start, parent int32
	kind          listKind
}

type listKind uint8

const (
	inArray listKind = iota
	inLines          // one after another to the end of the text, as JSON Lines
	alone
)

type member struct {
	name  string
	start int
	raw   string
}

func (j *jsonRows) readerAt(offset int) *jsontext.Reader {
	r := jsontext.NewReader(j.text)
	r.MoveTo(offset)
	return r
}

// members lists the object at an offset, and leaves j.reader after it.
func (j *jsonRows) members(offset int) (all []member) {
	j.reader.MoveTo(offset)
	j.reader.Object(func(name string) {
		j.reader.More()
		if start, raw := j.reader.Offset(), j.reader.Raw(); raw != "" {
			all = append(all, member{name, start, raw})
		}
	})
	return all
}

// findRows takes an array of rows, an object that wraps one, one row, or rows one after another.
func (j *jsonRows) findRows() (err error) {
	for i := range j.columns {
		j.deepest = max(j.deepest, j.columns[i].level)
	}
	kind, start, path := j.reader.Peek(), j.reader.Offset(), j.Options.At
	j.documentStart = int32(start)
	var members []member
	if inner := j.readerAt(start + 1); kind == jsontext.Object {
		members = j.members(start)
	} else if kind == jsontext.Array && inner.Peek() >= jsontext.Array && path == "" {
		return j.follow("", start, plan.None, false) // the usual file is passed over only once
	} else {
		j.reader.Raw()
	}
	switch isLines := j.reader.More(); {
	case j.reader.Err() != nil:
	case isLines && path != "" && path != ".":
		for j.reader.MoveTo(start); err == nil && j.reader.More(); {
			err = j.followElement(path, plan.None)
		}
	case isLines:
		j.lists = []location{{int32(start), plan.None, inLines}}
	case kind == jsontext.Object && path == "" && !j.Reply:
		err = j.unwrap(start, members)
	default:
		err = j.follow(strings.TrimPrefix(path, "."), start, plan.None, false)
	}
	if j.reader.Err() != nil {
		return j.reader.Err()
	}
	return j.explain(err)
}

// follow finds the lists at a path from the value at an offset. Through an array, it goes by way of each element.
func (j *jsonRows) follow(path string, offset int, parent int32, inElement bool) error {
	r := j.readerAt(offset)
	kind, start := r.Peek(), int32(r.Offset())
	switch {
	case kind == jsontext.Null:
	case path == "" && kind == jsontext.Array:
		j.lists = append(j.lists, location{start, parent, inArray})
	case path == "":
		j.lists = append(j.lists, location{start, parent, alone})
	case kind == jsontext.Object:
		return j.followMember(path, offset, parent, inElement)
	case kind == jsontext.Array && !isDigit(path[0]):
		var err error
		j.reader.MoveTo(offset)
		j.reader.Array(func() {
			if failed := j.followElement(path, parent); err == nil {
				err = failed
			}
		})
		return err
	default:
		if rest, found := r.Enter(path); found {
			return j.follow(rest, r.Offset(), parent, inElement)
		}
		return j.lack(path, inElement, "")
	}
	return nil
}

// followElement follows a path from the next value, and passes it.
func (j *jsonRows) followElement(path string, parent int32) error {
	start := j.reader.Offset()
	if j.reader.Peek() == jsontext.Array { // the depth of the search is bounded by that of the path
		j.reader.Raw()
		return nil
	}
	err := j.follow(path, start, parent, true)
	j.reader.MoveTo(start)
	j.reader.Raw()
	return err
}

func (j *jsonRows) followMember(path string, offset int, parent int32, inElement bool) error {
	members := j.members(offset)
	if j.deepest > 0 {
		j.parents = append(j.parents, location{start: int32(offset), parent: parent})
		parent = int32(len(j.parents) - 1)
	}
	var names []string
	for _, m := range members {
		if rest, found := jsontext.CutName(path, m.name); found {
			if !inElement {
				j.readBeside(members, m.name)
			}
			return j.follow(rest, m.start, parent, inElement)
		}
		names = append(names, m.name)
	}
	if !inElement {
		j.readBeside(members, "")
	}
	return j.lack(path, inElement, "; the members there are "+quoteAll(names))
}

func (j *jsonRows) lack(path string, inElement bool, instead string) error {
	if j.lacking = true; inElement {
		return nil
	}
	name, _, _ := strings.Cut(path, ".")
	return errors.New("there is no " + quote(name) + " on the path " + quote(j.Options.At) + instead)
}

// unwrap reads an object that stands alone. The rows are its array that has the relation's name; or else it is one
// row itself; or else they are its only array.
func (j *jsonRows) unwrap(start int, members []member) error {
	var names, listNames []string
	var lists []member
	for _, m := range members {
		switch {
		case m.raw[0] != '[':
			names = append(names, m.name)
		case plainName(m.name) == plainName(j.Relation.Name):
			j.readBeside(members, m.name)
			return j.follow(m.name, start, plan.None, false)
		default:
			listNames, lists = append(listNames, m.name), append(lists, m)
		}
	}
	isRow := matchHeader(j.columns, names, 0, true)
	if isRow.fault == nil && isRow.readsAny() || len(lists) == 0 {
		return j.takeAsRow(start, members, isRow)
	}
	j.readBeside(members, "")
	if j.columnNames != nil {
		for _, m := range lists {
			if strings.HasPrefix(strings.TrimSpace(m.raw[1:]), "[") || isOneOf(m.name, " rows data ") {
				lists = []member{m}
			}
		}
	}
	if len(lists) > 1 {
		return errors.New("the rows could be in any of the arrays " + quoteAll(listNames) + `; say which, as in at ` + quote(listNames[len(lists)-1]))
	}
	chosen := lists[0]
	if j.failure == "" && isEmpty(chosen.raw) && !isOneOf(chosen.name, " data items rows results records value values list entries content ") {
		j.failure = describeMessage(members)
	}
	j.hint = j.suggestPath(members, chosen.name)
	return j.follow(chosen.name, start, plan.None, false)
}

func (j *jsonRows) takeAsRow(start int, members []member, h *header) error {
	j.lists = []location{{int32(start), plan.None, alone}}
	j.hint = j.suggestPath(members, "")
	for _, m := range members {
		// A member that a column names is data, even if it is called error.
		if at := slices.Index(h.names, m.name); (h.found == 0 || h.fault != nil || at < 0 || !slices.Contains(h.sources, at)) && j.failure == "" && reportsFailure(m) {
			j.failure = describe(m)
		}
	}
	switch {
	case h.fault != nil:
		return errors.New("row 1: " + h.fault.Error())
	case !h.readsAny() || j.failure != "" && (h.found == 0 || h.missing > 0):
		return errors.New("the file is an object with none of the columns")
	case j.hint != "":
		j.warn("the file was read as one row" + j.hint + `, or else say at "."`)
	}
	return nil
}

// suggestPath looks for an array that starts with a row, other than the one that was chosen.
func (j *jsonRows) suggestPath(members []member, chosen string) string {
	const deepest = 3
	for _, m := range members {
		if path, found := j.rowsWithin(m, deepest); found && path != chosen {
			return "; if the rows are in " + quote(path) + ", say at " + quote(path)
		}
	}
	return ""
}

func (j *jsonRows) rowsWithin(m member, depth int) (path string, found bool) {
	if first := j.readerAt(m.start + 1); m.raw[0] == '[' && first.Peek() == jsontext.Object {
		var names []string
		for _, inner := range j.members(first.Offset()) {
			names = append(names, inner.name)
		}
		h := matchHeader(j.columns, names, 0, true)
		return m.name, h.fault == nil && h.found > 0
	}
	if m.raw[0] == '{' && depth > 0 {
		for _, inner := range j.members(m.start) {
			if path, found := j.rowsWithin(inner, depth-1); found {
				return m.name + "." + path, true
			}
		}
	}
	return "", false
}

// readBeside looks at the members beside the one that leads to the rows, for names of columns and for a failure.
func (j *jsonRows) readBeside(members []member, chosen string) {
	for _, m := range members {
		switch {
		case m.name == chosen:
		case m.raw[0] == '[' && isOneOf(m.name, " columns cols fields headers header "):
			j.columnNames = namesIn(m.raw)
		case j.failure == "" && !j.Reply && reportsFailure(m):
			j.failure = describe(m)
		}
	}
}

// namesIn reads an array of names, or of objects that have one.
func namesIn(array string) (names []string) {
	r := jsontext.NewReader(array)
	r.Array(func() {
		element := jsontext.NewReader(r.Raw())
		if element.Peek() == jsontext.Object && !element.Seek("name") {
			return
		}
		names = append(names, readCell(element).text)
	})
	return names
}

func reportsFailure(m member) bool {
	const longest = 20
	text := strings.Trim(m.raw[:min(len(m.raw), longest)], `"`)
	switch name := plainName(m.name); {
	case isOneOf(name, " error errors err errormessage errormessages errorcode errormsg errmsg exception fault "):
		return !isEmpty(m.raw) && text != "" && !isOneOf(text, " null false 0 ok none success ")
	case isOneOf(name, " ok success succeeded "):
		return text == "false"
	case isOneOf(name, " status statuscode code result "):
		return isOneOf(text, " error fail failed failure ") || len(text) == 3 && countDigits(text) == 3 && (text[0] == '4' || text[0] == '5')
	}
	return false
}

func isEmpty(raw string) bool {
	return (raw[0] == '[' || raw[0] == '{') && strings.TrimSpace(raw[1:len(raw)-1]) == ""
}

// describeMessage finds what an object with an empty array and no sure sign of failure says, if anything.
func describeMessage(members []member) string {
	for _, m := range members {
		if m.raw[0] == '"' && isOneOf(m.name, " message msg detail reason ") && !isOneOf(strings.Trim(m.raw, `"`), " ok success ") && m.raw != `""` {
			return describe(m)
		}
	}
	return ""
}

func describe(m member) string {
	const longest = 200
	return quote(m.name) + ": " + strings.ToValidUTF8(strings.Join(strings.Fields(m.raw[:min(len(m.raw), longest)]), " "), "")
}

// explain puts what the envelope shows into an error about its rows.
func (j *jsonRows) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case j.failure != "" && j.rows == 0:
		return errors.New("the reply reports an error, " + j.failure)
	}
	return errors.New(err.Error() + j.hint)
}

// finish ends a pass, which err may have stopped.
func (j *jsonRows) finish(err error) error {
	switch {
	case err != nil:
		return j.explain(err)
	case j.failure != "" && j.rows == 0:
		return errors.New("the reply has no rows and reports an error, " + j.failure)
	case j.failure != "":
		j.warn("the reply has rows, but also reports an error, " + j.failure)
	case j.lacking && j.rows == 0 && !j.Reply:
		j.warn("there are no rows at " + quote(j.Options.At) + ", since nothing has that path")
	}
	j.endPass()
	return nil
}
