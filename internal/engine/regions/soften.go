package regions

import (
	"context"
	"fmt"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory/hugepage"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/region"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the stage Soften: a row of scans, each of which reads the prices that the one
// before it left. Nothing runs on one worker between them.

// softenScans is how many scans the stage has. The last makes the prices cover every edge.
const softenScans = region.Softenings + 1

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
func (k batchKind[T]) scan(ctx context.Context, s *engine.Solve, shard int, what string, price func(batch, *batchPrices[T]) error) error {
	return eachBatch(ctx, s, shard, func(b batch) error {
		expected := s.Graph.Vertices/s.Batches() + 1
		result := batchPrices[T]{make([]int32, 0, expected), make([]T, 0, expected)}
		if err := price(b, &result); err != nil {
			return err
		}
		return k.Put(ctx, s.Store.OnDisk(), s.ShardName(what, b.index), result)
	})
}

// collect returns the prices that all batches stored under a name.
func (k batchKind[T]) collect(ctx context.Context, s *engine.Solve, what string) ([]T, error) {
	all := hugepage.Make[T](s.Graph.Vertices)
	return all, k.Stream(ctx, s.Store.OnDisk(), batchNames(s, what), func(b batchPrices[T]) {
		parallel.Ranges(len(b.vertices), 1<<12, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				all[b.vertices[i]] = b.prices[i]
			}
		})
	})
}

func softened(scan int) string { return fmt.Sprint("softened-", scan) }

// pricesBefore returns the prices that a scan reads.
func pricesBefore(ctx context.Context, s *engine.Solve, scan int, scale region.Scale) ([]region.Coarse, error) {
	if scan > 0 {
		return coarseByBatch.collect(ctx, s, softened(scan-1))
	}
	price, err := engine.Prices.Get(ctx, s.Store.OnDisk(), s.Division.Prices)
	return scale.Coarsen(price), err
}

// SoftenParts lists the stage's parts.
func SoftenParts() (parts []engine.Part) {
	for scan := range softenScans {
		parts = append(parts, engine.Part{Name: "Soften", Each: func(ctx context.Context, s *engine.Solve, shard int) error {
			return soften(ctx, s, scan, shard)
		}})
	}
	return append(parts, engine.Part{Name: "Collect", Once: endSoften})
}

// soften runs one of the scans on a shard's parts.
func soften(ctx context.Context, s *engine.Solve, scan, shard int) error {
	if isIdle(s, shard) {
		return nil
	}
	scale := region.ScaleFor(s.Proof.Bound)
	price, err := pricesBefore(ctx, s, scan, scale)
	if err != nil {
		return err
	}
	if scan >= 3 && shard == 0 {
		if err := s.Discard(ctx, softened(scan-3)); err != nil {
			return err
		}
	}

	if scan == softenScans-1 {
		return exactByBatch.scan(ctx, s, shard, softened(scan), func(b batch, result *batchPrices[float64]) error {
			return readAdjacency(ctx, s, b, func(a region.Adjacency) { result.add(a, b.Settle(a, price, scale)) })
		})
	}
	return coarseByBatch.scan(ctx, s, shard, softened(scan), func(b batch, result *batchPrices[region.Coarse]) error {
		earlier, err := earlierPrices(ctx, s, scan, b)
		if err != nil {
			return err
		}
		return readAdjacency(ctx, s, b, func(a region.Adjacency) {
			result.add(a, b.Soften(a, price, earlier, scale, scan))
			if earlier != nil {
				earlier = earlier[len(a.Vertices):]
			}
		})
	})
}

// earlierPrices returns what the last scan but one gave a batch's vertices, or nil if there was none.
func earlierPrices(ctx context.Context, s *engine.Solve, scan int, b batch) ([]region.Coarse, error) {
	if scan < 2 {
		return nil, nil
	}
	earlier, err := coarseByBatch.Get(ctx, s.Store.OnDisk(), s.ShardName(softened(scan-2), b.index))
	return earlier.prices, err
}

// endSoften takes the prices of the last scan.
func endSoften(ctx context.Context, s *engine.Solve) error {
	price, err := exactByBatch.collect(ctx, s, softened(softenScans-1))
	if err != nil {
		return err
	}
	if err := s.Discard(ctx, "softened"); err != nil {
		return err
	}
	s.Record.Passes += softenScans
	return setRegionPrices(ctx, s, price)
}

// setRegionPrices takes prices that cover every edge, and so are a proof too.
func setRegionPrices(ctx context.Context, s *engine.Solve, price []float64) error {
	s.Division.Prices = s.Name("prices")
	c := dual.Certificate{Price: price}
	return parallel.Both(
		func() error { return engine.Prices.Put(ctx, s.Store.OnDisk(), s.Division.Prices, price) },
		func() error { return engine.Prove(ctx, s, engine.Certificates, c, c.Bound(), false) },
	)
}
