package fractional

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory"
)

// round turns the assignment, whose components are paths and cycles, into a matching:
// the heaviest one along each path, and along each cycle cut at its lightest edge. It uses up
// the assignment.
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
	m.matchSingles(guide)
	return guide
}

// mutualPairs matches the vertices that hold each other. They are most, and need no walk.
func (m *market) mutualPairs() (guide []int32, isDone []bool) {
	holds := m.holds[0]
	guide = memory.Make[int32](len(holds))
	isDone = make([]bool, len(holds))
	for v, held := range holds {
		isMutual := held.partner == m.holds[1][v].partner
		isDone[v] = isMutual
		guide[v] = held.partner | (int32(sieve.Bit(isMutual)) - 1)
	}
	return guide, isDone
}

// matchSingles lets each single vertex that has a price take the neighbour with whom the guide gains
// most, and so on for the mate that this leaves single. It reads at most as many arcs as there are.
func (m *market) matchSingles(guide []int32) {
	budget := len(m.arcs)
	for first, mate := range guide {
		if mate != graph.Free || m.value[0][first]|m.value[1][first] == 0 {
			continue
		}
		for v := int32(first); v != graph.Free && budget > 0; v = m.rematch(guide, v) {
			budget -= int(m.start[v+1] - m.start[v])
		}
	}
}

// rematch returns the vertex that v displaced, or graph.Free.
func (m *market) rematch(guide []int32, v int32) (displaced int32) {
	best, gain := arc{}, int32(0)
	for _, a := range m.arcs[m.start[v]:m.start[v+1]] {
		if more := a.w - m.pairWeight(guide, a.to); more > gain {
			best, gain = a, more
		}
	}
	if gain == 0 {
		return graph.Free
	}

	displaced = guide[best.to]
	if displaced != graph.Free {
		guide[displaced] = graph.Free
	}
	guide[v], guide[best.to] = best.to, v
	m.holds[0][v] = assignment{best.to, best.w}
	m.holds[0][best.to] = assignment{v, best.w}
	return displaced
}

// pairWeight finds the weight of v's edge in the guide, which it holds on one side or the other.
func (m *market) pairWeight(guide []int32, v int32) int32 {
	switch guide[v] {
	case graph.Free:
		return 0
	case m.holds[0][v].partner:
		return m.holds[0][v].w
	}
	return m.holds[1][v].w
}
