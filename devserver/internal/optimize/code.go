package optimize

// This file reads and writes the instructions of a function.

const (
	opUnreachable, opNop                           = 0x00, 0x01
	opBlock, opLoop, opIf, opElse, opEnd           = 0x02, 0x03, 0x04, 0x05, 0x0b
	opBr, opBrIf, opBrTable, opReturn              = 0x0c, 0x0d, 0x0e, 0x0f
	opCall, opCallIndirect, opDrop, opSelect       = 0x10, 0x11, 0x1a, 0x1b
	opLocalGet, opLocalSet, opLocalTee             = 0x20, 0x21, 0x22
	opGlobalGet, opGlobalSet                       = 0x23, 0x24
	opFirstLoad, opFirstStore, opLastStore         = 0x28, 0x36, 0x3e
	opI32Store, opI64Store                         = 0x36, 0x37
	opMemorySize, opMemoryGrow                     = 0x3f, 0x40
	opI32Const, opI64Const, opF32Const, opF64Const = 0x41, 0x42, 0x43, 0x44
	opI32IsZero, opI32LessU                        = 0x45, 0x49
	opI32Add, opI32Sub, opI64Add                   = 0x6a, 0x6b, 0x7c
	opNarrow, opWiden                              = 0xa7, 0xad
	opLastNumeric, opExtended                      = 0xc4, 0xfc
)

// An instruction is written as its op, its extra bytes, and then its operand if the op takes one.
type instruction struct {
	op      byte
	extra   string // the operands that are only copied, such as a block's type or the alignment of a load
	operand int64
}

func plain(op byte) instruction             { return instruction{op: op} }
func with(op byte, operand int) instruction { return instruction{op: op, operand: int64(operand)} }
func open(op byte) instruction              { return instruction{op: op, extra: string(rune(noResult))} }

func access(op, alignment byte, offset int) instruction {
	return instruction{op, string(rune(alignment)), int64(offset)}
}

func (in instruction) opens() bool { return in.op == opBlock || in.op == opLoop || in.op == opIf }

func isAccess(op byte) bool { return op >= opFirstLoad && op <= opLastStore }

func takesIndex(op byte) bool {
	return op == opBr || op == opBrIf || op == opCall || op >= opLocalGet && op <= opGlobalSet
}

// A localRun declares some locals of one type.
type localRun struct {
	count int
	kind  byte
}

type function struct {
	locals []localRun
	code   []instruction
}

// readFunction decodes a body. It returns false for one with an instruction that Go does not emit by default.
func readFunction(c cursor) (f function, ok bool) {
	for range c.number() {
		f.locals = append(f.locals, localRun{c.number(), c.byte()})
	}
	f.code = make([]instruction, 0, len(c)/2)
	for len(c) > 0 {
		in, known := c.instruction()
		if !known {
			return f, false
		}
		f.code = append(f.code, in)
	}
	return f, true
}

func (f function) encode() []byte {
	out := appendNumber(make([]byte, 0, 3*len(f.code)), len(f.locals))
	for _, run := range f.locals {
		out = append(appendNumber(out, run.count), run.kind)
	}
	for _, in := range f.code {
		out = append(append(out, in.op), in.extra...)
		switch {
		case in.op == opI32Const || in.op == opI64Const:
			out = appendSigned(out, in.operand)
		case takesIndex(in.op) || isAccess(in.op):
			out = appendNumber(out, int(in.operand))
		}
	}
	return out
}

func (c *cursor) instruction() (in instruction, known bool) {
	in.op = c.byte()
	switch op := in.op; {
	case op == opI32Const || op == opI64Const:
		in.operand = c.signed()
	case takesIndex(op):
		in.operand = int64(c.number())
	case isAccess(op):
		in.extra, in.operand = string(c.take(1)), int64(c.number())
	default:
		start := *c
		known = c.skipOperands(op)
		in.extra = string(start[:len(start)-len(*c)])
		return in, known
	}
	return in, true
}

func (c *cursor) skipOperands(op byte) (known bool) {
	const lastTruncation, memoryCopy, memoryFill = 7, 10, 11
	switch op {
	case opBrTable:
		for range c.number() + 1 {
			c.number()
		}
	case opBlock, opLoop, opIf, opMemorySize, opMemoryGrow:
		c.number()
	case opCallIndirect:
		c.number()
		c.number()
	case opF32Const:
		c.take(4)
	case opF64Const:
		c.take(8)
	case opExtended:
		switch second := c.number(); second {
		case memoryCopy:
			c.take(2)
		case memoryFill:
			c.take(1)
		default:
			return second <= lastTruncation
		}
	case opUnreachable, opNop, opElse, opEnd, opReturn, opDrop, opSelect:
	default:
		return op > opF64Const && op <= opLastNumeric
	}
	return true
}
