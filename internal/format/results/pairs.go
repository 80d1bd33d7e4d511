package results

import (
	"iter"
	"slices"

	"example.com/augmatch/graph"
)

// Pairs is the outcome of a solve: a matching, or else a list in which a vertex may come often.
type Pairs struct {
	Matching graph.Matching
	List     []graph.Edge
}

// places is how many places there are for at to look in.
func (p Pairs) places() int { return len(p.Matching.Mate) + len(p.List) }

func (p Pairs) at(place int) (e graph.Edge, isPair bool) {
	if len(p.List) > 0 {
		return p.List[place], true
	}
	mate := p.Matching.Mate[place]
	return graph.Edge{U: int32(place), V: mate, W: p.Matching.Weight[place]}, int32(place) < mate
}

// All yields each pair once.
func (p Pairs) All() iter.Seq[graph.Edge] {
	if len(p.List) > 0 {
		return slices.Values(p.List)
	}
	return p.Matching.Edges()
}

// Len returns the number of pairs.
func (p Pairs) Len() int { return p.Matching.Size() + len(p.List) }

// Room returns how many more pairs each of n vertices could be in. A nil capacity is all ones.
func (p Pairs) Room(n int, capacity []int32) []int32 {
	room := slices.Clone(capacity)
	if capacity == nil {
		room = slices.Repeat([]int32{1}, n)
	}
	for e := range p.All() {
		room[e.U]--
		room[e.V]--
	}
	return room
}
