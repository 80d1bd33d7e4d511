// Package edges is where a solve gets its edges. Nothing above it knows whether they are stored,
// read again or computed.
package edges

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/store/workdir"
)

// Graph gives the size of a graph, and says how a worker opens its source.
type Graph struct {
	Vertices int
	Edges    int64
	TwoSided bool
	Names    ingest.Segment // how many of the vertices' names are texts, and their length

	// The source gives the edges in parts, which shards share out.
	Parts int

	Pass Pass `json:"-"` // if set, the source, which only this process has
}

// Source yields a graph's edges, each with its lower end first.
type Source interface {
	// Visit calls visit with the edges of some parts. They are valid only during the call, which
	// must not change them.
	Visit(ctx context.Context, r Request, visit func([]graph.Edge)) error

	// All returns every edge, in an order that suits the cache.
	All(ctx context.Context) ([]graph.Edge, error)

	// Release says that the solve will ask for no more edges.
	Release(ctx context.Context) error
}

// Request says which edges to visit.
type Request struct {
	Lo, Hi  int  // the parts
	InOrder bool // from one goroutine, part after part; otherwise from several at once
}

// Open returns the graph's source.
func (g Graph) Open(store workdir.Store) Source {
	if g.Pass != nil {
		return g.Pass
	}
	return blocks{ingest.Graph{Vertices: g.Vertices, Edges: g.Edges, Blocks: g.Parts}, store, store.Goroutines(g.PartMemory())}
}

// PartMemory is what a goroutine takes to visit a part.
func (g Graph) PartMemory() int64 {
	if g.Pass != nil {
		return 0 // it hands on a few rows at a time
	}
	return 24 * g.Edges / int64(max(1, g.Parts))
}

// Partitioner tells which part holds the edges of a lower end.
func (g Graph) Partitioner() ingest.Partitioner { return ingest.NewPartitioner(g.Parts) }
