package batch

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A dictionary numbers the different values that some expressions take together, and holds each row's number, its code.
// A code is never given up, so what was computed for it stays right while rows come and go.
type dictionary struct {
	codes []uint16 // by row
	parts []*Expr  // each holds one of the expressions' values, by code
	slots []uint32 // open addressing over codes plus one
	size  int
	full  bool // there were too many values for it to pay, so it holds nothing
}

const (
	maxCodes = 1 << 16
	// smallDomain is the most codes for which an encoding serves the expressions that follow from it. Beyond that, an
	// expression with fewer values is worth an encoding of its own.
	smallDomain = 256
)

// encode returns an encoding with a code for each different list of exprs, and the same expressions over that encoding.
// If they already share one with at most reuse codes, it serves. The result is nil when there are too many values.
func (c *Columns) encode(exprs []*Expr, reuse int) (domain *Expr, encoded []*Expr) {
	if domain = sharedDomain(exprs); domain != nil && domain.dictionary.size <= reuse {
		return domain, exprs
	}
	if len(exprs) == 1 && exprs[0].kind == part && len(domain.args) == 1 {
		return domain, exprs
	}
	domain = c.intern(Expr{kind: encoding}, exprs...)
	isNew := domain.dictionary == nil
	if isNew {
		domain.dictionary = new(dictionary)
		for i, e := range exprs {
			domain.dictionary.parts = append(domain.dictionary.parts, c.intern(Expr{kind: part, typ: e.typ, number: uint64(i), domain: domain}, domain))
		}
	}
	d := domain.dictionary
	if d.full {
		return nil, nil
	}
	c.used = append(c.used, d.parts...)
	if domain.encodeNewRows() {
		return domain, d.parts
	}
	if isNew {
		for _, p := range d.parts {
			p.byCode = nil
		}
		*d = dictionary{full: true}
		return nil, nil
	}
	// Many of the values may belong to rows that have gone, so a new dictionary gets a chance.
	delete(c.byIdentity, domain.identity)
	return c.encode(exprs, reuse)
}

// Distinct counts the different lists of values that exprs take. Where there are very many, it gives the number of rows.
func (c *Columns) Distinct(exprs []*Expr) int {
	if len(exprs) == 0 {
		return 1
	}
	if domain, _ := c.encode(exprs, smallDomain/8); domain != nil {
		return domain.dictionary.size
	}
	return c.count
}

// encodeColumn returns e over an encoding of its own, if it is a column that has few enough values.
func (c *Columns) encodeColumn(e *Expr) *Expr {
	if e.kind == column {
		if _, encoded := c.encode([]*Expr{e}, 0); encoded != nil {
			return encoded[0]
		}
	}
	return e
}

// encodeNewRows reports whether the dictionary has room for all the values.
func (e *Expr) encodeNewRows() bool {
	c, d := e.columns, e.dictionary
	d.codes = sized(c, d.codes)
	missing := c.missing(&e.known, c.live)
	if missing == nil {
		return true
	}
	if source := sharedDomain(e.args); source != nil && 4*source.dictionary.size < missing.Count() {
		e.recode(source.dictionary, missing)
		return d.size <= maxCodes
	}
	e.prepareArguments(missing)
	limit, in := min(maxCodes, max(c.count/3, c.env.Size/16)), make([][]value.Word, len(e.args))
	for k, seen, first := c.cursor(missing), 0, d.size; k.next(); {
		for i, arg := range e.args {
			in[i] = arg.values(k.rows)
		}
		d.reserve(len(k.rows))
		d.assign(d.codes, k.rows, in)
		// Where nearly every row brings a new value, there is no need to go on to the limit.
		if seen += len(k.rows); d.size > limit || seen > maxCodes/4 && 10*(d.size-first) > 9*seen {
			return false
		}
	}
	return true
}

// recode encodes rows whose values follow from their codes in another dictionary, with a search for each code and not for
// each row.
func (e *Expr) recode(source *dictionary, rows Bitmap) {
	d, in := e.dictionary, make([][]value.Word, len(e.args))
	for i, arg := range e.args {
		if arg.extend(); arg.kind == constant {
			in[i] = slices.Repeat([]value.Word{arg.word}, source.size)
		} else {
			in[i] = arg.byCode
		}
	}
	all, translation := make([]int32, source.size), make([]uint16, source.size)
	for code := range all {
		all[code] = int32(code)
	}
	d.reserve(source.size)
	d.assign(translation, all, in)
	for k := e.columns.cursor(rows); k.next(); {
		for _, r := range k.rows {
			d.codes[r] = translation[source.codes[r]]
		}
	}
}

// assign puts in codes, at each of places, the code of the values that in has for it.
func (d *dictionary) assign(codes []uint16, places []int32, in [][]value.Word) {
	slots, mask, first := d.slots, uint64(len(d.slots)-1), d.parts[0]
	words, others := in[0][:len(places)], in[1:]
	for i, place := range places {
		w := words[i]
		hash := value.Mix(0, w)
		for _, values := range others {
			hash = value.Mix(hash, values[i])
		}
		slot := hash & mask
		for slots[slot] != 0 && (first.byCode[slots[slot]-1] != w || len(in) > 1 && !d.matches(slots[slot]-1, in, i)) {
			slot = (slot + 1) & mask
		}
		if slots[slot] == 0 {
			for j, p := range d.parts {
				p.byCode = append(p.byCode, in[j][i])
			}
			d.size++
			slots[slot] = uint32(d.size)
		}
		codes[place] = uint16(slots[slot] - 1)
	}
}

func (d *dictionary) matches(code uint32, in [][]value.Word, i int) bool {
	for j, p := range d.parts {
		if p.byCode[code] != in[j][i] {
			return false
		}
	}
	return true
}

// reserve keeps the slots at most half full after so many more values.
func (d *dictionary) reserve(more int) {
	if 2*(d.size+more) <= len(d.slots) {
		return
	}
	size := 64
	for size < 3*(d.size+more) {
		size *= 2
	}
	d.slots = make([]uint32, size)
	for _, p := range d.parts {
		p.byCode = append(make([]value.Word, 0, size/2), p.byCode...)
	}
	for code := range d.size {
		var hash uint64
		for _, p := range d.parts {
			hash = value.Mix(hash, p.byCode[code])
		}
		slot := int(hash) & (size - 1)
		for d.slots[slot] != 0 {
			slot = (slot + 1) & (size - 1)
		}
		d.slots[slot] = uint32(code + 1)
	}
}
