package app

import (
	"slices"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A memory is all that a running app passes on to the next version of itself.
type memory struct {
	session   int64
	relations []keptRelation
	states    keptStates
}

type keptRelation struct {
	name, from  string
	builtin     bool
	columns     []plan.Column
	rows, first seam.Rows // first: the facts that were constants
}

func (a *App) remember() *memory {
	m := &memory{session: a.session, states: a.keepStates()}
	for i := range a.program.Relations {
		if r := &a.program.Relations[i]; !r.View {
			m.relations = append(m.relations,
				keptRelation{r.Name, r.From, r.Builtin, r.Columns, a.committedRows(r.Table), a.constantRows(i)})
		}
	}
	return m
}

func (a *App) constantRows(relation int) (rows seam.Rows) {
	for i := range a.program.First {
		if first := &a.program.First[i]; first.Relation == relation {
			for _, row := range first.Rows {
				rows = appendValues(rows, row)
			}
		}
	}
	return rows
}

// Swap implements seam.Development.
func (a *App) Swap(encoded []byte) error {
	program, err := decodePlan(encoded)
	if err != nil {
		return err
	}
	a.leavePast()
	return a.schedule(func() error {
		old, m, watched := a.instance, a.remember(), a.watchedRows()
		a.work = a.Work()
		a.storage.freeze()
		a.adopt(program)
		err := a.guard(func() error { return a.resume(m.states, func() error { return a.inherit(m, old.program) }) })
		if err != nil {
			a.instance, a.broken = old, true // the page may be half drawn, so it is rebuilt from the old engine
			return err
		}
		for i, rows := range a.watchedRows() {
			if added, removed := difference(rows, watched[i]), difference(watched[i], rows); len(added)+len(removed) > 0 {
				a.notify(a.watches[i].notice(added, removed))
			}
		}
		return nil
	})
}

// inherit fills a new engine from the memory of the old program, and starts whatever is new.
func (a *App) inherit(m *memory, old *plan.Program) error {
	var heirs []*keptRelation
	err := a.execute(upkeep("swap"), func() error {
		heirs = a.carry(m, func(*plan.Relation) bool { return true })
		a.putSurroundings()
		return nil
	})
	if err != nil {
		return err
	}
	return a.execute(&transaction{cause: "first rows", system: true, tolerant: true}, func() error {
		a.history.replan(old)
		a.storage.resume()
		a.putFirstRows(func(relation int) bool { return heirs[relation] == nil && a.storage.isNew(relation) })
		for i := range a.program.Relations {
			if from := a.program.Relations[i].From; from != "" && (heirs[i] == nil || heirs[i].from != from) {
				a.loader.loadFrom(i)
			}
		}
		return nil
	})
}

// carry puts kept rows in the relations that want them. It gives, for each relation, what it took over, or nil.
func (a *App) carry(m *memory, wants func(*plan.Relation) bool) []*keptRelation {
	heirs := make([]*keptRelation, len(a.program.Relations))
	for i := range a.program.Relations {
		r := &a.program.Relations[i]
		at := slices.IndexFunc(m.relations, func(k keptRelation) bool { return k.name == r.Name && k.builtin == r.Builtin })
		if at < 0 || r.View || !wants(r) {
			continue
		}
		kept := &m.relations[at]
		sources, fits := matchColumns(r.Columns, kept.columns)
		if !fits {
			continue
		}
		heirs[i] = kept
		a.eachConverted(kept.rows, r, sources, func(row []value.Word) { a.put(r.Table, row) })
		if !r.Stored {
			a.followFacts(i, reshape(kept.first, sources))
		}
	}
	return heirs
}

// matchColumns finds for each column the old one that fills it, or None. That is the one of its name, or else a renamed
// one in its place. They fit if every required column has one.
func matchColumns(columns, old []plan.Column) (sources []int, fits bool) {
	named := func(among []plan.Column, name string) int {
		return slices.IndexFunc(among, func(c plan.Column) bool { return c.Name == name })
	}
	for i, c := range columns {
		source := named(old, c.Name)
		if source < 0 && len(old) == len(columns) && named(columns, old[i].Name) < 0 {
			source = i
		}
		if source >= 0 && old[source].Type != c.Type && (old[source].Type != value.Int || c.Type != value.Float) {
			source = plan.None
		}
		if source == plan.None && !c.Optional {
			return nil, false
		}
		sources = append(sources, source)
	}
	return sources, true
}

// reshape rearranges the cells of each row.
func reshape(rows seam.Rows, sources []int) (reshaped seam.Rows) {
	var cells []seam.Cell
	for len(rows) > 0 {
		cells, rows = rows.NextRow(cells)
		for _, source := range sources {
			if source == plan.None || source >= len(cells) {
				reshaped = reshaped.Append(seam.Cell{Kind: seam.Absent})
			} else {
				reshaped = reshaped.Append(cells[source])
			}
		}
		reshaped = reshaped.EndRow()
	}
	return reshaped
}

// eachConverted visits the rows that fit r once they are rearranged.
func (a *App) eachConverted(rows seam.Rows, r *plan.Relation, sources []int, visit func(row []value.Word)) {
	if sources != nil {
		rows = reshape(rows, sources)
	}
	var words []value.Word
	for _, row := range oneByOne(rows) {
		var err error
		if words, _, err = a.readRow(words[:0], row, r.Columns, "column"); err == nil {
			visit(words)
		}
	}
}

// followFacts makes an edit to a relation's facts show, except in rows that the running app has changed.
func (a *App) followFacts(relation int, before seam.Rows) {
	r, after := &a.program.Relations[relation], a.constantRows(relation)
	t := a.table(r.Table)
	a.eachConverted(difference(before, after), r, nil, func(row []value.Word) {
		if at := t.Find(row[:r.Keys]); at >= 0 && slices.Equal(t.Row(at), row) {
			a.remove(r.Table, row[:r.Keys])
		}
	})
	a.eachConverted(difference(after, before), r, nil, func(row []value.Word) {
		if t.Find(row[:r.Keys]) < 0 {
			a.put(r.Table, row)
		}
	})
}

func (a *App) watchedRows() []seam.Rows {
	rows := make([]seam.Rows, len(a.watches))
	for i, w := range a.watches {
		if w.table != plan.None {
			rows[i] = a.committedRows(w.table)
		}
	}
	return rows
}

// difference is the rows that are not among others.
func difference(rows, others seam.Rows) (rest seam.Rows) {
	known := map[string]bool{}
	for _, row := range oneByOne(others) {
		known[string(row)] = true
	}
	for _, row := range oneByOne(rows) {
		if !known[string(row)] {
			rest = append(rest, row...)
		}
	}
	return rest
}

func oneByOne(rows seam.Rows) (each []seam.Rows) {
	var cells []seam.Cell
	for len(rows) > 0 {
		var rest seam.Rows
		cells, rest = rows.NextRow(cells)
		each, rows = append(each, rows[:len(rows)-len(rest)]), rest
	}
	return each
}
