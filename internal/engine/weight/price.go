package weight

import (
	"cmp"
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/fractional"
	"example.com/augmatch/internal/stage"
)

// From lightEpsilon on, an auction first leaves the light edges out. If covering those then costs
// more than a quarter of ε, it runs again with them.
const lightEpsilon = 0.004

// Price runs the auction on the core.
func Price(ctx context.Context, s *engine.Solve) error {
	stage.Count(ctx, "edges_priced", s.Core.Edges)
	s.Core.Fineness = s.Fineness()
	s.Core.Prices = s.Name("prices")
	s.Core.Guide = s.Name("guide-price")
	if s.IsRegion() {
		return priceRegion(ctx, s)
	}

	l := s.Loader(ctx)
	edges := engine.Load(l, engine.Cores, s.Core.Name)
	m := engine.Load(l, engine.Matchings, s.Matching.Name)
	if l.Err != nil {
		return l.Err
	}
	o := fractional.Options{Fineness: s.Core.Fineness, Seed: s.Seed, Gap: guideGap(s)}
	if s.Start == engine.StartGreedy || s.Matching.Weight >= s.Proof.Bound/2 {
		o.Pairs = m.Weight
		o.SkipsLight = s.Core.Whole && s.Epsilon >= lightEpsilon
	}

	result, err := auction(ctx, s, edges, o)
	if err != nil {
		return err
	}
	if err := keepPrices(ctx, s, result); err != nil {
		return err
	}
	return proposeCovering(ctx, s, dual.Certificate{Price: result.Price}, engine.Price)
}

// guideGap leaves a part of ε for covering the edges that the auction did not see. The exact solver
// has no use for a mended guide, whose new pairs are not tight.
func guideGap(s *engine.Solve) float64 {
	if s.Epsilon < engine.ExactEpsilon && !s.IsRegion() {
		return 0
	}
	return 0.85 * max(s.Epsilon, engine.ExactEpsilon)
}

// auction returns prices that have been checked against every edge, if the core is whole.
func auction(ctx context.Context, s *engine.Solve, edges []graph.Edge, o fractional.Options) (fractional.Result, error) {
	result, err := fractional.Run(ctx, s.Graph.Vertices, edges, o)
	if err != nil || !s.Core.Whole {
		return result, err
	}
	c := dual.Certificate{Price: result.Price}
	if raised := core.Cover(c, edges); o.SkipsLight && raised > s.Epsilon/4*s.Matching.Weight {
		o.SkipsLight = false
		return auction(ctx, s, edges, o)
	}
	return result, nil
}

func keepPrices(ctx context.Context, s *engine.Solve, result fractional.Result) error {
	return cmp.Or(
		engine.Prices.Put(ctx, s.Store, s.Core.Prices, result.Price),
		engine.Mates.Put(ctx, s.Store, s.Core.Guide, result.Guide),
	)
}

// priceRegion runs one auction on the true weights for the guide, and one on the reduced weights
// for the certificate.
func priceRegion(ctx context.Context, s *engine.Solve) error {
	var guiding fractional.Result
	var covering []float64
	err := parallel.Both(
		func() error {
			edges, err := engine.Cores.Get(ctx, s.Store, s.Core.Name)
			if err == nil {
				finer := s.Core.Fineness + 1 // the cuts take their share of ε too
				guiding, err = fractional.Run(ctx, s.Graph.Vertices, edges, fractional.Options{Fineness: finer, Seed: s.Seed, Gap: guideGap(s) / 2})
			}
			return err
		},
		func() error {
			edges, err := engine.Cores.Get(ctx, s.Store, s.Core.Reduced)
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
	s.Core.ReducedPrices = s.Name("reduced-prices")
	return cmp.Or(
		propose(ctx, s, dual.Certificate{Price: covering}, engine.Price),
		engine.Prices.Put(ctx, s.Store, s.Core.ReducedPrices, covering),
		keepPrices(ctx, s, guiding),
	)
}
