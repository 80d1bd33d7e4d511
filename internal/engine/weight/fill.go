package weight

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/solver/greedy"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the stage Fill. A matching can be within ε and still leave two neighbours both
// unmatched, if their edge is light. Users take that for a fault, so those edges are added greedily.

var samples = workdir.NewListKind[graph.Edge]("sample")

func newSample(s *engine.Solve, m graph.Matching) *greedy.Sample {
	return greedy.NewSample(m.Mate, s.Graph.Vertices/4+1<<16, s.ScanSeed())
}

// SampleOpen stores a sample of a shard's edges that join two unmatched vertices.
func SampleOpen(ctx context.Context, s *engine.Solve, shard int) error {
	if s.Core.Whole {
		return nil // Fill has all edges at hand
	}
	m, err := engine.Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return err
	}
	sample := newSample(s, m)
	request := s.Shard(shard)
	request.Mate = m.Mate
	if err := s.Source().Visit(ctx, request, sample.Add); err != nil {
		return err
	}
	edges, all := sample.Edges()
	if all && s.Shards == 1 { // so Fill ends the solve
		if err := s.Source().Release(ctx); err != nil {
			return err
		}
	}
	return samples.Put(ctx, s.Store, s.ShardName("sample", shard), edges)
}

// Fill extends the matching by the sample. If that held only some of the edges, the stage runs again.
func Fill(ctx context.Context, s *engine.Solve) error {
	m, err := engine.Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return err
	}
	sample := newSample(s, m)
	if err := collectOpen(ctx, s, sample); err != nil {
		return err
	}

	edges, all := sample.Edges()
	if len(edges) > 0 {
		m = graph.Matching{Mate: memory.Clone(m.Mate), Weight: memory.Clone(m.Weight)}
		greedy.Extend(m, edges)
		err = s.Adopt(ctx, m, engine.PhaseFill)
	}
	s.Matching.Maximal = all
	return err
}

func collectOpen(ctx context.Context, s *engine.Solve, sample *greedy.Sample) error {
	if !s.Core.Whole {
		s.Record.Passes++
		return samples.Stream(ctx, s.Store, s.ShardNames("sample", s.Shards), sample.Add)
	}
	edges, err := engine.Cores.Get(ctx, s.Store, s.Core.Name)
	parallel.Ranges(len(edges), 1<<16, func(lo, hi int) { sample.Add(edges[lo:hi]) })
	return err
}
