package engine

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/greedy"
	"example.com/augmatch/internal/store/ingest"
)

// Absorb takes in a scan: its certificate, repaired, is now a proof, and its offers may join the core.
func (j Job) Absorb(ctx context.Context, s State, _ []int) (State, error) {
	c, given, err := j.scanInputs(ctx, s)
	if err != nil {
		return s, err
	}
	found, err := j.mergeScans(ctx, s, c, given)
	if err != nil {
		return s, err
	}
	repaired := core.Repair(c, found.shortfall)
	bound := repaired.Bound()
	if s.Matching == "" && !(bound <= largestTotal) {
		return s, ingest.ErrOverflow
	}
	s.Passes++
	if s, err = j.prove(ctx, s, repaired, bound, "scan"); err != nil {
		return s, err
	}
	if s.Matching == "" {
		return j.start(ctx, s, found.offers, given)
	}
	s.Unchecked = false
	return j.reviseCore(ctx, s, c, found.offers, bound)
}

// largestTotal leaves room for the sums of a few prices.
const largestTotal = math.MaxFloat64 / 8

func (j Job) start(ctx context.Context, s State, edges []graph.Edge, given []int32) (State, error) {
	s.Hold(len(edges))
	if s.Whole = j.fitsCore(); !s.Whole || j.Reread != nil {
		edges = core.Union(j.Graph.Vertices, edges)
	}
	m := graph.NewMatching(j.Graph.Vertices)
	switch j.Start {
	case StartGreedy:
		greedy.Extend(m, edges)
	case StartGiven:
		for _, e := range edges {
			if given[e.U] == e.V {
				m.Add(e)
			}
		}
		s.Dropped = graph.Matching{Mate: given, Weight: m.Weight}.Size() - m.Size()
	}
	s.Next = byPrice
	s, err := j.setCore(ctx, s, edges)
	if err != nil {
		return s, err
	}
	return j.adopt(ctx, s, m, PhaseStart)
}

// mostRescans bounds how often an inexact certificate is redone on a better core.
const mostRescans = 16

// reviseCore adds the offers to the core and has the claim redone, if the scan found it wanting.
func (j Job) reviseCore(ctx context.Context, s State, claim dual.Certificate, offers []graph.Edge, repaired float64) (State, error) {
	l, n := loader{shelf: j.Shelf}, j.Graph.Vertices
	edges, m := load(ctx, &l, cores, s.Core), load(ctx, &l, Matchings, s.Matching)
	if l.err != nil {
		return s, l.err
	}
	s.Hold(len(edges) + len(offers))
	// Among tied weights the auction's own noise leaves a shortfall that no core removes.
	tolerance, short := max(j.Epsilon/8, 2e-4)*repaired, repaired-s.ClaimBound
	futile := s.Rescans > 0 && short > 0.7*s.LastShort && s.ClaimBound-s.LastClaim <= tolerance && short < repaired/64
	s.LastShort, s.LastClaim = short, s.ClaimBound
	switch {
	case s.Claimant == byExact:
		// This core only grows, so the loop ends. Rounding may leave its own edges a hair short.
		grown := core.Union(n, edges, core.Uncovered(claim, offers))
		if s.Optimal = len(grown) == len(edges); s.Optimal {
			return s, nil
		}
		if edges = grown; len(edges) < 2*core.Budget(n) {
			edges = core.Union(n, edges, offers)
		}
	case short <= tolerance || futile || s.Rescans >= mostRescans:
		s.Claim = ""
		return s, nil
	default:
		if len(edges) > core.Budget(n) {
			edges = core.Prune(dual.Certificate{Price: claim.Flatten()}, edges, j.scanSeed(s))
		}
		edges = core.Union(n, edges, offers, slices.Collect(m.Edges()))
	}
	s.Next, s.Rescans = s.Claimant, s.Rescans+1
	return j.setCore(ctx, s, edges)
}

// mostHeld is the most edges that one worker can solve on, since the kernels number arcs in 32 bits.
const mostHeld = 2_000_000_000

var errTooManyHeld = errors.New("one worker would have to hold more than 2,000,000,000 edges, which is the limit")

func (j Job) setCore(ctx context.Context, s State, edges []graph.Edge) (State, error) {
	if len(edges) > mostHeld {
		return s, errTooManyHeld
	}
	s.Core, s.CoreEdges = j.Name(s, "core"), len(edges)
	return s, cores.Put(ctx, j.Shelf, s.Core, edges)
}
