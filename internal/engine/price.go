package engine

import (
	"cmp"
	"context"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/fractional"
)

// fineness makes the auction's increments leave about a third of ε.
func (j Job) fineness() uint {
	if j.Epsilon < exactEpsilon && !j.IsRegion() {
		return 6 // the prices only give the exact solver a start
	}
	return uint(max(3, math.Ceil(-math.Log2(max(j.Epsilon, exactEpsilon)))-1))
}

// From lightEpsilon on, an auction first leaves the light edges out. If covering those then costs
// more than a quarter of ε, it runs again with them.
const lightEpsilon = 0.004

// Price runs the auction on the core.
func (s *Solve) Price(ctx context.Context) error {
	s.Core.Fineness = s.fineness()
	s.Core.Prices = s.name("prices")
	s.Core.Guide = s.name("guide-price")
	if s.IsRegion() {
		return s.priceRegion(ctx)
	}

	l := s.loader(ctx)
	edges := load(l, cores, s.Core.Name)
	m := load(l, Matchings, s.Matching.Name)
	if l.err != nil {
		return l.err
	}
	o := fractional.Options{Fineness: s.Core.Fineness, Seed: s.Seed}
	if s.Start == StartGreedy || s.Matching.Weight >= s.Proof.Bound/2 {
		o.Pairs = m.Weight
		o.SkipsLight = s.Core.Whole && s.Epsilon >= lightEpsilon
	}

	result, err := s.auction(ctx, edges, o)
	if err != nil {
		return err
	}
	if err := s.keepPrices(ctx, result); err != nil {
		return err
	}
	return s.proposeCovering(ctx, dual.Certificate{Price: result.Price}, Price)
}

// auction returns prices that have been checked against every edge, if the core is whole.
func (s *Solve) auction(ctx context.Context, edges []graph.Edge, o fractional.Options) (fractional.Result, error) {
	result, err := fractional.Run(ctx, s.Graph.Vertices, edges, o)
	if err != nil || !s.Core.Whole {
		return result, err
	}
	c := dual.Certificate{Price: result.Price}
	if raised := core.Cover(c, edges); o.SkipsLight && raised > s.Epsilon/4*s.Matching.Weight {
		o.SkipsLight = false
		return s.auction(ctx, edges, o)
	}
	return result, nil
}

func (s *Solve) keepPrices(ctx context.Context, result fractional.Result) error {
	return cmp.Or(
		prices.Put(ctx, s.Store, s.Core.Prices, result.Price),
		Mates.Put(ctx, s.Store, s.Core.Guide, result.Guide),
	)
}

// priceRegion runs one auction on the true weights for the guide, and one on the reduced weights
// for the certificate.
func (s *Solve) priceRegion(ctx context.Context) error {
	var guiding fractional.Result
	var covering []float64
	err := parallel.Both(
		func() error {
			edges, err := cores.Get(ctx, s.Store, s.Core.Name)
			if err == nil {
				finer := s.Core.Fineness + 1 // the cuts take their share of ε too
				guiding, err = fractional.Run(ctx, s.Graph.Vertices, edges, fractional.Options{Fineness: finer, Seed: s.Seed})
			}
			return err
		},
		func() error {
			edges, err := cores.Get(ctx, s.Store, s.Core.Reduced)
			if err == nil {
				covering, err = fractional.Prices(ctx, s.Graph.Vertices, edges, fractional.Options{Fineness: s.Core.Fineness, Seed: s.Seed})
			}
			return err
		},
	)
	if err != nil {
		return err
	}

	s.Core.PriceBound = dual.Certificate{Price: guiding.Price}.Bound()
	s.Core.ReducedPrices = s.name("reduced-prices")
	return cmp.Or(
		s.propose(ctx, dual.Certificate{Price: covering}, Price),
		prices.Put(ctx, s.Store, s.Core.ReducedPrices, covering),
		s.keepPrices(ctx, guiding),
	)
}
