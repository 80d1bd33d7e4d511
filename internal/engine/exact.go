package engine

import (
	"context"

	"example.com/augmatch/internal/solver/blossom"
)

// Exact solves the core exactly, starting from the prices and the matching in hand.
func (s *Solve) Exact(ctx context.Context) error {
	l := s.loader(ctx)
	edges := load(l, cores, s.Core.Name)
	old := load(l, Matchings, s.Matching.Name)
	start := blossom.Start{Price: load(l, prices, s.Core.Prices), Mate: old.Mate}
	if s.Core.Guide != "" {
		start.Mate = load(l, Mates, s.Core.Guide)
	}
	if s.Candidate.MadeBy == Exact {
		start.Price = load(l, Certificates, s.Candidate.Name).Flatten()
	}
	if l.err != nil {
		return l.err
	}

	m, c, err := blossom.Solve(ctx, s.Graph.Vertices, edges, start)
	if err != nil {
		return err
	}
	if m.Total() < s.Matching.Weight {
		m = old // the two differ by rounding alone
	}

	s.Core.Guide = ""
	s.Record.hold(len(edges))
	if err := s.adopt(ctx, m, PhaseExact); err != nil {
		return err
	}
	return s.propose(ctx, c, Exact)
}
