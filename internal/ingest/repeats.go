package ingest

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
)

// joinRepeats sorts the rows stably by their lower end, so that a sum adds in the order of
// the input, and merges equal pairs. It returns how many rows that removed.
func (m *merger) joinRepeats() int64 {
	clear(m.next)
	for _, e := range m.rows {
		m.next[m.partitioner.slot(e.U)]++
	}
	parallel.Starts(m.next)
	m.sorted = slices.Grow(m.sorted[:0], len(m.rows))[:len(m.rows)]
	for _, e := range m.rows {
		next := &m.next[m.partitioner.slot(e.U)]
		m.sorted[*next] = e
		*next++
	}

	m.rows = m.rows[:0]
	start := uint32(0)
	for _, end := range m.next {
		m.addStar(m.sorted[start:end])
		start = end
	}
	return int64(len(m.sorted) - len(m.rows))
}

// smallStar is the most rows at a vertex that are searched for repeats without the array of all vertices.
const smallStar = 16

// addStar adds the rows that share their lower end.
func (m *merger) addStar(star []graph.Edge) {
	if len(star) > smallStar {
		m.addLargeStar(star)
		return
	}
	rows, first := m.rows, len(m.rows)
	var seen [4]uint64 // a bit for the hash of each other end
	for _, e := range star {
		hash := uint32(e.V) * 0x9e3779b1 >> 24
		word, bit := &seen[hash>>6], uint64(1)<<(hash&63)
		if *word&bit != 0 {
			if at := slices.IndexFunc(rows[first:], func(kept graph.Edge) bool { return kept.V == e.V }); at >= 0 {
				rows[first+at].W = m.job.Rules.Merge(rows[first+at].W, e.W)
				continue
			}
		}
		*word |= bit
		rows = append(rows, e)
	}
	m.rows = rows
}

func (m *merger) addLargeStar(star []graph.Edge) {
	if m.last == nil {
		m.last = make([]uint32, m.vertices)
	}
	rows, first := m.rows, uint32(len(m.rows))
	for _, e := range star {
		if at := m.last[e.V]; at-first < uint32(len(rows))-first && rows[at].V == e.V {
			rows[at].W = m.job.Rules.Merge(rows[at].W, e.W)
			continue
		}
		m.last[e.V] = uint32(len(rows))
		rows = append(rows, e)
	}
	m.rows = rows
}
