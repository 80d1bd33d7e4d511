// Package paper holds the parts of Algorithms 3 and 4 that differ from the default round's. It has no
// Partition, because each W hashes a bipartition of its own.
package paper

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/weight"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/stage"
	"example.com/augmatch/layered"
	"example.com/augmatch/unweighted"
)

// A round with more keys or copies than these would not fit in a worker's memory.
const (
	mostKeys   = 5_000_000
	mostCopies = 50_000_000
)

// copyBytes is what a round takes for each copy, which it holds several times over.
const copyBytes = 96

var keyLists = engine.BinaryKind[layered.Keys]("keys")

func parameters(s *engine.Solve) layered.Paper { return layered.Paper{Grid: s.Grid, Layers: s.Layers} }

// CountKeys fails if the weights fill too many keys.
func CountKeys(ctx context.Context, s *engine.Solve) error {
	weights := parameters(s).NewWeights()
	if err := s.VisitAll(ctx, weights.Add); err != nil {
		return err
	}
	s.Record.Passes++

	const enough = 1e15
	count := weights.CountKeys(enough)
	if count <= mostKeys {
		return nil
	}
	amount := fmt.Sprintf("%.0f", count)
	if count > enough {
		amount = fmt.Sprintf("at least %.1e", count)
	}
	return fmt.Errorf("the weights fill %s keys (W, τ-pair) a round, and %d is the most that can finish; use a coarser --grid, fewer --layers, or --method layered", amount, mostKeys)
}

// ListKeys lists every key whose layered graph could hold a path.
func ListKeys(ctx context.Context, s *engine.Solve) error {
	m, err := engine.Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return err
	}
	census := parameters(s).NewCensus(m, s.RoundSeed())
	if err := s.VisitAll(ctx, census.Add); err != nil {
		return err
	}
	s.Record.Passes++

	keys := census.Keys()
	if keys.Copies() > mostCopies || s.Store.Memory > 0 && memory.Total(copyBytes*keys.Copies()) > s.Store.Memory {
		s.Search.Stop = engine.StopTooLarge
		return s.EndStep(ctx, engine.PaperRound, s.State()) // the other parts will not run
	}
	s.Record.Keys = keys.Len()
	s.Record.Passes++ // FanOutAll reads every edge too
	stage.Count(ctx, "keys_planned", keys.Len())
	return keyLists.Put(ctx, s.Store, s.Name("keys"), keys)
}

// randomParts divides the copies of each key above the budget into parts within it.
type randomParts struct {
	keys   *layered.Keys
	budget int64
	seed   uint64
}

func loadParts(ctx context.Context, s *engine.Solve) (randomParts, error) {
	keys, err := keyLists.Get(ctx, s.Store, s.Name("keys"))
	return randomParts{keys, int64(s.KeyBudget), s.RoundSeed()}, err
}

func (p randomParts) count(key int32) uint64 {
	return uint64((p.keys.CopiesOf(int(key))-1)/p.budget + 1)
}

func (p randomParts) of(c layered.Copy) uint64 {
	return mix.Pair(p.seed+uint64(c.Layer), c.U, c.V) % p.count(c.Key)
}

// FanOutAll copies a shard's edges to every layered graph that takes them.
func FanOutAll(ctx context.Context, s *engine.Solve, shard int) error {
	m, err := engine.Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return err
	}
	parts, err := loadParts(ctx, s)
	if err != nil {
		return err
	}

	request := s.Shard(shard)
	request.InOrder = true
	copies, err := parts.keys.FanOut(m, func(visit func([]graph.Edge)) error {
		return s.Source().Visit(ctx, request, visit)
	})
	if err != nil {
		return err
	}
	stage.Count(ctx, "edge_copies", len(copies))
	return weight.Send(ctx, s, "copies", shard, copies, func(c layered.Copy) uint64 { return weight.ByKey(c) + parts.of(c) })
}

// Coreset thins each random part of a key above the budget.
func Coreset(ctx context.Context, s *engine.Solve, shard int) error {
	parts, err := loadParts(ctx, s)
	if err != nil {
		return err
	}
	copies, err := weight.Receive(ctx, s, "copies", shard)
	if err != nil {
		return err
	}

	kept := make([]layered.Copy, 0, len(copies))
	var large [][]layered.Copy
	places := map[[2]uint64]int{}
	for _, c := range copies {
		if parts.count(c.Key) == 1 {
			kept = append(kept, c)
			continue
		}
		id := [2]uint64{weight.ByKey(c), parts.of(c)}
		if _, known := places[id]; !known {
			places[id] = len(large)
			large = append(large, nil)
		}
		large[places[id]] = append(large[places[id]], c)
	}

	err = parallel.Try(ctx, len(large), parallel.Workers(), func(_, i int) error {
		sortWithinKey(large[i])
		large[i] = layered.Coreset(large[i], unweighted.DefaultDegree)
		return nil
	})
	if err != nil {
		return err
	}
	for _, coreset := range large {
		kept = append(kept, coreset...)
	}
	stage.Count(ctx, "copies_dropped_by_coresets", len(copies)-len(kept))
	return weight.Send(ctx, s, "coresets", shard, kept, weight.ByKey)
}

// Match sorts a shard's copies, which were sent by part of the source and not by key, and matches each key.
func Match(ctx context.Context, s *engine.Solve, shard int) error {
	copies, err := weight.Receive(ctx, s, "coresets", shard)
	if err != nil {
		return err
	}
	if copies, err = sortedByKey(ctx, copies); err != nil {
		return err
	}
	return weight.MatchCopies(ctx, s, shard, copies)
}

// Resolve applies the augmentations in the paper's order.
func Resolve(ctx context.Context, s *engine.Solve) error {
	keys, err := keyLists.Get(ctx, s.Store, s.Name("keys"))
	if err != nil {
		return err
	}
	s.Release("keys", "coresets")
	return weight.ResolveWith(ctx, s, keys.Resolve)
}

// sortedByKey returns the copies in an order that does not depend on the shards.
func sortedByKey(ctx context.Context, copies []layered.Copy) ([]layered.Copy, error) {
	var sizes []int
	for _, c := range copies {
		if int(c.Key) >= len(sizes) {
			sizes = append(sizes, make([]int, int(c.Key)+1-len(sizes))...)
		}
		sizes[c.Key]++
	}

	sorted := make([]layered.Copy, len(copies))
	keys := make([][]layered.Copy, len(sizes))
	start := 0
	for key, size := range sizes {
		keys[key] = sorted[start:start]
		start += size
	}
	for _, c := range copies {
		keys[c.Key] = append(keys[c.Key], c)
	}

	return sorted, parallel.Try(ctx, len(keys), parallel.Workers(), func(_, key int) error {
		sortWithinKey(keys[key])
		return nil
	})
}

func sortWithinKey(copies []layered.Copy) {
	slices.SortFunc(copies, func(a, b layered.Copy) int {
		return cmp.Or(int(a.Layer-b.Layer), int(a.U-b.U), int(a.V-b.V))
	})
}
