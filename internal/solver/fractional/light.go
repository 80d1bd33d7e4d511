package fractional

import (
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
)

// An edge below this share of the pairs at both its ends is seldom in the optimum, and the prices
// that the other edges need nearly always cover it. Judging by the heavier pair, or by their
// mean, would fail at the leaves of hubs, which have heavy pairs and no price.
const lightShare = 0.6

// lightFilter tells light edges from the others, by a byte for each vertex.
type lightFilter struct {
	bars   []uint8 // by vertex, on a scale of eight steps to a doubling; nil keeps every edge
	lowest int64   // the step that 0 stands for
}

func stepOf(w float64) int64 { return int64(math.Float64bits(w) >> 49) }

func newLightFilter(pairs []float64) lightFilter {
	heaviest := int64(0)
	for _, w := range pairs {
		heaviest = max(heaviest, stepOf(w))
	}
	f := lightFilter{make([]uint8, len(pairs)), heaviest - math.MaxUint8}
	parallel.Ranges(len(pairs), 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			f.bars[v] = uint8(max(0, stepOf(lightShare*pairs[v])-f.lowest))
		}
	})
	return f
}

// keeps is a sieve.Test.
func (f lightFilter) keeps(run []graph.Edge) (chosen uint64) {
	if f.bars == nil {
		return math.MaxUint64 >> (sieve.Run - len(run))
	}
	for _, e := range run {
		bar := min(int64(f.bars[e.U]), int64(f.bars[e.V]))
		chosen += chosen + sieve.Bit(max(0, stepOf(e.W)-f.lowest) >= bar)
	}
	return sieve.InOrder(chosen, len(run))
}
