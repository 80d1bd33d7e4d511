package weight

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
)

// This file reads back what a solve for weight has stored.

// Result implements engine.Solver.
func (Solver) Result(ctx context.Context, s *engine.Solve) (r engine.Result, err error) {
	l := s.Loader(ctx)
	r.Pairs.Matching = engine.Load(l, engine.Matchings, s.Matching.Name)
	r.Certificate = engine.Load(l, engine.Certificates, s.Proof.Name)
	return r, l.Err
}

// Fits implements engine.Solver.
func (Solver) Fits(ctx context.Context, s *engine.Solve) (map[string]bool, error) {
	l := s.Loader(ctx)
	n := s.Graph.Vertices
	m := engine.Load(l, engine.Matchings, s.Matching.Name)
	proof := engine.Load(l, engine.Certificates, s.Proof.Name)
	fits := map[string]bool{
		s.Matching.Name:   len(m.Mate) == n && areAlike(m.Total(), s.Matching.Weight),
		s.Proof.Name:      len(proof.Price) == n && areAlike(proof.Bound(), s.Proof.Bound),
		s.Division.Prices: len(engine.Load(l, engine.Prices, s.Division.Prices)) == n,
		s.Division.Loads:  len(engine.Load(l, engine.Loads, s.Division.Loads)) == n,
	}
	if s.Core.Name != "" && !s.InRegions(s.State()) {
		fits[s.Candidate.Name] = len(engine.Load(l, engine.Certificates, s.Candidate.Name).Price) == n
		fits[s.Core.Prices] = len(engine.Load(l, engine.Prices, s.Core.Prices)) == n
		fits[s.Core.Guide] = len(engine.Load(l, engine.Mates, s.Core.Guide)) == n
		fits[s.Core.Name] = !slices.ContainsFunc(engine.Load(l, engine.Cores, s.Core.Name), func(e graph.Edge) bool { return int(e.V) >= n })
	}
	return fits, l.Err
}

// areAlike allows for totals that were added up piece by piece.
func areAlike(a, b float64) bool { return a == b || math.Abs(a-b) <= 0x1p-48*math.Abs(a) }

// Coherent implements engine.Solver.
func (Solver) Coherent(s *engine.Solve) bool {
	pending := s.Search.Pending
	switch {
	case s.Core.Capacities != "":
		return false
	case s.Method == engine.MethodGreedy || s.Problem.CountsPairs():
		return pending == engine.None && !s.Candidate.Unchecked && (s.Proof.Optimal || s.Search.Stop == engine.StopDone)
	case s.Division.Prices != "":
		hasNoCore := s.Core == engine.Core{} && s.Candidate == engine.Candidate{}
		return hasNoCore && s.Division.Loads != "" && s.Proof.Name != "" && (pending == engine.None || pending == engine.Soften)
	}

	unpriced := pending == engine.Price || pending == engine.CountKeys && s.Method == engine.MethodPaper
	exactGoesOn := s.Candidate.MadeBy == engine.Exact && !s.Proof.Optimal && s.Search.Stop != engine.StopRounded
	switch {
	case s.Core.Name == "" || s.Proof.Name == "" || pending == engine.Soften:
		return false
	case !unpriced && (s.Core.Prices == "" || pending == engine.CountKeys):
		return false
	case s.Candidate.Name == "" && (s.Candidate.Unchecked || exactGoesOn):
		return false
	default:
		return !exactGoesOn || pending != engine.None || s.Candidate.Unchecked
	}
}
