package optimize

// Go stores a return address before every call and every nil check. Those constants and the dispatch tables that go
// with them are a fifth of the compressed code, because no two are alike. This file makes them alike: it counts the
// places where a function resumes from 1, and keeps the function's own address in a local.

import "slices"

const (
	// A program counter is the function's number, shifted, plus the number of a place within the function.
	firstFunction, placeBits = 0x1000, 16

	localAddress = 2 // the local that this file adds
)

// pushSlot comes before a return address, and storeSlot after it.
var (
	pushSlot = []instruction{
		with(opLocalGet, localSP), with(opI32Const, 8), plain(opI32Sub), with(opLocalTee, localSP), with(opGlobalSet, globalSP),
		with(opLocalGet, localSP),
	}
	storeSlot = access(opI64Store, 3, 0)
)

// directCallSize counts the instructions of a direct call, from pushSlot to opUnwindIf.
var directCallSize = len(pushSlot) + 4 + len(loadSP) + 1

// isBareCall reports whether code is one direct call, with no arguments to store.
func isBareCall(code []instruction) bool {
	return len(code) == directCallSize && startsWith(code, pushSlot)
}

func addressOf(function int) int64 { return int64(firstFunction+function) << placeBits }

// sharedCalls holds the functions that stand in for the two kinds of call that never resume where they were made.
type sharedCalls struct {
	module *module
	funcs  []goFunc
	shared map[int64]sharedCall // by the function that is called in the end
}

type sharedCall struct {
	function int
	place    int // the place that its return address names
}

func newSharedCalls(m *module, funcs []goFunc) *sharedCalls {
	s := &sharedCalls{module: m, funcs: funcs, shared: map[int64]sharedCall{}}
	// A function starts again once its stack has grown. After a nil dereference, only the size of its frame is read.
	places := map[string]int{"runtime.morestack": 0, "runtime.morestack_noctxt": 0, "runtime.sigpanic": 1}
	for i, f := range funcs {
		if place, ok := places[f.name]; ok {
			s.shared[int64(m.imports+i)] = sharedCall{place: place, function: m.addFunction([]byte{typeI64}, []byte{typeI32},
				with(opGlobalGet, globalSP), with(opI32Const, 8), plain(opI32Sub), with(opGlobalSet, globalSP),
				with(opGlobalGet, globalSP), with(opLocalGet, 0), with(opI64Const, place), plain(opI64Add), storeSlot,
				with(opI32Const, 0), with(opCall, m.imports+i))}
		}
	}
	return s
}

// A renumbering is the work on one function.
type renumbering struct {
	*sharedCalls
	*layout
	old       *goFunc
	address   int64
	frames    []int32       // the size of the frame at each call, which should always be the same
	stackMaps map[int]int32 // by the new place before each return address, which is where the runtime looks
	recovery  int           // the new place of the call of deferreturn
	used      bool          // the code reads localAddress
}

// renumber rewrites a function and its tables. It changes nothing, and returns false, for one that Go did not compile
// or that uses its program counters in some other way.
func (s *sharedCalls) renumber(index int) bool {
	f, ok := readFunction(s.module.bodies[index])
	if !ok || s.funcs[index].isAssembly() {
		return false
	}
	graph, ok := readFlow(f)
	if !ok {
		return false
	}
	r := &renumbering{sharedCalls: s, layout: layOut(graph), old: &s.funcs[index], address: addressOf(index), stackMaps: map[int]int32{}}
	for _, block := range r.order {
		if r.blocks[block].code, ok = r.rewriteCalls(block); !ok {
			return false
		}
	}
	if r.frames = slices.Compact(r.frames); len(r.frames) > 1 || (r.recovery == 0) != (r.old.recovery == 0) {
		return false
	}
	s.module.bodies[index] = r.function().encode()
	r.updateTables()
	return true
}

