package engine

import (
	"cmp"
	"context"
	"math"

	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/solver/auction"
	"example.com/augmatch/internal/solver/dual"
)

// fineness makes the auction's increments leave about a third of ε.
func (j Job) fineness() uint {
	if j.Epsilon < exactEpsilon && !j.IsRegion() {
		return 6 // the prices only give the exact solver a start
	}
	return uint(max(3, math.Ceil(-math.Log2(max(j.Epsilon, exactEpsilon)))-1))
}

// Price runs the auction on the core.
func (s *Solve) Price(ctx context.Context) error {
	s.Core.Fineness = s.fineness()
	s.Core.Prices = s.name("prices")
	s.Core.Guide = s.name("guide-price")
	names := []string{s.Core.Name}
	if s.Core.Reduced != "" {
		names = append(names, s.Core.Reduced)
	}

	results := make([]auction.Result, len(names))
	err := parallel.Try(ctx, len(names), parallel.Workers(), func(_, i int) (err error) {
		results[i], err = s.auction(ctx, names[i])
		return err
	})
	if err != nil {
		return err
	}

	s.Core.PriceBound = dual.Certificate{Price: results[0].Price}.Bound()
	covering := results[len(results)-1].Price
	err = cmp.Or(
		prices.Put(ctx, s.Store, s.Core.Prices, results[0].Price),
		Mates.Put(ctx, s.Store, s.Core.Guide, results[0].Guide),
	)
	if err == nil && s.Core.Reduced != "" {
		s.Core.ReducedPrices = s.name("reduced-prices")
		err = prices.Put(ctx, s.Store, s.Core.ReducedPrices, covering)
	}
	if err != nil {
		return err
	}
	return s.propose(ctx, dual.Certificate{Price: covering}, Price)
}

func (s *Solve) auction(ctx context.Context, core string) (auction.Result, error) {
	edges, err := cores.Get(ctx, s.Store, core)
	if err != nil {
		return auction.Result{}, err
	}
	fineness := s.Core.Fineness
	if core == s.Core.Reduced {
		price, err := auction.Prices(ctx, s.Graph.Vertices, edges, fineness, s.Seed)
		return auction.Result{Price: price}, err
	}
	if s.IsRegion() {
		fineness++ // the cuts take their share of ε too
	}
	return auction.Run(ctx, s.Graph.Vertices, edges, fineness, s.Seed)
}
