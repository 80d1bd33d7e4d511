package regions

import (
	"cmp"
	"context"
	"sync"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/region"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds what the three stages share at their ends. The shards put the prices and pairs
// together by ranges of vertices, and store them in pieces. One worker then only adds up the totals.

func rangesOf(s *engine.Solve) region.Ranges { return region.NewRanges(s.Graph.Vertices) }

func piecesName(s *engine.Solve, what string) string {
	return workdir.InPieces(s.Name(what), rangesOf(s).Count)
}

// account is what a range or a region adds to the state.
type account struct {
	region.Totals
	Held, Keys int64
}

var accounts = workdir.NewListKind[account]("account")

// eachShare calls do for a shard's share of some items, from several goroutines, and stores their accounts.
func eachShare(ctx context.Context, s *engine.Solve, what string, shard, items, goroutines int, do func(item int) (account, error)) error {
	first, end := parallel.Share(items, shard, s.Shards)
	if first == end {
		return nil
	}
	list := make([]account, end-first)
	err := parallel.Try(ctx, len(list), goroutines, func(_, i int) (err error) {
		list[i], err = do(first + i)
		return err
	})
	if err != nil {
		return err
	}
	return accounts.Put(ctx, s.Store, s.ShardName(what+"-account", shard), list)
}

// addUp sums what eachShare stored, in an order that does not depend on the shards.
func addUp(ctx context.Context, s *engine.Solve, what string, items int) (all account, err error) {
	var names []string
	for shard := range s.Shards {
		if first, end := parallel.Share(items, shard, s.Shards); first < end {
			names = append(names, s.ShardName(what+"-account", shard))
		}
	}

	var weight, bound graph.Sum
	err = accounts.Stream(ctx, s.Store, names, func(list []account) {
		for _, a := range list {
			weight.Add(a.Weight)
			bound.Add(a.Bound)
			all.Pairs += a.Pairs
			all.Keys += a.Keys
			all.Held = max(all.Held, a.Held)
		}
	})
	all.Weight = weight.Value()
	all.Bound = bound.Value()
	return all, err
}

// rangeBytes is what a goroutine holds for each vertex of a range.
const rangeBytes = 80

// eachRange calls do for each of a shard's ranges, with the sections that some senders stored for it.
func eachRange[T any](ctx context.Context, s *engine.Solve, shard int, kind workdir.Kind[T], senders []string, do func(index int, sections []T) (region.Totals, error)) error {
	count := rangesOf(s).Count
	open := sync.OnceValues(func() (workdir.Shuffle[T], error) {
		return kind.OpenSections(ctx, s.Store.OnDisk(), senders, count)
	})
	goroutines := s.Store.Goroutines(rangeBytes * int64(s.Graph.Vertices/count))
	return eachShare(ctx, s, "range", shard, count, goroutines, func(index int) (a account, err error) {
		files, err := open()
		if err != nil {
			return a, err
		}
		sections, err := files.Get(ctx, index)
		if err != nil {
			return a, err
		}
		a.Totals, err = do(index, sections)
		return a, err
	})
}

// putPieces stores a range's solution, whose matching may be empty.
func putPieces(ctx context.Context, s *engine.Solve, index int, solution region.Solution) error {
	err := cmp.Or(
		engine.Prices.PutPiece(ctx, s.Store, piecesName(s, "prices"), index, solution.Price),
		engine.Certificates.PutPiece(ctx, s.Store, piecesName(s, "proof"), index, solution.Certificate),
	)
	if err != nil || solution.Matching.Mate == nil {
		return err
	}
	return engine.Matchings.PutPiece(ctx, s.Store, piecesName(s, "matching"), index, solution.Matching)
}

// adoptPrices takes the prices that putPieces stored, and the proof if it is the best so far.
func adoptPrices(s *engine.Solve, bound float64) {
	s.Division.Prices = piecesName(s, "prices")
	s.NoteProof(piecesName(s, "proof"), bound, false)
}
