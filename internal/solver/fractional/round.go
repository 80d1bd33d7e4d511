package fractional

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/sieve"
)

// round turns the assignment, whose components are paths and cycles, into a matching: the heaviest
// one along each path, and along each cycle cut at its lightest edge. It returns each vertex's
// pair, in the place of the assignment.
func (m *market) round() []assignment {
	r := rounder{holds: m.holds[0], isDone: make([]bool, len(m.holds[0]))}

	// The vertices that hold each other are most, and need no walk.
	for v, held := range r.holds {
		r.isDone[v] = held.partner == m.holds[1][v].partner
		r.holds[v].w &= int32(sieve.Bit(held.partner == graph.Free)) - 1
	}
	for v, holder := range m.holds[1] {
		if holder.partner == graph.Free {
			r.matchChain(int32(v))
		}
	}
	for v, isDone := range r.isDone {
		if !isDone {
			r.matchChain(r.afterLightest(int32(v)))
		}
	}
	return r.holds
}

type rounder struct {
	holds  []assignment
	isDone []bool

	chain []int32
	best  []int64 // best[i] is the most that the first i vertices of the chain yield
}

var single = assignment{partner: graph.Free}

// afterLightest returns the vertex that follows the lightest edge of v's cycle.
func (r *rounder) afterLightest(v int32) int32 {
	lightest := r.holds[v]
	for u := lightest.partner; u != v; u = r.holds[u].partner {
		if r.holds[u].w < lightest.w {
			lightest = r.holds[u]
		}
	}
	return lightest.partner
}

// matchChain matches the vertices from v on, up to one that is done.
func (r *rounder) matchChain(v int32) {
	holds, chain, best := r.holds, r.chain[:0], r.best[:0]
	for ; v != graph.Free && !r.isDone[v]; v = holds[v].partner {
		r.isDone[v] = true
		chain = append(chain, v)
	}

	best = append(best, 0, 0)
	for i := 2; i <= len(chain); i++ {
		best = append(best, max(best[i-1], best[i-2]+int64(holds[chain[i-2]].w)))
	}
	for i := len(chain); i >= 1; i-- {
		if best[i] == best[i-1] {
			holds[chain[i-1]] = single
			continue
		}
		holds[chain[i-1]] = assignment{chain[i-2], holds[chain[i-2]].w}
		i--
	}
	r.chain, r.best = chain, best
}
