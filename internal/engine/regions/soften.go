package regions

import (
	"cmp"
	"context"
	"fmt"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/region"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the stage Soften: a row of scans, each of which reads the prices that the one
// before it left. Nothing runs on one worker between them.

type anyPrice interface {
	region.Coarse | float64
}

// priceList is the prices of some vertices.
type priceList[T anyPrice] struct {
	vertices []int32
	prices   []T
}

func (l *priceList[T]) add(vertices []int32, prices []T) {
	l.vertices = append(l.vertices, vertices...)
	l.prices = append(l.prices, prices...)
}

func newPriceKind[T anyPrice](name string) workdir.Kind[priceList[T]] {
	return workdir.NewKind(name, func(w *packed.Writer, l priceList[T]) {
		packed.Put(w, l.vertices)
		packed.Put(w, l.prices)
	}, func(r *packed.Reader) (priceList[T], error) {
		return priceList[T]{packed.Get[int32](r), packed.Get[T](r)}, nil
	})
}

var (
	coarsePrices  = newPriceKind[region.Coarse]("coarse")
	settledPrices = newPriceKind[float64]("priced")
)

func softened(scan int) string { return fmt.Sprint("softened-", scan) }

// SoftenParts lists the stage's parts.
func SoftenParts() (parts []engine.Part) {
	for scan := range region.Softenings {
		parts = append(parts, engine.Part{Name: "Soften", Each: func(ctx context.Context, s *engine.Solve, shard int) error {
			return soften(ctx, s, scan, shard)
		}})
	}
	return append(parts,
		engine.Part{Name: "Soften", Each: settle},
		engine.Part{Name: "Collect", Each: collect},
		engine.Part{Name: "Collect", Once: endSoften},
	)
}

// pricesBefore returns the prices that a scan reads.
func pricesBefore(ctx context.Context, s *engine.Solve, scan int, scale region.Scale) ([]region.Coarse, error) {
	if scan == 0 {
		price, err := engine.Prices.Get(ctx, s.Store.OnDisk(), s.Division.Prices)
		return scale.Coarsen(price), err
	}
	all := memory.Make[region.Coarse](s.Graph.Vertices)
	return all, coarsePrices.Stream(ctx, s.Store.OnDisk(), batchNames(s, softened(scan-1)), func(l priceList[region.Coarse]) {
		parallel.Ranges(len(l.vertices), 1<<12, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				all[l.vertices[i]] = l.prices[i]
			}
		})
	})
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

	return eachBatch(ctx, s, shard, func(b batch) error {
		earlier, err := earlierPrices(ctx, s, scan, b)
		if err != nil {
			return err
		}
		b.softened = priceList[region.Coarse]{b.softened.vertices[:0], b.softened.prices[:0]}
		err = readAdjacency(ctx, s, b, func(a region.Adjacency) {
			b.softened.add(a.Vertices, b.Soften(a, price, earlier, scale, scan))
			if earlier != nil {
				earlier = earlier[len(a.Vertices):]
			}
		})
		if err != nil {
			return err
		}
		return coarsePrices.Put(ctx, s.Store.OnDisk(), s.ShardName(softened(scan), b.index), b.softened)
	})
}

// earlierPrices returns what the last scan but one gave a batch's vertices, or nil if there was none.
func earlierPrices(ctx context.Context, s *engine.Solve, scan int, b batch) ([]region.Coarse, error) {
	if scan < 2 {
		return nil, nil
	}
	earlier, err := coarsePrices.Get(ctx, s.Store.OnDisk(), s.ShardName(softened(scan-2), b.index))
	return earlier.prices, err
}

// settle is the last scan, which makes the prices cover every edge.
func settle(ctx context.Context, s *engine.Solve, shard int) error {
	if isIdle(s, shard) {
		return nil
	}
	scale, ranges := region.ScaleFor(s.Proof.Bound), rangesOf(s)
	price, err := pricesBefore(ctx, s, region.Softenings, scale)
	if err != nil {
		return err
	}

	return eachBatch(ctx, s, shard, func(b batch) error {
		byRange := make([]priceList[float64], ranges.Count)
		err := readAdjacency(ctx, s, b, func(a region.Adjacency) {
			for i, settled := range b.Settle(a, price, scale) {
				l := &byRange[ranges.Of(a.Vertices[i])]
				l.vertices = append(l.vertices, a.Vertices[i])
				l.prices = append(l.prices, settled)
			}
		})
		if err != nil {
			return err
		}
		return settledPrices.PutSections(ctx, s.Store.OnDisk(), s.ShardName("settled", b.index), byRange)
	})
}

// collect puts the settled prices of a shard's ranges together.
func collect(ctx context.Context, s *engine.Solve, shard int) error {
	return eachRange(ctx, s, shard, settledPrices, batchNames(s, "settled"), func(index int, lists []priceList[float64]) (region.Totals, error) {
		first, end := rangesOf(s).Span(index)
		price := make([]float64, end-first)
		for _, l := range lists {
			for i, v := range l.vertices {
				price[v-first] = l.prices[i]
			}
		}
		solution := region.Solution{Certificate: dual.Certificate{Price: price}, Price: price}
		return solution.Totals(first), putPieces(ctx, s, index, solution)
	})
}

func endSoften(ctx context.Context, s *engine.Solve) error {
	settled, err := addUp(ctx, s, "range", rangesOf(s).Count)
	s.Record.Passes += region.Softenings + 1
	adoptPrices(s, settled.Bound)
	return cmp.Or(err, s.Discard(ctx, "softened", "settled"))
}
