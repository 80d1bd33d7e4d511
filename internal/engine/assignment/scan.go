package assignment

import (
	"context"
	"errors"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/solver/assign"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/scan"
)

// Solver is what the stage Scan does in a solve that Assign runs.
type Solver struct{}

// gains turns the source's edges into those of the problem.
type gains struct {
	problem  problem.Problem
	capacity []int32 // nil unless one is zero
}

func newGains(s *engine.Solve, p assign.Problem) gains {
	if slices.Contains(p.Capacity, 0) {
		return gains{s.Problem, p.Capacity}
	}
	return gains{problem: s.Problem}
}

// of changes edges in place.
func (g gains) of(edges []graph.Edge) []graph.Edge {
	if g.problem.IsCost() {
		for i := range edges {
			edges[i].W = 0 - edges[i].W // which, unlike a change of sign, makes no negative zero
		}
	}
	if g.capacity == nil {
		return edges
	}
	return slices.DeleteFunc(edges, func(e graph.Edge) bool { return g.capacity[e.U] == 0 || g.capacity[e.V] == 0 })
}

// dualOfGains measures the source's edges as gains.
type dualOfGains struct {
	*assign.Dual
	gains gains
}

func (d dualOfGains) Measure(edges []graph.Edge, lane *scan.Lane) {
	buffer := make([]graph.Edge, 0, sieve.Run)
	sign := d.gains.problem.Gain(1)
	for run := range slices.Chunk(edges, sieve.Run) {
		chosen := sieve.Append(buffer, run, d.MayMatter(run, sign, lane))
		d.Dual.Measure(d.gains.of(chosen), lane)
	}
}

func (d dualOfGains) Query() scan.Query {
	q := d.Dual.Query()
	q.Sign = d.gains.problem.Gain(1)
	return q
}

// Dual implements engine.Solver.
func (Solver) Dual(ctx context.Context, s *engine.Solve) (scan.Dual, error) {
	a, err := loadInputs(ctx, s)
	if err != nil {
		return nil, err
	}
	return dualOfGains{a.NewDual(a.latest, s.ScanSeed()), newGains(s, a.Problem)}, nil
}

// Whole implements engine.Solver.
func (Solver) Whole(ctx context.Context, s *engine.Solve) (scan.Result, error) {
	a, err := loadInputs(ctx, s)
	if err != nil {
		return scan.Result{}, err
	}
	all, err := s.Source().All(ctx)
	if err != nil {
		return scan.Result{}, err
	}
	return scan.Result{Offers: newGains(s, a.Problem).of(all)}, s.Source().Release(ctx)
}

// The core is pruned a limited number of times, so that the scans must end, and an inexact Assign gets few tries.
const (
	mostPrunings     = 24
	mostInexactScans = 3
)

// Revise implements engine.Solver.
func (Solver) Revise(ctx context.Context, s *engine.Solve, found scan.Result) error {
	a, err := loadInputs(ctx, s)
	if err != nil {
		return err
	}
	if !s.TakesWhole() {
		found.Offers = core.Union(s.Graph.Vertices, found.Offers)
	}
	s.Record.Passes++
	if !s.Started() {
		return start(ctx, s, a, found)
	}

	if a.latest.Outside != nil {
		edges, err := engine.Cores.Get(ctx, s.Store, s.Core.Name)
		if err != nil {
			return err
		}
		a.NoteCore(a.latest, edges, found.Shortfall)
	}
	s.Core.Prices = ""
	s.Candidate.Unchecked = false
	s.Candidate.Rescans++
	checked := a.latest
	if a.Computed {
		checked, found.Excess = a.Repair(a.latest, found.Shortfall)
	}
	if err := proveStack(ctx, s, a.Problem, checked, found); err != nil || s.Proven(s.State()) {
		return err
	}

	edges, err := engine.Cores.Get(ctx, s.Store, s.Core.Name)
	if err != nil {
		return err
	}
	s.Record.Hold(len(edges) + len(found.Offers))
	isShort := a.FallsShort(a.latest.Pairs)
	edges, grew := a.Revise(edges, a.latest, found.Offers, s.Candidate.Rescans <= mostPrunings && !isShort, s.ScanSeed())
	if !grew {
		tighten(s)
		return nil
	}

	// Where thousands of edges tie, what Assign leaves on each would add up however good the core.
	hasTried := s.Candidate.Rescans >= mostInexactScans
	isInexact := a.Epsilon > 0 && !a.Computed && hasTried
	if isInexact || (hasTried || !a.Computed) && !isShort && a.IsNearlyOptimal(checked, found) {
		s.Search.Strict = true
	}
	return s.SetCore(ctx, edges)
}

// start makes the first core, matching and proof.
func start(ctx context.Context, s *engine.Solve, a inputs, found scan.Result) error {
	p, edges := a.Problem, found.Offers
	s.Core.Guide = ""
	s.Core.Whole = s.FitsCore()
	s.Core.Capacities = s.Name("capacities")
	s.Record.Hold(len(edges))

	var first assign.Solution
	if p.Computed && !s.Core.Whole {
		first = p.StartFrom(a.latest, edges, found.Shortfall)
	} else {
		first = p.Start(edges, s.Core.Whole)
	}
	if p.Computed && !s.Core.Whole && p.Lefts > 0 && a.latest.Near == nil {
		s.Core.Prices = s.Name("outside")
		if err := engine.Prices.Put(ctx, s.Store, s.Core.Prices, p.Outside(edges)); err != nil {
			return err
		}
	}
	if s.Inherited != "" {
		m, err := engine.Matchings.Get(ctx, s.Store, s.Inherited)
		if err != nil {
			return err
		}
		first.Pairs = newGains(s, p).of(slices.Collect(m.Edges()))
		s.Inherited = ""
	}

	s.Proof.Name = s.Name("proof-start")
	err := errors.Join(
		Capacities.Put(ctx, s.Store, s.Core.Capacities, p.Capacity),
		stacks.Put(ctx, s.Store, s.Proof.Name, stack{Stack: first.Dual}),
		s.SetCore(ctx, edges),
	)
	if err != nil {
		return err
	}
	return adoptPairs(ctx, s, p, first.Pairs, engine.PhaseStart)
}
