package engine

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/blockbound"
	"example.com/augmatch/internal/solver/greedy"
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
		packCertificate(w, s.Certificate)
		packed.Put(w, s.Mate)
	}, func(r *packed.Reader) (blockbound.Solved, error) {
		c, err := unpackCertificate(r)
		return blockbound.Solved{Certificate: c, Mate: packed.Get[int32](r)}, err
	})
)

// Group forms the blocks.
func (s *Solve) Group(ctx context.Context) error {
	l := s.loader(ctx)
	covered, covering := s.Core.covered()
	edges := load(l, cores, covered)
	m := load(l, Matchings, s.Matching.Name)
	price := load(l, prices, covering)
	if l.err != nil {
		return l.err
	}
	return groupings.Put(ctx, s.Store, s.name("blocks"), blockbound.Group(edges, price, m.Mate, s.Search.BlockSize))
}

// SolveBlocks solves a shard's blocks, stores their duals, and returns how many they were.
func (s *Solve) SolveBlocks(ctx context.Context, shard int) (int, error) {
	l := s.loader(ctx)
	blocks := load(l, groupings, s.name("blocks"))
	_, covering := s.Core.covered()
	price := load(l, prices, covering)
	if l.err != nil {
		return 0, l.err
	}

	lo, hi := parallel.Share(blocks.Len(), shard, s.Shards)
	solved, err := blocks.Solve(ctx, price, lo, hi)
	if err != nil {
		return 0, err
	}
	return hi - lo, solutions.Put(ctx, s.Store, s.shardName("solved", shard), solved)
}

// Assemble makes a certificate of the blocks' duals, and the next round's guide of their matchings.
func (s *Solve) Assemble(ctx context.Context) error {
	l := s.loader(ctx)
	blocks := load(l, groupings, s.name("blocks"))
	edges := load(l, cores, s.Core.Name)
	parts := make([]blockbound.Solved, s.Shards)
	for shard := range parts {
		parts[shard] = load(l, solutions, s.shardName("solved", shard))
	}
	if l.err != nil {
		return l.err
	}
	s.release("blocks", "solved")
	c, mates := blocks.Assemble(parts)

	// A block leaves a vertex single where its floor promises a partner outside.
	guide := graph.Matching{Mate: mates, Weight: make([]float64, len(mates))}
	greedy.Extend(guide, edges)

	s.Core.Guide = s.name("guide-bound")
	if err := Mates.Put(ctx, s.Store, s.Core.Guide, guide.Mate); err != nil {
		return err
	}
	return s.propose(ctx, c, Bound)
}
