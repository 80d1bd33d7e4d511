package transforms

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/mix"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/layered"
	"example.com/augmatch/unweighted"
)

// This file holds the stages of Algorithms 3 and 4 where they differ from the default's.
// There is no Partition stage, because each W hashes a bipartition of its own.

// A round with more keys or copies than these would not fit in a worker's memory.
const (
	mostKeys   = 5_000_000
	mostCopies = 50_000_000
)

var (
	countKeys = newStage("CountKeys", when(func(_ engine.Job, s engine.State) bool { return s.Step == 0 }), lone("CountKeys", refuseTooManyKeys))
	paperPlan = newStage("PaperPlan", when(engine.Job.RoundDue), lone("Plan", listKeys))

	// Coreset thins the random parts of any key that is above the budget, on many shards.
	paperAugment = newStage("PaperAugment", when(engine.Job.RoundDue),
		newHop("FanOut", fanOutAll), newHop("Coreset", thinLargeKeys), newHop("Match", matchSorted), newHop("Resolve", resolveByClass))

	keyLists      = binaryKind[layered.Keys]("keys")
	copiesThinned = counter("copies_dropped_by_coresets")
)

func paperOf(job engine.Job) layered.Paper { return layered.Paper{Grid: job.Grid, Layers: job.Layers} }

func refuseTooManyKeys(job engine.Job, ctx context.Context, s engine.State) (engine.State, error) {
	const enough = 1e15
	weights := paperOf(job).NewWeights()
	if err := job.ReadShard(ctx, 0, 1, 1, weights.Add); err != nil {
		return s, err
	}
	s.Passes++
	count := weights.CountKeys(enough)
	if count <= mostKeys {
		return s, nil
	}
	amount := fmt.Sprintf("%.0f", count)
	if count > enough {
		amount = fmt.Sprintf("at least %.1e", count)
	}
	return s, fmt.Errorf("the weights fill %s keys (W, τ-pair) a round, and %d is the most that can finish; use a coarser --grid, fewer --layers, or --method layered", amount, mostKeys)
}

func listKeys(job engine.Job, ctx context.Context, s engine.State) (engine.State, error) {
	m, err := engine.Matchings.Get(ctx, job.Shelf, s.Matching)
	if err != nil {
		return s, err
	}
	census := paperOf(job).NewCensus(m, job.RoundSeed(s))
	if err := job.ReadShard(ctx, 0, 1, 1, census.Add); err != nil {
		return s, err
	}
	keys := census.Keys()
	if s.Passes++; keys.Copies() > mostCopies {
		s.Stop = engine.StopTooLarge
		return s, nil
	}
	s.Keys, s.Passes = keys.Len(), s.Passes+1 // FanOut reads every edge too
	keysPlanned.Inc(ctx, int64(s.Keys))
	return s, keyLists.Put(ctx, job.Shelf, job.Name(s, "keys"), keys)
}

func roundKeys(ctx context.Context, c *solveCall) (*layered.Keys, error) {
	return keyLists.Get(ctx, c.Job.Shelf, c.Job.Name(c.State, "keys"))
}

// parts returns how many random parts a key is dealt into.
func parts(job engine.Job, keys *layered.Keys, key int32) uint64 {
	return uint64((keys.CopiesOf(int(key))-1)/int64(job.KeyBudget) + 1)
}

// partOf draws the part of its key to which a copy goes.
func partOf(c *solveCall, keys *layered.Keys) func(layered.Copy) uint64 {
	seed := c.Job.RoundSeed(c.State)
	return func(e layered.Copy) uint64 {
		return mix.Pair(seed+uint64(e.Layer), e.U, e.V) % parts(c.Job, keys, e.Key)
	}
}

func fanOutAll(ctx context.Context, c *solveCall) ([][]byte, error) {
	m, err := engine.Matchings.Get(ctx, c.Job.Shelf, c.State.Matching)
	if err != nil {
		return nil, err
	}
	keys, err := roundKeys(ctx, c)
	if err != nil {
		return nil, err
	}
	copies, err := keys.FanOut(m, func(visit func([]graph.Edge)) error { return c.Job.ReadShard(ctx, c.shard, c.Job.Shards, 1, visit) })
	copiesMade.Inc(ctx, int64(len(copies)))
	part := partOf(c, keys)
	return deal(copies, c.Job.Shards, func(e layered.Copy) uint64 { return uint64(e.Key) + part(e) }), err
}

// sortCopies gives an order that does not depend on the shards.
func sortCopies(copies []layered.Copy) {
	slices.SortFunc(copies, func(a, b layered.Copy) int {
		if a.Key != b.Key {
			return int(a.Key - b.Key)
		}
		return cmp.Or(int(a.Layer-b.Layer), int(a.U-b.U), int(a.V-b.V))
	})
}

func thinLargeKeys(ctx context.Context, c *solveCall) ([][]byte, error) {
	keys, err := roundKeys(ctx, c)
	if err != nil {
		return nil, err
	}
	copies, err := collect(c.inbox)
	if err != nil {
		return nil, err
	}
	part, places := partOf(c, keys), map[[2]uint64]int{}
	var large [][]layered.Copy
	kept := make([]layered.Copy, 0, len(copies))
	for _, e := range copies {
		if parts(c.Job, keys, e.Key) == 1 {
			kept = append(kept, e)
			continue
		}
		id := [2]uint64{uint64(e.Key), part(e)}
		if _, known := places[id]; !known {
			places[id], large = len(large), append(large, nil)
		}
		large[places[id]] = append(large[places[id]], e)
	}
	err = parallel.Try(ctx, len(large), parallel.Workers(), func(_, i int) error {
		sortCopies(large[i])
		large[i] = layered.Coreset(large[i], unweighted.DefaultDegree)
		return nil
	})
	kept = append(kept, slices.Concat(large...)...)
	copiesThinned.Inc(ctx, int64(len(copies)-len(kept)))
	return deal(kept, c.Job.Shards, byKey), err
}

func matchSorted(ctx context.Context, c *solveCall) ([][]byte, error) {
	copies, err := collect(c.inbox)
	if err != nil {
		return nil, err
	}
	sortCopies(copies)
	return matchCopies(ctx, c, copies)
}

func resolveByClass(ctx context.Context, c *solveCall) ([][]byte, error) {
	keys, err := roundKeys(ctx, c)
	if err != nil {
		return nil, err
	}
	return nil, endRound(ctx, c, keys.Resolve)
}
