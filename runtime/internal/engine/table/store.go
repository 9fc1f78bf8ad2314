// Package table stores rows as words, in several versions at once, with hash indexes. It knows nothing of rules or
// operators. Its fields are exported for the engine's inner loops, where a call for each row would be too dear.
package table

import (
	"math/bits"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A Store is rows of words in one flat slice, hashed by key. It holds no pointers, and a row never moves.
// Several rows may share a key, as versions of it; their flags say who sees which.
type Store struct {
	Width, Keys int // the number of columns, and of those at the front that are the key
	Words       []value.Word
	Flags       []Flag
	next        []Row // the next row in the same bucket, or the next free row
	buckets     []Row
	firstFree   Row
	Used        int // the rows in any version
}

// Row is a row's place in its table. It is stable for as long as the row is there.
type Row int32

// NoRow is the place of a row that is not there.
const NoRow Row = -1

// Flag says which versions hold a row, and marks it for a pass that is under way.
type Flag uint8

// The flags of a row.
const (
	InUse     Flag = 1 << iota
	Now            // in the table as it is
	Before         // in the table as this round found it
	Committed      // in the table as this transaction found it
	Touched        // in Table.touched
	listed         // in Table.listed; outlives the row, so that a reused place is not listed twice
	Suspect        // marked by whatever pass is under way, which clears it again
	Arrived        // put in its place since batches last read the table
)

const minBuckets = 8

// nearBits of a key's last word are added to its hash and not mixed in. Keys that are counted up, as most are, then have
// neighbouring buckets, which spares a load a cache miss for each row.
const nearBits = 63

// NewStore returns an empty store.
func NewStore(width, keys int) Store {
	s := Store{Width: width, Keys: keys, firstFree: NoRow}
	s.rehash(minBuckets)
	return s
}

// adoptStore makes a store of rows without copying them, unless two share a key. Their spare capacity is its room to grow.
func adoptStore(rows []value.Word, width, keys int, flags Flag) (s Store, distinct bool) {
	n, room := len(rows)/width, cap(rows)/width
	s = Store{Width: width, Keys: keys, Words: rows, Flags: make([]Flag, n, room), next: make([]Row, n, room), firstFree: NoRow, Used: n}
	expectHeap(cap(rows))
	s.buckets = make([]Row, max(minBuckets, 1<<bits.Len(uint(n))))
	fill(s.buckets, NoRow)
	for r := range Row(n) {
		key := s.Key(r)
		bucket := s.Bucket(key)
		if *bucket != NoRow && s.findFrom(*bucket, key, InUse) != NoRow {
			return Store{}, false
		}
		s.Flags[r], s.next[r], *bucket = flags, *bucket, r
	}
	return s, true
}

// Row returns a row's words, without copying them.
func (s *Store) Row(r Row) []value.Word {
	at := int(r) * s.Width
	return s.Words[at : at+s.Width : at+s.Width]
}

// Key returns the words of a row's key.
func (s *Store) Key(r Row) []value.Word { return s.Row(r)[:s.Keys] }

// Bucket returns the head of the chain for a row's key.
func (s *Store) Bucket(row []value.Word) *Row {
	var hash uint64
	var last value.Word
	for _, w := range row[:s.Keys] {
		hash, last = value.Mix(hash+uint64(last&nearBits), w&^nearBits), w
	}
	return &s.buckets[(hash+uint64(last&nearBits))&uint64(len(s.buckets)-1)]
}

// FindIn returns the row with one of the flags that starts with prefix, which holds at least the key.
func (s *Store) FindIn(prefix []value.Word, flags Flag) Row {
	return s.findFrom(*s.Bucket(prefix), prefix, flags)
}

// findFrom searches the chain that starts at r.
func (s *Store) findFrom(r Row, prefix []value.Word, flags Flag) Row {
	for ; r != NoRow; r = s.next[r] {
		if s.Flags[r]&flags == 0 {
			continue
		}
		words, i := s.Words[int(r)*s.Width:], len(prefix)-1
		for i >= 1 && words[i] == prefix[i] && words[i-1] == prefix[i-1] {
			i -= 2
		}
		if i < 0 || i == 0 && words[0] == prefix[0] {
			break
		}
	}
	return r
}

// FindOnly is FindIn for a store with no key columns.
func (s *Store) FindOnly(flags Flag) Row {
	r := s.buckets[0]
	for r != NoRow && s.Flags[r]&flags == 0 {
		r = s.next[r]
	}
	return r
}

// FindOne is FindIn for a key of one column.
func (s *Store) FindOne(key value.Word, flags Flag) Row {
	r := s.buckets[(value.Mix(0, key&^nearBits)+uint64(key&nearBits))&uint64(len(s.buckets)-1)]
	for r != NoRow && (s.Words[int(r)*s.Width] != key || s.Flags[r]&flags == 0) {
		r = s.next[r]
	}
	return r
}

// Allocate adds a row that nobody sees yet, given its bucket.
func (s *Store) Allocate(row []value.Word, bucket *Row) Row {
	if s.Used >= len(s.buckets) {
		s.rehash(len(s.buckets) * 4)
		bucket = s.Bucket(row)
	}
	r := s.firstFree
	if r == NoRow {
		r = Row(len(s.Flags))
		if len(s.Flags) == cap(s.Flags) {
			s.grow(max(4, len(s.Flags)))
		}
		s.Words, s.Flags, s.next = s.Words[:len(s.Words)+s.Width], s.Flags[:r+1], s.next[:r+1]
		s.Flags[r] = 0
	} else {
		s.firstFree = s.next[r]
	}
	words := s.Words[int(r)*s.Width:]
	for i, w := range row { //nolint:staticcheck // rows are a few words long, for which a loop beats a call to copy
		words[i] = w
	}
	s.Flags[r] |= InUse | Arrived
	s.next[r], *bucket = *bucket, r
	s.Used++
	return r
}

// Release frees a row's place.
func (s *Store) Release(r Row) {
	link := s.Bucket(s.Row(r))
	for *link != r {
		link = &s.next[*link]
	}
	*link = s.next[r]
	s.next[r], s.firstFree = s.firstFree, r
	s.Flags[r] &= listed
	s.Used--
}

// Obtain returns the row with row's key, adding row if there is none. It suits a store with one version of each key.
func (s *Store) Obtain(row []value.Word) (r Row, added bool) {
	bucket := s.Bucket(row)
	if r = s.findFrom(*bucket, row[:s.Keys], InUse); r != NoRow {
		return r, false
	}
	return s.Allocate(row, bucket), true
}

// Reserve makes room for more rows, and then some: an update needs room for two versions, and should not be the one
// to copy a table that has just been loaded.
func (s *Store) Reserve(rows int) {
	if spare := cap(s.Flags) - s.Used; spare < rows {
		s.grow(max(s.Used+rows+rows/16-len(s.Flags), len(s.Flags)/4))
	}
	size := len(s.buckets)
	for size < s.Used+rows {
		size *= 2
	}
	if size > len(s.buckets) {
		s.rehash(size)
	}
}

func (s *Store) grow(rows int) {
	capacity := len(s.Flags) + rows
	expectHeap(capacity * s.Width)
	s.Words, s.next, s.Flags = moved(s.Words, capacity*s.Width), moved(s.next, capacity), moved(s.Flags, capacity)
}

// moved copies list to new memory. Unlike slices.Grow it leaves the spare room untouched, which then costs nothing.
func moved[T any](list []T, capacity int) []T { return append(make([]T, 0, capacity), list...) }

func (s *Store) rehash(size int) {
	s.buckets = make([]Row, size)
	fill(s.buckets, NoRow)
	for r, flags := range s.Flags {
		if flags&InUse != 0 {
			bucket := s.Bucket(s.Row(Row(r)))
			s.next[r], *bucket = *bucket, Row(r)
		}
	}
}

// KeptRows is the most room that an emptied store or list holds on to. Handlers fill and empty small tables all the
// time, and should not allocate to do so.
const KeptRows = 2048

// Clear frees every row.
func (s *Store) Clear() {
	if cap(s.Flags) > KeptRows {
		*s = NewStore(s.Width, s.Keys)
		return
	}
	if s.Used > 0 {
		fill(s.buckets, NoRow)
	}
	s.Words, s.Flags, s.next = s.Words[:0], s.Flags[:0], s.next[:0]
	s.firstFree, s.Used = NoRow, 0
}

func fill(rows []Row, r Row) {
	for i := range rows {
		rows[i] = r
	}
}

// Emptied returns list with no items, and lets go of it if it is large.
func Emptied[T any](list []T) []T {
	if cap(list) > KeptRows {
		return nil
	}
	return list[:0]
}

// Covering returns side, a slice with an item for each row of s, made long enough to hold the item for r.
func Covering[T any](side []T, r Row, s *Store) []T {
	if int(r) < len(side) {
		return side
	}
	longer := make([]T, cap(s.Flags))
	copy(longer, side)
	return longer
}
