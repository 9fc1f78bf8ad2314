package optimize

// This file reads Go's function tables, as runtime/symtab.go does, and writes them anew with only what the collector,
// the stack copier and defer need. The rest serves stack traces, and preemption, which WebAssembly lacks. The linker has
// no flag to leave it out.

import (
	"bytes"
	"encoding/binary"
	"strings"
)

// funcDataField gives, for each release of Go that this package has been checked against, the offset of the field
// gofunc in runtime.moduledata. Before adding a release, compare its runtime/symtab.go and cmd/internal/obj/wasm with
// the last one's, and run this package's tests with it, with -std.
var funcDataField = map[string]int{"go1.26": 320, "go1.27": 344}

// tablesHeader starts the tables of Go 1.20 and later, for a machine with 64-bit pointers.
var tablesHeader = []byte{0xf1, 0xff, 0xff, 0xff, 0, 0, 1, 8}

// These are offsets within runtime.pcHeader, runtime.moduledata and runtime._func.
const (
	headerFuncs, headerNames = 8, 32

	moduleNames, moduleUnits, moduleFiles, modulePCTables   = 8, 32, 56, 80
	moduleRecords, moduleIndex, moduleBuckets, moduleLowest = 104, 128, 152, 160

	funcName, funcArgs, funcRecovery, funcFrameSizes, funcPCCount = 4, 8, 12, 16, 28
	funcKind, funcFlags, funcDataCount, funcSize                  = 40, 41, 43, 44
)

// These are the indexes of a function's tables, from internal/abi.
const (
	pcStackMaps, pcBounds = 1, 4

	dataArgPointers, dataLocalPointers, dataStackObjects, dataOpenDefers = 0, 1, 2, 4

	keptPCTables, keptFuncData = pcStackMaps + 1, dataOpenDefers + 1
	recordSize                 = funcSize + 4*keptPCTables + 4*keptFuncData
	noFuncData                 = ^uint32(0)
)

// The runtime finds the function of an address through buckets. Each function has 16, and only its first is ever read.
const bucketStride = 16 * 20

var le = binary.LittleEndian

// standInNames takes the place of all names. The runtime tells its own goroutines by the first word of a name, finds the
// arguments of two functions by theirs, and takes a method's apart when its receiver is nil.
const standInNames = "\x00app.(*T).F\x00runtime.F\x00reflect.makeFuncStub\x00reflect.methodValueCall\x00"

func standIn(name string) int {
	if at := strings.Index(standInNames, "\x00"+name+"\x00"); at >= 0 {
		return at + 1
	}
	if strings.HasPrefix(name, "runtime.") {
		return strings.Index(standInNames, "runtime.")
	}
	return 1
}

// A goFunc is what the runtime knows of a function.
type goFunc struct {
	name        string
	args        uint32
	kind, flags byte
	recovery    int // the place of its call of deferreturn, or 0
	frameSizes  pcTable
	stackMaps   pcTable
	data        [keptFuncData][]byte
}

func (f *goFunc) isAssembly() bool { return f.flags&4 != 0 }

type tables struct {
	memory        []byte
	module        int // the address of runtime.moduledata
	funcDataField int
	funcs         []goFunc
}

func (t *tables) word(address int) int   { return int(le.Uint64(t.memory[address:])) }
func (t *tables) number(address int) int { return int(le.Uint32(t.memory[address:])) }
func (t *tables) field(offset int) int   { return t.word(t.module + offset) }

func readTables(memory []byte, funcDataField int) *tables {
	t := &tables{memory: memory, funcDataField: funcDataField}
	header := t.findHeader()
	t.module = bytes.Index(memory, le.AppendUint64(le.AppendUint64(nil, uint64(header)), uint64(header+t.word(header+headerNames))))
	if t.module < 0 || int64(t.field(moduleLowest)) != addressOf(0) {
		panic(errUnfamiliar)
	}
	// The parts must lie in one piece, since write puts them anywhere within it.
	parts := []int{moduleNames, moduleUnits, moduleFiles, modulePCTables, moduleRecords, funcDataField, moduleBuckets}
	for i := 1; i < len(parts); i++ {
		if t.field(parts[i-1]) >= t.field(parts[i]) {
			panic(errUnfamiliar)
		}
	}
	for i := range t.word(header + headerFuncs) {
		entry := t.field(moduleIndex) + 8*i
		record := t.field(moduleRecords) + t.number(entry+4)
		if t.number(entry) != firstFunction+i || t.number(record) != firstFunction+i || t.number(t.field(moduleBuckets)+i*bucketStride) != i {
			panic(errUnfamiliar)
		}
		t.funcs = append(t.funcs, t.readFunc(record))
	}
	return t
}

// findHeader tells the tables from a program's own copy of their first bytes, by the offset of what follows them.
func (t *tables) findHeader() int {
	for at := 0; ; at++ {
		found := bytes.Index(t.memory[at:], tablesHeader)
		if found < 0 {
			panic(errUnfamiliar)
		}
		if at += found; le.Uint64(t.memory[at+headerNames:]) < 256 && t.word(at+headerFuncs) > 0 {
			return at
		}
	}
}

