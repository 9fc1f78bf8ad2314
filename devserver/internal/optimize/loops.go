package optimize

// A loop that makes no call is never resumed in its middle, so it can be a WebAssembly loop. The browser then keeps
// its variables in registers, which it cannot do for a jump that goes through the dispatch table.

import "slices"

// A span is a run of positions in the order of a function's basic blocks. It does not include its end.
type span struct {
	start, end int
	isLoop     bool
}

// A loopFinder orders basic blocks so that each such loop lies in one piece, with its header first.
type loopFinder struct {
	*flow
	sources [][]int // the blocks that jump to each
	order   []int
	loops   []span // inner ones before those around them
}

// findLoops keeps Go's order for the blocks that are in no loop, and leaves out those that are empty.
func findLoops(f *flow) (order []int, loops []span) {
	l := &loopFinder{flow: f, sources: make([][]int, len(f.blocks))}
	var all []int
	for i, b := range f.blocks {
		if len(b.code) > 0 {
			all = append(all, i)
		}
		for _, target := range b.targets() {
			l.sources[target] = append(l.sources[target], i)
		}
	}
	componentOf := make([][]int, len(f.blocks))
	for _, component := range l.components(all, -1) {
		componentOf[slices.Min(component)] = component
	}
	placed := make([]bool, len(f.blocks))
	for _, i := range all {
		if placed[i] {
			continue
		}
		start, loops := len(l.order), len(l.loops)
		if componentOf[i] == nil || !l.place(componentOf[i], -1) {
			l.order, l.loops = append(l.order[:start], i), l.loops[:loops]
		}
		for _, block := range l.order[start:] {
			placed[block] = true
		}
	}
	return l.order, l.loops
}

func (b basicBlock) targets() (targets []int) {
	for _, in := range b.code {
		if in.op == opJump || in.op == opJumpIf {
			targets = append(targets, int(in.operand))
		}
	}
	return targets
}

// place adds a strongly connected component to the order. It fails for a cycle that can be entered at two blocks.
// outer is the header of the loop around it, or -1.
func (l *loopFinder) place(component []int, outer int) bool {
	if first := component[0]; len(component) == 1 && (first == outer || !slices.Contains(l.sources[first], first) || l.blocks[first].calls) {
		l.order = append(l.order, first)
		return true
	}
	entries := slices.DeleteFunc(slices.Clone(component), func(block int) bool {
		return !l.blocks[block].resumes && !slices.ContainsFunc(l.sources[block], func(s int) bool { return !slices.Contains(component, s) })
	})
	if len(entries) != 1 {
		return false
	}
	start := len(l.order)
	for _, inner := range l.components(append(entries, component...), entries[0]) {
		if !l.place(inner, entries[0]) {
			return false
		}
	}
	l.loops = append(l.loops, span{start, len(l.order), true})
	return true
}

// components gives the strongly connected components of some blocks in topological order, by Tarjan's algorithm.
// It does not follow jumps to header, nor any jump of a block that calls.
func (l *loopFinder) components(blocks []int, header int) (found [][]int) {
	const unseen, done = -1, 1 << 30
	low := make(map[int]int, len(blocks)) // the lowest place on the stack that each block reaches
	for _, block := range blocks {
		low[block] = unseen
	}
	var stack []int
	var visit func(block int)
	visit = func(block int) {
		at := len(stack)
		stack, low[block] = append(stack, block), at
		for _, target := range l.blocks[block].targets() {
			if _, within := low[target]; !within || target == header || l.blocks[block].calls {
				continue
			}
			if low[target] == unseen {
				visit(target)
			}
			low[block] = min(low[block], low[target])
		}
		if low[block] == at {
			found = append(found, slices.Clone(stack[at:]))
			for _, member := range stack[at:] {
				low[member] = done
			}
			stack = stack[:at]
		}
	}
	for _, block := range blocks {
		if low[block] == unseen {
			visit(block)
		}
	}
	slices.Reverse(found)
	return found
}
