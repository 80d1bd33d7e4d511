package engine

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/greedy"
)

// largestTotal leaves room for the sums of a few prices.
const largestTotal = math.MaxFloat64 / 8

// ReviseCore ends a scan: its certificate, repaired, is now a proof, and its offers may join the core.
// It returns how many those were.
func (s *Solve) ReviseCore(ctx context.Context) (int, error) {
	if s.Assigns() {
		return s.reviseAssignment(ctx)
	}
	found, err := s.collectScan(ctx, s.allBlocks)
	if err != nil {
		return 0, err
	}
	return len(found.offers), s.reviseCore(ctx, found)
}

func (s *Solve) reviseCore(ctx context.Context, found scanned) error {
	c, given, err := s.scanInputs(ctx)
	if err != nil {
		return err
	}
	s.Record.Passes++

	repaired := core.Repair(c, found.shortfall)
	bound := repaired.Bound()
	if !s.Started() && !(bound <= largestTotal) {
		return ingest.ErrOverflow
	}
	if err := s.prove(ctx, repaired, bound, Scan); err != nil {
		return err
	}

	if !s.Started() {
		return s.start(ctx, found.offers, given)
	}
	if s.Core.Name == "" {
		return s.leaveRegions(ctx, found.offers)
	}
	s.Candidate.Unchecked = false
	return s.takeOffers(ctx, c, found.offers, bound)
}

// start makes the first core and the first matching.
func (s *Solve) start(ctx context.Context, edges []graph.Edge, given []int32) error {
	s.Record.hold(len(edges))
	s.Core.Whole = s.fitsCore()
	if !s.Core.Whole || s.Method == MethodMultiPass {
		edges = core.Union(s.Graph.Vertices, edges)
	}

	m := graph.NewMatching(s.Graph.Vertices)
	switch s.Start {
	case StartGreedy:
		greedy.Extend(m, edges)
	case StartGiven:
		for _, e := range edges {
			if given[e.U] == e.V {
				m.Add(e)
			}
		}
		s.Record.Dropped = graph.Matching{Mate: given, Weight: m.Weight}.Size() - m.Size()
	}

	s.Search.Pending = Price
	if s.Method == MethodPaper {
		s.Search.Pending = CountKeys
	}
	if err := s.setCore(ctx, edges); err != nil {
		return err
	}
	return s.adopt(ctx, m, PhaseStart)
}

// leaveRegions makes the first core for a solve that has its matching from regions.
func (s *Solve) leaveRegions(ctx context.Context, offers []graph.Edge) error {
	m, err := Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return err
	}
	s.Record.hold(len(offers))
	s.Division = Division{Exhausted: s.Division.Exhausted}
	s.Search = Search{Pending: Price}
	s.Core.Whole = s.fitsCore()
	return s.setCore(ctx, core.Union(s.Graph.Vertices, offers, slices.Collect(m.Edges())))
}

// takeOffers adds the offers to the core and has the candidate made again, if the scan found it wanting.
func (s *Solve) takeOffers(ctx context.Context, candidate dual.Certificate, offers []graph.Edge, repaired float64) error {
	l := s.loader(ctx)
	edges := load(l, cores, s.Core.Name)
	m := load(l, Matchings, s.Matching.Name)
	if l.err != nil {
		return l.err
	}
	s.Record.hold(len(edges) + len(offers))

	goodEnough := s.Candidate.goodEnough(repaired, s.Epsilon)
	s.Candidate.LastShortfall = repaired - s.Candidate.Bound
	s.Candidate.LastBound = s.Candidate.Bound

	n := s.Graph.Vertices
	switch {
	case s.Candidate.MadeBy == Exact:
		// This core only grows, so the loop ends. Rounding may leave its own edges a hair short.
		grown := core.Union(n, edges, core.Uncovered(candidate, offers))
		if len(grown) == len(edges) {
			s.endExact()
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
			edges = core.Prune(dual.Certificate{Price: candidate.Flatten()}, edges, s.scanSeed())
		}
		edges = core.Union(n, edges, offers, slices.Collect(m.Edges()))
	}

	s.Search.Pending = s.Candidate.MadeBy
	s.Candidate.Rescans++
	return s.setCore(ctx, edges)
}

// mostRescans bounds how often an inexact certificate is made again on a better core.
const mostRescans = 16

// goodEnough reports whether a better core would do little for a candidate whose repair has the given bound.
func (c Candidate) goodEnough(repaired, epsilon float64) bool {
	tolerance := max(epsilon/8, 2e-4) * repaired
	shortfall := repaired - c.Bound

	// Among tied weights the auction's own noise leaves a shortfall that no core removes.
	unmoved := c.Rescans > 0 && shortfall > 0.7*c.LastShortfall && c.Bound-c.LastBound <= tolerance
	futile := unmoved && shortfall < repaired/64
	return shortfall <= tolerance || futile || c.Rescans >= mostRescans
}

// mostHeld is the most edges that one worker can solve on, since the kernels number arcs in 32 bits.
const mostHeld = 2_000_000_000

var errTooManyHeld = errors.New("one worker would have to hold more than 2,000,000,000 edges, which is the limit")

func (s *Solve) setCore(ctx context.Context, edges []graph.Edge) error {
	if len(edges) > mostHeld {
		return errTooManyHeld
	}
	s.Core.Name = s.name("core")
	s.Core.Edges = len(edges)
	return cores.Put(ctx, s.Store, s.Core.Name, edges)
}
