package engine

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/greedy"
)

func (j Job) isSingle() bool { return j.Method == MethodGreedy }

// Single runs the greedy method, which is over after one stage on one worker. It has two free
// certificates: the weight of each vertex's matched edge, and half that of its heaviest edge.
func (s *Solve) Single(ctx context.Context) error {
	n := s.Graph.Vertices
	heaviest := make([]float64, n)
	m, passes, err := greedy.Stream(n, core.Budget(n), s.Seed, func(visit func([]graph.Edge)) error {
		return s.readShard(ctx, 0, 1, 1, func(edges []graph.Edge) {
			core.Heaviest(heaviest, edges)
			visit(edges)
		})
	})
	if err != nil {
		return err
	}
	s.Record.Passes = passes
	s.Record.Stored = min(s.Graph.Edges, int64(2*core.Budget(n)))
	s.Search.Stop = StopDone

	c := core.Repair(dual.Certificate{Price: make([]float64, n)}, heaviest)
	bound := c.Bound()
	if bound > 2*m.Total() {
		c.Price = m.Weight
		bound = c.Bound()
	}
	if !(bound <= largestTotal) {
		return ingest.ErrOverflow
	}
	if err := s.prove(ctx, c, bound, Single); err != nil {
		return err
	}
	return s.adopt(ctx, m, PhaseStart)
}
