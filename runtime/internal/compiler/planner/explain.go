package planner

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// Explain writes out how each table of a plan is computed, and how it follows each change.
func Explain(p *plan.Program) string {
	var text strings.Builder
	for i := range p.Nodes {
		n := &p.Nodes[i]
		var names []string
		for _, t := range n.Outputs() {
			names = append(names, p.Tables[t].Name)
		}
		if strings.Contains(names[0], probeMark) {
			continue
		}
		fmt.Fprintf(&text, "%s: %s  (%s)\n", strings.Join(names, ", "), describe(p, n), n.Pos)
		for j := range n.Rules {
			explainer{p, &n.Rules[j]}.write(&text)
		}
		text.WriteByte('\n')
	}
	return text.String()
}

func describe(p *plan.Program, n *plan.Node) string {
	what := [...]string{
		plan.Join: "join", plan.Fixpoint: "recursion", plan.Count: "count", plan.Sum: "sum", plan.Average: "average",
		plan.Least: "least", plan.Greatest: "greatest", plan.Deviation: "standard deviation",
		plan.Unique: "one row for each key of", plan.Window: "window over", plan.Call: "extern call for each row of",
		plan.Clock: "clock for each period in", plan.Stamp: "fresh and random values for each row of",
		plan.Mint: "a copy for each row of", plan.Latch: "component state, started from", plan.Feedback: "the round before's",
	}[n.Operator]
	if n.Operator < plan.Unique {
		return what
	}
	what += " " + p.Tables[n.From].Name
	if n.Operator != plan.Window {
		return what
	}
	var keys []string
	for _, key := range n.Order {
		keys = append(keys, strconv.Itoa(key.Column+1)+map[bool]string{true: " desc"}[key.Desc])
	}
	what += ", by column " + strings.Join(keys, ", ")
	if n.Bounds != plan.None {
		what += ", within " + p.Tables[n.Bounds].Name
	}
	return what
}

type explainer struct {
	program *plan.Program
	*plan.Rule
}

func (e explainer) write(text *strings.Builder) {
	head := make([]string, len(e.Head))
	for i, register := range e.Head {
		head[i] = e.register(register)
	}
	fmt.Fprintf(text, "  gives %s(%s)\n", e.program.Tables[e.Out].Name, strings.Join(head, ", "))
	e.writePlan(text, "from scratch", e.Full)
	for _, steps := range e.Deltas {
		e.writePlan(text, "when "+e.atom(&steps[0])+" changes", steps[1:])
	}
	if e.Derive != nil {
		e.writePlan(text, "to check a row after a deletion", e.Derive)
	}
}

func (e explainer) writePlan(text *strings.Builder, title string, steps []plan.Step) {
	fmt.Fprintf(text, "    %s\n", title)
	for i := range steps {
		fmt.Fprintf(text, "      %s\n", e.step(&steps[i]))
	}
}

// register numbers a name that the rule has twice, or that the source does not have at all.
func (e explainer) register(r int) string {
	if name := e.Registers[r]; name != "" && name != "_" && slices.Index(e.Registers, name) == r {
		return name
	}
	return e.Registers[r] + "#" + strconv.Itoa(r)
}

func (e explainer) step(s *plan.Step) string {
	switch s.Kind {
	case plan.Match:
		if access := s.Access(e.program.Tables[s.Table].Keys); access != plan.ByIndex {
			return map[plan.Access]string{plan.ByKey: "key   ", plan.ByScan: "scan  "}[access] + e.atom(s)
		}
		var by []string
		for _, cell := range s.Probe {
			by = append(by, e.register(cell.Register))
		}
		return "index " + e.atom(s) + " by " + strings.Join(by, ", ")
	case plan.Lookup:
		if s.Target != plan.None {
			return "key   " + e.atom(s) + ", if " + e.register(s.Target)
		}
		return "key   " + e.atom(s) + ", if any"
	case plan.Filter:
		return "keep  " + e.expr(&s.Args[0])
	case plan.Assign:
		if s.Check {
			return "keep  " + e.register(s.Target) + " == " + e.expr(&s.Args[0])
		}
		return "let   " + e.register(s.Target) + " = " + e.expr(&s.Args[0])
	}
	text := map[bool]string{false: "each  ", true: "keep  "}[s.Check] + e.register(s.Target) + " in " +
		map[plan.StepKind]string{plan.Range: "range", plan.Split: "split"}[s.Kind] + e.arguments(s.Args)
	if s.At != plan.None {
		text += " at " + e.register(s.At)
	}
	return text
}

func (e explainer) atom(s *plan.Step) string {
	table := e.program.Tables[s.Table]
	columns := slices.Repeat([]string{"_"}, len(table.Types))
	for _, cell := range slices.Concat(s.Probe, s.Bind, s.Same) {
		columns[cell.Column] = e.register(cell.Register)
	}
	return table.Name + "(" + strings.Join(columns, ", ") + ")"
}

var infix = map[plan.Op]string{
	plan.Add: "+", plan.Subtract: "-", plan.Multiply: "*", plan.Divide: "/", plan.Remainder: "%", plan.Equal: "==",
	plan.NotEqual: "!=", plan.Less: "<", plan.LessOrEqual: "<=", plan.And: "&&", plan.Or: "||", plan.Coalesce: "??",
}

var prefix = map[plan.Op]string{
	plan.Now: "now", plan.Negate: "-", plan.Not: "!", plan.Present: "present", plan.ToFloat: "float", plan.Concat: "concat",
}

func (e explainer) expr(x *plan.Expr) string {
	switch {
	case x.Op == plan.Constant:
		return x.Value.String()
	case x.Op == plan.Register:
		return e.register(x.Register)
	case x.Op == plan.Choose:
		return "(" + e.expr(&x.Args[0]) + " ? " + e.expr(&x.Args[1]) + " : " + e.expr(&x.Args[2]) + ")"
	case infix[x.Op] != "":
		return "(" + e.expr(&x.Args[0]) + " " + infix[x.Op] + " " + e.expr(&x.Args[1]) + ")"
	}
	return prefix[x.Op] + x.Name + e.arguments(x.Args)
}

func (e explainer) arguments(args []plan.Expr) string {
	texts := make([]string, len(args))
	for i := range args {
		texts[i] = e.expr(&args[i])
	}
	return "(" + strings.Join(texts, ", ") + ")"
}
