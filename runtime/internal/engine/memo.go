package engine

import (
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A memo remembers what a function from one string to another, such as lower or collate, gave for each interned
// string. A filter or a sort that revisits its rows then pays for that only once. A result lasts as long as its argument.
type memo struct {
	function *library.Function
	results  []uint32 // by argument: the result's word plus one, or 0
}

func isMemoized(x *plan.Expr) bool {
	return x.Op == plan.Function && x.Type == value.String && len(x.Args) == 1 && x.Args[0].Type == value.String && !makesText(&x.Args[0])
}

func (r *rule) memoized(x *plan.Expr) wordFunc {
	e, argument := r.engine, r.source(&x.Args[0])
	m := e.memoOf(x)
	return func() value.Word {
		w := argument.get()
		if w < value.Word(len(m.results)) && m.results[w] != 0 {
			return value.Word(m.results[w] - 1)
		}
		return m.compute(e, w)
	}
}

func (e *Engine) memoOf(call *plan.Expr) *memo {
	f := library.Resolve(call.Name, []value.Type{value.String})
	for _, m := range e.memos {
		if m.function == f {
			return m
		}
	}
	e.memos = append(e.memos, &memo{function: f})
	return e.memos[len(e.memos)-1]
}

func (m *memo) compute(e *Engine, w value.Word) value.Word {
	if w == absent {
		return absent
	}
	result := e.Strings.Pack(m.function.Call(e.host.Library, []value.Value{value.OfString(e.Strings.Text(w))}))
	if result != absent {
		m.results = coveringWord(m.results, w)
		m.results[w] = uint32(result) + 1
	}
	return result
}

// keep runs last in a sweep: it forgets the arguments that go, and marks the results of the others.
func (m *memo) keep(strings *value.Strings) {
	for w, result := range m.results {
		if result != 0 && !strings.IsMarked(value.Word(w)) {
			m.results[w] = 0
		}
	}
	for _, result := range m.results {
		if result != 0 {
			strings.Mark(value.Word(result - 1))
		}
	}
}
