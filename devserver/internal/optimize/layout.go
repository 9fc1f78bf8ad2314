package optimize

// This file writes a graph of basic blocks as structured code. A forward jump leaves a WebAssembly block that ends at its
// target, and a backward jump repeats a loop. Only what is left goes through the dispatch table.

import (
	"cmp"
	"slices"
)

// outermost is the start of a span that opens before the dispatch table, and so can be left from that table.
const outermost = -1

type layout struct {
	*flow
	order      []int  // the basic blocks, as they are written
	position   []int  // the place of each basic block in order
	spans      []span // WebAssembly's blocks and loops, in the order in which they open
	entries    []int  // the basic blocks that the dispatch table leads to, in order
	dispatches bool   // some jump goes through the table
}

func layOut(f *flow) *layout {
	l := &layout{flow: f, position: make([]int, len(f.blocks))}
	order, loops := findLoops(f)
	l.order = order
	for at, block := range order {
		l.position[block] = at
	}
	for at := range order {
		l.fallThrough(at)
	}
	l.nest(l.earliestJumps(loops), loops)
	return l
}

// fallThrough drops a block's last jump if it can, by turning a condition round if that helps.
func (l *layout) fallThrough(at int) {
	b := &l.blocks[l.order[at]]
	n := len(b.code)
	goesOn := func(in instruction, op byte) bool { return in.op == op && l.position[in.operand] == at+1 }
	switch last := b.code[n-1]; {
	case goesOn(last, opJump):
		b.code = b.code[:n-1]
	case last.op == opJump && n > 1 && goesOn(b.code[n-2], opJumpIf):
		b.code = append(negate(b.code[:n-2]), instruction{op: opJumpIf, operand: last.operand})
	}
}

// earliestJumps gives for each position the first from which it is jumped to, or itself if there is none before it.
func (l *layout) earliestJumps(loops []span) []int {
	from := make([]int, len(l.order))
	for at, block := range l.order {
		if from[at] = at; l.blocks[block].resumes {
			from[at] = outermost
		}
	}
	for at, block := range l.order {
		for _, target := range l.blocks[block].targets() {
			switch to := l.position[target]; {
			case to > at:
				from[to] = min(from[to], at)
			case !slices.ContainsFunc(loops, func(loop span) bool { return loop.start == to && at < loop.end }):
				from[to], l.dispatches = outermost, true
			}
		}
	}
	return from
}

// nest makes the spans. One that would overlap an earlier one is widened until it holds all of that one.
func (l *layout) nest(from []int, loops []span) {
	var closed []span // the outermost of those that have ended
	add := func(s span) {
		for len(closed) > 0 && closed[len(closed)-1].end > s.start {
			s.start, closed = min(s.start, closed[len(closed)-1].start), closed[:len(closed)-1]
		}
		closed, l.spans = append(closed, s), append(l.spans, s)
		if s.start == outermost {
			l.entries = append(l.entries, l.order[s.end])
		}
	}
	for at := range len(l.order) + 1 {
		for ; len(loops) > 0 && loops[0].end == at; loops = loops[1:] {
			add(loops[0])
		}
		if at < len(from) && from[at] != at {
			add(span{start: from[at], end: at})
		}
	}
	slices.Reverse(l.spans)
	slices.SortStableFunc(l.spans, func(a, b span) int { return cmp.Compare(a.start, b.start) })
}

// keptNumbers is the dispatch table for the program counters that Go chose. It holds indexes of entries.
func (l *layout) keptNumbers() []int {
	table := make([]int, len(l.byPC))
	for pc, block := range l.byPC {
		table[pc], _ = slices.BinarySearchFunc(l.entries, l.position[block], func(entry, at int) int { return l.position[entry] - at })
		if table[pc] == len(l.entries) || l.entries[table[pc]] != block {
			table[pc] = 0 // No one uses this program counter.
		}
	}
	return table
}

// An emitter writes a function.
type emitter struct {
	*layout
	table []int
	code  []instruction
	stack []span // the spans that are open
}

// emit writes the function with a dispatch table, and with prologue at its start.
func (l *layout) emit(table []int, prologue []instruction) function {
	e := &emitter{layout: l, table: table, code: slices.Concat(prologue, loadSP)}
	if l.dispatches {
		e.code = append(e.code, open(opLoop))
	}
	spans := l.spans
	if len(l.entries) == 1 {
		spans = spans[1:]
	} else {
		spans = e.openAt(outermost, spans)
		e.code = append(e.code, with(opLocalGet, localPC), branchTable(table))
	}
	for at, block := range l.order {
		e.closeAt(at)
		spans = e.openAt(at, spans)
		e.basicBlock(at, l.blocks[block].code)
	}
	e.closeAt(len(l.order))
	if l.dispatches {
		e.code = append(e.code, plain(opEnd))
	}
	return function{l.locals, append(e.code, plain(opUnreachable), plain(opEnd))}
}

func branchTable(table []int) instruction {
	operands := appendNumber(nil, len(table)-1)
	for _, depth := range table {
		operands = appendNumber(operands, depth)
	}
	return instruction{op: opBrTable, extra: string(operands)}
}

func (e *emitter) openAt(at int, spans []span) (rest []span) {
	for ; len(spans) > 0 && spans[0].start == at; spans = spans[1:] {
		in := open(opBlock)
		if spans[0].isLoop {
			in = open(opLoop)
		}
		e.code, e.stack = append(e.code, in), append(e.stack, spans[0])
	}
	return spans
}

func (e *emitter) closeAt(at int) {
	for len(e.stack) > 0 && e.stack[len(e.stack)-1].end == at {
		e.code, e.stack = append(e.code, plain(opEnd)), e.stack[:len(e.stack)-1]
	}
}

func (e *emitter) basicBlock(at int, code []instruction) {
	depth := 0
	for _, in := range code {
		switch {
		case in.op == opUnwindIf:
			// This is longer than a branch, but the same at every call, so it costs nothing after compression.
			e.code = append(e.code, open(opIf), with(opI32Const, 1), plain(opReturn))
			in = plain(opEnd)
		case in.op == opJump:
			in = with(opBr, depth+e.reach(at, int(in.operand)))
		case in.op == opJumpIf:
			in = with(opBrIf, depth+e.reach(at, int(in.operand)))
		case in.opens():
			depth++
		case in.op == opEnd:
			depth--
		}
		e.code = append(e.code, in)
	}
}

// reach gives the depth of the branch that leads from a position to a basic block. If that is the dispatch loop, it
// first writes the code that sets the program counter.
func (e *emitter) reach(at, target int) int {
	to := e.position[target]
	for depth := range e.stack {
		if s := e.stack[len(e.stack)-1-depth]; s.isLoop && s.start == to || !s.isLoop && to > at && s.end == to {
			return depth
		}
	}
	pc := slices.Index(e.table, slices.Index(e.entries, target))
	if pc < 0 || !e.dispatches {
		panic(errUnfamiliar)
	}
	e.code = append(e.code, with(opI32Const, pc), with(opLocalSet, localPC))
	return len(e.stack)
}
