// Package greedy takes edges by falling weight, which gives half the optimum or more.
package greedy

import (
	"cmp"
	"math"
	"slices"

	"example.com/augmatch/graph"
)

// Extend adds edges to m by falling weight, earlier edges first among equals.
//
// It deals the edges into buckets and sorts only those of a bucket whose ends are still free.
func Extend(m graph.Matching, edges []graph.Edge) {
	if len(edges) == 0 {
		return
	}
	// The bits of positive floats order as the floats do.
	lightest, heaviest := uint64(math.MaxUint64), uint64(0)
	for _, e := range edges {
		lightest, heaviest = min(lightest, math.Float64bits(e.W)), max(heaviest, math.Float64bits(e.W))
	}
	shift := 0
	for (heaviest-lightest)>>shift > uint64(min(len(edges)/8, 1<<16)) {
		shift++
	}
	bucket := func(e graph.Edge) uint64 { return (heaviest - math.Float64bits(e.W)) >> shift }
	end := make([]uint32, (heaviest-lightest)>>shift+2)
	for _, e := range edges {
		end[bucket(e)+1]++
	}
	for b := 1; b < len(end); b++ {
		end[b] += end[b-1]
	}
	order := make([]uint32, len(edges))
	for i, e := range edges {
		b := bucket(e)
		order[end[b]] = uint32(i)
		end[b]++
	}
	var open []graph.Edge
	lo := uint32(0)
	for _, hi := range end {
		open = slices.Grow(open[:0], int(hi-lo))[:hi-lo]
		kept := 0
		for _, i := range order[lo:hi] {
			e := edges[i]
			open[kept] = e
			kept += int(uint32(m.Mate[e.U]&m.Mate[e.V]) >> 31) // both are Free
		}
		slices.SortStableFunc(open[:kept], func(a, b graph.Edge) int { return cmp.Compare(b.W, a.W) })
		for _, e := range open[:kept] {
			m.AddIfFree(e)
		}
		lo = hi
	}
}
