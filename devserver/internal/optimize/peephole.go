package optimize

// This file shortens runs of instructions within a basic block.

import "slices"

// opposite pairs each comparison of integers with its negation.
var opposite = func() (table [256]byte) {
	const firstI32, firstI64 = 0x46, 0x51 // each starts eq, ne, lt_s, lt_u, gt_s, gt_u, le_s, le_u, ge_s, ge_u
	for i, negation := range []byte{1, 0, 8, 9, 6, 7, 4, 5, 2, 3} {
		table[firstI32+i], table[firstI64+i] = firstI32+negation, firstI64+negation
	}
	return table
}()

// negate appends to code what turns the condition on top of the stack into its opposite, for a branch to test.
func negate(code []instruction) []instruction {
	if len(code) > 0 {
		switch last := &code[len(code)-1]; {
		case last.op == opI32IsZero:
			return code[:len(code)-1]
		case opposite[last.op] != 0:
			last.op = opposite[last.op]
			return code
		}
	}
	return append(code, plain(opI32IsZero))
}

// popFrame is how a function moves the stack pointer up, as far as the constant that comes second.
var popFrame = []instruction{plain(opI32Add), with(opLocalTee, localSP), with(opGlobalSet, globalSP)}

// popReturnAddress is how every function returns.
var popReturnAddress = slices.Concat(
	[]instruction{with(opLocalGet, localSP), with(opI32Const, 8)}, popFrame, []instruction{with(opI32Const, 0), plain(opReturn)})

func startsWith(code, prefix []instruction) bool {
	return len(code) >= len(prefix) && slices.Equal(code[:len(prefix)], prefix)
}

func shorten(code []instruction) []instruction {
	out := code[:0]
	for i := 0; i < len(code); i++ {
		in, last := code[i], len(out)-1
		switch {
		case in.op == opWiden && foldOffset(code[i+1:]):
			i += 3
		case last < 0:
			out = append(out, in)
		case in.op == opI32IsZero && opposite[out[last].op] != 0:
			out = negate(out)
		case in.op == opNarrow && out[last].op == opWiden:
			out = out[:last]
		case in.op == opNarrow && out[last].op == opI64Const:
			out[last] = with(opI32Const, int(int32(out[last].operand)))
		case out[last].op == opI32Const && startsWith(code[i:], popFrame) && startsWith(code[i+len(popFrame):], popReturnAddress):
			out[last].operand += 8
			out = append(out, plain(opI32Add), with(opGlobalSet, globalSP), with(opI32Const, 0), plain(opReturn))
			i += len(popFrame) + len(popReturnAddress) - 1
		default:
			out = append(out, in)
		}
	}
	return out
}

// foldOffset is given the code after a widening. Go reaches a slot of its stack by widening the stack pointer to 64
// bits, adding to it and narrowing it again, though a load or a store can do the adding itself. If code starts so,
// foldOffset moves the constant into that load or store and returns true.
func foldOffset(code []instruction) bool {
	const largest = 1 << 20
	if len(code) < 4 || code[0].op != opI64Const || code[0].operand < 0 || code[0].operand >= largest || code[1].op != opI64Add || code[2].op != opNarrow {
		return false
	}
	user := firstAccess(code[3:])
	if user != nil {
		user.operand += code[0].operand
	}
	return user != nil
}

// firstAccess finds the load or the store that takes the address on top of the stack, if that is plain to see.
func firstAccess(code []instruction) *instruction {
	isLoad := func(op byte) bool { return op >= opFirstLoad && op < opFirstStore }
	if isLoad(code[0].op) {
		return &code[0]
	}
	if op := code[0].op; op != opLocalGet && op != opI64Const && op != opF64Const {
		return nil
	}
	for i := 1; i < len(code); i++ {
		switch op := code[i].op; {
		case isLoad(op) || op == opWiden || op == opNarrow:
		case isAccess(op):
			return &code[i]
		default:
			return nil
		}
	}
	return nil
}
