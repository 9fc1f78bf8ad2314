package check

import (
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

// firstValue rewrites a state's first value as a fact.
func firstValue(state *entity) *part {
	from, d := state.origin, state.decl
	from.decl = &syntax.Decl{Kind: syntax.FactDecl, Span: d.Span, Head: &syntax.Pattern{Span: d.Span, Name: d.Name}, Expr: d.Expr}
	return &part{origin: from}
}

func (x *context) fact(d *syntax.Decl) {
	of := x.need(d.Head.Name, isRelation)
	if of == nil || !x.isWritable(of, d.Head.Name) {
		return
	}
	if of.decl == nil {
		x.errorf(d.Head.Span, "a fact cannot give %s its first value", of.name).Hintf(`write {"locale": "de"} in rowan.json, or set it in on start()`)
		return
	}
	r, fact := of.relation, Fact{Pos: x.pos(d.Span)}
	if d.Expr != nil {
		fact.Row = []*Expr{x.typed(d.Expr, r.Columns[0].Type, "the first value of "+of.name)}
	} else {
		fact.Row = x.wholeRow(of, d.Head)
	}
	if x.facts[r] == nil {
		x.facts[r] = &First{Relation: r}
	}
	x.facts[r].Facts = append(x.facts[r].Facts, fact)
	x.refuseSecondValue(of, d, fact)
}

// refuseSecondValue catches two constant facts that give one key different values.
func (x *context) refuseSecondValue(of *entity, d *syntax.Decl, fact Fact) {
	var key strings.Builder
	for i, e := range fact.Row {
		if !e.isConstant() || e.Optional && !of.relation.Columns[i].Optional {
			return
		}
		if i < of.relation.Keys {
			key.WriteString(e.Value.String() + ",")
		}
	}
	earlier, found := of.constants[key.String()]
	if found && !slices.EqualFunc(earlier.Row, fact.Row, func(a, b *Expr) bool { return a.Value == b.Value }) {
		x.errorf(d.Head.Span, "this key of %s already has another value, at %s", of.name, earlier.Pos).Hintf("a key has at most one row")
	}
	if of.constants == nil {
		of.constants = map[string]Fact{}
	}
	of.constants[key.String()] = fact
}

// orderFirsts puts each relation's first rows after those that they read.
func (c *checker) orderFirsts() (ordered []*First) {
	var waiting []*entity
	needs, placed := map[*Relation][]*Relation{}, map[*Relation]bool{}
	for _, e := range c.entities {
		if first := c.facts[e.relation]; first != nil {
			var exprs []*Expr
			for _, fact := range first.Facts {
				exprs = append(exprs, fact.Row...)
			}
			waiting, needs[e.relation] = append(waiting, e), reads(nil, exprs...)
		}
	}
	isMissing := func(r *Relation) bool { return c.facts[r] != nil && !placed[r] }
	for size := -1; size != len(waiting); {
		size = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(e *entity) bool {
			if placed[e.relation] = !slices.ContainsFunc(needs[e.relation], isMissing); placed[e.relation] {
				ordered = append(ordered, c.facts[e.relation])
			}
			return placed[e.relation]
		})
	}
	if len(waiting) > 0 {
		e := waiting[0]
		c.enter(e.origin).errorf(e.at, "the first rows of %s wait for those of %s, and that goes round in a cycle",
			e.name, needs[e.relation][slices.IndexFunc(needs[e.relation], isMissing)].writtenName()).Hintf("write one of them in on start() instead")
	}
	return ordered
}
