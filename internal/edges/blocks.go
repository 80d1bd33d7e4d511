package edges

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/solver/scan"
	"example.com/augmatch/internal/store/workdir"
)

// Stored describes the blocks that an ingest wrote. Each is a part, and no pair is repeated.
func Stored(g ingest.Graph) Graph {
	return Graph{Vertices: g.Vertices, Edges: g.Edges, TwoSided: g.Report.Bipartite, Names: g.TextSize(), Parts: g.Blocks}
}

type blocks struct {
	graph      ingest.Graph
	store      workdir.Store
	goroutines int
}

func (b blocks) Visit(ctx context.Context, r Request, visit func([]graph.Edge)) error {
	if r.InOrder {
		b.goroutines = 1
	}
	return b.graph.ReadBlocks(ctx, b.store, r.Lo, r.Hi, b.goroutines, visit)
}

func (b blocks) Scan(ctx context.Context, r Request, pass *scan.Scan) error {
	return b.Visit(ctx, r, pass.Add)
}

func (b blocks) All(ctx context.Context) ([]graph.Edge, error) {
	return b.graph.ReadWhole(ctx, b.store, b.goroutines)
}

// Release has the blocks make room, unless another run may want them.
func (b blocks) Release(ctx context.Context) error {
	if !b.store.Private {
		return nil
	}
	return b.store.Dir.Sweep(ctx, ingest.BlockPrefix, nil)
}
