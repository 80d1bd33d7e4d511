package assign

import (
	"math"
	"sync"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/scan"
)

// ceiling bounds an edge's excess from above in a few operations, which for nearly every edge
// makes the exact figure needless.
type ceiling struct {
	price []float64 // of all layers, rounded down
	bonus float64   // rounded up
}

// roundingRoom is more than the share that a sum over all layers can be wrong by.
const roundingRoom = 0x1p-44

func newCeiling(n int, layers []dual.Layer) ceiling {
	c := ceiling{price: make([]float64, n)}
	for _, layer := range layers {
		c.bonus += layer.Bonus + math.Abs(layer.Bonus)*roundingRoom
		for v, y := range layer.Price {
			c.price[v] += y - math.Abs(y)*roundingRoom
		}
	}
	return c
}

func (c *ceiling) of(e graph.Edge) float64 {
	return e.W + math.Abs(e.W)*roundingRoom + c.bonus - c.price[e.U] - c.price[e.V]
}

// mayRank is a sieve.Test that passes the edges that may be uncovered, and those that may reach both
// a least excess and the bar at an end. The sign turns a weight into a gain.
func (c *ceiling) mayRank(run []graph.Edge, sign, least float64, bars scan.Bars) (chosen uint64) {
	// Where it is close, the weight is no larger than the other terms, whose room covers its rounding.
	price, bonus := c.price, c.bonus+math.Abs(c.bonus)*roundingRoom
	bars = bars[:len(price)]
	lowest, uncovered := rankOf(least), rankOf(math.Copysign(0, -1))
	for _, e := range run {
		bar := max(lowest, min(uncovered, bars.Of(e)))
		chosen += chosen + sieve.Bit(rankOf(sign*e.W+bonus-price[e.U]-price[e.V]) >= bar)
	}
	return sieve.InOrder(chosen, len(run))
}

// excess adds up what the edges have beyond their covers.
func (p Problem) excess(layers []dual.Layer, edges []graph.Edge) exactsum.Sum {
	var mu sync.Mutex
	var total exactsum.Sum
	ceiling, cover := newCeiling(len(p.Capacity), layers), dual.NewStackCover(layers)
	parallel.Ranges(len(edges), 1<<16, func(lo, hi int) {
		var sum, scratch exactsum.Sum
		for _, e := range edges[lo:hi] {
			if !(ceiling.of(e) < 0) && !(cover.Excess(e, &scratch) <= 0) {
				sum.AddSum(scratch, 1)
			}
		}

		mu.Lock()
		defer mu.Unlock()
		total.AddSum(sum, 1)
	})
	return total
}

// Measure is what a scan would find if all edges were in the core that s solves.
func (p Problem) Measure(s Solution, edges []graph.Edge) scan.Result {
	return scan.Result{Excess: p.excess(s.Dual.Layers, edges).Parts()}
}
