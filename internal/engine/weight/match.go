package weight

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/layered"
	"example.com/augmatch/unweighted"
)

// This file holds the shuffle by key (W, τ-pair), and the parts of a round that follow it.

// matched is what one shard of Match found, and in how many copies.
type matched struct {
	found  layered.Augmentations
	copies int
}

var (
	copyLists = workdir.NewListKind[layered.Copy]("copies")
	matches   = workdir.NewKind("matched", func(w *packed.Writer, m matched) {
		data, _ := m.found.MarshalBinary() // it only joins slices, which cannot fail
		packed.Put(w, data)
		packed.PutOne(w, int64(m.copies))
	}, func(r *packed.Reader) (m matched, err error) {
		err = m.found.UnmarshalBinary(packed.Get[byte](r))
		m.copies = int(packed.GetOne[int64](r))
		return m, err
	})
)

// ByKey is the address that gives each key to one shard.
func ByKey(c layered.Copy) uint64 { return uint64(c.Key) }

// Send stores a shard's copies for the shards that follow. Those with one address stay together, in order.
func Send(ctx context.Context, s *engine.Solve, what string, shard int, copies []layered.Copy, address func(layered.Copy) uint64) error {
	lists := [][]layered.Copy{copies}
	if s.Shards > 1 {
		lists = make([][]layered.Copy, s.Shards)
		for _, c := range copies {
			to := address(c) % uint64(s.Shards)
			lists[to] = append(lists[to], c)
		}
	}
	return copyLists.PutSections(ctx, s.Store, s.ShardName(what, shard), lists)
}

// Receive returns the copies that were sent to a shard, in order. The caller must not change them.
func Receive(ctx context.Context, s *engine.Solve, what string, shard int) ([]layered.Copy, error) {
	files, err := copyLists.OpenSections(ctx, s.Store, s.ShardNames(what, s.Shards), s.Shards)
	if err != nil {
		return nil, err
	}
	lists, err := files.Get(ctx, shard)
	if len(lists) == 1 {
		return lists[0], err
	}
	return slices.Concat(lists...), err
}

// Match runs an unweighted bipartite matching on each of a shard's keys.
func Match(ctx context.Context, s *engine.Solve, shard int) error {
	copies, err := Receive(ctx, s, "copies", shard)
	if err != nil {
		return err
	}
	return MatchCopies(ctx, s, shard, copies)
}

// MatchCopies is Match for copies that are in hand, sorted by key.
func MatchCopies(ctx context.Context, s *engine.Solve, shard int, copies []layered.Copy) error {
	m, err := engine.Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return err
	}
	var box layered.BlackBox
	if s.Method == engine.MethodMultiPass {
		box = layered.BlackBox{Budget: s.KeyBudget, Large: unweighted.Auction{}}
	}
	found, err := layered.Match(ctx, m, copies, box)
	if err != nil {
		return err
	}
	stage.Count(ctx, "augmentations_found", found.Len())
	return matches.Put(ctx, s.Store, s.ShardName("matched", shard), matched{found, len(copies)})
}

// Resolve applies the augmentations of all keys greedily, and ends the round.
func Resolve(ctx context.Context, s *engine.Solve) error { return ResolveWith(ctx, s, layered.Resolve) }

// ResolveWith is Resolve with another rule for choosing among the augmentations.
func ResolveWith(ctx context.Context, s *engine.Solve, resolve func(graph.Matching, layered.Augmentations) graph.Matching) error {
	l := s.Loader(ctx)
	m := engine.Load(l, engine.Matchings, s.Matching.Name)
	lists := make([]layered.Augmentations, s.Shards)
	copies := 0
	for shard := range lists {
		result := engine.Load(l, matches, s.ShardName("matched", shard))
		lists[shard] = result.found
		copies += result.copies
	}
	if l.Err != nil {
		return l.Err
	}
	s.Release("sides", "plan", "copies", "matched")

	stage.Count(ctx, "rounds", 1)
	s.Core.Guide = ""
	s.Record.Hold(s.Core.Edges + copies)
	return s.Adopt(ctx, resolve(m, layered.Concat(lists...)), engine.PhaseLayered)
}
