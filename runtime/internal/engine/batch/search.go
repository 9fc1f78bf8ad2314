package batch

// A search for text among mostly different strings cannot be done once for each value. A haystack keeps the text that is
// searched, such as lower(name), and two signatures for each row: a bit for each byte in it, and a bit for each pair of
// neighbouring bytes. A text can hold another only if it has all of that one's bits, so most rows are never read.

import (
	"math/bits"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

type texts struct {
	chunks     [][]byte
	spans      []span      // by row
	signatures []signature // by row; zero where the text is absent
	previous   *Expr       // the last search with contains, whose misses a longer needle misses too
}

type span struct {
	chunk, offset, length uint32
}

type signature struct {
	bytes, pairs uint64
}

const (
	chunkSize  = 256 << 10
	sharedBits = 3 << 62 // the bits that stand for more than one byte
)

// byteBits gives each ASCII letter and digit a bit of its own, so that a search for one of them needs no text at all.
var byteBits = func() (table [256]uint64) {
	for b := range table {
		table[b] = 1 << (62 + b&1)
	}
	for at, b := range []byte("abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ") {
		table[b] = 1 << at
	}
	return table
}()

func sign(text string) signature {
	s, pair := signature{pairs: 1}, uint32(0)
	for i := range len(text) {
		pair = pair<<8&0xFF00 | uint32(text[i])
		s.bytes |= byteBits[text[i]]
		s.pairs |= bit(i > 0) << (pair * 0x9E3779B1 >> 26 & 63)
	}
	return s
}

// isSearch reports whether e looks for a constant in some text.
func (e *Expr) isSearch() bool {
	return e.is(plan.Function) && library.TextTest(e.name) != nil && e.args[1].kind == constant
}

func (e *Expr) haystack() *Expr { return e.columns.intern(Expr{kind: haystack}, e.args[0]) }

// search adds to e.holds those of rows in which it finds its text.
func (e *Expr) search(rows Bitmap) {
	c := e.columns
	if e.args[1].word == absent {
		return
	}
	h := e.haystack()
	h.copyTexts(rows)
	t, needle := h.texts, c.env.Strings.Text(e.args[1].word)
	if e.name == "contains" {
		if p := t.previous; p != nil && p != e && strings.Contains(needle, c.env.Strings.Text(p.args[1].word)) {
			hits := c.blank().union(p.holds)
			hits.intersect(rows)
			rows = c.Without(rows, p.tested.rows).union(hits)
		}
		t.previous = e
	}
	*c.env.Work += rows.Count()
	wanted, test := sign(needle), library.TextTest(e.name)
	isExact := needle == "" || len(needle) == 1 && wanted.bytes&sharedBits == 0 && e.name == "contains"
	for i, candidates := range rows {
		if candidates != 0 {
			candidates &= covering((*[64]signature)(t.signatures[i*64:]), wanted)
		}
		for left := candidates; left != 0 && !isExact; left &= left - 1 {
			at := t.spans[i*64+bits.TrailingZeros64(left)]
			if !test(unsafe.String(unsafe.SliceData(t.chunks[at.chunk][at.offset:]), at.length), needle) {
				candidates &^= left & -left
			}
		}
		e.holds[i] |= candidates
	}
}

// covering gives a bit for each of 64 signatures that has all the bits of wanted.
func covering(signatures *[64]signature, wanted signature) (passed uint64) {
	bytes, pairs := wanted.bytes, wanted.pairs
	for at := 0; at < 64; at += 4 {
		s := (*[4]signature)(signatures[at:])
		passed |= (bit(bytes&^s[0].bytes|pairs&^s[0].pairs == 0) | bit(bytes&^s[1].bytes|pairs&^s[1].pairs == 0)<<1 |
			bit(bytes&^s[2].bytes|pairs&^s[2].pairs == 0)<<2 | bit(bytes&^s[3].bytes|pairs&^s[3].pairs == 0)<<3) << (at & 63)
	}
	return passed
}

// copyTexts brings a haystack up to date for some rows.
func (e *Expr) copyTexts(rows Bitmap) {
	c := e.columns
	if e.texts == nil {
		e.texts = &texts{chunks: make([][]byte, 1)}
	}
	t := e.texts
	t.spans, t.signatures = sized(c, t.spans), sized(c, t.signatures)
	missing := c.missing(&e.known, rows)
	if missing == nil {
		return
	}
	e.prepareArguments(missing)
	f := new(rowFunction)
	x := f.describe(e.args[0], false)
	textOf := c.env.Text(&x, f.registers)
	var unlowered func() (string, bool)
	if x.Op == plan.Function && library.LowersASCII(x.Name) {
		unlowered = c.env.Text(&x.Args[0], f.registers)
	}
	for k := c.cursor(missing); k.next(); {
		f.load(func(input *Expr) []value.Word { return input.values(k.rows) })
		for i, r := range k.rows {
			f.choose(i)
			t.signatures[r] = signature{}
			if unlowered != nil {
				if text, present := unlowered(); present && t.storeLowered(r, text) {
					continue
				}
			}
			if text, present := textOf(); present {
				t.spans[r], t.signatures[r] = t.store(text), sign(text)
			}
		}
	}
}

// storeLowered keeps a row's text in lower case, without making a string of that. It reports false unless the text is ASCII.
func (t *texts) storeLowered(r int32, text string) bool {
	at := t.store(text)
	kept := t.chunks[at.chunk][at.offset:]
	var all byte
	for i, b := range kept {
		all |= b
		kept[i] = b | byte(bit(b-'A' < 26))<<5
	}
	if all >= utf8.RuneSelf {
		t.chunks[at.chunk] = t.chunks[at.chunk][:at.offset]
		return false
	}
	t.spans[r], t.signatures[r] = at, sign(unsafe.String(unsafe.SliceData(kept), len(kept)))
	return true
}

func (t *texts) store(text string) span {
	last := len(t.chunks) - 1
	if cap(t.chunks[last])-len(t.chunks[last]) < len(text) {
		t.chunks = append(t.chunks, make([]byte, 0, max(min(chunkSize, 2*cap(t.chunks[last])+1024), len(text))))
		last++
	}
	at := span{uint32(last), uint32(len(t.chunks[last])), uint32(len(text))}
	t.chunks[last] = append(t.chunks[last], text...)
	return at
}
