package planner

import (
	"github.com/rowan-ui/rowan/runtime/internal/compiler/check"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// constraint plans the rows that break c as a view is planned, so that a commit pays only for what it changes.
func (p *planner) constraint(c *check.Constraint) {
	b, s := p.body(setting{owner: "refuse", pos: c.Refusal.Pos, whole: true}), new(scope)
	b.query(c.Query, s, nil, false)
	head := make([]*variable, len(c.Refusal.Params))
	for i, v := range c.Refusal.Params {
		head[i] = s.lookup(v)
	}
	broken := b.project("broken", head, len(head))
	p.out.Constraints = append(p.out.Constraints, plan.Constraint{Table: broken, Handler: p.handler(c.Refusal, new(scope), nil)})
}
