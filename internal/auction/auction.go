// Package auction prices vertices close to the best fractional dual.
//
// It runs Bertsekas' forward and reverse auction on the bipartite double cover, in which
// every vertex is both a bidder with a profit and an object with a price. Their mean is a
// dual of the fractional matching LP. Staying single is worth zero.
//
// Two departures keep hubs and wide weight ranges cheap. A bid's increment is a fraction of
// its edge's weight, so an object changes hands a bounded number of times. And the increment
// is left as slack on the winning edge, so the duals are feasible at every moment and the
// last few bidders of a phase need not be placed.
package auction

import (
	"context"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/parallel"
)

// Result is the outcome of an auction.
type Result struct {
	Price []float64 // covers every edge given
	Guide []int32   // a mate or graph.Free by vertex: the assignment, rounded to a matching
}

// weightBits leaves an int32 room for a weight plus an increment.
const weightBits = 30

type arc struct{ to, w int32 }

// holding is a vertex's partner on the other side, and the weight of their edge.
type holding struct{ partner, w int32 }

type market struct {
	start []uint32
	arcs  []arc
	value [2][]int32 // profits and prices
	holds [2][]holding
	salt  uint32
	bids  []bid
	queue [2][]int32
}

// Each phase makes the increments 2^phaseStep times finer, from no finer than 2^-coarsest.
const (
	phaseStep = 3
	coarsest  = 6
)

// Run prices n vertices. The last increments are 2^-fineness of an edge's weight.
// Earlier prices, if not nil, are the starting point.
func Run(ctx context.Context, n int, edges []graph.Edge, earlier []float64, fineness uint, seed uint64) (Result, error) {
	heaviest := 0.0
	for _, e := range edges {
		if e.W > heaviest {
			heaviest = e.W
		}
	}
	_, exponent := math.Frexp(heaviest)
	unit := math.Ldexp(1, max(exponent-weightBits, -1073))
	m := newMarket(n, edges, unit)
	m.salt = uint32(seed)
	for v, y := range earlier {
		m.value[1][v] = int32(min(y/unit, 1<<weightBits))
	}
	first := fineness
	for first > coarsest {
		first -= phaseStep
	}
	for shift := first; shift <= fineness; shift += phaseStep {
		if err := m.phase(ctx, shift, shift == first); err != nil {
			return Result{}, err
		}
	}
	result := Result{Price: make([]float64, n)}
	parallel.Each(2, parallel.Workers(), func(_, task int) {
		if task == 0 {
			result.Guide = m.round()
			return
		}
		for v, twice := range m.doubledDuals() {
			result.Price[v] = float64(twice) / 2 * unit
		}
	})
	return result, nil
}

func newMarket(n int, edges []graph.Edge, unit float64) *market {
	m := &market{start: make([]uint32, n+2), arcs: make([]arc, 2*len(edges)), bids: make([]bid, batchSize)}
	for _, e := range edges {
		m.start[e.U+2]++
		m.start[e.V+2]++
	}
	for v := 2; v < n+2; v++ {
		m.start[v] += m.start[v-1]
	}
	// Each worker reads every edge and places the arcs of its own vertices.
	next, workers := m.start[1:], min(4, parallel.Workers())
	parallel.Each(workers, workers, func(_, part int) {
		lo, hi := parallel.Share(n, part, workers)
		for _, e := range edges {
			w := max(1, int32(math.Ceil(e.W/unit)))
			if uint(int(e.U)-lo) < uint(hi-lo) {
				m.arcs[next[e.U]] = arc{e.V, w}
				next[e.U]++
			}
			if uint(int(e.V)-lo) < uint(hi-lo) {
				m.arcs[next[e.V]] = arc{e.U, w}
				next[e.V]++
			}
		}
	})
	for side := range 2 {
		m.value[side], m.holds[side] = make([]int32, n), make([]holding, n)
		m.queue[side] = make([]int32, 0, n)
		for v := range n {
			m.holds[side][v].partner = graph.Free
		}
	}
	return m
}

// doubledDuals adds profit and price, then lowers each sum as far as its edges allow.
func (m *market) doubledDuals() []uint32 {
	twice := make([]uint32, len(m.value[0]))
	for v := range twice {
		twice[v] = uint32(m.value[0][v]) + uint32(m.value[1][v])
	}
	for v := range twice {
		least := int64(0)
		for _, a := range m.arcs[m.start[v]:m.start[v+1]] {
			least = max(least, 2*int64(a.w)-int64(twice[a.to]))
		}
		twice[v] = uint32(least)
	}
	return twice
}
