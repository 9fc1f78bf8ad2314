package optimize

// This file holds as much of the WebAssembly binary format as it takes to rewrite a module.

import (
	"encoding/binary"
	"errors"
	"slices"
)

const (
	moduleHeader = "\x00asm\x01\x00\x00\x00"

	typeSection, importSection, functionSection = 1, 2, 3
	startSection, elementSection                = 8, 9
	codeSection, dataSection                    = 10, 11

	typeI32, typeI64, typeFunc, noResult = 0x7f, 0x7e, 0x60, 0x40

	// A run of zeros is left out of the data when that saves more than a segment's header costs after compression.
	longestZeros = 64
)

var errUnfamiliar = errors.New("the binary is not laid out as expected")

// A cursor reads a module. It panics at the end of its bytes.
type cursor []byte

func (c *cursor) take(n int) []byte {
	if n > len(*c) {
		panic(errUnfamiliar)
	}
	taken := (*c)[:n:n]
	*c = (*c)[n:]
	return taken
}

func (c *cursor) byte() byte { return c.take(1)[0] }

// number reads an unsigned LEB128 number.
func (c *cursor) number() int {
	n, size := binary.Uvarint(*c)
	if size <= 0 {
		panic(errUnfamiliar)
	}
	c.take(size)
	return int(n)
}

// signed reads a signed LEB128 number.
func (c *cursor) signed() (n int64) {
	for shift := 0; ; shift += 7 {
		b := c.byte()
		if b < 0x80 {
			return n | int64(int8(b<<1)>>1)<<shift
		}
		n |= int64(b&0x7f) << shift
	}
}

func (c *cursor) expect(b byte) {
	if c.byte() != b {
		panic(errUnfamiliar)
	}
}

func appendNumber(out []byte, n int) []byte { return binary.AppendUvarint(out, uint64(n)) }

func appendSigned(out []byte, n int64) []byte {
	for ; n >= 0x40 || n < -0x40; n >>= 7 {
		out = append(out, byte(n)|0x80)
	}
	return append(out, byte(n)&0x7f)
}

func appendSized(out, content []byte) []byte {
	return append(appendNumber(out, len(content)), content...)
}

type section struct {
	id      byte
	content []byte
}

type module struct {
	sections []section
	imports  int      // how many functions are imported, which is the index of the first body
	bodies   [][]byte // the code section, function by function
}

func readModule(wasm []byte) *module {
	m, c := new(module), cursor(wasm)
	if string(c.take(len(moduleHeader))) != moduleHeader {
		panic(errUnfamiliar)
	}
	for len(c) > 0 {
		m.sections = append(m.sections, section{c.byte(), c.take(c.number())})
	}
	imports, code := m.section(importSection), m.section(codeSection)
	for m.imports = imports.number(); len(imports) > 0; imports.number() {
		imports.take(imports.number())
		imports.take(imports.number())
		imports.expect(0) // Go imports only functions.
	}
	for range code.number() {
		m.bodies = append(m.bodies, code.take(code.number()))
	}
	return m
}

func (m *module) encode() []byte {
	code := appendNumber(nil, len(m.bodies))
	for _, body := range m.bodies {
		code = appendSized(code, body)
	}
	m.setSection(codeSection, code)
	out := []byte(moduleHeader)
	for _, s := range m.sections {
		out = appendSized(append(out, s.id), s.content)
	}
	return out
}

func (m *module) find(id byte) int {
	at := slices.IndexFunc(m.sections, func(s section) bool { return s.id == id })
	if at < 0 {
		panic(errUnfamiliar)
	}
	return at
}

func (m *module) section(id byte) cursor { return m.sections[m.find(id)].content }

func (m *module) setSection(id byte, content []byte) { m.sections[m.find(id)].content = content }

// addEntry adds to a section that is a list, and returns the index of the new entry.
func (m *module) addEntry(id byte, entry []byte) int {
	c := m.section(id)
	count := c.number()
	m.setSection(id, slices.Concat(appendNumber(nil, count+1), c, entry))
	return count
}

// addFunction adds a function that has no locals but its parameters, and returns its index.
func (m *module) addFunction(params, results []byte, code ...instruction) int {
	signature := m.addEntry(typeSection, appendSized(appendSized([]byte{typeFunc}, params), results))
	m.bodies = append(m.bodies, function{code: append(code, plain(opEnd))}.encode())
	return m.imports + m.addEntry(functionSection, appendNumber(nil, signature))
}

// startWith makes the browser fill in columns of the memory when it instantiates the module.
func (m *module) startWith(columns []column) {
	const address, end, stride, value, step = 0, 1, 2, 3, 4
	fill := m.addFunction(slices.Repeat([]byte{typeI32}, 5), nil,
		open(opLoop),
		with(opLocalGet, address), with(opLocalGet, value), access(opI32Store, 2, 0),
		with(opLocalGet, value), with(opLocalGet, step), plain(opI32Add), with(opLocalSet, value),
		with(opLocalGet, address), with(opLocalGet, stride), plain(opI32Add), with(opLocalTee, address),
		with(opLocalGet, end), plain(opI32LessU), with(opBrIf, 0),
		plain(opEnd))
	var code []instruction
	for _, c := range columns {
		for _, argument := range []int{c.address, c.address + c.count*c.stride, c.stride, c.first, c.step} {
			code = append(code, with(opI32Const, argument))
		}
		code = append(code, with(opCall, fill))
	}
	start := section{startSection, appendNumber(nil, m.addFunction(nil, nil, code...))}
	m.sections = slices.Insert(m.sections, m.find(elementSection), start)
}

// A column is count 32-bit numbers that lie stride bytes apart, and go up in equal steps. Brotli cannot see that
// pattern, so it is cheaper to compute a column than to download it.
type column struct {
	address, count, stride int
	first, step            int
}

// readMemory gives the memory that a data section starts a program with.
func readMemory(c cursor) (memory []byte) {
	for range c.number() {
		c.expect(0)
		c.expect(opI32Const)
		address := int(c.signed())
		c.expect(opEnd)
		data := c.take(c.number())
		memory = append(memory, make([]byte, max(0, address+len(data)-len(memory)))...)
		copy(memory[address:], data)
	}
	return memory
}

// writeMemory is the reverse of readMemory.
func writeMemory(memory []byte) []byte {
	var segments []byte
	count := 0
	for start := 0; start < len(memory); start++ {
		if memory[start] == 0 {
			continue
		}
		end := start + 1
		for at := end; at < len(memory) && at-end < longestZeros; at++ {
			if memory[at] != 0 {
				end = at + 1
			}
		}
		segments = append(appendSigned(append(segments, 0, opI32Const), int64(start)), opEnd)
		segments = appendSized(segments, memory[start:end])
		count, start = count+1, end
	}
	return append(appendNumber(nil, count), segments...)
}
