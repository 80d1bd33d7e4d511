// Package region divides a matching problem among regions of vertices, so that no worker holds
// more than a few numbers for each vertex of the whole graph.
//
//	Survey  finds each vertex's heaviest edge, for the first prices and pairs
//	Soften  moves the prices toward the best dual
//	Settle  makes them cover every edge
//	Hint    finds each vertex's edges of least slack
//	Draw    grows regions along the matching and the hints
//	Split   gives each region its edges, and turns the others into floors on the prices
//
// Any matchings of the regions make a matching of the graph. Any certificates of their weights
// less the floors, plus the floors, make a certificate of the graph. So the bound is feasible by
// construction, and regions are drawn anew each round to move the cuts.
//
// All but Draw work on one Adjacency at a time. They read the prices of all vertices, and give
// results only for that block's own, so that nothing has to be merged.
package region

import (
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/prefetch"
)

// Adjacency lists all the edges at each of some vertices.
type Adjacency struct {
	Vertices []int32
	Start    []int64 // by place in Vertices, and one past the last
	To       []int32
	Weight   []float64
}

// NewAdjacency groups edges by their end U, keeping their order. Those ends lie below n, and
// differ in more than their lowest shift bits.
func NewAdjacency(n int, shift uint, lists ...[]graph.Edge) Adjacency {
	next := make([]int64, n>>shift+1)
	vertexAt := make([]int32, len(next))
	for _, edges := range lists {
		for _, e := range edges {
			next[e.U>>shift]++
			vertexAt[e.U>>shift] = e.U
		}
	}

	a := Adjacency{Start: []int64{0}}
	total := int64(0)
	for slot, degree := range next {
		next[slot] = total
		total += degree
		if degree > 0 {
			a.Vertices = append(a.Vertices, vertexAt[slot])
			a.Start = append(a.Start, total)
		}
	}

	a.To = make([]int32, total)
	a.Weight = make([]float64, total)
	for _, edges := range lists {
		for _, e := range edges {
			at := &next[e.U>>shift]
			a.To[*at] = e.V
			a.Weight[*at] = e.W
			*at++
		}
	}
	return a
}

// Scanner runs the scans. It keeps its buffers from one block to the next. The zero value is ready.
type Scanner struct {
	own           []float64 // by vertex of the block, like the next two
	mates, places []int32
	prices        []float64 // by edge: of its other end, like the next
	positions     []int32
	inner         []uint64
}

// lookUp returns the values of the given vertices. In a loop of their own the cache misses overlap.
func lookUp[T float64 | int32](buffer, byVertex []T, vertices []int32) []T {
	if cap(buffer) < len(vertices) {
		buffer = make([]T, len(vertices), len(vertices)+len(vertices)/8)
	}
	buffer = buffer[:len(vertices)]
	const run = 128
	for lo := 0; lo < len(vertices); lo += run {
		hi := min(len(vertices), lo+run)
		prefetch.Targets(byVertex, vertices[hi:min(len(vertices), hi+run)])
		for i := lo; i < hi; i++ {
			buffer[i] = byVertex[vertices[i]]
		}
	}
	return buffer
}

// lookUpPrices fetches the prices at both ends of a block's edges.
func (s *Scanner) lookUpPrices(a Adjacency, price []float64) {
	s.own = lookUp(s.own, price, a.Vertices)
	s.prices = lookUp(s.prices, price, a.To)
}

// larger is max for numbers that are not negative, whose bits order as they do. It needs no branch.
func larger(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a), math.Float64bits(b)))
}

func heaviestOf(weights []float64) float64 {
	heaviest := 0.0
	for _, w := range weights {
		heaviest = larger(heaviest, w)
	}
	return heaviest
}

// share divides an edge's weight between its ends so that both keep the same slack, and returns
// the part of the end with the price own. The two parts add up to w exactly: the greater is at
// least half of it, so the lesser is computed without rounding.
func share(w, own, other float64, lowerEnd bool) float64 {
	greater := min(math.Float64bits(w), math.Float64bits((w+math.Abs(own-other))/2))
	part := math.Float64bits(w - math.Float64frombits(greater))

	lead := math.Float64bits(own) << 1
	if lowerEnd {
		lead++
	}
	if lead > math.Float64bits(other)<<1 {
		part = greater
	}
	return math.Float64frombits(part)
}
