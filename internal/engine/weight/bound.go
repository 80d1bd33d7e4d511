package weight

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/blockbound"
	"example.com/augmatch/internal/solver/greedy"
	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

var (
	groupings = workdir.NewKind("blocks", func(w *packed.Writer, b blockbound.Blocks) {
		packed.Put(w, b.Floor)
		packed.Put(w, b.Members)
		packed.Put(w, b.Edges)
		packed.Put(w, b.MemberStart)
		packed.Put(w, b.EdgeStart)
	}, func(r *packed.Reader) (blockbound.Blocks, error) {
		return blockbound.Blocks{
			Floor: packed.Get[float64](r), Members: packed.Get[int32](r), Edges: packed.Get[graph.Edge](r),
			MemberStart: packed.Get[int64](r), EdgeStart: packed.Get[int64](r),
		}, nil
	})
	solutions = workdir.NewKind("solved", func(w *packed.Writer, s blockbound.Solved) {
		engine.PackCertificate(w, s.Certificate)
		packed.Put(w, s.Mate)
	}, func(r *packed.Reader) (blockbound.Solved, error) {
		c, err := engine.UnpackCertificate(r)
		return blockbound.Solved{Certificate: c, Mate: packed.Get[int32](r)}, err
	})
)

// Group forms the blocks.
func Group(ctx context.Context, s *engine.Solve) error {
	l := s.Loader(ctx)
	covered, covering := s.Core.Covered()
	edges := engine.Load(l, engine.Cores, covered)
	m := engine.Load(l, engine.Matchings, s.Matching.Name)
	price := engine.Load(l, engine.Prices, covering)
	if l.Err != nil {
		return l.Err
	}
	o := blockbound.Options{Size: s.Search.BlockSize, Mate: m.Mate, Tolerance: s.Epsilon / 2}
	return groupings.Put(ctx, s.Store, s.Name("blocks"), blockbound.Group(edges, price, o))
}

// SolveBlocks solves a shard's blocks, and stores their duals.
func SolveBlocks(ctx context.Context, s *engine.Solve, shard int) error {
	l := s.Loader(ctx)
	blocks := engine.Load(l, groupings, s.Name("blocks"))
	_, covering := s.Core.Covered()
	price := engine.Load(l, engine.Prices, covering)
	if l.Err != nil {
		return l.Err
	}

	lo, hi := parallel.Share(blocks.Len(), shard, s.Shards)
	solved, err := blocks.Solve(ctx, price, lo, hi)
	if err != nil {
		return err
	}
	stage.Count(ctx, "blocks_solved", hi-lo)
	return solutions.Put(ctx, s.Store, s.ShardName("solved", shard), solved)
}

// Assemble makes a certificate of the blocks' duals, and the next round's guide of their matchings.
func Assemble(ctx context.Context, s *engine.Solve) error {
	l := s.Loader(ctx)
	blocks := engine.Load(l, groupings, s.Name("blocks"))
	edges := engine.Load(l, engine.Cores, s.Core.Name)
	m := engine.Load(l, engine.Matchings, s.Matching.Name)
	parts := make([]blockbound.Solved, s.Shards)
	for shard := range parts {
		parts[shard] = engine.Load(l, solutions, s.ShardName("solved", shard))
	}
	if l.Err != nil {
		return l.Err
	}
	s.Release("blocks", "solved")
	c, mates := blocks.Assemble(parts, m.Mate)
	if err := propose(ctx, s, c, engine.Bound); err != nil || s.Proven(s.State()) {
		return err
	}

	// A block leaves a vertex single where its floor promises a partner outside.
	guide := graph.Matching{Mate: mates, Weight: make([]float64, len(mates))}
	greedy.Extend(guide, edges)

	s.Core.Guide = s.Name("guide-bound")
	return engine.Mates.Put(ctx, s.Store, s.Core.Guide, guide.Mate)
}
