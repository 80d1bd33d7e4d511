package engine

import (
	"context"
	"fmt"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory/hugepage"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/region"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the stage Soften: a row of scans, each of which reads the prices that the one
// before it left. Nothing runs on one worker between them.

// SoftenScans is how many scans the stage has. The last makes the prices cover every edge.
const SoftenScans = region.Softenings + 1

type anyPrice interface {
	region.Coarse | float64
}

// batchPrices are the prices of one batch's vertices.
type batchPrices[T anyPrice] struct {
	vertices []int32
	prices   []T
}

func (b *batchPrices[T]) add(a region.Adjacency, prices []T) {
	b.vertices = append(b.vertices, a.Vertices...)
	b.prices = append(b.prices, prices...)
}

// batchKind is how one type of price is stored.
type batchKind[T anyPrice] struct{ workdir.Kind[batchPrices[T]] }

func newBatchKind[T anyPrice](name string) batchKind[T] {
	return batchKind[T]{workdir.NewKind(name, func(w *packed.Writer, b batchPrices[T]) {
		packed.Put(w, b.vertices)
		packed.Put(w, b.prices)
	}, func(r *packed.Reader) (batchPrices[T], error) {
		return batchPrices[T]{packed.Get[int32](r), packed.Get[T](r)}, nil
	})}
}

var (
	coarseByBatch = newBatchKind[region.Coarse]("coarse")
	exactByBatch  = newBatchKind[float64]("priced")
)

// scan stores, for each of a shard's batches, the prices that a function gives its vertices.
func (k batchKind[T]) scan(ctx context.Context, s *Solve, shard int, what string, price func(batch, *batchPrices[T]) error) error {
	return s.eachBatch(ctx, shard, func(b batch) error {
		expected := s.Graph.Vertices/s.batches() + 1
		result := batchPrices[T]{make([]int32, 0, expected), make([]T, 0, expected)}
		if err := price(b, &result); err != nil {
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

func softened(scan int) string { return fmt.Sprint("softened-", scan) }

// pricesBefore returns the prices that a scan reads.
func (s *Solve) pricesBefore(ctx context.Context, scan int, scale region.Scale) ([]region.Coarse, error) {
	if scan > 0 {
		return coarseByBatch.collect(ctx, s, softened(scan-1))
	}
	price, err := prices.Get(ctx, s.Store.OnDisk(), s.Division.Prices)
	return scale.Coarsen(price), err
}

// Soften runs one of the scans on a shard's blocks.
func (s *Solve) Soften(ctx context.Context, scan, shard int) error {
	scale := region.ScaleFor(s.Proof.Bound)
	price, err := s.pricesBefore(ctx, scan, scale)
	if err != nil {
		return err
	}
	if scan >= 3 && shard == 0 {
		if err := s.discard(ctx, softened(scan-3)); err != nil {
			return err
		}
	}

	if scan == SoftenScans-1 {
		return exactByBatch.scan(ctx, s, shard, softened(scan), func(b batch, result *batchPrices[float64]) error {
			return s.readAdjacency(ctx, b, func(a region.Adjacency) { result.add(a, b.Settle(a, price, scale)) })
		})
	}
	return coarseByBatch.scan(ctx, s, shard, softened(scan), func(b batch, result *batchPrices[region.Coarse]) error {
		earlier, err := s.earlierPrices(ctx, scan, b)
		if err != nil {
			return err
		}
		return s.readAdjacency(ctx, b, func(a region.Adjacency) {
			result.add(a, b.Soften(a, price, earlier, scale, scan))
			if earlier != nil {
				earlier = earlier[len(a.Vertices):]
			}
		})
	})
}

// earlierPrices returns what the last scan but one gave a batch's vertices, or nil if there was none.
func (s *Solve) earlierPrices(ctx context.Context, scan int, b batch) ([]region.Coarse, error) {
	if scan < 2 {
		return nil, nil
	}
	earlier, err := coarseByBatch.Get(ctx, s.Store.OnDisk(), s.shardName(softened(scan-2), b.index))
	return earlier.prices, err
}

// EndSoften takes the prices of the last scan.
func (s *Solve) EndSoften(ctx context.Context) error {
	price, err := exactByBatch.collect(ctx, s, softened(SoftenScans-1))
	if err != nil {
		return err
	}
	if err := s.discard(ctx, "softened"); err != nil {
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
