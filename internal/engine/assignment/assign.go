// Package assignment holds the stage Assign, which takes the place of the rounds where there are
// capacities or the number of pairs comes first. It solves the core, and a scan then checks its dual
// as it does any candidate.
//
// Such a solve keeps its matching as a list of pairs, and its certificates as stacks. All its
// weights are gains: under least cost, the costs with their signs changed.
package assignment

import (
	"cmp"
	"context"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/solver/assign"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/scan"
)

// Problem returns what Assign is to solve, given each vertex's capacity.
func Problem(job engine.Job, capacity []int32) assign.Problem {
	return assign.Problem{
		Capacity: capacity, Lefts: job.Problem.Lefts, Largest: job.Problem.CountsPairs(),
		Epsilon: job.Epsilon, Computed: job.Graph.IsSearched(), AllWhole: job.Graph.AllWhole,
		Resolution: job.Problem.Resolution,
	}
}

// inputs is what the stages of such a solve work from.
type inputs struct {
	assign.Problem
	latest assign.Solution // the pairs, and the candidate if there is one
}

func loadInputs(ctx context.Context, s *engine.Solve) (inputs, error) {
	l := s.Loader(ctx)
	a := inputs{Problem: Problem(s.Job(), engine.Load(l, Capacities, cmp.Or(s.Core.Capacities, s.GivenName())))}
	a.Strict = s.Search.Strict
	if rules := engine.Load(l, edges.StoredRules, s.Graph.Rules); rules != nil && s.Problem.HasMinimums {
		a.Minimum = rules.Minimum
	}

	candidate := engine.Load(l, stacks, s.Candidate.Name)
	a.latest = assign.Solution{Pairs: engine.Load(l, pairLists, s.Matching.Name), Dual: candidate.Stack, Reach: candidate.Reach}
	a.latest.Near = engine.Load(l, hints, s.Core.Guide)
	a.latest.Outside = engine.Load(l, engine.Prices, s.Core.Prices)
	return a, l.Err
}

// Assign solves the core.
func Assign(ctx context.Context, s *engine.Solve) error {
	a, err := loadInputs(ctx, s)
	if err != nil {
		return err
	}
	edges, err := engine.Cores.Get(ctx, s.Store, s.Core.Name)
	if err != nil {
		return err
	}

	solution, err := a.Solve(ctx, edges, a.latest)
	if err != nil {
		return err
	}
	s.Record.Hold(len(edges))
	if err := adoptPairs(ctx, s, a.Problem, solution.Pairs, engine.PhaseAssign); err != nil {
		return err
	}

	if !s.Core.Whole {
		s.Candidate.Name = s.Name("candidate")
		s.Candidate.Unchecked = true
		return stacks.Put(ctx, s.Store, s.Candidate.Name, stack{Stack: solution.Dual, Reach: solution.Reach})
	}
	if err := proveStack(ctx, s, a.Problem, solution, a.Measure(solution, edges)); err != nil {
		return err
	}
	tighten(s)
	return nil
}

// adoptPairs is adopt for a list of pairs. The proof's bound depends on how many they are.
func adoptPairs(ctx context.Context, s *engine.Solve, p assign.Problem, pairs []graph.Edge, phase engine.Phase) error {
	proof, err := stacks.Get(ctx, s.Store, s.Proof.Name)
	if err != nil {
		return err
	}
	s.Matching = engine.Matching{Name: s.Name("pairs-" + string(phase)), Weight: assign.Total(pairs).Value()}
	s.Proof.Bound = s.Matching.Weight + proof.gap(p, pairs)
	if !(math.Abs(s.Proof.Bound) <= math.MaxFloat64) {
		return ingest.ErrOverflow
	}

	s.Record.AddRound(phase, s.Matching.Weight, s.Proof.Bound)
	s.Record.LastRound().Pairs = len(pairs)
	return pairLists.Put(ctx, s.Store, s.Matching.Name, pairs)
}

// proveStack keeps a solution's dual that has been measured against every edge.
func proveStack(ctx context.Context, s *engine.Solve, p assign.Problem, solution assign.Solution, found scan.Result) error {
	proof := stack{Stack: solution.Dual, Excess: found.Excess}
	if p.FallsShort(solution.Pairs) {
		return proveShortage(ctx, s, proof, found)
	}
	if found.Augmenting > 0 {
		proof.Size = dual.Certificate{}
	}
	gap := proof.gap(p, solution.Pairs)
	bound := s.Matching.Weight + gap

	s.Proof.Optimal = found.Augmenting == 0 && p.IsOptimal(solution.Pairs, gap)
	s.Matching.Maximal = p.Largest && found.Augmenting == 0 && s.MeetsInPairs(s.Matching.Weight, bound)
	return engine.Prove(ctx, s, stacks, proof, bound, s.Proof.Optimal || s.Matching.Maximal)
}

// proveShortage ends the solve if no edge outside the core would help to meet the minimums.
func proveShortage(ctx context.Context, s *engine.Solve, witness stack, found scan.Result) error {
	if found.Augmenting > 0 {
		return nil
	}
	s.Search.Stop = engine.StopShortage
	return engine.Prove(ctx, s, stacks, witness, s.Proof.Bound, true)
}

// tighten notes that no better core is to be had. Unless the solve is proven, Assign must then do
// without ε and without the tolerance for fractions; if it already has, the weights are to blame.
func tighten(s *engine.Solve) {
	if s.Proven(s.State()) || s.Search.Stop == engine.StopShortage {
		return
	}
	if s.Search.Strict {
		s.Search.Stop = engine.StopRounded
	}
	s.Search.Strict = true
}
