package batch

import (
	"math"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// SortKey is one key of an order. Absence comes last in both directions.
type SortKey struct {
	*Expr
	Desc bool
}

// An order compares rows. Most comparisons are settled by the first key's digest, a word that never sorts against the key.
type order struct {
	columns *Columns
	keys    []SortKey
	digests *Expr      // nil when no key depends on the row
	flip    value.Word // all ones for a descending first key
}

// lastDigest is the greatest digest of a value. Only absence has a greater one.
const lastDigest = math.MaxUint64 - 1

func (c *Columns) order(keys []SortKey, rows Bitmap) *order {
	o := &order{columns: c}
	for _, key := range keys {
		if key.kind == constant {
			continue
		}
		if o.digests == nil {
			key.Expr = c.encodeColumn(key.Expr)
			o.digests, o.flip = c.digest(key.Expr), -value.BoolWord(key.Desc)
		}
		// A column that breaks ties is copied too, since reading it from the rows would miss the cache each time.
		key.keeps = key.keeps || key.isByRow() && (key.kind != column || len(o.keys) > 0)
		key.extend()
		if key.kind == column {
			key.prepare(c.live)
		}
		key.prepare(rows)
		o.keys = append(o.keys, key)
	}
	if o.digests != nil {
		if o.digests.extend(); o.keys[0].kind == column {
			o.digests.prepare(c.live)
		}
		o.digests.prepare(rows)
	}
	return o
}

// rank turns a digest into a word that is less for a row that comes earlier. Reversing it leaves absence the greatest.
func (o *order) rank(digest value.Word) value.Word { return (digest ^ o.flip) + o.flip }

func (o *order) compare(a, b int32) int {
	if x, y := o.rank(o.digests.at(a)), o.rank(o.digests.at(b)); x != y {
		return 1 - 2*int(bit(x < y))
	}
	return o.compareKeys(a, b)
}

func (o *order) compareKeys(a, b int32) int {
	for _, key := range o.keys {
		x, y := key.at(a), key.at(b)
		var less bool
		switch {
		case x == y:
			continue
		case x == absent:
			return 1
		case y == absent:
			return -1
		case key.typ == value.String:
			less = o.columns.env.Strings.Text(x) < o.columns.env.Strings.Text(y)
		case key.typ == value.Float:
			less = x.Float() < y.Float()
		default:
			less = x.Int() < y.Int()
		}
		return 1 - 2*int(bit(less != key.Desc))
	}
	return 0
}

// insert adds r to a sorted list, unless a row that sorts alike is there. A full list loses its last row.
func (o *order) insert(list []int32, r int32) []int32 {
	at, end := 0, len(list)
	if end == cap(list) && o.compare(r, list[end-1]) >= 0 {
		return list
	}
	for at < end {
		middle := (at + end) / 2
		switch sign := o.compare(r, list[middle]); {
		case sign == 0:
			return list
		case sign < 0:
			end = middle
		default:
			at = middle + 1
		}
	}
	list = list[:min(len(list)+1, cap(list))]
	copy(list[at+1:], list[at:])
	list[at] = r
	return list
}

func (c *Columns) digest(key *Expr) *Expr {
	e := c.intern(Expr{kind: digest, typ: value.Int}, key)
	if e.keeps = e.isByRow(); key.typ == value.String && e.prefix == nil {
		prefix := c.commonPrefix(key)
		e.prefix = &prefix
	}
	return e
}

// commonPrefix guesses how all of key's strings start, as "INV-2024-" might, so that a digest can hold what follows.
func (c *Columns) commonPrefix(key *Expr) (prefix string) {
	isFirst := true
	for _, w := range c.Rows(c.live.sample(c.count, 32), []*Expr{key}) {
		if w == absent || w == 0 {
			continue
		}
		text := c.env.Strings.Text(w)
		if isFirst {
			prefix, isFirst = text, false
		}
		n := 0
		for n < len(prefix) && n < len(text) && prefix[n] == text[n] {
			n++
		}
		prefix = prefix[:n]
	}
	return strings.Clone(prefix)
}

func (e *Expr) digests(out, keys []value.Word) {
	t := e.args[0].typ
	for i, w := range keys {
		switch {
		case w == absent:
			out[i] = math.MaxUint64
		case t == value.String:
			out[i] = value.Word(textDigest(e.columns.env.Strings.Text(w), *e.prefix))
		default:
			out[i] = value.Word(numberDigest(t, w))
		}
	}
}

func numberDigest(t value.Type, w value.Word) uint64 {
	if t == value.Float && w.Int() < 0 {
		return ^uint64(w)
	}
	return min(uint64(w)^1<<63, lastDigest)
}

func textDigest(text, prefix string) (digest uint64) {
	rest, hasPrefix := strings.CutPrefix(text, prefix)
	if !hasPrefix {
		return lastDigest * bit(text > prefix)
	}
	for i := range min(len(rest), 8) {
		digest |= uint64(rest[i]) << (56 - 8*i)
	}
	return min(digest, lastDigest)
}
