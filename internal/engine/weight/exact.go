package weight

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/fractional"
)

// Exact solves the core exactly, starting from the prices and the matching in hand.
func Exact(ctx context.Context, s *engine.Solve) error {
	l := s.Loader(ctx)
	edges := engine.Load(l, engine.Cores, s.Core.Name)
	old := engine.Load(l, engine.Matchings, s.Matching.Name)
	start := blossom.Start{Price: engine.Load(l, engine.Prices, s.Core.Prices), Mate: old.Mate}
	if s.Core.Guide != "" {
		start.Mate = engine.Load(l, engine.Mates, s.Core.Guide)
	}
	if s.Candidate.MadeBy == engine.Exact {
		start.Price = engine.Load(l, engine.Certificates, s.Candidate.Name).Flatten()
	}
	if l.Err != nil {
		return l.Err
	}
	var offsets []float64
	if s.Candidate.MadeBy != engine.Exact {
		offsets = fractional.Offsets(s.Graph.Vertices, edges)
	}
	if offsets != nil {
		finer, err := fractional.RunWithout(ctx, edges, offsets, s.Seed)
		if err != nil {
			return err
		}
		start = blossom.Start{Price: finer.Price, Mate: finer.Guide}
	}

	m, c, err := blossom.Solve(ctx, s.Graph.Vertices, edges, start)
	if err != nil {
		return err
	}
	if s.Start == engine.StartGiven {
		undoTies(m, old)
	}
	if m.Total() < s.Matching.Weight {
		m = old // the two differ by rounding alone
	}

	core.Cover(c, edges) // first, so that the optimum rests on a check and not on the solver's word
	s.Candidate.Rounded = !isTight(m, c)
	s.Core.Guide = ""
	s.Record.Hold(len(edges))
	if err := s.Adopt(ctx, m, engine.PhaseExact); err != nil {
		return err
	}
	return proposeCovering(ctx, s, c, engine.Exact)
}

// endExact notes that the matching is the optimum of every edge, as far as the digits allow.
func endExact(s *engine.Solve) {
	s.Proof.Optimal = !s.Candidate.Rounded
	if s.Candidate.Rounded {
		s.Search.Stop = engine.StopRounded
	}
}

// isTight reports whether the blossom solver's result survived being rounded to floats.
func isTight(m graph.Matching, c dual.Certificate) bool {
	const (
		tolerance  = 2.5e-13 // a quarter of what verify allows fractions
		wholeLimit = 1 << 50 // below it, a float holds the quarters that the prices of whole weights need
	)
	bound := c.Bound()
	if bound > 0 && (bound-m.Total())/bound > tolerance {
		return false
	}
	if len(m.Weight) == 0 || slices.Max(m.Weight) < wholeLimit {
		return true
	}

	// Larger numbers are exact if all of them are multiples of a step that leaves as much room.
	_, top := math.Frexp(slices.Max(m.Weight))
	step := math.Ldexp(1, top-52)
	isOffStep := func(x float64) bool { return math.Mod(x, step) != 0 }
	if slices.ContainsFunc(c.Price, isOffStep) || slices.ContainsFunc(c.Value, isOffStep) {
		return false
	}
	var gap exactsum.Sum
	c.AddBound(&gap, nil)
	for e := range m.Edges() {
		gap.Add(-e.W)
	}
	return gap.Value() == 0
}
