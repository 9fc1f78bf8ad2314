package batch

import (
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Select returns the rows for which all conditions are true. The caller owns the bitmap, and may offer an old one as room.
func (c *Columns) Select(conditions []*Expr, room Bitmap) Bitmap {
	var merged []*Expr
	for _, e := range conditions {
		merged = c.conjoin(merged, e)
	}
	selected := room[:0]
	selected = append(selected, c.live...)
	*c.env.Work += len(selected)
	// The dear conditions go last, and are tested only for the rows that the others have left.
	for _, cheap := range [...]bool{true, false} {
		for _, e := range merged {
			if cheap == (!e.isByRow() || e.kind == within) {
				selected.intersect(e.test(selected))
			}
		}
	}
	return selected
}

// conjoin adds a condition to a list. Two on one column become one, so that a range takes a single pass.
func (c *Columns) conjoin(list []*Expr, e *Expr) []*Expr {
	if e.is(plan.And) && e.isByRow() {
		return c.conjoin(c.conjoin(list, e.args[0]), e.args[1])
	}
	for i, other := range list {
		switch {
		case e == other:
		case e.domain != nil && e.domain == other.domain:
			list[i] = c.Test(plan.And, other, e)
		case e.kind == within && other.kind == within && e.args[0] == other.args[0]:
			list[i] = c.within(e.args[0], max(e.number, other.number), min(e.upper, other.upper), e.volatile || other.volatile)
		default:
			continue
		}
		return list
	}
	return append(list, e)
}

// test returns a bitmap that says, for each row in want, whether e is true. The caller must not change it.
func (e *Expr) test(want Bitmap) Bitmap {
	c := e.columns
	switch {
	case e.kind == constant && e.word == value.True:
		return want
	case e.kind == constant:
		return c.blank()
	case e.domain != nil:
		return e.byMembership().test(want)
	case e.is(plan.Not):
		return c.Without(want, e.args[0].test(want))
	case e.is(plan.And), e.is(plan.Or):
		holds := c.Without(want, nil)
		holds.intersect(e.args[0].test(want))
		if e.op == plan.And {
			holds.intersect(e.args[1].test(holds))
			return holds
		}
		rest := c.Without(want, holds)
		rest.intersect(e.args[1].test(rest))
		return holds.union(rest)
	case e.isSearch():
		e.haystack() // so that it counts as used, even when these answers are all known
	case e.kind == member || e.kind == within:
		want = c.live // these test 64 rows at once, so they may as well keep all the answers
	}
	e.holds = append(e.holds, make(Bitmap, max(0, len(want)-len(e.holds)))...)
	if missing := c.missing(&e.tested, want); missing != nil {
		e.holds.Remove(missing)
		e.testRows(missing)
	}
	return e.holds
}

// byMembership returns a test on codes that is the same as e. It is told by its results alone, so a change of state that
// leaves those as they were costs no pass over the rows.
func (e *Expr) byMembership() *Expr {
	if e.extend(); e.membership != nil && e.membershipSize == len(e.byCode) && !e.membership.evicted {
		e.columns.used = append(e.columns.used, e.membership)
		return e.membership
	}
	truth, passed := make([]byte, len(e.byCode)), 0
	for code, w := range e.byCode {
		if w == value.True {
			truth[code] = 1
			passed++
		}
	}
	if e.membershipSize = len(truth); passed == 0 || passed == len(truth) {
		e.membership = e.columns.Bool(passed > 0)
	} else {
		e.membership = e.columns.intern(Expr{kind: member, typ: value.Bool, name: string(truth), volatile: true}, e.domain)
	}
	return e.membership
}

// testRows adds to e.holds those of rows for which e is true.
func (e *Expr) testRows(rows Bitmap) {
	c := e.columns
	switch {
	case e.kind == member:
		copy(c.env.truthTable()[:], e.name)
		*c.env.Work += rows.Count()
		testCodes(e.holds, rows, e.args[0].dictionary.codes, c.env.truth)
	case e.kind == within:
		e.args[0].prepare(rows)
		*c.env.Work += rows.Count()
		testRange(e.holds, rows, sized(c, e.args[0].byRow), value.Word(e.number), value.Word(e.upper-e.number))
	case e.isSearch():
		e.search(rows)
	default:
		e.prepare(rows)
		for k := c.cursor(rows); k.next(); {
			for i, w := range e.values(k.rows) {
				e.holds[k.rows[i]/64] |= uint64(value.BoolWord(w == value.True)) << (k.rows[i] & 63)
			}
		}
	}
}

func (env *Env) truthTable() *[maxCodes]byte {
	if env.truth == nil {
		env.truth = new([maxCodes]byte)
	}
	return env.truth
}

// The next two loops have no branch that depends on the data, and are unrolled because a turn is dear in WebAssembly.

func testCodes(holds, rows Bitmap, codes []uint16, truth *[maxCodes]byte) {
	for i, wanted := range rows {
		if wanted == 0 {
			continue
		}
		var passed uint64
		for at := 0; at < 64; at += 16 {
			c := (*[16]uint16)(codes[i*64+at:])
			passed |= (uint64(truth[c[0]]) | uint64(truth[c[1]])<<1 | uint64(truth[c[2]])<<2 | uint64(truth[c[3]])<<3 |
				uint64(truth[c[4]])<<4 | uint64(truth[c[5]])<<5 | uint64(truth[c[6]])<<6 | uint64(truth[c[7]])<<7 |
				uint64(truth[c[8]])<<8 | uint64(truth[c[9]])<<9 | uint64(truth[c[10]])<<10 | uint64(truth[c[11]])<<11 |
				uint64(truth[c[12]])<<12 | uint64(truth[c[13]])<<13 | uint64(truth[c[14]])<<14 | uint64(truth[c[15]])<<15) << (at & 63)
		}
		holds[i] |= passed & wanted
	}
}

func testRange(holds, rows Bitmap, digests []value.Word, from, span value.Word) {
	for i, wanted := range rows {
		if wanted == 0 {
			continue
		}
		var passed uint64
		for at := 0; at < 64; at += 8 {
			d := (*[8]value.Word)(digests[i*64+at:])
			passed |= (bit(d[0]-from <= span) | bit(d[1]-from <= span)<<1 | bit(d[2]-from <= span)<<2 | bit(d[3]-from <= span)<<3 |
				bit(d[4]-from <= span)<<4 | bit(d[5]-from <= span)<<5 | bit(d[6]-from <= span)<<6 | bit(d[7]-from <= span)<<7) << (at & 63)
		}
		holds[i] |= passed & wanted
	}
}
