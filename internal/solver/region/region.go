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
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/hugepage"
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

	slots := byDegree(next)
	a := Adjacency{Vertices: make([]int32, len(slots)), Start: make([]int64, len(slots)+1)}
	total := int64(0)
	for i, slot := range slots {
		degree := next[slot]
		next[slot] = total
		total += degree
		a.Vertices[i] = vertexAt[slot]
		a.Start[i+1] = total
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

// byDegree lists the slots that have edges. Nearby ones of equal degree come together, so that the
// processor can foresee where a loop over a vertex's edges ends.
func byDegree(degrees []int64) []int32 {
	const window = 4096
	var lists [48][]int32
	slots := make([]int32, 0, len(degrees))
	for lo := 0; lo < len(degrees); lo += window {
		for slot := lo; slot < min(len(degrees), lo+window); slot++ {
			list := &lists[min(degrees[slot], int64(len(lists)-1))]
			*list = append(*list, int32(slot))
		}
		for degree, list := range lists {
			if degree > 0 {
				slots = append(slots, list...)
			}
			lists[degree] = list[:0]
		}
	}
	return slots
}

// Slices cuts the lists into runs of about so many edges.
func (a Adjacency) Slices(edges int64) []Adjacency {
	var cut []Adjacency
	for lo := 0; lo < len(a.Vertices) || len(cut) == 0; {
		first := a.Start[lo]
		hi, _ := slices.BinarySearch(a.Start, first+edges)
		hi = min(hi, len(a.Vertices))

		start := make([]int64, hi-lo+1)
		for i := range start {
			start[i] = a.Start[lo+i] - first
		}
		cut = append(cut, Adjacency{a.Vertices[lo:hi], start, a.To[first:a.Start[hi]], a.Weight[first:a.Start[hi]]})
		lo = hi
	}
	return cut
}

// ahead returns the ends of as many edges as lie between lo and hi, a little further on.
func (a *Adjacency) ahead(lo, hi int64) []int32 {
	const lead = 96
	end := int64(len(a.To))
	return a.To[min(end, lo+lead):min(end, hi+lead)]
}

// Rough is a price to six digits: the high half of its float. The scans mostly wait for the prices
// that they look up, so those are kept small. No bound suffers, since share is exact for any prices.
type Rough uint32

func roughly(price float64) Rough { return Rough(math.Float64bits(price) >> 32) }

func (r Rough) price() float64 { return math.Float64frombits(uint64(r) << 32) }

// Roughen rounds prices down.
func Roughen(prices []float64) []Rough {
	rough := hugepage.Make[Rough](len(prices))
	for i, price := range prices {
		rough[i] = roughly(price)
	}
	return rough
}

// Scanner runs the scans. It keeps its buffers from one block to the next. The zero value is ready.
type Scanner struct {
	// By vertex of the block.
	own           []Rough
	mates, places []int32
	loads         []uint8
	temperatures  []float64

	// By edge, of its other end.
	prices    []Rough
	positions []int32
	farLoads  []uint8

	inner []uint64
}

// lookUp returns the values of the given vertices. In a loop of their own the cache misses overlap.
func lookUp[T Rough | int32 | uint8](buffer, byVertex []T, vertices []int32) []T {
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
func (s *Scanner) lookUpPrices(a Adjacency, price []Rough) {
	s.own = lookUp(s.own, price, a.Vertices)
	s.prices = lookUp(s.prices, price, a.To)
}

// highest is a running maximum of numbers that are not negative, whose bits order as they do. It
// needs no branch, and stays in an integer register.
type highest uint64

func (h highest) with(x float64) highest { return max(h, highest(math.Float64bits(x))) }

func (h highest) value() float64 { return math.Float64frombits(uint64(h)) }

func heaviestOf(weights []float64) float64 {
	var heaviest highest
	for _, w := range weights {
		heaviest = heaviest.with(w)
	}
	return heaviest.value()
}

// share divides the weight of an edge between its ends u and v so that both keep the same slack,
// and returns the part of u. The two parts add up to w exactly: the greater is at least half of
// it, so the lesser is computed without rounding.
func share(w float64, own, other Rough, u, v int32) float64 {
	greater := min(math.Float64bits(w), math.Float64bits((w+math.Abs(own.price()-other.price()))/2))
	part := math.Float64bits(w - math.Float64frombits(greater))
	if int64(own)<<32+int64(v) > int64(other)<<32+int64(u) {
		part = greater
	}
	return math.Float64frombits(part)
}
