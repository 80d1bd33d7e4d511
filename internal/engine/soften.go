package engine

import (
	"context"
	"fmt"

	"example.com/augmatch/internal/hugepage"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/region"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the stage Soften: a row of scans, each of which reads the prices that the one
// before it left. Nothing runs on one worker between them.

// SoftenScans is how many scans the stage has. The last makes the prices cover every edge.
const SoftenScans = region.Softenings + 1

// batchPrices are the prices of one batch's vertices.
type batchPrices[T region.Rough | float64] struct {
	vertices []int32
	prices   []T
}

func (b *batchPrices[T]) add(a region.Adjacency, prices []T) {
	b.vertices = append(b.vertices, a.Vertices...)
	b.prices = append(b.prices, prices...)
}

// batchKind is how one type of price is stored.
type batchKind[T region.Rough | float64] struct{ workdir.Kind[batchPrices[T]] }

func newBatchKind[T region.Rough | float64](name string) batchKind[T] {
	return batchKind[T]{workdir.NewKind(name, func(w *packed.Writer, b batchPrices[T]) {
		packed.Put(w, b.vertices)
		packed.Put(w, b.prices)
	}, func(r *packed.Reader) (batchPrices[T], error) {
		return batchPrices[T]{packed.Get[int32](r), packed.Get[T](r)}, nil
	})}
}

var (
	roughByBatch = newBatchKind[region.Rough]("rough")
	exactByBatch = newBatchKind[float64]("priced")
)

// scan stores, for each of a shard's batches, the prices that a function gives its vertices.
func (k batchKind[T]) scan(ctx context.Context, s *Solve, shard int, what string, price func(batch, region.Adjacency) []T) error {
	return s.eachBatch(ctx, shard, func(b batch) error {
		expected := s.Graph.Vertices/s.batches() + 1
		result := batchPrices[T]{make([]int32, 0, expected), make([]T, 0, expected)}
		if err := s.readAdjacency(ctx, b, func(a region.Adjacency) { result.add(a, price(b, a)) }); err != nil {
			return err
		}
		return k.Put(ctx, s.Store.OnDisk(), s.shardName(what, b.index), result)
	})
}

// collect returns the prices that all batches stored under a name.
func (k batchKind[T]) collect(ctx context.Context, s *Solve, what string) ([]T, error) {
	all := hugepage.Make[T](s.Graph.Vertices)
	return all, k.Stream(ctx, s.Store.OnDisk(), s.batchNames(what), func(b batchPrices[T]) {
		parallel.Ranges(len(b.vertices), 1<<12, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				all[b.vertices[i]] = b.prices[i]
			}
		})
	})
}

// regionPrices returns the prices that the last stage left.
func (s *Solve) regionPrices(ctx context.Context) ([]region.Rough, error) {
	price, err := prices.Get(ctx, s.Store.OnDisk(), s.Division.Prices)
	return region.Roughen(price), err
}

func softened(scan int) string { return fmt.Sprint("softened-", scan) }

// Soften runs one of the scans on a shard's blocks.
func (s *Solve) Soften(ctx context.Context, scan, shard int) (err error) {
	var price []region.Rough
	if scan == 0 {
		price, err = s.regionPrices(ctx)
	} else {
		price, err = roughByBatch.collect(ctx, s, softened(scan-1))
	}
	if err != nil {
		return err
	}
	if !s.Store.Remote && scan >= 2 && shard == 0 {
		// Only a cluster may repeat a scan that has ended.
		if err := s.Store.Dir.Sweep(ctx, s.name(softened(scan-2))+"-", nil); err != nil {
			return err
		}
	}

	if scan == SoftenScans-1 {
		return exactByBatch.scan(ctx, s, shard, softened(scan), func(b batch, a region.Adjacency) []float64 {
			return b.Settle(a, price)
		})
	}
	return roughByBatch.scan(ctx, s, shard, softened(scan), func(b batch, a region.Adjacency) []region.Rough {
		return b.Soften(a, price, scan)
	})
}

// EndSoften takes the prices of the last scan.
func (s *Solve) EndSoften(ctx context.Context) error {
	price, err := exactByBatch.collect(ctx, s, softened(SoftenScans-1))
	if err != nil {
		return err
	}
	s.Record.Passes += SoftenScans
	s.Search.Pending = None
	return s.setRegionPrices(ctx, price, Soften)
}

// setRegionPrices takes prices that cover every edge, and so are a proof too.
func (s *Solve) setRegionPrices(ctx context.Context, price []float64, by Stage) error {
	s.Division.Prices = s.name("prices-" + by.word())
	c := dual.Certificate{Price: price}
	return parallel.Both(
		func() error { return prices.Put(ctx, s.Store.OnDisk(), s.Division.Prices, price) },
		func() error { return s.prove(ctx, c, c.Bound(), by) },
	)
}
