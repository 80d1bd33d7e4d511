package auction

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/sieve"
)

// round turns the assignment, whose components are paths and cycles, into a matching:
// the heaviest one along each path, and along each cycle cut at its lightest edge.
func (m *market) round() []int32 {
	holds := m.holds[0]
	guide, seen := m.mutualPairs()
	var chain []int32
	var best []int64
	matchChain := func(v int32) {
		for chain = chain[:0]; v != graph.Free && !seen[v]; v = holds[v].partner {
			seen[v], chain = true, append(chain, v)
		}
		best = append(best[:0], 0, 0) // best[i] is the most that the first i vertices yield
		for i := 2; i <= len(chain); i++ {
			best = append(best, max(best[i-1], best[i-2]+int64(holds[chain[i-2]].w)))
		}
		for i := len(chain); i >= 2; i-- {
			if best[i] > best[i-1] {
				guide[chain[i-2]], guide[chain[i-1]] = chain[i-1], chain[i-2]
				i--
			}
		}
	}
	for v, holder := range m.holds[1] {
		if holder.partner == graph.Free {
			matchChain(int32(v))
		}
	}
	for v := range int32(len(holds)) {
		if seen[v] {
			continue
		}
		lightest := v
		for u := holds[v].partner; u != v; u = holds[u].partner {
			if holds[u].w < holds[lightest].w {
				lightest = u
			}
		}
		matchChain(holds[lightest].partner)
	}
	return guide
}

// mutualPairs matches the vertices that hold each other. They are most, and need no walk.
func (m *market) mutualPairs() (guide []int32, isDone []bool) {
	holds := m.holds[0]
	guide = make([]int32, len(holds))
	isDone = make([]bool, len(holds))
	for v, held := range holds {
		isMutual := held.partner == m.holds[1][v].partner
		isDone[v] = isMutual
		guide[v] = held.partner | (int32(sieve.Bit(isMutual)) - 1)
	}
	return guide, isDone
}
