// Package graph holds the edge, matching and adjacency types that every algorithm shares.
//
// Vertices are dense ids from 0. Every type is a flat slice, so that it can be
// stored and sent without conversion.
package graph

// Edge is an undirected edge between U and V with weight W.
type Edge struct {
	U, V int32
	W    float64
}

// NamedEdge is an edge or a matched pair in the user's own names.
type NamedEdge struct {
	Source string  `json:"source" parquet:"source"`
	Target string  `json:"target" parquet:"target"`
	Weight float64 `json:"weight" parquet:"weight"`
}

// Arc is one direction of an edge.
type Arc struct {
	To int32
	W  float64
}

// Adjacency lists the arcs of every vertex.
type Adjacency struct {
	start []int
	arcs  []Arc
}

// NewAdjacency indexes edges among n vertices. A vertex's arcs keep the order of edges.
func NewAdjacency(n int, edges []Edge) Adjacency {
	start := make([]int, n+2)
	for _, e := range edges {
		start[e.U+2]++
		start[e.V+2]++
	}
	for v := 2; v < len(start); v++ {
		start[v] += start[v-1]
	}
	arcs := make([]Arc, 2*len(edges))
	next := start[1:]
	for _, e := range edges {
		arcs[next[e.U]] = Arc{e.V, e.W}
		next[e.U]++
		arcs[next[e.V]] = Arc{e.U, e.W}
		next[e.V]++
	}
	return Adjacency{start[:n+1], arcs}
}

// Arcs returns the arcs that leave v. The caller must not change them.
func (a Adjacency) Arcs(v int32) []Arc { return a.arcs[a.start[v]:a.start[v+1]] }
