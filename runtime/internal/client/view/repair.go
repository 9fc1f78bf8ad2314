package view

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// repairer puts back the text nodes that something else, such as the browser's translator, has taken out of the page.
type repairer struct {
	*tree
	out     *output
	damaged []site
}

// noteLost takes the page's word that these text nodes, or some in these elements, have been taken out.
func (r *repairer) noteLost(nodes []patch.Node) {
	for _, node := range nodes {
		s, ok := r.siteOf(node)
		if ok && r.markup(s).Kind != plan.Element {
			s = r.enclosing(s)
		}
		if ok && !slices.Contains(r.damaged, s) {
			r.damaged = append(r.damaged, s)
		}
	}
}

func (r *repairer) restoreDamaged() {
	for _, s := range r.damaged {
		if r.is(s.copy, built) {
			r.out.Restore(r.node(s), r.appendNodes(nil, s.copy, r.spot(s).firstChild))
		}
	}
	r.damaged = r.damaged[:0]
}
