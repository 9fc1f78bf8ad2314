package conformance

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/internal/headless"
	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/planner"
	"github.com/rowan-ui/rowan/runtime/internal/dev"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/random"
)

const frozenTime = 1_700_000_000_000

// compiled is a program as the oracle reads it and as the engine does.
type compiled struct {
	checked *check.Program
	plan    *plan.Program
	way     func() engine.Tuning // nil leaves the choice between rows and batches to the engine
}

func compile(source string, options planner.Options) (compiled, error) {
	checked, diagnostics := check.Source(source)
	if checked == nil {
		errs := slices.DeleteFunc(diagnostics, func(d diag.Diagnostic) bool { return d.Warning })
		return compiled{}, fmt.Errorf("the program does not check: %v", errs)
	}
	planned, diagnostics := planner.Plan(checked, options)
	if planned == nil {
		return compiled{}, fmt.Errorf("the program checks, but the planner refuses it: %v", diagnostics)
	}
	return compiled{checked: checked, plan: planned}, nil
}

// host is a world in which time stands still. It leaves out what no test here may reach.
type host struct {
	seam.Host
	document *headless.Document
	problems []string
	extern   func(name string, args []value.Value) value.Value
}

func (h *host) Apply(p *patch.Patch)              { h.document.Apply(p) }
func (h *host) Report(p *seam.Problem)            { h.problems = append(h.problems, p.Error()) }
func (*host) Now() int64                          { return frozenTime }
func (*host) ZoneOffset(int64) int                { return 0 }
func (*host) After(int64, func()) (cancel func()) { return func() {} }
func (*host) KeepID(int64)                        {}

func (h *host) Call(name string, args seam.Rows) (seam.Rows, error) {
	return encode(oracle.Row{h.extern(name, decode(args)[0])}), nil
}

// running is an app on a headless page.
type running struct {
	*dev.App
	compiled
	host *host
}

func (c compiled) start() (*running, error) {
	h := &host{extern: random.Extern}
	a, err := dev.Open(c.plan.Encode(), seam.Config{Host: h, Location: seam.Location{Path: "/"}})
	if err != nil {
		return nil, err
	}
	if c.way != nil {
		a.DB.Engine.Tune(c.way())
	}
	h.document = headless.New(a.Dispatch)
	a.Start(func() {})
	return &running{a, c, h}, nil
}

var errAborted = errors.New("aborted")

// apply makes changes as one transaction.
func (r *running) apply(abort bool, changes ...oracle.Change) error {
	writes := map[oracle.Verb]func(string, seam.Rows) error{
		oracle.Insert: r.Insert, oracle.Delete: r.Delete, oracle.Replace: r.Replace, oracle.Emit: r.Emit,
	}
	return r.Transact(func() error {
		for _, c := range changes {
			if err := writes[c.Verb](c.Name, encode(c.Rows...)); err != nil {
				return err
			}
		}
		if !abort {
			return nil
		}
		// A read makes the changes travel, so that there is something to take back.
		_, err := r.Rows(r.checked.Relations[0].Name)
		return errors.Join(err, errAborted)
	})
}

// takeProblems returns what has been reported since it was last called.
func (r *running) takeProblems() []string {
	problems := r.host.problems
	r.host.problems = nil
	return problems
}

func encode(rows ...oracle.Row) (buffer seam.Rows) {
	for _, row := range rows {
		for _, v := range row {
			buffer = buffer.Append(toCell(v))
		}
		buffer = buffer.EndRow()
	}
	return buffer
}

func toCell(v value.Value) seam.Cell {
	switch {
	case v.IsAbsent():
		return seam.Cell{Kind: seam.Absent}
	case v.Type == value.String:
		return seam.Text(v.Text)
	case v.Type == value.Bool:
		return seam.Bool(v.Bool())
	case v.Type == value.Float:
		return seam.Cell{Kind: seam.Float, Float: v.Float()}
	case v.Type == value.Time:
		return seam.Cell{Kind: seam.Time, Int: v.Int()}
	}
	return seam.Integer(v.Int())
}

func decode(buffer seam.Rows) (rows []oracle.Row) {
	for len(buffer) > 0 {
		var cells []seam.Cell
		cells, buffer = buffer.NextRow(nil)
		row := make(oracle.Row, len(cells))
		for i, cell := range cells {
			row[i] = fromCell(cell)
		}
		rows = append(rows, row)
	}
	return rows
}

func fromCell(c seam.Cell) value.Value {
	switch c.Kind {
	case seam.String:
		return value.OfString(strings.Clone(c.Text))
	case seam.True, seam.False:
		return value.OfBool(c.Kind == seam.True)
	case seam.Float:
		return value.OfFloat(c.Float)
	case seam.Time:
		return value.OfTime(c.Int)
	case seam.Int:
		return value.OfInt(c.Int)
	default:
		return value.None(0)
	}
}

