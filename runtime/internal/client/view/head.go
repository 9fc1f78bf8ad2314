package view

// writeHead lists the <head> elements after any change in them. The page lets the last title win, so the list goes
// from the outermost copies to the innermost: a route's title overrides its layout's.
func (v *View) writeHead() {
	if !v.headChanged {
		return
	}
	v.headChanged = false
	heads := v.heads[:0]
	for _, s := range v.heads {
		if !v.is(s.copy, alive) {
			continue
		}
		heads = append(heads, s)
		for i := len(heads) - 1; i > 0 && v.depth(heads[i-1].copy) > v.depth(s.copy); i-- {
			heads[i-1], heads[i] = s, heads[i-1]
		}
	}
	v.heads, v.nodes = heads, v.nodes[:0]
	for _, s := range heads {
		v.nodes = append(v.nodes, v.node(s))
	}
	v.out.Head(v.nodes)
}

func (v *View) depth(c copyID) (depth int) {
	for ; c != page; c = v.copies[c].parent {
		depth++
	}
	return depth
}
