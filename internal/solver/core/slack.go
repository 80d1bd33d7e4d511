package core

import (
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory"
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

	edgesPerTask = 1 << 15
)

// BySlack returns the edges whose slack y(u) + y(v) − w is small, roughly by rising slack.
func BySlack(edges []graph.Edge, o Order) []graph.Edge {
	rank := memory.Make[uint8](len(edges))
	next := make([][ranks + 1]int, (len(edges)+edgesPerTask-1)/edgesPerTask)
	parallel.Ranges(len(edges), edgesPerTask, func(lo, hi int) {
		o.rank(edges[lo:hi], rank[lo:hi])
		next[lo/edgesPerTask] = countRanks(rank[lo:hi])
	})

	total := 0
	for r := range ranks {
		for part := range next {
			next[part][r], total = total, total+next[part][r]
		}
	}

	kept := memory.Make[graph.Edge](total)
	parallel.Ranges(len(edges), edgesPerTask, func(lo, hi int) {
		var places [edgesPerTask]uint16
		count := 0
		for i, r := range rank[lo:hi] {
			places[count%edgesPerTask] = uint16(i)
			count += int(1 - r/dropped)
		}
		at := &next[lo/edgesPerTask]
		for _, i := range places[:count] {
			r := rank[lo+int(i)]
			kept[at[r]] = edges[lo+int(i)]
			at[r]++
		}
	})
	memory.Drop(rank)
	return kept
}

// NewPairs returns the edges that one matching has and an old one lacks, in order.
func NewPairs(edges []graph.Edge, mate, old []int32) []graph.Edge {
	changed := mates(memory.Make[int32](len(mate)))
	defer memory.Drop(changed)
	for v, other := range mate {
		changed[v] = other | -int32(sieve.Bit(other == old[v]))
	}
	return sieve.Select(edges, changed.arePairs)
}

type mates []int32

// arePairs is a sieve.Test.
func (m mates) arePairs(run []graph.Edge) (chosen uint64) {
	for _, e := range run {
		chosen += chosen + sieve.Bit(m[e.U] == e.V)
	}
	return sieve.InOrder(chosen, len(run))
}

// rank writes each edge's rank. It needs no branch, and no division: the bits of a float are nearly
// its logarithm.
func (o *Order) rank(edges []graph.Edge, ranked []uint8) {
	price, limit := o.Price, o.Limit
	for i, e := range edges {
		if i%prefetch.Step == 0 {
			prefetch.Ends(price, prefetch.Ahead(edges, i))
		}
		slack := price[e.U] + price[e.V] - e.W
		halfDoublings := (int64(math.Float64bits(slack))>>40 - int64(math.Float64bits(e.W))>>40) >> 11
		r := min(ranks-1, max(0, halfDoublings+2*9)+1)
		ranked[i] = uint8(max(r, int64(sieve.Bit(slack > limit*e.W))*dropped))
	}
	if o.Noise > 0 {
		o.addNoise(edges, ranked)
	}
	if o.First != nil {
		for i, e := range edges {
			isOther := uint8(-int64(uint32(o.First[e.U]^e.V)) >> 63)
			ranked[i] &= isOther
		}
	}
}

func (o *Order) addNoise(edges []graph.Edge, ranked []uint8) {
	noise, salt := uint64(o.Noise), mix.Hash(o.Seed, 0)|1
	for i, e := range edges {
		luck := (uint64(e.U)<<32 | uint64(e.V)) * salt
		luck = (luck ^ luck>>32) * 0x9e3779b97f4a7c15 >> 32
		r := uint64(ranked[i])
		ranked[i] = uint8(max(r, min(ranks-1, r+luck*noise>>32)))
	}
}

// countRanks takes turns among four tallies, since one would wait for itself on a run of equal ranks.
func countRanks(ranked []uint8) (counts [ranks + 1]int) {
	var tallies [4][64]int32
	for i, r := range ranked {
		tallies[i&3][r&63]++
	}
	for r := range counts {
		counts[r] = int(tallies[0][r] + tallies[1][r] + tallies[2][r] + tallies[3][r])
	}
	return counts
}
