package view

import "github.com/rowan-ui/rowan/internal/patch"

// headWriter keeps the document's head in step with the <head> elements of the copies.
type headWriter struct {
	*tree
	out     *output
	heads   []site
	changed bool
	nodes   []patch.Node
}

// flush lists the <head> elements after any change in them. The page lets the last title win, so the list goes
// from the outermost copies to the innermost: a route's title overrides its layout's.
func (w *headWriter) flush() {
	if !w.changed {
		return
	}
	w.changed = false
	heads := w.heads[:0]
	for _, s := range w.heads {
		if !w.is(s.copy, alive) {
			continue
		}
		heads = append(heads, s)
		for i := len(heads) - 1; i > 0 && w.depth(heads[i-1].copy) > w.depth(s.copy); i-- {
			heads[i-1], heads[i] = s, heads[i-1]
		}
	}
	w.heads, w.nodes = heads, w.nodes[:0]
	for _, s := range heads {
		w.nodes = append(w.nodes, w.node(s))
	}
	w.out.Head(w.nodes)
}
