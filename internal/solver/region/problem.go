package region

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory/hugepage"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
)

// Members gives, by place, each vertex's id in the graph and its floor.
type Members struct {
	Vertex []int32
	Floor  []float64
}

// Problem is a region as a graph of its own.
type Problem struct {
	Members
	Edges    []graph.Edge
	Matching graph.Matching
}

// Assemble puts together all pieces of a region of the given size.
func Assemble(size int, pieces []Piece) Problem {
	p := Problem{Matching: graph.NewMatching(size)}
	p.Vertex = make([]int32, size)
	p.Floor = make([]float64, size)

	var lists [][]graph.Edge
	for _, piece := range pieces {
		for _, member := range piece.Members {
			p.Vertex[member.Place] = member.Vertex
			p.Floor[member.Place] = member.Floor
		}
		for _, pair := range piece.Pairs {
			p.Matching.Add(pair)
		}
		lists = append(lists, piece.Edges, piece.Pairs)
	}
	p.Edges = core.Union(size, lists...)
	return p
}

// Reduced returns the edges that the floors do not cover, with the weight that is left to cover.
func (p Problem) Reduced() []graph.Edge {
	reduced := make([]graph.Edge, 0, len(p.Edges))
	for _, e := range p.Edges {
		e.W -= p.Floor[e.U] + p.Floor[e.V]
		if e.W > 0 {
			reduced = append(reduced, e)
		}
	}
	return reduced
}

// Solution is a matching and its bounds, for a region or for the whole graph.
type Solution struct {
	Matching    graph.Matching
	Certificate dual.Certificate
	Price       []float64 // covers the edges without sets; may be the certificate's own
}

// NewSolution returns an empty solution for n vertices.
func NewSolution(n int) *Solution {
	price := hugepage.Make[float64](n)
	return &Solution{emptyMatching(n), dual.Certificate{Price: price}, price}
}

// emptyMatching is for filling at random.
func emptyMatching(n int) graph.Matching {
	m := graph.Matching{Mate: hugepage.Make[int32](n), Weight: hugepage.Make[float64](n)}
	for v := range m.Mate {
		m.Mate[v] = graph.Free
	}
	return m
}

// Lift adds the floors to a region's solution, whose bounds are for its reduced weights, and gives
// the mates their ids in the graph. It leaves Price empty if that is the certificate's.
func (m Members) Lift(part Solution) Solution {
	raised := func(price []float64) []float64 {
		price = slices.Clone(price)
		for place, floor := range m.Floor {
			price[place] += floor
		}
		return price
	}
	lifted := Solution{Matching: part.Matching, Certificate: part.Certificate}
	lifted.Certificate.Price = raised(part.Certificate.Price)
	if !slices.Equal(part.Price, part.Certificate.Price) {
		lifted.Price = raised(part.Price)
	}

	lifted.Matching.Mate = slices.Clone(part.Matching.Mate)
	for place, mate := range part.Matching.Mate {
		if mate != graph.Free {
			lifted.Matching.Mate[place] = m.Vertex[mate]
		}
	}
	return lifted
}

// Join adds the lifted solution of a region that has the given vertices.
func (s *Solution) Join(vertices []int32, part Solution) {
	if len(part.Price) == 0 {
		part.Price = part.Certificate.Price
	} else if &s.Price[0] == &s.Certificate.Price[0] {
		s.Price = slices.Clone(s.Price)
	}

	firstSet := int32(len(s.Certificate.Value))
	renumbered := func(set int32) int32 {
		if set == dual.NoSet {
			return set
		}
		return firstSet + set
	}
	for set, value := range part.Certificate.Value {
		s.Certificate.AddSet(value, renumbered(part.Certificate.Parent[set]))
	}

	parallel.Ranges(len(vertices), 1<<14, func(lo, hi int) {
		for place := lo; place < hi; place++ {
			if place%prefetch.Step == 0 {
				s.fetch(prefetch.Ahead(vertices, place))
			}
			v := vertices[place]
			s.Price[v] = part.Price[place]
			s.Certificate.Price[v] = part.Certificate.Price[place]
			if len(part.Certificate.Value) > 0 {
				s.Certificate.Home[v] = renumbered(part.Certificate.Home[place])
			}
			s.Matching.Mate[v] = part.Matching.Mate[place]
			s.Matching.Weight[v] = part.Matching.Weight[place]
		}
	})
}

// Totals returns the matching's weight and the certificate's bound.
func (s *Solution) Totals() (weight, bound float64) {
	parallel.Do(
		func() { weight = s.Matching.Total() },
		func() { bound = s.Certificate.Bound() },
	)
	return weight, bound
}

func (s *Solution) fetch(vertices []int32) {
	prefetch.Targets(s.Price, vertices)
	prefetch.Targets(s.Certificate.Price, vertices)
	prefetch.Targets(s.Matching.Mate, vertices)
	prefetch.Targets(s.Matching.Weight, vertices)
}
