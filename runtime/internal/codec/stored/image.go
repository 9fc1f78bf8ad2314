package stored

// An Image is the sum of a log's entries, made without any program's declarations. Each row keeps the shape that it was
// written in. A write changes only the columns that it names, so a program can neither see nor lose the ones that it
// does not declare. The cost is one map operation for each row of each entry.

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Image is all of an app's stored data. The zero Image is empty.
type Image struct {
	LastID    int64
	Notes     Notes
	relations []*relation
}

type relation struct {
	name    string
	shapes  []Shape
	records []record       // in the order first written
	byKey   map[string]int // the index in records
}

// A record is a row in one of its relation's shapes. A deleted one has no row.
type record struct {
	shape int
	row   seam.Rows
}

func (m *Image) find(name string) *relation {
	for _, r := range m.relations {
		if r.name == name {
			return r
		}
	}
	return nil
}

// Has reports whether a relation has been created.
func (m *Image) Has(name string) bool { return m.find(name) != nil }

// Add applies the next entry. The image keeps its buffers.
func (m *Image) Add(e *Entry) {
	if e.Snapshot {
		m.relations, m.Notes = nil, nil
	}
	m.LastID, m.Notes = max(m.LastID, e.LastID), m.Notes.With(e.Notes...)
	for i := range e.Sections {
		s := &e.Sections[i]
		r := m.find(s.Name)
		if r == nil {
			r = &relation{name: s.Name, byKey: map[string]int{}}
			m.relations = append(m.relations, r)
		}
		r.add(s)
	}
}

// Overwrite replaces each relation that e names with what e holds of it, and leaves the others alone. Those
// relations are then complete, and await no file. e's own notes are about another log, and are left out.
func (m *Image) Overwrite(e *Entry) {
	for _, s := range e.Sections {
		if r := m.find(s.Name); r != nil {
			*r = relation{name: s.Name, byKey: map[string]int{}}
		}
		m.Notes = m.Notes.With(Note{AwaitsNote(s.Name), 0})
	}
	m.Add(&Entry{LastID: e.LastID, Sections: e.Sections})
}

// Snapshot gives one entry that stands for all that were added.
func (m *Image) Snapshot() *Entry {
	e := &Entry{Snapshot: true, LastID: m.LastID, Notes: m.Notes.lasting()}
	for _, r := range m.relations {
		byShape := make([]seam.Rows, len(r.shapes))
		for _, rec := range r.records {
			byShape[rec.shape] = append(byShape[rec.shape], rec.row...)
		}
		for i, rows := range byShape {
			// A relation with no rows still needs a section, to stay created.
			if len(rows) > 0 || i == len(byShape)-1 && len(r.byKey) == 0 {
				e.Sections = append(e.Sections, Section{Name: r.name, Shape: r.shapes[i], Put: rows})
			}
		}
	}
	return e
}

func (r *relation) add(s *Section) {
	shape, keys := r.shapeIndex(s.Shape), newKeyMaker(s.Shape)
	var cells []seam.Cell
	for rows := s.Delete; len(rows) > 0; {
		cells, rows = rows.NextRow(cells)
		key := string(keys.of(cells))
		if at, found := r.byKey[key]; found {
			r.records[at].row = nil
			delete(r.byKey, key)
		}
	}
	for rows := s.Put; len(rows) > 0; {
		start := rows
		cells, rows = rows.NextRow(cells)
		written, key := record{shape, start[:len(start)-len(rows)]}, keys.of(cells)
		if at, found := r.byKey[string(key)]; found {
			r.records[at] = r.merge(r.records[at], written)
		} else {
			r.byKey[string(key)] = len(r.records)
			r.records = append(r.records, written)
		}
	}
}

func (r *relation) shapeIndex(s Shape) int {
	for i := range r.shapes {
		if r.shapes[i].Equal(s) {
			return i
		}
	}
	r.shapes = append(r.shapes, s)
	return len(r.shapes) - 1
}

// merge gives the written row, followed by the values of the old one that its shape could not have shown.
func (r *relation) merge(old, written record) record {
	if old.shape == written.shape {
		return written
	}
	was, now := r.shapes[old.shape], r.shapes[written.shape]
	merged := Shape{slices.Clip(now.Columns), now.Keys}
	row := slices.Clip(written.row[:len(written.row)-1])
	cells, _ := old.row.NextRow(nil)
	for i := was.Keys; i < len(cells); i++ {
		if at := now.column(was.Columns[i], now.Keys, len(now.Columns), true); at == plan.None || !canHold(now.Columns[at], cells[i]) {
			merged.Columns, row = append(merged.Columns, was.Columns[i]), row.Append(cells[i])
		}
	}
	return record{r.shapeIndex(merged), row.EndRow()}
}

// column finds the column among those from first up to end that has c's name and, if typed, c's type too.
// A column whose type changed is a new column beside the old one, except that ints and floats are both numbers.
func (s Shape) column(c plan.Column, first, end int, typed bool) int {
	for i := first; i < end; i++ {
		other := s.Columns[i]
		if other.Name == c.Name && (!typed || other.Type == c.Type || isNumber(other.Type) && isNumber(c.Type)) {
			return i
		}
	}
	return plan.None
}

// canHold reports whether a column could show a value that was stored under its name, as its type or as another number.
func canHold(column plan.Column, c seam.Cell) bool {
	_, whole := convert(c, value.Int)
	return column.Type != value.Int || c.Kind != seam.Float || whole
}

func isNumber(t value.Type) bool { return t == value.Int || t == value.Float }

// A keyMaker spells a row's key so that it does not depend on the order of the columns, nor on int or float.
type keyMaker struct {
	columns []plan.Column
	byName  []int
	key     seam.Rows
}

func newKeyMaker(s Shape) *keyMaker {
	k := &keyMaker{columns: s.Columns}
	for i := range s.Keys {
		k.byName = append(k.byName, i)
		for at := i; at > 0 && s.Columns[k.byName[at-1]].Name > s.Columns[i].Name; at-- {
			k.byName[at-1], k.byName[at] = i, k.byName[at-1]
		}
	}
	return k
}

// of is valid until the next call.
func (k *keyMaker) of(cells []seam.Cell) []byte {
	k.key = k.key[:0]
	for _, i := range k.byName {
		c := cells[i]
		if whole, ok := convert(c, value.Int); ok {
			c = whole
		}
		k.key = append(k.key, k.columns[i].Name...).EndRow().Append(c)
	}
	return k.key
}
