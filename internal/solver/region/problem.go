package region

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/core"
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
