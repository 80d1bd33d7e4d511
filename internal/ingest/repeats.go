package ingest

import (
	"math/bits"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
)

// joinRepeats sorts the rows stably by their lower end, so that a sum adds in the order of
// the input, and merges equal pairs. It returns how many rows that removed.
func (m *merger) joinRepeats() int64 {
	clear(m.next)
	for _, e := range m.rows {
		m.next[m.partitioner.slot(e.U)]++
	}
	parallel.Starts(m.next)
	m.sorted = memory.Fit(m.sorted, len(m.rows))
	for _, e := range m.rows {
		next := &m.next[m.partitioner.slot(e.U)]
		m.sorted[*next] = e
		*next++
	}

	m.rows = m.rows[:0]
	clear(m.places)
	start := uint32(0)
	for _, end := range m.next {
		m.addStar(m.sorted[start:end])
		start = end
	}
	return int64(len(m.sorted) - len(m.rows))
}

// addStar adds the rows that share their lower end. It finds the repeats in a hash table of their other ends.
func (m *merger) addStar(star []graph.Edge) {
	const slotsPerRow, fewestSlots = 2, 1 << 10
	size := 1 << bits.Len(uint(max(slotsPerRow*len(star), fewestSlots)-1))
	if size > len(m.places) {
		m.places = make([]uint32, size)
	}

	// A slot that points before this star is empty, so no star has to clear the table.
	rows, first := m.rows, uint32(len(m.rows))
	places, mask := m.places[:size], uint32(size-1)
	for _, e := range star {
		slot := uint32(uint64(e.V)*0x9e3779b97f4a7c15>>32) & mask
		for places[slot] > first && rows[places[slot]-1].V != e.V {
			slot = (slot + 1) & mask
		}
		if at := places[slot]; at > first {
			rows[at-1].W = m.job.Rules.Merge(rows[at-1].W, e.W)
			continue
		}
		rows = append(rows, e)
		places[slot] = uint32(len(rows))
	}
	m.rows = rows
}
