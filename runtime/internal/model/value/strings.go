package value

import (
	"encoding/binary"
	"unsafe"
)

// Strings interns text, so that tables hold and compare strings as words.
//
// Bytes live in append-only chunks, and nothing else holds a pointer, so the collector has almost nothing to trace.
// Unused strings are freed by marking those in use and sweeping, which copies the survivors to new chunks.
// A chunk is never overwritten: a string from Text stays valid for as long as its holder keeps it.
type Strings struct {
	spans  []span // by word
	chunks [][]byte
	slots  []uint32 // open addressing over words; 0 is empty
	free   []uint32
	marks  []bool
	count  int
	bytes  int
	holds  int
}

type span struct {
	chunk, offset, length, hash uint32
}

const chunkSize = 64 << 10

// NewStrings returns a table that holds only the empty string, as word 0.
func NewStrings() *Strings {
	return &Strings{spans: make([]span, 1), chunks: make([][]byte, 1), slots: make([]uint32, 256)}
}

// Len is the number of strings held.
func (s *Strings) Len() int { return s.count }

// Bytes is their total length.
func (s *Strings) Bytes() int { return s.bytes }

// Text returns the string that w stands for, without copying it.
func (s *Strings) Text(w Word) string {
	at := &s.spans[w]
	return unsafe.String(unsafe.SliceData(s.chunks[at.chunk][at.offset:]), at.length)
}

// Intern returns the word for text, which it copies if it is new.
func (s *Strings) Intern(text string) Word {
	if text == "" {
		return 0
	}
	hash := hashText(text)
	mask := uint32(len(s.slots) - 1)
	slot := hash & mask
	for ; s.slots[slot] != 0; slot = (slot + 1) & mask {
		if w := s.slots[slot]; s.spans[w].hash == hash && s.Text(Word(w)) == text {
			return Word(w)
		}
	}
	w := uint32(len(s.spans))
	if last := len(s.free) - 1; last >= 0 {
		w, s.free = s.free[last], s.free[:last]
	} else {
		if len(s.spans) == cap(s.spans) {
			// append would grow a long slice by a quarter at a time, and leave four times its size as garbage.
			s.spans = append(make([]span, 0, 2*len(s.spans)), s.spans...)
		}
		s.spans = append(s.spans, span{})
	}
	s.spans[w] = s.store(text, hash)
	s.slots[slot] = w
	if s.count*2 > len(s.slots) {
		s.rehash()
	}
	return Word(w)
}

// Pack turns a value into a word.
func (s *Strings) Pack(v Value) Word {
	if v.Type == String && v.Word != Absent {
		return s.Intern(v.Text)
	}
	return v.Word
}

// Unpack turns a word of type t into a value.
func (s *Strings) Unpack(t Type, w Word) Value {
	if t == String && w != Absent {
		return OfString(s.Text(w))
	}
	return Value{Type: t, Word: w}
}

// Hold keeps every string until the matching Release, for words that wait outside any table.
func (s *Strings) Hold() { s.holds++ }

// Release ends a Hold.
func (s *Strings) Release() { s.holds-- }

// Sweep frees every string that inUse does not Mark, unless they are held or few. It leaves a copy of s, made earlier, able to
// give the Text of the words that it had.
func (s *Strings) Sweep(inUse func()) {
	if s.holds > 0 {
		return
	}
	s.marks = make([]bool, len(s.spans))
	inUse()
	if s.isMostlyMarked() {
		s.marks = nil
		return
	}
	end := len(s.spans)
	for end > 1 && !s.marks[end-1] {
		end--
	}
	old := Strings{spans: s.spans, chunks: s.chunks}
	s.spans, s.chunks, s.free = make([]span, end), make([][]byte, 1), nil
	s.count, s.bytes = 0, 0
	for w := end - 1; w > 0; w-- {
		if s.marks[w] {
			s.spans[w] = s.store(old.Text(Word(w)), old.spans[w].hash)
		} else {
			s.free = append(s.free, uint32(w))
		}
	}
	s.marks = nil
	s.rehash()
}

// isMostlyMarked reports whether a sweep would free too little to be worth copying the rest, as after a load.
func (s *Strings) isMostlyMarked() bool {
	count, bytes := 0, 0
	for w, marked := range s.marks {
		if marked {
			count, bytes = count+1, bytes+int(s.spans[w].length)
		}
	}
	return count > 1024 && 8*count > 7*s.count && 8*bytes > 7*s.bytes
}

// Mark keeps w, which may be absent, through the Sweep under way.
func (s *Strings) Mark(w Word) {
	if w != Absent {
		s.marks[w] = true
	}
}

// IsMarked reports whether w has been kept so far in the Sweep under way.
func (s *Strings) IsMarked(w Word) bool { return int(w) < len(s.marks) && s.marks[w] }

func (s *Strings) store(text string, hash uint32) span {
	last := len(s.chunks) - 1
	if cap(s.chunks[last])-len(s.chunks[last]) < len(text) {
		s.chunks = append(s.chunks, make([]byte, 0, max(chunkSize, len(text))))
		last++
	}
	at := span{uint32(last), uint32(len(s.chunks[last])), uint32(len(text)), hash}
	s.chunks[last] = append(s.chunks[last], text...)
	s.count++
	s.bytes += len(text)
	return at
}

func (s *Strings) rehash() {
	size := 256
	for size < s.count*3 {
		size *= 2
	}
	s.slots = make([]uint32, size)
	mask := uint32(size - 1)
	for w, at := range s.spans {
		if at.length == 0 {
			continue
		}
		slot := at.hash & mask
		for s.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		s.slots[slot] = uint32(w)
	}
}

// Mix folds a word into a hash. It needs only a 64-bit product, which WebAssembly has and a wider one it has not.
func Mix(hash uint64, w Word) uint64 {
	hash = (hash ^ uint64(w) ^ uint64(w)>>32) * 0x9E3779B97F4A7C15
	return hash ^ hash>>32
}

// Leading reads the first eight bytes of text, which has as many, in little-endian order.
func Leading(text string) uint64 {
	// unsafe.Slice would check its length with a call, which is dear in WebAssembly.
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Pointer(unsafe.StringData(text)))[:])
}

func hashText(text string) uint32 {
	hash := uint64(len(text))
	for ; len(text) >= 8; text = text[8:] {
		hash = Mix(hash, Word(Leading(text)))
	}
	if len(text) >= 4 {
		hash = Mix(hash, Word(text[0])|Word(text[1])<<8|Word(text[2])<<16|Word(text[3])<<24)
		text = text[4:]
	}
	var tail Word
	for i := range len(text) {
		tail = tail<<8 | Word(text[i])
	}
	return uint32(Mix(hash, tail))
}
