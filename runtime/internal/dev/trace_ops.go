package dev

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A domOp is all the ops of one patch that do the same to the copies of one node of a template.
type domOp struct {
	action  string // "insert", "set class done"
	node    string // "<li>"
	pos     plan.Pos
	example string // what the first of them wrote
	times   int
}

const maxDOMOps = 40

// An opLog is a patch.Target that only takes notes.
type opLog struct {
	app *App
	ops []domOp
}

// describeOps must be called before the view's next flush.
func (a *App) describeOps(ops *patch.Patch) []domOp {
	log := opLog{app: a}
	if ops != nil {
		ops.Replay(&log)
	}
	return log.ops
}

func (l *opLog) note(action string, node patch.Node, written ...patch.Value) {
	op := domOp{action: action, times: 1}
	if node == patch.Root {
		op.node = "the page"
	} else if node != patch.NoNode {
		op.node, op.pos = l.app.describeNode(node)
	}
	if at := slices.IndexFunc(l.ops, func(o domOp) bool { return o.action == action && o.pos == op.pos }); at >= 0 {
		l.ops[at].times++
		return
	}
	for _, v := range written {
		if v.Kind == patch.TextValue && v.Text != "" {
			op.example += core.FormatValue(value.OfString(v.Text)) + " "
		}
	}
	if len(l.ops) < maxDOMOps {
		l.ops = append(l.ops, op)
	}
}

func (a *App) describeNode(node patch.Node) (string, plan.Pos) {
	at, found := a.Page.View().Locate(node, nil)
	if !found {
		return "", plan.Pos{}
	}
	m := &a.DB.Program.Blocks[at.Block].Markup[at.Markup]
	return markupName(m), m.Pos
}

func markupName(m *plan.Markup) string {
	if m.Kind != plan.Element {
		return "text"
	}
	return "<" + m.Text + ">"
}

var partNames = [...]string{
	patch.Data: "write", patch.Content: "write the text of", patch.Attr: "set attribute ",
	patch.ClassName: "switch class ", patch.StyleName: "set style ",
}

func (l *opLog) Set(node patch.Node, part patch.Part, name string, text patch.Value) {
	if part != patch.Data && part != patch.Content {
		name += " of"
	}
	if part == patch.ClassName {
		text = patch.Value{}
	}
	l.note(partNames[part]+name, node, text)
}

func (l *opLog) Property(node patch.Node, name string, v patch.Value) {
	l.note("set property "+name+" of", node, v)
}

func (l *opLog) Action(_, node patch.Node, name string, args []patch.Value) {
	l.note("run use:"+name+" on", node, args...)
}

func (l *opLog) Create(_ int, base patch.Node, fills []patch.Value) { l.note("create", base, fills...) }
func (l *opLog) Retag(node patch.Node, _ patch.Namespace, _ string) { l.note("give a tag to", node) }
func (l *opLog) Insert(_, _, node patch.Node)                       { l.note("insert", node) }
func (l *opLog) Move(_, _, node patch.Node)                         { l.note("move", node) }
func (l *opLog) Remove(parent, _ patch.Node)                        { l.note("remove a child of", parent) }
func (l *opLog) Clear(node patch.Node)                              { l.note("empty", node) }
func (l *opLog) Focus(node patch.Node)                              { l.note("focus", node) }
func (l *opLog) Restore(parent patch.Node, _ []patch.Node)          { l.note("restore the text of", parent) }
func (l *opLog) Reset()                                             { l.note("start a new page", patch.NoNode) }
func (l *opLog) Mount()                                             { l.note("show the new page", patch.NoNode) }
func (l *opLog) Define(int, *patch.Template)                        { l.note("define a template", patch.NoNode) }
func (l *opLog) Listen(event string, _ bool)                        { l.note("listen for "+event, patch.NoNode) }
func (l *opLog) Release(patch.Node, int)                            { l.note("forget removed nodes", patch.NoNode) }
func (l *opLog) EndAction(patch.Node)                               { l.note("end an action", patch.NoNode) }
func (l *opLog) Head([]patch.Node)                                  { l.note("update the head", patch.NoNode) }
