package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/layered"
	"example.com/augmatch/unweighted"
)

// This file holds the parts of Algorithms 3 and 4 that differ from the default round's.

// A round with more keys or copies than these would not fit in a worker's memory.
const (
	mostKeys   = 5_000_000
	mostCopies = 50_000_000
)

// copyBytes is what a round takes for each copy, which it holds several times over.
const copyBytes = 96

var keyLists = binaryKind[layered.Keys]("keys")

func (j Job) paper() layered.Paper { return layered.Paper{Grid: j.Grid, Layers: j.Layers} }

// CountKeys fails if the weights fill too many keys.
func (s *Solve) CountKeys(ctx context.Context) error {
	weights := s.paper().NewWeights()
	if err := s.readShard(ctx, 0, 1, 1, weights.Add); err != nil {
		return err
	}
	s.Record.Passes++
	s.Search.Pending = Price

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

// ListKeys lists every key whose layered graph could hold a path, and returns how many they are.
func (s *Solve) ListKeys(ctx context.Context) (int, error) {
	m, err := Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return 0, err
	}
	census := s.paper().NewCensus(m, s.roundSeed())
	if err := s.readShard(ctx, 0, 1, 1, census.Add); err != nil {
		return 0, err
	}
	s.Record.Passes++

	keys := census.Keys()
	if keys.Copies() > mostCopies || s.Store.Memory > 0 && memory.Total(copyBytes*keys.Copies()) > s.Store.Memory {
		s.Search.Stop = StopTooLarge
		return 0, nil
	}
	s.Record.Keys = keys.Len()
	s.Record.Passes++ // FanOutAll reads every edge too
	return keys.Len(), keyLists.Put(ctx, s.Store, s.name("keys"), keys)
}

// randomParts deals the copies of each key above the budget into parts within it.
type randomParts struct {
	keys   *layered.Keys
	budget int64
	seed   uint64
}

func (s *Solve) randomParts(ctx context.Context) (randomParts, error) {
	keys, err := keyLists.Get(ctx, s.Store, s.name("keys"))
	return randomParts{keys, int64(s.KeyBudget), s.roundSeed()}, err
}

func (p randomParts) count(key int32) uint64 {
	return uint64((p.keys.CopiesOf(int(key))-1)/p.budget + 1)
}

func (p randomParts) of(c layered.Copy) uint64 {
	return mix.Pair(p.seed+uint64(c.Layer), c.U, c.V) % p.count(c.Key)
}

// FanOutAll copies a shard's edges to every layered graph that takes them. It returns a block for
// each shard of Coreset.
func (s *Solve) FanOutAll(ctx context.Context, shard int) ([]Copies, error) {
	m, err := Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return nil, err
	}
	parts, err := s.randomParts(ctx)
	if err != nil {
		return nil, err
	}

	copies, err := parts.keys.FanOut(m, func(visit func([]graph.Edge)) error {
		return s.readShard(ctx, shard, s.Shards, 1, visit)
	})
	if err != nil {
		return nil, err
	}
	return s.deal(ctx, s.shardName("copies", shard), copies, func(c layered.Copy) uint64 { return byKey(c) + parts.of(c) })
}

// Coreset thins each random part of a key above the budget. It returns a block for each shard of Match.
func (s *Solve) Coreset(ctx context.Context, shard int, blocks []Copies) ([]Copies, error) {
	parts, err := s.randomParts(ctx)
	if err != nil {
		return nil, err
	}
	copies, err := s.collect(ctx, blocks)
	if err != nil {
		return nil, err
	}

	kept := make([]layered.Copy, 0, len(copies))
	var large [][]layered.Copy
	places := map[[2]uint64]int{}
	for _, c := range copies {
		if parts.count(c.Key) == 1 {
			kept = append(kept, c)
			continue
		}
		id := [2]uint64{byKey(c), parts.of(c)}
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
		return nil, err
	}
	for _, coreset := range large {
		kept = append(kept, coreset...)
	}
	return s.deal(ctx, s.shardName("coresets", shard), kept, byKey)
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
