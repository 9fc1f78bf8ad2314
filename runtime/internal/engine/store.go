package engine

import (
	"math/bits"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A store is rows of words in one flat slice, hashed by key. It holds no pointers, and a row never moves.
// Several rows may share a key, as versions of it; their flags say who sees which.
type store struct {
	width, keys int
	words       []value.Word
	flags       []flag
	next        []Row // the next row in the same bucket, or the next free row
	buckets     []Row
	firstFree   Row
	used        int
}

// Row is a row's place in its table. It is stable for as long as the row is there.
type Row int32

// NoRow is the place of a row that is not there.
const NoRow Row = -1

type flag uint8

const (
	inUse     flag = 1 << iota
	now            // in the table as it is
	before         // in the table as this round found it
	committed      // in the table as this transaction found it
	touched        // in Table.touched
	listed         // in Table.listed; outlives the row, so that a reused place is not listed twice
	suspect        // queued for a check by a fixpoint
	arrived        // put in its place since batches last read the table
)

const minBuckets = 8

// nearBits of a key's last word are added to its hash and not mixed in. Keys that are counted up, as most are, then have
// neighbouring buckets, which spares a load a cache miss for each row.
const nearBits = 63

func newStore(width, keys int) store {
	s := store{width: width, keys: keys, firstFree: NoRow}
	s.rehash(minBuckets)
	return s
}

// adoptStore makes a store of rows without copying them, unless two share a key. Their spare capacity is its room to grow.
func adoptStore(rows []value.Word, width, keys int, flags flag) (s store, distinct bool) {
	n, room := len(rows)/width, cap(rows)/width
	s = store{width: width, keys: keys, words: rows, flags: make([]flag, n, room), next: make([]Row, n, room), firstFree: NoRow, used: n}
	expectHeap(cap(rows))
	s.buckets = make([]Row, max(minBuckets, 1<<bits.Len(uint(n))))
	fill(s.buckets, NoRow)
	for r := range Row(n) {
		key := s.key(r)
		bucket := s.bucket(key)
		if *bucket != NoRow && s.findFrom(*bucket, key, inUse) != NoRow {
			return store{}, false
		}
		s.flags[r], s.next[r], *bucket = flags, *bucket, r
	}
	return s, true
}

// Row returns a row's words, without copying them.
func (s *store) Row(r Row) []value.Word {
	at := int(r) * s.width
	return s.words[at : at+s.width : at+s.width]
}

func (s *store) key(r Row) []value.Word { return s.Row(r)[:s.keys] }

// bucket returns the head of the chain for a row's key.
func (s *store) bucket(row []value.Word) *Row {
	var hash uint64
	var last value.Word
	for _, w := range row[:s.keys] {
		hash, last = value.Mix(hash+uint64(last&nearBits), w&^nearBits), w
	}
	return &s.buckets[(hash+uint64(last&nearBits))&uint64(len(s.buckets)-1)]
}

// find returns the row with one of the flags that starts with prefix, which holds at least the key.
func (s *store) find(prefix []value.Word, flags flag) Row {
	return s.findFrom(*s.bucket(prefix), prefix, flags)
}

// findFrom searches the chain that starts at r.
func (s *store) findFrom(r Row, prefix []value.Word, flags flag) Row {
	for ; r != NoRow; r = s.next[r] {
		if s.flags[r]&flags == 0 {
			continue
		}
		words, i := s.words[int(r)*s.width:], len(prefix)-1
		for i >= 1 && words[i] == prefix[i] && words[i-1] == prefix[i-1] {
			i -= 2
		}
		if i < 0 || i == 0 && words[0] == prefix[0] {
			break
		}
	}
	return r
}

// findOne is find for a key of one column.
func (s *store) findOne(key value.Word, flags flag) Row {
	r := s.buckets[(value.Mix(0, key&^nearBits)+uint64(key&nearBits))&uint64(len(s.buckets)-1)]
	for r != NoRow && (s.words[int(r)*s.width] != key || s.flags[r]&flags == 0) {
		r = s.next[r]
	}
	return r
}

// allocate adds a row that nobody sees yet, given its bucket.
func (s *store) allocate(row []value.Word, bucket *Row) Row {
	if s.used >= len(s.buckets) {
		s.rehash(len(s.buckets) * 4)
		bucket = s.bucket(row)
	}
	r := s.firstFree
	if r == NoRow {
		r = Row(len(s.flags))
		if len(s.flags) == cap(s.flags) {
			s.grow(max(4, len(s.flags)))
		}
		s.words, s.flags, s.next = s.words[:len(s.words)+s.width], s.flags[:r+1], s.next[:r+1]
		s.flags[r] = 0
	} else {
		s.firstFree = s.next[r]
	}
	words := s.words[int(r)*s.width:]
	for i, w := range row { //nolint:staticcheck // rows are a few words long, for which a loop beats a call to copy
		words[i] = w
	}
	s.flags[r] |= inUse | arrived
	s.next[r], *bucket = *bucket, r
	s.used++
	return r
}

func (s *store) release(r Row) {
	link := s.bucket(s.Row(r))
	for *link != r {
		link = &s.next[*link]
	}
	*link = s.next[r]
	s.next[r], s.firstFree = s.firstFree, r
	s.flags[r] &= listed
	s.used--
}

// obtain returns the row with row's key, adding row if there is none. It suits a store with one version of each key.
func (s *store) obtain(row []value.Word) (r Row, added bool) {
	bucket := s.bucket(row)
	if r = s.findFrom(*bucket, row[:s.keys], inUse); r != NoRow {
		return r, false
	}
	return s.allocate(row, bucket), true
}

// reserve makes room for more rows, and then some: an update needs room for two versions, and should not be the one
// to copy a table that has just been loaded.
func (s *store) reserve(rows int) {
	if spare := cap(s.flags) - s.used; spare < rows {
		s.grow(max(s.used+rows+rows/16-len(s.flags), len(s.flags)/4))
	}
	size := len(s.buckets)
	for size < s.used+rows {
		size *= 2
	}
	if size > len(s.buckets) {
		s.rehash(size)
	}
}

func (s *store) grow(rows int) {
	capacity := len(s.flags) + rows
	expectHeap(capacity * s.width)
	s.words, s.next, s.flags = moved(s.words, capacity*s.width), moved(s.next, capacity), moved(s.flags, capacity)
}

// moved copies list to new memory. Unlike slices.Grow it leaves the spare room untouched, which then costs nothing.
func moved[T any](list []T, capacity int) []T { return append(make([]T, 0, capacity), list...) }

func (s *store) rehash(size int) {
	s.buckets = make([]Row, size)
	fill(s.buckets, NoRow)
	for r, flags := range s.flags {
		if flags&inUse != 0 {
			bucket := s.bucket(s.Row(Row(r)))
			s.next[r], *bucket = *bucket, Row(r)
		}
	}
}

// keptRows is the most room that an emptied store or list holds on to. Handlers fill and empty small tables all the
// time, and should not allocate to do so.
const keptRows = 2048

func (s *store) clear() {
	if cap(s.flags) > keptRows {
		*s = newStore(s.width, s.keys)
		return
	}
	if s.used > 0 {
		fill(s.buckets, NoRow)
	}
	s.words, s.flags, s.next = s.words[:0], s.flags[:0], s.next[:0]
	s.firstFree, s.used = NoRow, 0
}

func fill(rows []Row, r Row) {
	for i := range rows {
		rows[i] = r
	}
}

// emptied returns list with no items, and lets go of it if it is large.
func emptied[T any](list []T) []T {
	if cap(list) > keptRows {
		return nil
	}
	return list[:0]
}

// covering returns side, a slice with an item for each row of s, made long enough to hold the item for r.
func covering[T any](side []T, r Row, s *store) []T {
	if int(r) < len(side) {
		return side
	}
	longer := make([]T, cap(s.flags))
	copy(longer, side)
	return longer
}

// coveringWord is covering for a slice with an item for each interned string.
func coveringWord[T any](side []T, w value.Word) []T {
	return append(side, make([]T, max(0, int(w)+1-len(side)))...)
}