func (r *renumbering) rewriteCalls(block int) (out []instruction, ok bool) {
	code := r.blocks[block].code
	for i := 0; i < len(code); i++ {
		in := code[i]
		place := int(in.operand - r.address)
		switch {
		case in.op >= opLocalGet && in.op <= opLocalTee && in.operand >= localAddress:
			in.operand++
			out = append(out, in)
		case in.op != opI64Const || place < 0 || place >= 1<<placeBits:
			out = append(out, in)
		case i < len(pushSlot) || !startsWith(code[i-len(pushSlot):], pushSlot) || code[i+1] != storeSlot:
			if place > 0 && place < len(r.byPC) {
				return nil, false
			}
			out = append(out, in) // It is some other number, or the function's own address.
		default:
			r.used = true
			call := code[i-len(pushSlot):]
			if shared, found := r.sharedFor(call, place); found {
				out = append(out[:len(out)-len(pushSlot)], with(opLocalGet, localAddress), with(opCall, shared), plain(opReturn))
				i += directCallSize - len(pushSlot) - 1
			} else if place = r.resumeAt(block, place); place > 0 {
				out = append(out, with(opLocalGet, localAddress), with(opI64Const, place), plain(opI64Add))
			} else {
				return nil, false
			}
		}
	}
	return out, true
}

// sharedFor finds the function that can stand in for the call that starts code, which must be all of an if.
func (r *renumbering) sharedFor(code []instruction, place int) (function int, found bool) {
	if len(code) <= directCallSize || code[directCallSize-1].op != opUnwindIf || code[directCallSize].op != opEnd {
		return 0, false
	}
	call := code[directCallSize-len(loadSP)-2]
	shared, found := r.shared[call.operand]
	if !found || call.op != opCall || shared.place == 0 && place != 0 {
		return 0, false
	}
	if shared.place > 0 {
		r.frames = append(r.frames, r.old.frameSizes.at(place))
	}
	return shared.function, true
}

// resumeAt gives the new number of the place where the call that ends a block resumes, or 0 if it is no such place.
func (r *renumbering) resumeAt(block, oldPlace int) int {
	place := slices.Index(r.entries, r.blockAt(oldPlace))
	if _, taken := r.stackMaps[place-1]; taken || place < 1 || oldPlace < 1 || !r.blocks[block].calls {
		return 0
	}
	r.frames = append(r.frames, r.old.frameSizes.at(oldPlace))
	r.stackMaps[place-1] = r.old.stackMaps.at(oldPlace - 1)
	if oldPlace-1 == r.old.recovery && r.entries[place-1] == block {
		r.recovery = place - 1
	}
	return place
}

func (r *renumbering) function() function {
	table := make([]int, len(r.entries))
	for i := range table {
		table[i] = i
	}
	var prologue []instruction
	if r.used {
		prologue = []instruction{{op: opI64Const, operand: r.address}, with(opLocalSet, localAddress)}
	}
	f := r.emit(table, prologue)
	// The first run declares localSP alone.
	if len(f.locals) < 2 || f.locals[1].kind != typeI64 {
		f.locals = slices.Insert(f.locals, 1, localRun{kind: typeI64})
	}
	f.locals[1].count++
	return f
}

func (r *renumbering) updateTables() {
	r.old.recovery = r.recovery
	r.old.frameSizes = append(pcTable{r.old.frameSizes.at(0)}, r.frames...).extended(len(r.entries))
	if r.old.stackMaps == nil {
		return
	}
	indexes := make(pcTable, len(r.entries))
	index := int32(-1)
	for place := len(indexes) - 1; place >= 0; place-- {
		if wanted, ok := r.stackMaps[place]; ok {
			index = wanted
		}
		indexes[place] = index
	}
	// Nothing reads the places after the last return address.
	for len(indexes) > 0 && indexes[len(indexes)-1] == -1 {
		if _, wanted := r.stackMaps[len(indexes)-1]; wanted {
			break
		}
		indexes = indexes[:len(indexes)-1]
	}
	r.old.stackMaps = indexes.extended(len(r.entries))
}
