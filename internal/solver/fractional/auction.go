// Package fractional prices vertices close to the best fractional dual.
//
// It runs Bertsekas' forward and reverse auction on the bipartite double cover, in which
// every vertex is both a bidder with a profit and an object with a price. Their mean is a
// dual of the fractional matching LP. Staying single is worth zero.
//
// Two departures keep hubs and wide weight ranges cheap. A bid's increment is a fraction of
// its edge's weight, so an object changes hands a bounded number of times. And the increment
// is left as slack on the winning edge, so the duals are feasible at every moment and the
// last few bidders of a phase need not be placed.
package fractional

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/memory/hugepage"
)

// Options steer an auction.
type Options struct {
	Fineness uint // the last increments are 2^-Fineness of an edge's weight
	Seed     uint64

	// Pairs gives each vertex the weight of its edge in a heavy matching, or 0. Bidding then starts
	// nearer its end. It may be nil.
	Pairs []float64

	// SkipsLight leaves out the edges that are far lighter than the Pairs at both their ends.
	SkipsLight bool
}

// Result is the outcome of an auction.
type Result struct {
	Price []float64 // covers every edge given, or under SkipsLight nearly every one
	Guide []int32   // a mate or graph.Free by vertex: the assignment, rounded to a matching
}

// weightBits leaves an int32 room for a weight plus an increment.
const weightBits = 30

// grid rounds weights up to whole steps.
type grid struct {
	step         float64
	first, other float64 // their product is 1/step, which alone could overflow
}

// gridFor returns the finest grid that has room for a weight.
func gridFor(heaviest float64) grid {
	_, exponent := math.Frexp(heaviest)
	exponent = max(exponent-weightBits, -1073)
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
	unit  grid
	salt  uint32
	bids  [2][]bid
	queue [2][]int32
	marks []uint64 // a bit for each vertex

	waiting int64 // about the profits of those who must bid again
}

// Each phase makes the increments 2^phaseStep times finer, from no finer than 2^-coarsest.
const (
	phaseStep = 3
	coarsest  = 6
)

// Run prices n vertices.
func Run(ctx context.Context, n int, edges []graph.Edge, o Options) (Result, error) {
	m, err := hold(ctx, n, edges, o)
	if err != nil {
		return Result{}, err
	}
	var guide []int32
	var twice []uint32
	parallel.Each(2, parallel.Workers(), func(_, task int) {
		if task == 0 {
			guide = m.round()
		} else {
			twice = m.doubledDuals()
		}
	})
	unit, arcs := m.unit, len(m.arcs)
	memory.Dropped(8 * int64(arcs)) // the whole market
	return Result{unit.prices(twice), guide}, nil
}

// Prices is Run without the guide.
func Prices(ctx context.Context, n int, edges []graph.Edge, o Options) ([]float64, error) {
	m, err := hold(ctx, n, edges, o)
	if err != nil {
		return nil, err
	}
	return m.unit.prices(m.doubledDuals()), nil
}

// hold runs all phases.
func hold(ctx context.Context, n int, edges []graph.Edge, o Options) (*market, error) {
	m := newMarket(n, edges, o)
	first := o.Fineness
	for first > coarsest {
		first -= phaseStep
	}
	for shift := first; shift <= o.Fineness; shift += phaseStep {
		if err := m.phase(ctx, shift, shift == first); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (g grid) prices(twice []uint32) []float64 {
	price := hugepage.Make[float64](len(twice))
	parallel.Ranges(len(twice), 1<<14, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			price[v] = float64(twice[v]) / 2 * g.step
		}
	})
	return price
}

func newMarket(n int, edges []graph.Edge, o Options) *market {
	var j judge
	if o.SkipsLight {
		j = newJudge(o.Pairs)
	}
	m := &market{salt: uint32(o.Seed), marks: make([]uint64, n/64+1)}
	m.start, m.arcs, m.unit = index(n, edges, j.keeps)
	memory.Dropped(2 * int64(len(m.arcs))) // the indexer's tails
	parallel.Each(2, parallel.Workers(), func(_, side int) {
		m.bids[side] = make([]bid, min(n, batchSize))
		m.value[side] = make([]int32, n)
		m.holds[side] = slices.Repeat([]holding{{partner: graph.Free}}, n)
		m.queue[side] = hugepage.Make[int32](n + 1)[:0]
	})
	m.eachVertex(func(lo, hi int) { m.setFirstPrices(lo, hi, o.Pairs) })
	return m
}

// setFirstPrices starts a little below where prices tend to end: at half a vertex's pair, or for
// want of pairs its heaviest edge. That saves bids, and leaves few objects that must come down again.
func (m *market) setFirstPrices(lo, hi int, pairs []float64) {
	if pairs != nil {
		most := m.unit.step * (1 << weightBits)
		for v := lo; v < hi; v++ {
			m.value[1][v] = m.unit.steps(min(pairs[v], most)) / 32 * 15
		}
		return
	}
	for v := lo; v < hi; v++ {
		heaviest := int32(0)
		for _, a := range m.arcs[m.start[v]:m.start[v+1]] {
			heaviest = max(heaviest, a.w)
		}
		m.value[1][v] = heaviest / 8 * 3
	}
}

// doubledDuals adds profit and price, then lowers each sum as far as its edges allow.
func (m *market) doubledDuals() []uint32 {
	twice := hugepage.Make[uint32](len(m.value[0]))
	for v := range twice {
		twice[v] = uint32(m.value[0][v]) + uint32(m.value[1][v])
	}
	far := len(twice) >= prefetch.Far
	for v := range twice {
		if far && v%2 == 0 && v+10 < len(twice) {
			prefetch.Targets(twice, m.arcs[m.start[v+8]:m.start[v+10]])
		}
		least := int64(0)
		for _, a := range m.arcs[m.start[v]:m.start[v+1]] {
			least = max(least, 2*int64(a.w)-int64(twice[a.to]))
		}
		twice[v] = uint32(least)
	}
	return twice
}
