package weight

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/greedy"
)

// Single runs the greedy method, which is over after one stage on one worker. It has two free
// certificates: the weight of each vertex's matched edge, and half that of its heaviest edge.
func Single(ctx context.Context, s *engine.Solve) error {
	n := s.Graph.Vertices
	heaviest := make([]float64, n)
	m, passes, err := greedy.Stream(n, core.Budget(n), s.Seed, func(visit func([]graph.Edge)) error {
		return s.VisitAll(ctx, func(edges []graph.Edge) {
			core.Heaviest(heaviest, edges)
			visit(edges)
		})
	})
	if err != nil {
		return err
	}
	s.Record.Passes = passes
	s.Record.Stored = min(s.Graph.Edges, int64(2*core.Budget(n)))
	s.Search.Stop = engine.StopDone

	c := core.Repair(dual.Certificate{}, heaviest)
	bound := c.Bound()
	if bound > 2*m.Total() {
		c.Price = m.Weight
		bound = c.Bound()
	}
	if !(bound <= engine.LargestTotal) {
		return ingest.ErrOverflow
	}
	if err := prove(ctx, s, c, bound); err != nil {
		return err
	}
	return s.Adopt(ctx, m, engine.PhaseStart)
}
