// Package weight holds the stages that look for the heaviest matching.
package weight

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/greedy"
	"example.com/augmatch/internal/solver/scan"
)

// Solver is what the stage Scan does in a solve for weight.
type Solver struct{}

// scanInputs returns the certificate that a scan checks, which at first is empty, and the
// pairs that it looks for.
func scanInputs(ctx context.Context, s *engine.Solve) (c dual.Certificate, given []int32, err error) {
	if s.Core.Name != "" {
		c, err = engine.Certificates.Get(ctx, s.Store, s.Candidate.Name)
		return c, nil, err
	}
	if s.Start == engine.StartGiven && !s.Started() {
		given, err = engine.Mates.Get(ctx, s.Store, s.GivenName())
	}
	return dual.Certificate{}, given, err
}

// Dual implements engine.Solver.
func (Solver) Dual(ctx context.Context, s *engine.Solve) (scan.Dual, error) {
	c, given, err := scanInputs(ctx, s)
	if s.Core.Name == "" {
		c.Price = memory.Make[float64](s.Graph.Vertices)
	}
	return core.NewDual(c, s.Core.Name == "", given, s.ScanSeed()), err
}

// Whole implements engine.Solver. Only the paper's method, and regions, read the edges again after it.
func (Solver) Whole(ctx context.Context, s *engine.Solve) (scan.Result, error) {
	edges, err := s.Source().All(ctx)
	if err == nil && s.CanDivide() && s.Regions <= 1 {
		err = s.Source().Release(ctx)
	}
	return scan.Result{Offers: edges, Shortfall: core.HeaviestEdges(s.Graph.Vertices, edges)}, err
}

// Revise implements engine.Solver. The certificate, repaired, is now a proof.
func (Solver) Revise(ctx context.Context, s *engine.Solve, found scan.Result) error {
	c, given, err := scanInputs(ctx, s)
	if err != nil {
		return err
	}
	s.Record.Passes++

	repaired := core.Repair(c, found.Shortfall)
	bound := repaired.Bound()
	if !s.Started() && !(bound <= engine.LargestTotal) {
		return ingest.ErrOverflow
	}
	if err := prove(ctx, s, repaired, bound); err != nil {
		return err
	}

	if !s.Started() {
		return start(ctx, s, found.Offers, given)
	}
	if s.Core.Name == "" {
		return leaveRegions(ctx, s, found.Offers)
	}
	s.Candidate.Unchecked = false
	return takeOffers(ctx, s, c, found.Offers, bound)
}

// start makes the first core and the first matching.
func start(ctx context.Context, s *engine.Solve, edges []graph.Edge, given []int32) error {
	s.Record.Hold(len(edges))
	s.Core.Whole = s.FitsCore()
	if !s.Core.Whole || s.Method == engine.MethodMultiPass {
		edges = core.Union(s.Graph.Vertices, edges)
	}

	m := graph.NewMatching(s.Graph.Vertices)
	switch s.Start {
	case engine.StartGreedy:
		greedy.Extend(m, edges)
	case engine.StartGiven:
		for _, e := range edges {
			if given[e.U] == e.V {
				m.Add(e)
			}
		}
		s.Record.Dropped = graph.Matching{Mate: given, Weight: m.Weight}.Size() - m.Size()
	}

	if err := s.SetCore(ctx, edges); err != nil {
		return err
	}
	return s.Adopt(ctx, m, engine.PhaseStart)
}

// leaveRegions makes the first core for a solve that has its matching from regions.
func leaveRegions(ctx context.Context, s *engine.Solve, offers []graph.Edge) error {
	m, err := engine.Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return err
	}
	s.Record.Hold(len(offers))
	s.Division = engine.Division{Exhausted: s.Division.Exhausted}
	s.Core.Whole = s.FitsCore()
	return s.SetCore(ctx, core.Union(s.Graph.Vertices, offers, slices.Collect(m.Edges())))
}

// takeOffers adds the offers to the core and has the candidate made again, if the scan found it wanting.
func takeOffers(ctx context.Context, s *engine.Solve, candidate dual.Certificate, offers []graph.Edge, repaired float64) error {
	l := s.Loader(ctx)
	edges := engine.Load(l, engine.Cores, s.Core.Name)
	m := engine.Load(l, engine.Matchings, s.Matching.Name)
	if l.Err != nil {
		return l.Err
	}
	s.Record.Hold(len(edges) + len(offers))

	goodEnough := isGoodEnough(s.Candidate, repaired, s.Epsilon)
	s.Candidate.LastShortfall = repaired - s.Candidate.Bound
	s.Candidate.LastBound = s.Candidate.Bound

	n := s.Graph.Vertices
	switch {
	case s.Candidate.MadeBy == engine.Exact:
		// This core only grows, so the loop ends. Rounding may leave its own edges a hair short.
		grown := core.Union(n, edges, core.Uncovered(candidate, offers))
		if len(grown) == len(edges) {
			endExact(s)
			return nil
		}
		edges = grown
		if len(edges) < 2*core.Budget(n) {
			edges = core.Union(n, edges, offers)
		}
	case goodEnough:
		s.Candidate.Name = ""
		return nil
	default:
		if len(edges) > core.Budget(n) {
			edges = core.Prune(dual.Certificate{Price: candidate.Flatten()}, edges, s.ScanSeed())
		}
		edges = core.Union(n, edges, offers, slices.Collect(m.Edges()))
	}

	s.Candidate.Rescans++
	return s.SetCore(ctx, edges)
}

// mostRescans bounds how often an inexact certificate is made again on a better core.
const mostRescans = 16

// isGoodEnough reports whether a better core would do little for a candidate whose repair has the given bound.
func isGoodEnough(c engine.Candidate, repaired, epsilon float64) bool {
	tolerance := max(epsilon/8, 2e-4) * repaired
	shortfall := repaired - c.Bound

	// Among tied weights the auction's own noise leaves a shortfall that no core removes.
	unmoved := c.Rescans > 0 && shortfall > 0.7*c.LastShortfall && c.Bound-c.LastBound <= tolerance
	futile := unmoved && shortfall < repaired/64
	return shortfall <= tolerance || futile || c.Rescans >= mostRescans
}
