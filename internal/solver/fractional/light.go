package fractional

import (
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
)

// An edge below this share of the pairs at both its ends is seldom in the optimum, and the prices
// that the other edges call for nearly always cover it. Judging by the heavier pair, or by their
// mean, would fail at the leaves of hubs, which have heavy pairs and no price.
const lightShare = 0.6

// judge tells light edges from the others, by a byte for each vertex.
type judge struct {
	bars   []uint8 // by vertex, on a scale of eight steps to a doubling; nil keeps every edge
	lowest int64   // the step that 0 stands for
}

func stepOf(w float64) int64 { return int64(math.Float64bits(w) >> 49) }

func newJudge(pairs []float64) judge {
	heaviest := int64(0)
	for _, w := range pairs {
		heaviest = max(heaviest, stepOf(w))
	}
	j := judge{make([]uint8, len(pairs)), heaviest - math.MaxUint8}
	parallel.Ranges(len(pairs), 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			j.bars[v] = uint8(max(0, stepOf(lightShare*pairs[v])-j.lowest))
		}
	})
	return j
}

// keeps is a sieve.Test.
func (j judge) keeps(run []graph.Edge) (chosen uint64) {
	if j.bars == nil {
		return math.MaxUint64 >> (sieve.Run - len(run))
	}
	for _, e := range run {
		bar := min(int64(j.bars[e.U]), int64(j.bars[e.V]))
		chosen += chosen + sieve.Bit(max(0, stepOf(e.W)-j.lowest) >= bar)
	}
	return sieve.InOrder(chosen, len(run))
}
