// Package fractional approximates the dual of the fractional matching LP, on any graph.
//
//	primal: max Σ w(e)·x(e)  with  x(δ(v)) ≤ 1,  x ≥ 0
//	dual:   min Σ y(v)  with  y(u) + y(v) ≥ w(uv),  y ≥ 0
//
// The prices y bound every matching, and start the exact solver near its end.
//
// # Use
//
// On a path of three edges, greedy takes the middle one, but the outer two weigh more:
//
//	edges := []graph.Edge{{U: 0, V: 1, W: 3}, {U: 1, V: 2, W: 4}, {U: 2, V: 3, W: 3}}
//	result, err := fractional.Run(ctx, 4, edges, fractional.Options{Fineness: 9})
//
// result.Guide is [1 0 3 2], which weighs 6. result.Price covers each edge, and sums to 6 within 1%.
//
// # Method
//
// A fractional matching is half an assignment in the bipartite double cover, where each vertex is
// both a bidder with a profit and an object with a price. Its y is the mean of the two. The assignment
// is found by Bertsekas' auction with ε-scaling, whose ε is the increment here.
//
// In the forward auction an unassigned bidder takes the object of the best net value, which is weight
// less price. It raises that price until the second best is an increment better. Staying unassigned
// has a net value of zero. In the reverse auction the unassigned objects bid in the same way. A scaling
// phase is one auction of each kind, and the next has increments an eighth the size. Bids are made in
// batches against fixed prices, as in the Jacobi auction, so the number of cores changes nothing.
//
// Two departures keep hubs and wide ranges of weights cheap. An increment is a share of its edge's
// weight, so an object changes hands a bounded number of times. And it is left as slack on the winning
// edge, not as a shortfall on the others, so the last few bidders of a phase need not be assigned.
//
// # Invariants
//
// With the weights rounded up to 30 bits, and once each vertex has bid:
//
//   - Every arc has profit(u) + price(v) ≥ w(uv), so the dual is feasible whenever bidding stops.
//   - An assigned arc has at most its increment of slack. A phase first releases those with more.
//   - An auction ends when the unassigned bidders' profits are less than the increments leave anyway.
//
// The assignment's components are paths and cycles, which are rounded to the matching Result.Guide.
// Where odd cycles leave that far below the prices, short augmenting paths mend it.
package fractional

import (
	"context"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory"
)

// Options steer an auction.
type Options struct {
	Fineness uint // the last increments are 2^-Fineness of an edge's weight
	Seed     uint64

	// Gap, unless it is 0, is the share by which the guide may fall short of the prices before it is mended.
	Gap float64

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

// assignment is a vertex's partner on the other side, and the weight of their edge.
type assignment struct{ partner, w int32 }

type market struct {
	start []uint32
	arcs  []arc
	value [2][]int32 // profits and prices
	holds [2][]assignment
	unit  grid
	salt  uint32
	bids  [2][]bid
	queue [2][]int32
	marks []uint64 // a bit for each vertex

	waiting int64 // about the profits of those who must bid again
}

func (m *market) arcsOf(v int32) []arc { return m.arcs[m.start[v]:m.start[v+1]] }

// Each phase makes the increments 2^phaseStep times finer, from no finer than 2^-coarsest.
const (
	phaseStep = 3
	coarsest  = 6
)

// Run prices n vertices.
func Run(ctx context.Context, n int, edges []graph.Edge, o Options) (Result, error) {
	m, err := runPhases(ctx, n, edges, o)
	if err != nil {
		return Result{}, err
	}
	var pairs []assignment
	var twice []uint32
	parallel.Do(
		func() { pairs = m.round() },
		func() { twice = m.doubledDuals() },
	)
	if o.Gap > 0 {
		m.mend(pairs, twice, o.Gap)
	}

	guide := memory.Make[int32](n)
	for v, pair := range pairs {
		guide[v] = pair.partner
	}
	m.drop()
	return Result{m.unit.prices(twice), guide}, nil
}

// Prices is Run without the guide.
func Prices(ctx context.Context, n int, edges []graph.Edge, o Options) ([]float64, error) {
	m, err := runPhases(ctx, n, edges, o)
	if err != nil {
		return nil, err
	}
	twice := m.doubledDuals()
	m.drop()
	return m.unit.prices(twice), nil
}

// drop ends the life of the market's arrays.
func (m *market) drop() {
	arrays := *m
	*m = market{unit: m.unit}
	for side := range 2 {
		memory.Drop(arrays.bids[side])
		memory.Drop(arrays.value[side])
		memory.Drop(arrays.holds[side])
		memory.Drop(arrays.queue[side])
	}
	memory.Drop(arrays.start)
	memory.Drop(arrays.arcs)
}

func runPhases(ctx context.Context, n int, edges []graph.Edge, o Options) (*market, error) {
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
	price := memory.Make[float64](len(twice))
	parallel.Ranges(len(twice), 1<<14, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			price[v] = float64(twice[v]) / 2 * g.step
		}
	})
	return price
}

func newMarket(n int, edges []graph.Edge, o Options) *market {
	var filter lightFilter
	if o.SkipsLight {
		filter = newLightFilter(o.Pairs)
	}
	m := &market{salt: uint32(o.Seed), marks: make([]uint64, n/64+1)}
	m.start, m.arcs, m.unit = index(n, edges, filter.keeps)
	parallel.Each(2, parallel.Workers(), func(_, side int) {
		m.bids[side] = memory.Make[bid](min(n, batchSize))
		m.value[side] = memory.Make[int32](n)
		m.holds[side] = memory.Make[assignment](n)
		for v := range m.holds[side] {
			m.holds[side][v].partner = graph.Free
		}
		m.queue[side] = memory.Make[int32](n + 1)[:0]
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
		for _, a := range m.arcsOf(int32(v)) {
			heaviest = max(heaviest, a.w)
		}
		m.value[1][v] = heaviest / 8 * 3
	}
}

// doubledDuals adds profit and price, then lowers each sum as far as its edges allow.
func (m *market) doubledDuals() []uint32 {
	twice := memory.Make[uint32](len(m.value[0]))
	for v := range twice {
		twice[v] = uint32(m.value[0][v]) + uint32(m.value[1][v])
	}
	far := len(twice) >= prefetch.Far
	for v := range twice {
		if far && v%2 == 0 && v+10 < len(twice) {
			prefetch.Targets(twice, m.arcs[m.start[v+8]:m.start[v+10]])
		}
		least := int64(0)
		for _, a := range m.arcsOf(int32(v)) {
			least = max(least, 2*int64(a.w)-int64(twice[a.to]))
		}
		twice[v] = uint32(least)
	}
	return twice
}
