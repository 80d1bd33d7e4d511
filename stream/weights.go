package stream

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
)

// pairWeights holds the heaviest weight seen for some pairs, by mix.Pack of their ends.
type pairWeights map[uint64]float64

// reweigh raises each edge of m to the weight of its heaviest repeat, and returns m.
func (p pairWeights) reweigh(m graph.Matching) graph.Matching {
	for e := range m.Edges() {
		e.W = max(e.W, p[mix.Pack(e.U, e.V)])
		m.Add(e)
	}
	return m
}
