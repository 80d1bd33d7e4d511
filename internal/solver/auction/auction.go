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
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/prefetch"
)

// Result is the outcome of an auction.
type Result struct {
	Price []float64 // covers every edge given
	Guide []int32   // a mate or graph.Free by vertex: the assignment, rounded to a matching
}

// weightBits leaves an int32 room for a weight plus an increment.
const weightBits = 30

// grid rounds weights up to whole steps.
type grid struct {
	step         float64
	first, other float64 // their product is 1/step, which alone could overflow
}

func newGrid(exponent int) grid {
	return grid{math.Ldexp(1, exponent), math.Ldexp(1, -exponent/2), math.Ldexp(1, exponent/2-exponent)}
}

func (g grid) steps(w float64) int32 { return max(1, int32(math.Ceil(w*g.first*g.other))) }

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
	marks []uint64 // a bit for each vertex
}

// Each phase makes the increments 2^phaseStep times finer, from no finer than 2^-coarsest.
const (
	phaseStep = 3
	coarsest  = 6
)

// Run prices n vertices. The last increments are 2^-fineness of an edge's weight.
func Run(ctx context.Context, n int, edges []graph.Edge, fineness uint, seed uint64) (Result, error) {
	heaviest := 0.0
	for _, e := range edges {
		if e.W > heaviest {
			heaviest = e.W
		}
	}
	_, exponent := math.Frexp(heaviest)
	unit := newGrid(max(exponent-weightBits, -1073))
	m := newMarket(n, edges, unit)
	m.salt = uint32(seed)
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
			result.Price[v] = float64(twice) / 2 * unit.step
		}
	})
	return result, nil
}

func newMarket(n int, edges []graph.Edge, unit grid) *market {
	m := &market{start: make([]uint32, n+1), arcs: make([]arc, 2*len(edges)), bids: make([]bid, batchSize), marks: make([]uint64, n/64+1)}
	m.index(edges, unit)
	for side := range 2 {
		m.value[side], m.holds[side] = make([]int32, n), make([]holding, n)
		m.queue[side] = make([]int32, 0, n+1)
		for v := range n {
			m.holds[side][v].partner = graph.Free
		}
	}
	// An object ends up worth about half its heaviest edge. Starting a little lower saves bids,
	// and leaves few objects that must come down again.
	parallel.Ranges(n, 1<<14, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			heaviest := int32(0)
			for _, a := range m.arcs[m.start[v]:m.start[v+1]] {
				heaviest = max(heaviest, a.w)
			}
			m.value[1][v] = heaviest / 8 * 3
		}
	})
	return m
}

// index lists each vertex's arcs. One goroutine takes the edges' first ends and one their second.
func (m *market) index(edges []graph.Edge, unit grid) {
	n := len(m.start) - 1
	next := [2][]uint32{make([]uint32, n), make([]uint32, n)}
	ends := func(e graph.Edge, end int) (from, to int32) {
		swap := (e.U ^ e.V) & -int32(end)
		return e.U ^ swap, e.V ^ swap
	}
	parallel.Each(2, parallel.Workers(), func(_, end int) {
		count := next[end]
		for run := range slices.Chunk(edges, indexRun) {
			if end == 1 {
				prefetch.Ends(count, run)
			}
			for _, e := range run {
				from, _ := ends(e, end)
				count[from]++
			}
		}
	})

	for v := range n {
		first, second := next[0][v], next[1][v]
		next[0][v] = m.start[v]
		next[1][v] = m.start[v] + first
		m.start[v+1] = m.start[v] + first + second
	}

	// A run's places are found and fetched before any is written, so that the misses overlap.
	parallel.Each(2, parallel.Workers(), func(_, end int) {
		at, arcs := next[end], m.arcs
		var places [indexRun]uint32
		for run := range slices.Chunk(edges, indexRun) {
			if end == 1 {
				prefetch.Ends(at, run)
			}
			for i, e := range run {
				from, _ := ends(e, end)
				places[i] = at[from]
				at[from]++
			}
			if end == 1 {
				prefetch.Targets(arcs, places[:len(run)])
			}
			for i, e := range run {
				_, to := ends(e, end)
				arcs[places[i]] = arc{to, unit.steps(e.W)}
			}
		}
	})
}

const indexRun = 128

// doubledDuals adds profit and price, then lowers each sum as far as its edges allow.
func (m *market) doubledDuals() []uint32 {
	twice := make([]uint32, len(m.value[0]))
	for v := range twice {
		twice[v] = uint32(m.value[0][v]) + uint32(m.value[1][v])
	}
	far := len(twice) >= prefetch.Far
	for v := range twice {
		if far && v%8 == 0 && v+16 < len(twice) {
			prefetch.Targets(twice, m.arcs[m.start[v+8]:m.start[v+16]])
		}
		least := int64(0)
		for _, a := range m.arcs[m.start[v]:m.start[v+1]] {
			least = max(least, 2*int64(a.w)-int64(twice[a.to]))
		}
		twice[v] = uint32(least)
	}
	return twice
}
