package engine

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/assign"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/greedy"
	"example.com/augmatch/internal/store/ingest"
)

// This file holds the methods that are over after a single stage on one worker.

func (j Job) isSingle() bool {
	return j.Method == MethodGreedy || j.Method == MethodMostPairs || j.Method == MethodMinCost
}

// Single runs the method.
func (s *Solve) Single(ctx context.Context) error {
	if s.Method == MethodGreedy {
		return s.greedy(ctx)
	}
	return s.largest(ctx)
}

// greedy has two free certificates: the weight of each vertex's matched edge, and half that
// of its heaviest edge.
func (s *Solve) greedy(ctx context.Context) error {
	n := s.Graph.Vertices
	heaviest := make([]float64, n)
	m, passes, err := greedy.Stream(n, core.Budget(n), s.Seed, func(visit func([]graph.Edge)) error {
		return s.readShard(ctx, 0, 1, 1, func(edges []graph.Edge) {
			core.Heaviest(heaviest, edges)
			visit(edges)
		})
	})
	if err != nil {
		return err
	}
	s.Record.Passes = passes
	s.Record.Stored = min(s.Graph.Edges, int64(2*core.Budget(n)))
	s.Search.Stop = StopDone

	c := core.Repair(dual.Certificate{Price: make([]float64, n)}, heaviest)
	bound := c.Bound()
	if bound > 2*m.Total() {
		c.Price = m.Weight
		bound = c.Bound()
	}
	if !(bound <= largestTotal) {
		return ingest.ErrOverflow
	}
	if err := s.prove(ctx, c, bound, Single); err != nil {
		return err
	}
	return s.adopt(ctx, m, PhaseStart)
}

func (s *Solve) largest(ctx context.Context) error {
	if s.Graph.Edges > mostHeld {
		return errTooManyHeld
	}
	edges := make([]graph.Edge, 0, s.Graph.Edges)
	if err := s.readShard(ctx, 0, 1, 1, func(block []graph.Edge) { edges = append(edges, block...) }); err != nil {
		return err
	}
	sign := 1.0
	if s.Method == MethodMinCost {
		sign = -1
	}
	for i := range edges {
		edges[i].W *= sign
	}

	problem := assign.Problem{Capacity: slices.Repeat([]int32{1}, s.Graph.Vertices), Largest: true}
	solution, err := problem.Solve(ctx, edges, assign.Solution{})
	if err != nil {
		return err
	}
	m := graph.NewMatching(s.Graph.Vertices)
	for _, e := range solution.Pairs {
		e.W *= sign
		m.Add(e)
	}

	s.Proof = Proof{Bound: m.Total(), Optimal: true}
	if !(math.Abs(s.Proof.Bound) <= math.MaxFloat64) {
		return ingest.ErrOverflow
	}
	s.Record.Passes = 1
	s.Record.Stored = s.Graph.Edges
	return s.adopt(ctx, m, PhaseExact)
}
