package core

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/mix"
	"example.com/augmatch/internal/parallel"
)

// Order says which edges BySlack keeps and how it ranks them.
type Order struct {
	Price []float64
	First []int32 // by vertex: its edge to this mate comes before all others; may be nil
	Limit float64 // the most slack kept, as a share of an edge's weight
	Noise int     // up to how many ranks an edge slips back at random
	Seed  uint64
}

// Ranks double in slack every two steps, from 2^-9 of the weight. Rank 0 is for Order.First.
const (
	ranks   = 32
	dropped = ranks
)

// BySlack returns the edges whose slack y(u) + y(v) − w is small, roughly by rising slack.
func BySlack(edges []graph.Edge, o Order) []graph.Edge {
	const size = 1 << 16
	rank := make([]uint8, len(edges))
	next := make([][ranks + 1]int, (len(edges)+size-1)/size)
	parallel.Ranges(len(edges), size, func(lo, hi int) {
		counts := &next[lo/size]
		for i, e := range edges[lo:hi] {
			r := o.rank(e)
			rank[lo+i] = r
			counts[r]++
		}
	})
	total := 0
	for r := range ranks {
		for part := range next {
			next[part][r], total = total, total+next[part][r]
		}
	}
	kept := make([]graph.Edge, total)
	parallel.Ranges(len(edges), size, func(lo, hi int) {
		at := &next[lo/size]
		for i, r := range rank[lo:hi] {
			if r != dropped {
				kept[at[r]] = edges[lo+i]
				at[r]++
			}
		}
	})
	return slices.Clip(kept)
}

func (o *Order) rank(e graph.Edge) uint8 {
	if o.First != nil && o.First[e.U] == e.V {
		return 0
	}
	if o.Limit == 0 {
		return dropped
	}
	slack := (o.Price[e.U] + o.Price[e.V] - e.W) / e.W
	r := max(0, int64(math.Float64bits(slack))>>51-2*(1023-9)) + 1
	if o.Noise > 0 {
		r += int64(mix.Pair(o.Seed, e.U, e.V) >> 32 * uint64(o.Noise) >> 32)
	}
	r = min(r, ranks-1)
	if slack > o.Limit {
		r = dropped
	}
	return uint8(r)
}
