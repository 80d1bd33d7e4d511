package engine

import (
	"context"
	"errors"
	"math"

	"example.com/augmatch/internal/solver/auction"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
)

// This file holds the stages that certify the core on one worker, and what becomes of a certificate.

// prove keeps a certificate that covers every edge, if it is the best so far.
func (j Job) prove(ctx context.Context, s State, c dual.Certificate, bound float64, by string) (State, error) {
	if s.Proof != "" && bound >= s.Bound {
		return s, nil
	}
	s.Proof, s.Bound = j.Name(s, "proof-"+by), bound
	if len(s.Rounds) > 0 && (s.Next == "" && by != byPrice || j.Proven(s)) {
		s.Rounds[len(s.Rounds)-1].Bound = bound
	}
	return s, Certificates.Put(ctx, j.Shelf, s.Proof, c)
}

// claim takes a certificate of the core. It counts only once it is checked against every
// edge: at once if the core has them all, and otherwise by the next scan.
func (j Job) claim(ctx context.Context, s State, c dual.Certificate, by string) (State, error) {
	if s.Claimant != by {
		s.Rescans = 0
	}
	s.Claimant, s.Next, s.Stalls = by, "", 0
	if !s.Whole {
		s.Claim, s.ClaimBound, s.Unchecked = j.Name(s, "claim-"+by), c.Bound(), true
		return s, Certificates.Put(ctx, j.Shelf, s.Claim, c)
	}
	edges, err := cores.Get(ctx, j.Shelf, s.Core)
	if err != nil {
		return s, err
	}
	c, s.Optimal = core.Repair(c, core.Shortfall(c, edges)), by == byExact
	return j.prove(ctx, s, c, c.Bound(), by)
}

// fineness makes the auction's increments leave about a third of ε.
func (j Job) fineness() uint {
	if j.Epsilon < exactEpsilon {
		return 6 // the prices only give the exact solver a start
	}
	return uint(max(3, math.Ceil(-math.Log2(j.Epsilon))-1))
}

// PriceDue reports whether the core needs an auction. The start gets a step of its own, so
// that there is a matching to write as early as possible.
func (j Job) PriceDue(s State) bool { return s.Next == byPrice && s.Step > 0 && !j.Proven(s) }

// Price runs the auction.
func (j Job) Price(ctx context.Context, s State) (State, error) {
	l := loader{shelf: j.Shelf}
	edges := load(ctx, &l, cores, s.Core)
	if l.err != nil {
		return s, l.err
	}
	s.Fineness = j.fineness()
	result, err := auction.Run(ctx, j.Graph.Vertices, edges, s.Fineness, j.Seed)
	if err != nil {
		return s, err
	}
	s.Prices, s.Guide = j.Name(s, "prices"), j.Name(s, "guide-price")
	if err := errors.Join(prices.Put(ctx, j.Shelf, s.Prices, result.Price), Mates.Put(ctx, j.Shelf, s.Guide, result.Guide)); err != nil {
		return s, err
	}
	return j.claim(ctx, s, dual.Certificate{Price: result.Price}, byPrice)
}

// Below exactEpsilon, rounds after the first would cost more than the exact solver.
const exactEpsilon = 0.0005

// ExactDue reports whether the exact solver is to run on the core.
func (j Job) ExactDue(s State) bool {
	if j.Proven(s) || j.outOfRounds(s) || s.Unchecked || j.Method == Paper {
		return false
	}
	return s.Next == byExact || s.Next == "" && (j.Method == Exact || j.Epsilon < exactEpsilon && s.Guide == "")
}

// Exact solves the core exactly, starting from the prices and the matching in hand.
func (j Job) Exact(ctx context.Context, s State) (State, error) {
	l := loader{shelf: j.Shelf}
	edges, old := load(ctx, &l, cores, s.Core), load(ctx, &l, Matchings, s.Matching)
	start := blossom.Start{Price: load(ctx, &l, prices, s.Prices), Mate: old.Mate}
	if s.Guide != "" {
		start.Mate = load(ctx, &l, Mates, s.Guide)
	}
	if s.Claimant == byExact {
		start.Price = load(ctx, &l, Certificates, s.Claim).Flatten()
	}
	if l.err != nil {
		return s, l.err
	}
	m, c, err := blossom.Solve(ctx, j.Graph.Vertices, edges, start)
	if err != nil {
		return s, err
	}
	if m.Total() < s.Weight {
		m = old // the two differ by rounding alone
	}
	s.Guide = ""
	s.Hold(len(edges))
	if s, err = j.adopt(ctx, s, m, PhaseExact); err != nil {
		return s, err
	}
	return j.claim(ctx, s, c, byExact)
}
