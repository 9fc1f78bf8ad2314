package engine

import (
	"github.com/rowan-ui/rowan/runtime/internal/engine/table"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// A copyNumberer numbers the copies of a block. Its input is keyed by parent and identity; its output, by the number.
//
// A number stays with its key until the transaction ends, so a copy that goes and comes back within one keeps its
// nodes and its state. While the block has a copy, it demands what the block needs.
type copyNumberer struct {
	stage
	numbers []int32 // by row of from
	retired []int32
	open    bool
}

// copyNumbers hands out the numbers of all blocks.
type copyNumbers struct {
	depths []int32 // by number; 0 for one that is free
	free   []int32
}

func (c *copyNumbers) take(parent value.Word) int32 {
	if len(c.depths) == 0 {
		c.depths = append(c.depths, 0) // Main's parent
	}
	number := int32(len(c.depths))
	if last := len(c.free) - 1; last >= 0 {
		number, c.free = c.free[last], c.free[:last]
	} else {
		c.depths = append(c.depths, 0)
	}
	c.depths[number] = c.depths[parent] + 1
	return number
}

func (c *copyNumbers) giveBack(number int32) {
	if c.depths[number] != 0 {
		c.depths[number] = 0
		c.free = append(c.free, number)
	}
}

func (m *copyNumberer) update(fresh bool) {
	changes := m.from.News(fresh)
	m.out.Reserve(max(0, m.from.Live-m.out.Live))
	for _, c := range changes {
		if c.New == NoRow {
			m.retire(m.numbers[c.Old])
			continue
		}
		row, earlier := m.from.Row(c.New), c.Old
		if earlier == NoRow && !fresh {
			earlier = m.from.FindIn(row[:m.from.Keys], committed)
		}
		m.numbers = table.Covering(m.numbers, c.New, &m.from.Store)
		if earlier == NoRow {
			m.numbers[c.New] = m.engine.copies.take(row[0])
		} else {
			m.numbers[c.New] = m.numbers[earlier]
		}
		m.row[0] = value.Word(m.numbers[c.New])
		copy(m.row[1:], row)
		m.out.Put(m.row)
	}
	if !m.open && m.out.Live > 0 {
		m.open = true
		for _, id := range m.engine.program.Blocks[m.Index].Needs {
			m.engine.activate(m.engine.relation(id).node)
		}
	}
}

func (m *copyNumberer) retire(number int32) {
	m.row[0] = value.Word(number)
	m.out.Delete(m.row[:1])
	if len(m.retired) == 0 {
		m.engine.finishes = append(m.engine.finishes, m)
	}
	m.retired = append(m.retired, number)
}

func (m *copyNumberer) finish() {
	// Backwards, so that the numbers are taken again in the order in which they were given.
	for i := len(m.retired) - 1; i >= 0; i-- {
		if m.row[0] = value.Word(m.retired[i]); m.out.Find(m.row[:1]) == NoRow {
			m.engine.copies.giveBack(m.retired[i])
		}
	}
	m.retired = table.Emptied(m.retired)
	if m.out.Live == 0 {
		m.reset()
		m.engine.demandLow = true
	}
}

func (m *copyNumberer) reset() { m.numbers, m.open = table.Emptied(m.numbers), false }
