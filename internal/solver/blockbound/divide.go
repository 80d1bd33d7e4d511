package blockbound

import (
	"math"
	"math/bits"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory"
)

// divider divides the edges among the blocks and the floors. Two cores take half of them each.
type divider struct {
	block  []int32
	halves [2]half
}

type half struct {
	edges  []graph.Edge
	inside []uint64 // a bit for each edge that its block has to cover
}

func newDivider(edges []graph.Edge, block []int32) *divider {
	return &divider{block, [2]half{{edges: edges[:len(edges)/2]}, {edges: edges[len(edges)/2:]}}}
}

func (d *divider) eachHalf(do func(index int, h *half)) {
	parallel.Each(len(d.halves), parallel.Workers(), func(_, i int) { do(i, &d.halves[i]) })
}

// floors divides the weight of each edge between blocks, and returns each vertex's largest share.
// That of a settled vertex is its price.
func (d *divider) floors(price []float64) []float64 {
	var floors [2][]float64
	d.eachHalf(func(i int, h *half) {
		floors[i] = memory.Make[float64](len(price))
		h.inside = make([]uint64, 0, len(h.edges)/sieve.Run+1)
		for run := range slices.Chunk(h.edges, sieve.Run) {
			inside, cut := d.classify(run)
			h.inside = append(h.inside, inside)
			d.raiseFloors(floors[i], price, run, cut)
		}
	})
	for v, other := range floors[1] {
		floors[0][v] = higher(floors[0][v], other)
		if d.block[v] == settled {
			floors[0][v] = higher(floors[0][v], price[v])
		}
	}
	memory.Drop(floors[1])
	return floors[0]
}

// classify marks the edges within a block, and those that leave one.
func (d *divider) classify(run []graph.Edge) (inside, cut uint64) {
	block := d.block
	for _, e := range run {
		cut += cut + sieve.Bit(block[e.U] != block[e.V])
		inside += inside + sieve.Bit(block[e.U] != settled)
	}
	return sieve.InOrder(inside&^cut, len(run)), sieve.InOrder(cut, len(run))
}

// higher compares bits, which order as floats do if one is not negative, and need no branch.
func higher(a, b float64) float64 {
	return math.Float64frombits(uint64(max(int64(math.Float64bits(a)), int64(math.Float64bits(b)))))
}

// raiseFloors splits each edge's slack between its ends, except that a settled one needs none.
func (d *divider) raiseFloors(floor, price []float64, run []graph.Edge, cut uint64) {
	parts := [3]float64{0, 0.5, 1}
	for ; cut != 0; cut &= cut - 1 {
		e := run[bits.TrailingZeros64(cut)]
		part := parts[1+d.block[e.U]>>31-d.block[e.V]>>31]
		even := higher(0, price[e.U]-float64(part*(price[e.U]+price[e.V]-e.W)))
		share := math.Float64frombits(min(math.Float64bits(e.W), math.Float64bits(even)))
		floor[e.U] = higher(floor[e.U], share)
		floor[e.V] = higher(floor[e.V], e.W-share)
	}
}

// partition returns, block by block, the edges that the floors do not cover, less the floors.
func (d *divider) partition(floor []float64, place []int32, blocks int) (edges []graph.Edge, start []int64) {
	next := make([][]uint32, len(d.halves))
	d.eachHalf(func(i int, h *half) {
		next[i] = make([]uint32, blocks)
		h.countUncovered(floor, d.block, next[i])
	})
	for _, first := range parallel.Places(next) {
		start = append(start, int64(first))
	}

	edges = memory.Make[graph.Edge](int(start[blocks]))
	d.eachHalf(func(i int, h *half) {
		for run, chosen := range h.inside {
			for ; chosen != 0; chosen &= chosen - 1 {
				e := h.edges[run*sieve.Run+bits.TrailingZeros64(chosen)]
				at := &next[i][d.block[e.U]]
				edges[*at] = graph.Edge{U: place[e.U], V: place[e.V], W: reduced(e, floor)}
				*at++
			}
		}
	})
	return edges, start
}

// countUncovered drops the bits of the edges that the floors cover, and counts the others by block.
func (h *half) countUncovered(floor []float64, block []int32, counts []uint32) {
	for run, chosen := range h.inside {
		uncovered := uint64(0)
		for ; chosen != 0; chosen &= chosen - 1 {
			e := h.edges[run*sieve.Run+bits.TrailingZeros64(chosen)]
			isUncovered := sieve.Bit(reduced(e, floor) > 0)
			uncovered |= chosen & -chosen & -isUncovered
			counts[block[e.U]] += uint32(isUncovered)
		}
		h.inside[run] = uncovered
	}
}

func reduced(e graph.Edge, floor []float64) float64 { return e.W - (floor[e.U] + floor[e.V]) }
