package region

import (
	"slices"

	"example.com/augmatch/graph"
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

// Slices cuts the lists into runs of about the given number of edges.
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
