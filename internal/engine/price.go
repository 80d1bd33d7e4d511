package engine

import (
	"context"
	"errors"
	"math"

	"example.com/augmatch/internal/solver/auction"
	"example.com/augmatch/internal/solver/dual"
)

// fineness makes the auction's increments leave about a third of ε.
func (j Job) fineness() uint {
	if j.Epsilon < exactEpsilon {
		return 6 // the prices only give the exact solver a start
	}
	return uint(max(3, math.Ceil(-math.Log2(j.Epsilon))-1))
}

// Price runs the auction on the core.
func (s *Solve) Price(ctx context.Context) error {
	edges, err := cores.Get(ctx, s.Store, s.Core.Name)
	if err != nil {
		return err
	}
	s.Core.Fineness = s.fineness()
	result, err := auction.Run(ctx, s.Graph.Vertices, edges, s.Core.Fineness, s.Seed)
	if err != nil {
		return err
	}

	s.Core.Prices = s.name("prices")
	s.Core.Guide = s.name("guide-price")
	return errors.Join(
		prices.Put(ctx, s.Store, s.Core.Prices, result.Price),
		Mates.Put(ctx, s.Store, s.Core.Guide, result.Guide),
		s.propose(ctx, dual.Certificate{Price: result.Price}, Price),
	)
}
