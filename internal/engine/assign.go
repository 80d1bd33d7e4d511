package engine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/solver/assign"
	"example.com/augmatch/internal/solver/dual"
)

// This file holds the stage Assign, which takes the place of the rounds where there are capacities
// or the number of pairs comes first. It solves the core, and a scan then checks its dual as it
// does any candidate.
//
// Such a solve keeps its matching as a list of pairs, and its certificates as stacks. All its
// weights are gains: under least cost, the costs with their signs changed.

// Assigns reports whether the job is solved by Assign.
func (j Job) Assigns() bool { return j.Method == MethodAuction || j.CountsPairs() }

// CountsPairs reports whether the most pairs come before the weight.
func (j Job) CountsPairs() bool { return j.Method == MethodMostPairs || j.Method == MethodMinCost }

// Problem returns what Assign is to solve, given each vertex's capacity.
func (j Job) Problem(capacity []int32) assign.Problem {
	p := assign.Problem{Capacity: capacity, Lefts: j.Lefts, Largest: j.CountsPairs()}
	if !p.Largest {
		p.Epsilon = j.Epsilon
	}
	return p
}

// assignment is what the stages of such a solve work from.
type assignment struct {
	assign.Problem
	latest assign.Solution // the pairs, and the candidate if there is one
}

func (s *Solve) loadAssignment(ctx context.Context) (assignment, error) {
	l := s.loader(ctx)
	a := assignment{Problem: s.Problem(load(l, Capacities, cmp.Or(s.Core.Capacities, s.GivenName())))}
	a.Strict = s.Search.Stalls > 0

	candidate := load(l, Stacks, s.Candidate.Name)
	a.latest = assign.Solution{Pairs: load(l, Pairs, s.Matching.Name), Dual: candidate.Stack, Reach: candidate.Reach}
	return a, l.err
}

// Assign solves the core.
func (s *Solve) Assign(ctx context.Context) error {
	a, err := s.loadAssignment(ctx)
	if err != nil {
		return err
	}
	edges, err := cores.Get(ctx, s.Store, s.Core.Name)
	if err != nil {
		return err
	}

	solution, err := a.Solve(ctx, edges, a.latest)
	if err != nil {
		return err
	}
	s.Record.hold(len(edges))
	if err := s.adoptPairs(ctx, a.Problem, solution.Pairs, PhaseAssign); err != nil {
		return err
	}

	if !s.Core.Whole {
		s.Candidate.Name = s.name("candidate-assign")
		s.Candidate.Unchecked = true
		return Stacks.Put(ctx, s.Store, s.Candidate.Name, Stack{Stack: solution.Dual, Reach: solution.Reach})
	}
	if err := s.proveStack(ctx, a.Problem, solution, a.Measure(solution, edges), Assign); err != nil {
		return err
	}
	s.stall()
	return nil
}

// adoptPairs is adopt for a list of pairs. The proof's bound depends on how many they are.
func (s *Solve) adoptPairs(ctx context.Context, p assign.Problem, pairs []graph.Edge, phase Phase) error {
	proof, err := Stacks.Get(ctx, s.Store, s.Proof.Name)
	if err != nil {
		return err
	}
	s.Matching = Matching{Name: s.name("pairs-" + string(phase)), Weight: assign.Total(pairs).Value()}
	s.Proof.Bound = s.Matching.Weight + proof.gap(p, pairs)
	if !(math.Abs(s.Proof.Bound) <= math.MaxFloat64) {
		return ingest.ErrOverflow
	}

	s.Record.addRound(phase, s.Matching.Weight, s.Proof.Bound)
	s.Record.lastRound().Pairs = len(pairs)
	return Pairs.Put(ctx, s.Store, s.Matching.Name, pairs)
}

// proveStack is prove for a solution whose dual has been measured against every edge.
func (s *Solve) proveStack(ctx context.Context, p assign.Problem, solution assign.Solution, found assign.Findings, by Stage) error {
	proof := Stack{Stack: solution.Dual, Excess: found.Excess}
	if found.Augmenting > 0 {
		proof.Size = dual.Certificate{}
	}
	gap := proof.gap(p, solution.Pairs)
	bound := s.Matching.Weight + gap

	s.Proof.Optimal = found.Augmenting == 0 && assign.IsOptimal(solution.Pairs, gap)
	if !s.Proof.Optimal && !(bound < s.Proof.Bound) {
		return nil
	}
	s.Proof.Name = s.name("proof-" + by.word())
	s.Proof.Bound = bound
	s.Record.lastRound().Bound = bound
	return Stacks.Put(ctx, s.Store, s.Proof.Name, proof)
}

// stall notes that no better core is to be had. Unless the solve is proven, Assign must then do
// without ε and without the tolerance for fractions; if it already has, the weights are to blame.
func (s *Solve) stall() {
	if s.Proven(s.state) {
		return
	}
	if s.Search.Stalls > 0 {
		s.Search.Stop = StopRounded
	}
	s.Search.Stalls = 1
}

// startAssignment makes the first core, matching and proof.
func (s *Solve) startAssignment(ctx context.Context, p assign.Problem, edges []graph.Edge) error {
	s.Core.Whole = s.fitsCore()
	s.Core.Capacities = s.name("capacities")
	s.Record.hold(len(edges))

	start := p.Start(edges, s.Core.Whole)
	if s.Inherited != "" {
		m, err := Matchings.Get(ctx, s.Store, s.Inherited)
		if err != nil {
			return err
		}
		start.Pairs = s.appendGains(nil, p, slices.Collect(m.Edges()))
		s.Inherited = ""
	}

	s.Proof.Name = s.name("proof-start")
	err := errors.Join(
		Capacities.Put(ctx, s.Store, s.Core.Capacities, p.Capacity),
		Stacks.Put(ctx, s.Store, s.Proof.Name, Stack{Stack: start.Dual}),
		s.setCore(ctx, edges),
	)
	if err != nil {
		return err
	}
	return s.adoptPairs(ctx, p, start.Pairs, PhaseStart)
}