func (t *tables) readFunc(record int) goFunc {
	name, _, _ := bytes.Cut(t.memory[t.field(moduleNames)+t.number(record+funcName):], []byte{0})
	f := goFunc{
		name: string(name), args: uint32(t.number(record + funcArgs)), recovery: t.number(record + funcRecovery),
		kind: t.memory[record+funcKind], flags: t.memory[record+funcFlags], frameSizes: t.readPCTable(record + funcFrameSizes),
	}
	pcCount := t.number(record + funcPCCount)
	if pcCount > pcStackMaps {
		f.stackMaps = t.readPCTable(record + funcSize + 4*pcStackMaps)
	}
	if pcCount > pcBounds && t.number(record+funcSize+4*pcBounds) != 0 {
		panic(errUnfamiliar) // On other machines, a failed bounds check reads this table.
	}
	for i := range min(keptFuncData, int(t.memory[record+funcDataCount])) {
		if offset := t.number(record + funcSize + 4*(pcCount+i)); uint32(offset) != noFuncData {
			f.data[i] = t.readFuncData(i, t.field(t.funcDataField)+offset)
		}
	}
	return f
}

func (t *tables) readPCTable(reference int) pcTable {
	if t.number(reference) == 0 {
		return nil
	}
	return readPCTable(t.memory[t.field(modulePCTables)+t.number(reference):])
}

func (t *tables) readFuncData(kind, address int) []byte {
	c := cursor(t.memory[address:])
	switch kind {
	case dataArgPointers, dataLocalPointers:
		count, bits := t.number(address), t.number(address+4)
		return bytes.Clone(c.take(8 + count*((bits+7)/8)))
	case dataStackObjects:
		return bytes.Clone(c.take(8 + 16*t.word(address)))
	case dataOpenDefers:
		return appendNumber(appendNumber(nil, c.number()), c.number())
	}
	return nil
}

// A pool holds each of its byte strings once.
type pool struct {
	data    []byte
	offsets map[string]uint32
}

func (p *pool) add(item []byte) uint32 {
	offset, known := p.offsets[string(item)]
	if !known {
		offset, p.data = uint32(len(p.data)), append(p.data, item...)
		p.offsets[string(item)] = offset
	}
	return offset
}

// write puts the tables back into memory, but for the columns that it returns.
func (t *tables) write() []column {
	pcTables, funcData := &pool{[]byte{0}, map[string]uint32{"\x00": 0}}, &pool{nil, map[string]uint32{}}
	var records []byte
	for i := range t.funcs {
		records = append(records, t.funcs[i].record(pcTables, funcData)...)
	}
	count, at, buckets := len(t.funcs), t.field(moduleNames), t.field(moduleBuckets)
	clear(t.memory[at : buckets+(count-1)*bucketStride])
	// place copies a part into memory, and points a field of the module at it. A slice also has a length and a capacity.
	place := func(field int, part []byte, lengths ...int) {
		if at = (at + 7) &^ 7; at+len(part) > buckets {
			panic(errUnfamiliar)
		}
		for i, value := range append([]int{at}, lengths...) {
			le.PutUint64(t.memory[t.module+field+8*i:], uint64(value))
		}
		at += copy(t.memory[at:], part)
	}
	place(moduleNames, []byte(standInNames), len(standInNames), len(standInNames))
	place(moduleUnits, nil, 0, 0)
	place(moduleFiles, nil, 0, 0)
	place(modulePCTables, pcTables.data, len(pcTables.data), len(pcTables.data))
	place(t.funcDataField, funcData.data)
	place(moduleRecords, records, len(records), len(records))
	place(moduleIndex, make([]byte, 8*(count+1)), count+1, count+1)
	return []column{
		{t.field(moduleIndex), count + 1, 8, firstFunction, 1},
		{t.field(moduleIndex) + 4, count, 8, 0, recordSize},
		{t.field(moduleRecords), count, recordSize, firstFunction, 1},
		{buckets, count, bucketStride, 0, 1},
	}
}

// record gives a function's runtime._func, but for its number.
func (f *goFunc) record(pcTables, funcData *pool) []byte {
	r := make([]byte, recordSize)
	le.PutUint32(r[funcName:], uint32(standIn(f.name)))
	le.PutUint32(r[funcArgs:], f.args)
	le.PutUint32(r[funcRecovery:], uint32(f.recovery))
	le.PutUint32(r[funcFrameSizes:], pcTables.add(f.frameSizes.encode()))
	le.PutUint32(r[funcPCCount:], keptPCTables)
	r[funcKind], r[funcFlags], r[funcDataCount] = f.kind, f.flags, keptFuncData
	le.PutUint32(r[funcSize+4*pcStackMaps:], pcTables.add(f.stackMaps.encode()))
	for i, data := range f.data {
		offset := noFuncData
		if data != nil {
			offset = funcData.add(data) // It needs no alignment: WebAssembly reads a number at any address.
		}
		le.PutUint32(r[funcSize+4*(keptPCTables+i):], offset)
	}
	return r
}
