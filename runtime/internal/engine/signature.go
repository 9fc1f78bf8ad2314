package engine

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A signatureFilter lets a scan pass over most of the rows that a search for text will refuse, without reading their text.
// Each string that is searched gets a signature: a bit for each pair of neighbouring bytes in it. A string can hold
// another only if it has all of that one's bits. The rows that get through are tested as usual.
type signatureFilter struct {
	engine *Engine
	table  *relation
	column int
	memo   *memo // when the search is in, say, lower(name)
	part   source
	wanted uint64
}

// signatureFilter returns nil unless filter looks within a column that step binds, for text that is the same in all its rows.
func (r *rule) signatureFilter(step *plan.Step, filter *plan.Expr) *signatureFilter {
	if filter == nil || filter.Op != plan.Function || library.TextTest(filter.Name) == nil {
		return nil
	}
	whole, part, s := &filter.Args[0], &filter.Args[1], &signatureFilter{engine: r.engine, table: r.engine.relation(step.Table)}
	if isMemoized(whole) {
		s.memo, whole = r.engine.memoOf(whole), &whole.Args[0]
	}
	cellOf := func(x *plan.Expr) int {
		return slices.IndexFunc(step.Bind, func(c plan.Cell) bool { return x.Op == plan.Register && c.Register == x.Register })
	}
	if cellOf(whole) < 0 || cellOf(part) >= 0 || part.Op != plan.Register && part.Op != plan.Constant {
		return nil
	}
	s.column, s.part = step.Bind[cellOf(whole)].Column, r.source(part)
	return s
}

// start reports whether the text that is now sought is long enough to rule out any row.
func (s *signatureFilter) start() bool {
	w := s.part.get()
	if w == absent {
		return false
	}
	s.wanted = signature(s.engine.Strings.Text(w))
	return s.wanted != signature("")
}

// skip returns the first place from at on that the filter does not rule out, or end.
func (s *signatureFilter) skip(at, end Row) Row {
	words, width, known, wanted := s.table.Words[s.column:], s.table.Width, s.engine.signatures, s.wanted
	for ; at < end; at++ {
		w := words[int(at)*width]
		if s.memo != nil {
			if w >= value.Word(len(s.memo.results)) || s.memo.results[w] == 0 {
				return at
			}
			w = value.Word(s.memo.results[w] - 1)
		}
		if w >= value.Word(len(known)) || known[w] == 0 {
			if s.table.Flags[at]&inUse != 0 && w != absent {
				s.engine.sign(w)
			}
			return at
		}
		if known[w]&wanted == wanted {
			return at
		}
	}
	return end
}

func (e *Engine) sign(w value.Word) {
	e.signatures = coveringWord(e.signatures, w)
	e.signatures[w] = signature(e.Strings.Text(w))
}

// signature is never 0, which stands for one that is not known yet.
func signature(text string) uint64 {
	bits := uint64(1)
	for i := 1; i < len(text); i++ {
		bits |= 1 << ((uint32(text[i-1])<<8 | uint32(text[i])) * 0x9E3779B1 >> 26)
	}
	return bits
}
