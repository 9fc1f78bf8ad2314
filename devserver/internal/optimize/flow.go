package optimize

// WebAssembly has no goto, and a goroutine must be able to leave a function at any call and resume it later. So Go
// gives every function this shape:
//
//	block                      a branch to this block returns 1, which unwinds the stack to switch goroutines
//	  loop                     a jump sets local 0 to the number of its target, and branches here
//	    block … block
//	      br_table (local 0)   the caller passes 0 to start the function, or the number at which to resume it
//	    end  basic block 0
//	    end  basic block 1 …
//
// The number is the low half of Go's program counter. This file reads that shape back into a graph of basic blocks.

import "slices"

const (
	localPC, localSP = 0, 1
	globalSP         = 0

	// These stand in for instructions while the code is a graph. The operand of a jump is the index of its target.
	opJump, opJumpIf, opUnwindIf = 0xf0, 0xf1, 0xf2
)

// loadSP starts every function that follows Go's calling convention, and comes after each of its calls.
var loadSP = []instruction{with(opGlobalGet, globalSP), with(opLocalSet, localSP)}

// A basicBlock ends in a jump, a return or a trap, and may have conditional jumps before that.
type basicBlock struct {
	code    []instruction
	resumes bool // the function can be entered here
	calls   bool // it ends in a call, and its last jump leads to where that call resumes
}

type flow struct {
	locals []localRun
	blocks []basicBlock
	byPC   []int // the block at which each program counter enters
}

// restructure rewrites a function so that it jumps directly, and leaves its program counters as they are.
// It returns false if it does not understand the function.
func (m *module) restructure(index int) bool {
	f, ok := readFunction(m.bodies[index])
	if !ok {
		return false
	}
	if !startsWith(f.code, loadSP) || !slices.ContainsFunc(f.code, func(in instruction) bool { return in.op == opBrTable }) {
		return true // It is written in assembly, with structured control flow.
	}
	graph, ok := readFlow(f)
	if ok {
		l := layOut(graph)
		m.bodies[index] = l.emit(l.keptNumbers(), nil).encode()
	}
	return ok
}

// A flowReader knows the outer blocks of the function that it reads.
type flowReader struct {
	flow
	hasLoop, hasUnwind bool
	pending            int // how many basic blocks have yet to start
}

func readFlow(f function) (*flow, bool) {
	r := &flowReader{flow: flow{locals: f.locals}}
	code, ok := r.readDispatch(f.code)
	for ok && r.pending > 0 {
		r.pending--
		code, ok = r.readBlock(code)
	}
	if !ok {
		return nil, false
	}
	r.connect()
	return &r.flow, true
}

// readDispatch reads up to the first basic block. It returns the rest, in which each basic block is followed by an end.
func (r *flowReader) readDispatch(code []instruction) (rest []instruction, ok bool) {
	if !startsWith(code, loadSP) {
		return nil, false
	}
	code = code[len(loadSP):]
	opened := slices.IndexFunc(code, func(in instruction) bool { return in != open(opBlock) && in != open(opLoop) })
	if opened < 1 || code[opened] != with(opLocalGet, localPC) || code[opened+1].op != opBrTable || code[opened+2].op != opEnd {
		return nil, false
	}
	r.hasLoop, r.pending = slices.Contains(code[:opened], open(opLoop)), opened
	rest = code[opened+3:]
	epilogue := []instruction{plain(opUnreachable), plain(opEnd), with(opI32Const, 1), plain(opEnd)}
	if r.hasUnwind = slices.Equal(rest[max(0, len(rest)-len(epilogue)):], epilogue); r.hasUnwind {
		r.pending--
	}
	if r.hasLoop {
		r.pending--
	}
	table := cursor(code[opened+1].extra)
	for range table.number() + 1 {
		r.byPC = append(r.byPC, table.number())
	}
	return rest, slices.Max(r.byPC) < r.pending
}

func (r *flowReader) readBlock(code []instruction) (rest []instruction, ok bool) {
	var block []instruction
	depth := 0 // of the ifs and loops within the basic block
	for i, in := range code {
		switch {
		case in.op == opEnd && depth == 0:
			r.blocks = append(r.blocks, basicBlock{code: shorten(block)})
			return code[i+1:], true
		case in.op == opNop:
			continue
		case in.opens():
			depth++
		case in.op == opEnd:
			depth--
			if n := len(block); n >= 2 && block[n-2] == open(opIf) && block[n-1].op == opJump {
				block, in = block[:n-2], instruction{op: opJumpIf, operand: block[n-1].operand}
			}
		case in.op == opBrTable:
			return nil, false
		case (in.op == opBr || in.op == opBrIf) && int(in.operand) >= depth:
			if block, in, ok = r.readBranch(block, in, int(in.operand)-depth-r.pending); !ok {
				return nil, false
			}
		}
		block = append(block, in)
	}
	return nil, false
}

// readBranch turns a branch out of a basic block into a jump or an unwinding. outer counts from the dispatch loop.
func (r *flowReader) readBranch(block []instruction, in instruction, outer int) ([]instruction, instruction, bool) {
	if !r.hasLoop {
		outer++
	}
	n := len(block)
	switch {
	case outer == 1 && r.hasUnwind && in.op == opBrIf:
		return block, plain(opUnwindIf), true
	case outer == 0 && r.hasLoop && in.op == opBr && n >= 2 && block[n-2].op == opI32Const && block[n-1] == with(opLocalSet, localPC):
		return block[:n-2], with(opJump, r.blockAt(int(block[n-2].operand))), true
	}
	return nil, in, false
}

func (f *flow) blockAt(pc int) int { return f.byPC[min(pc, len(f.byPC)-1)] }

// connect gives each block its last jump, leads jumps past empty blocks, and marks where the function can be entered.
func (f *flow) connect() {
	last := len(f.blocks) - 1
	f.blocks[last].code = append(f.blocks[last].code, plain(opUnreachable))
	next := make([]int, len(f.blocks)) // the first block from each on that is not empty
	for i := last; i >= 0; i-- {
		if next[i] = i; len(f.blocks[i].code) == 0 {
			next[i] = next[i+1]
		}
	}
	for pc, block := range f.byPC {
		f.byPC[pc] = next[block]
	}
	f.blocks[next[0]].resumes = true
	for i := range f.blocks {
		b := &f.blocks[i]
		if len(b.code) == 0 {
			continue
		}
		switch b.code[len(b.code)-1].op {
		case opJump, opReturn, opUnreachable:
		case opUnwindIf:
			// A recovered panic resumes at the call of deferreturn, which Go gives a block of its own.
			b.calls, b.resumes = true, b.resumes || isBareCall(b.code)
			f.blocks[next[i+1]].resumes = true
			fallthrough
		default:
			b.code = append(b.code, with(opJump, i+1))
		}
		for j, in := range b.code {
			if in.op == opJump || in.op == opJumpIf {
				b.code[j].operand = int64(next[in.operand])
			}
		}
	}
}
