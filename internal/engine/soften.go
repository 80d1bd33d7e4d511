package engine

import (
	"context"
	"fmt"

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
type batchPrices struct {
	vertices []int32
	prices   []float64
}

func (b *batchPrices) add(a region.Adjacency, prices []float64) {
	b.vertices = append(b.vertices, a.Vertices...)
	b.prices = append(b.prices, prices...)
}

var pricesByBatch = workdir.NewKind("priced", func(w *packed.Writer, b batchPrices) {
	packed.Put(w, b.vertices)
	packed.Put(w, b.prices)
}, func(r *packed.Reader) (batchPrices, error) {
	return batchPrices{packed.Get[int32](r), packed.Get[float64](r)}, nil
})

// collectPrices returns the prices that all batches stored under a name.
func (s *Solve) collectPrices(ctx context.Context, what string) ([]float64, error) {
	all := make([]float64, s.Graph.Vertices)
	return all, pricesByBatch.Stream(ctx, s.Store.OnDisk(), s.batchNames(what), func(b batchPrices) {
		for i, v := range b.vertices {
			all[v] = b.prices[i]
		}
	})
}

func softened(scan int) string { return fmt.Sprint("softened-", scan) }

// Soften runs one of the scans on a shard's blocks.
func (s *Solve) Soften(ctx context.Context, scan, shard int) (err error) {
	var price []float64
	if scan == 0 {
		price, err = prices.Get(ctx, s.Store, s.Division.Prices)
	} else {
		price, err = s.collectPrices(ctx, softened(scan-1))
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

	return s.eachBatch(ctx, shard, func(b batch) error {
		var result batchPrices
		err := s.readAdjacency(ctx, b, func(a region.Adjacency) {
			if scan == SoftenScans-1 {
				result.add(a, b.Settle(a, price))
			} else {
				result.add(a, b.Soften(a, price, scan))
			}
		})
		if err != nil {
			return err
		}
		return pricesByBatch.Put(ctx, s.Store.OnDisk(), s.shardName(softened(scan), b.index), result)
	})
}

// EndSoften takes the prices of the last scan.
func (s *Solve) EndSoften(ctx context.Context) error {
	price, err := s.collectPrices(ctx, softened(SoftenScans-1))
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
		func() error { return prices.Put(ctx, s.Store, s.Division.Prices, price) },
		func() error { return s.prove(ctx, c, c.Bound(), by) },
	)
}
