// Package edges is where a solve gets its edges. Nothing above it knows whether they are stored,
// read again or computed.
package edges

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/solver/scan"
	"example.com/augmatch/internal/store/workdir"
)

// Graph gives the size of a graph, and says how a worker opens its source.
type Graph struct {
	Vertices int
	Edges    int64 // of points, the pairs that could be edges
	TwoSided bool
	AllWhole bool           // it is known that no weight has a fraction
	Names    ingest.Segment // how many of the vertices' names are texts, and their length

	// The source gives the edges in parts, which shards share out.
	Parts int

	// Unless one of these is set, the edges are stored in blocks.
	Points *Points
	Matrix *Matrix
	Pass   Pass `json:"-"` // only this process has it

	Rules    string // if not empty, names the rules in the store that lie over the source
	Shuffled bool   // they number the vertices anew
}

// Source yields a graph's edges, each with its lower end first.
type Source interface {
	// Visit calls visit with the edges of some parts. They are valid only during the call, which
	// must not change them.
	Visit(ctx context.Context, r Request, visit func([]graph.Edge)) error

	// Scan has a scan look at some parts. A source that computes its edges shows only those that
	// the scan's query could want.
	Scan(ctx context.Context, r Request, pass *scan.Scan) error

	// All returns every edge, in an order that suits the cache.
	All(ctx context.Context) ([]graph.Edge, error)

	// Release says that the solve will ask for no more edges.
	Release(ctx context.Context) error
}

// Request says which edges to visit.
type Request struct {
	Lo, Hi  int  // the parts
	InOrder bool // from one goroutine, part after part; otherwise from several at once

	Mate []int32 // if set, only the edges between vertices that are graph.Free here need come
}

// Open returns the graph's source. The problem says which of the computed weights are edges.
func (g Graph) Open(store workdir.Store, p problem.Problem) Source {
	source := g.openBare(store, p)
	if g.Rules == "" {
		return source
	}
	return ruled{source, func(ctx context.Context) (*Rules, error) { return StoredRules.Get(ctx, store, g.Rules) }}
}

func (g Graph) openBare(store workdir.Store, p problem.Problem) Source {
	switch {
	case g.Pass != nil:
		return g.Pass
	case g.Points != nil:
		return computed{g, p, store, g.Points.open}
	case g.Matrix != nil:
		return computed{g, p, store, g.Matrix.open}
	default:
		return blocks{ingest.Graph{Vertices: g.Vertices, Edges: g.Edges, Blocks: g.Parts}, store, store.Goroutines(g.PartMemory())}
	}
}

// IsComputed reports whether the source computes its edges, so that a scan sees only those that it asks for.
func (g Graph) IsComputed() bool { return g.Points != nil || g.Matrix != nil }

// IsSearched is IsComputed, unless a lottery has the source list its edges after all.
func (g Graph) IsSearched() bool { return g.IsComputed() && !g.Shuffled }

// Live names the values in the store that the source needs.
func (g Graph) Live() []string {
	if g.Points == nil {
		return []string{g.Rules}
	}
	return []string{g.Rules, g.Points.Name}
}

// Memory is what the source holds in a process that uses it.
func (g Graph) Memory() int64 {
	if g.Points == nil {
		return 0
	}
	return int64(g.Vertices) * int64(14*g.Points.Dims+8)
}

// PartMemory is what a goroutine takes to visit a part.
func (g Graph) PartMemory() int64 {
	switch {
	case g.Pass != nil:
		return 0 // it hands on a few rows at a time
	case g.IsComputed():
		return 24*int64(g.Vertices) + readSize
	default:
		return 24 * g.Edges / int64(max(1, g.Parts))
	}
}

// Partitioner tells which part holds the edges of a lower end.
func (g Graph) Partitioner() ingest.Partitioner { return ingest.NewPartitioner(g.Parts) }
