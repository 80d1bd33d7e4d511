package engine

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/greedy"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the stage Fill. A matching can be within ε and still leave two neighbours both
// unmatched, if their edge is light. Users take that for a fault, so those edges are added greedily.

var samples = workdir.NewListKind[graph.Edge]("sample")

func (s *Solve) newSample(m graph.Matching) *greedy.Sample {
	return greedy.NewSample(m.Mate, s.Graph.Vertices/4+1<<16, s.scanSeed())
}

// SampleOpen stores a sample of a shard's edges that join two unmatched vertices.
func (s *Solve) SampleOpen(ctx context.Context, shard int) error {
	return s.sampleOpen(ctx, shard, s.blocksOf(shard, s.Shards))
}

func (s *Solve) sampleOpen(ctx context.Context, shard int, pass Pass) error {
	if s.Core.Whole {
		return nil // Fill has all edges at hand
	}
	m, err := Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return err
	}
	sample := s.newSample(m)
	if err := pass(ctx, s.Store.Goroutines(s.blockMemory()), sample.Add); err != nil {
		return err
	}
	edges, _ := sample.Edges()
	return samples.Put(ctx, s.Store, s.shardName("sample", shard), edges)
}

// Fill extends the matching by the sample. If that held only some of the edges, the stage runs again.
func (s *Solve) Fill(ctx context.Context) error {
	m, err := Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return err
	}
	sample := s.newSample(m)
	if err := s.collectOpen(ctx, sample); err != nil {
		return err
	}

	edges, all := sample.Edges()
	if len(edges) > 0 {
		m = m.Clone()
		greedy.Extend(m, edges)
		err = s.adopt(ctx, m, PhaseFill)
	}
	s.Matching.Maximal = all
	return err
}

func (s *Solve) collectOpen(ctx context.Context, sample *greedy.Sample) error {
	if !s.Core.Whole {
		s.Record.Passes++
		return samples.Stream(ctx, s.Store, s.shardNames("sample", s.Shards), sample.Add)
	}
	edges, err := cores.Get(ctx, s.Store, s.Core.Name)
	parallel.Ranges(len(edges), 1<<16, func(lo, hi int) { sample.Add(edges[lo:hi]) })
	return err
}
