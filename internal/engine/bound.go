package engine

import (
	"context"
	"fmt"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/parallel"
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

// BoundDue reports whether the step tightens the bound with odd sets.
func (j Job) BoundDue(s State) bool { return s.Next == byBlocks && !j.Proven(s) }

// Group forms the blocks.
func (j Job) Group(ctx context.Context, s State) (State, error) {
	l := loader{shelf: j.Shelf}
	edges, m, price := load(ctx, &l, cores, s.Core), load(ctx, &l, Matchings, s.Matching), load(ctx, &l, prices, s.Prices)
	if l.err != nil {
		return s, l.err
	}
	return s, groupings.Put(ctx, j.Shelf, j.Name(s, "blocks"), blockbound.Group(edges, price, m.Mate, s.BlockSize))
}

func (j Job) solvedName(s State, shard int) string { return j.Name(s, fmt.Sprintf("solved-%d", shard)) }

// SolveBlocks solves a shard's blocks, shelves their duals, and returns how many they were.
func (j Job) SolveBlocks(ctx context.Context, s State, shard int) (int, error) {
	l := loader{shelf: j.Shelf}
	blocks, price := load(ctx, &l, groupings, j.Name(s, "blocks")), load(ctx, &l, prices, s.Prices)
	if l.err != nil {
		return 0, l.err
	}
	lo, hi := parallel.Share(blocks.Len(), shard, j.Shards)
	solved, err := blocks.Solve(ctx, price, lo, hi)
	if err != nil {
		return 0, err
	}
	return hi - lo, solutions.Put(ctx, j.Shelf, j.solvedName(s, shard), solved)
}

// Assemble makes a certificate of the blocks' duals, and the next round's guide of their matchings.
func (j Job) Assemble(ctx context.Context, s State, _ []int) (State, error) {
	l := loader{shelf: j.Shelf}
	blocks, edges := load(ctx, &l, groupings, j.Name(s, "blocks")), load(ctx, &l, cores, s.Core)
	parts := make([]blockbound.Solved, j.Shards)
	for shard := range parts {
		parts[shard] = load(ctx, &l, solutions, j.solvedName(s, shard))
	}
	if l.err != nil {
		return s, l.err
	}
	c, mates := blocks.Assemble(parts)

	// A block leaves a vertex single where its floor promises a partner outside.
	guide := graph.Matching{Mate: mates, Weight: make([]float64, len(mates))}
	var open []graph.Edge
	for _, e := range edges {
		if mates[e.U] == graph.Free && mates[e.V] == graph.Free {
			open = append(open, e)
		}
	}
	greedy.Extend(guide, open)
	s.Guide = j.Name(s, "guide-blocks")
	if err := Mates.Put(ctx, j.Shelf, s.Guide, guide.Mate); err != nil {
		return s, err
	}
	return j.claim(ctx, s, c, byBlocks)
}