// row makes a row of Go's ints, floats, strings and bools.
func row(columns ...any) oracle.Row {
	values := make(oracle.Row, len(columns))
	for i, column := range columns {
		switch x := column.(type) {
		case int:
			values[i] = value.OfInt(int64(x))
		case float64:
			values[i] = value.OfFloat(x)
		case bool:
			values[i] = value.OfBool(x)
		default:
			values[i] = value.OfString(x.(string))
		}
	}
	return values
}

func rowsOf(n int, at func(i int) oracle.Row) []oracle.Row {
	rows := make([]oracle.Row, n)
	for i := range rows {
		rows[i] = at(i)
	}
	return rows
}

func insert(name string, rows ...oracle.Row) oracle.Change {
	return oracle.Change{Verb: oracle.Insert, Name: name, Rows: rows}
}

func remove(name string, keys ...oracle.Row) oracle.Change {
	return oracle.Change{Verb: oracle.Delete, Name: name, Rows: keys}
}

func replace(name string, rows ...oracle.Row) oracle.Change {
	return oracle.Change{Verb: oracle.Replace, Name: name, Rows: rows}
}

func emit(name string, args ...any) oracle.Change {
	return oracle.Change{Verb: oracle.Emit, Name: name, Rows: []oracle.Row{row(args...)}}
}

func set(name string, to any) oracle.Change { return insert(name, row(to)) }

// A mirror holds a view's rows as a watch has told of them.
type mirror struct {
	rows  map[string]oracle.Row
	calls int
	fault error
	stop  func()
}

func (r *running) mirror(name string) (m *mirror, err error) {
	m = &mirror{rows: map[string]oracle.Row{}}
	m.stop, err = r.Watch(name, func(added, removed seam.Rows) { m.hear(decode(added), decode(removed)) })
	return m, err
}

func (m *mirror) hear(added, removed []oracle.Row) {
	if m.calls++; m.calls > 1 && len(added)+len(removed) == 0 {
		m.fault = errors.New("the watch was told of no change")
	}
	for _, row := range added {
		if _, known := m.rows[row.String()]; known {
			m.fault = fmt.Errorf("the watch was told that %v came, but it was there", row)
		}
		m.rows[row.String()] = row
	}
	for _, row := range removed {
		if _, known := m.rows[row.String()]; !known {
			m.fault = fmt.Errorf("the watch was told that %v went, but it was not there", row)
		}
		delete(m.rows, row.String())
	}
}

func (m *mirror) sorted() (rows []oracle.Row) {
	for _, row := range m.rows {
		rows = append(rows, row)
	}
	slices.SortFunc(rows, oracle.CompareRows)
	return rows
}

// A fixture is an app under one test, which any error ends.
type fixture struct {
	*running
	t *testing.T
}

// open starts a program and keeps some of its views maintained.
func open(t *testing.T, source string, watched ...string) fixture {
	t.Helper()
	c, err := compile(source, planner.Options{})
	must(t, err)
	r, err := c.start()
	must(t, err)
	f := fixture{r, t}
	for _, name := range watched {
		f.watch(name)
	}
	return f
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (f fixture) watch(name string) (stop func()) {
	f.t.Helper()
	stop, err := f.Watch(name, func(_, _ seam.Rows) {})
	must(f.t, err)
	return stop
}

// do makes changes as one transaction, and returns what that cost.
func (f fixture) do(changes ...oracle.Change) seam.Work {
	f.t.Helper()
	before := f.Work()
	must(f.t, f.apply(false, changes...))
	after := f.Work()
	return seam.Work{Rows: after.Rows - before.Rows, Calls: after.Calls - before.Calls, Ops: after.Ops - before.Ops}
}

func (f fixture) rows(name string) []oracle.Row {
	f.t.Helper()
	buffer, err := f.Rows(name)
	must(f.t, err)
	return decode(buffer)
}

func (f fixture) expectRows(name string, want ...oracle.Row) {
	f.t.Helper()
	if got := f.rows(name); fmt.Sprint(got) != fmt.Sprint(want) {
		f.t.Fatalf("%s has %.500s, want %.500s", name, fmt.Sprint(got), fmt.Sprint(want))
	}
}

func (f fixture) expectText(want string) {
	f.t.Helper()
	if got := f.host.document.Root().Text(); got != want {
		f.t.Fatalf("the page reads %.500q, want %.500q", got, want)
	}
}

// expectProblem requires that exactly one problem has been reported, and that it has all these parts.
func (f fixture) expectProblem(parts ...string) {
	f.t.Helper()
	problems := f.takeProblems()
	if len(problems) != 1 || slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(problems[0], part) }) {
		f.t.Fatalf("the problems are %q, want one with %q", problems, parts)
	}
}
