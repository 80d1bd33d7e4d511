package engine

import (
	"context"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/greedy"
	"example.com/augmatch/internal/store/ingest"
)

// This file holds the methods that are over after a single stage on one worker.

// IsSingle reports whether the method is one of them.
func (j Job) IsSingle() bool {
	return j.Method == Greedy || j.Method == MostPairs || j.Method == MinCost
}

// Single runs the method.
func (j Job) Single(ctx context.Context, s State) (State, error) {
	s.Stop = StopDone
	if j.Method == Greedy {
		return j.greedy(ctx, s)
	}
	return j.largest(ctx, s)
}

// greedy has two free certificates: the weight of each vertex's matched edge, and half that
// of its heaviest edge.
func (j Job) greedy(ctx context.Context, s State) (State, error) {
	n := j.Graph.Vertices
	heaviest, budget := make([]float64, n), core.Budget(n)
	m, passes, err := greedy.Stream(n, budget, j.Seed, func(visit func([]graph.Edge)) error {
		return j.ReadShard(ctx, 0, 1, 1, func(edges []graph.Edge) {
			core.Heaviest(heaviest, edges)
			visit(edges)
		})
	})
	if err != nil {
		return s, err
	}
	s.Passes, s.Stored = passes, min(j.Graph.Edges, int64(2*budget))
	c := core.Repair(dual.Certificate{Price: make([]float64, n)}, heaviest)
	if c.Bound() > 2*m.Total() {
		c.Price = m.Weight
	}
	if !(c.Bound() <= largestTotal) {
		return s, ingest.ErrOverflow
	}
	if s, err = j.prove(ctx, s, c, c.Bound(), Greedy); err != nil {
		return s, err
	}
	return j.adopt(ctx, s, m, PhaseStart)
}

func (j Job) largest(ctx context.Context, s State) (State, error) {
	if j.Graph.Edges > mostHeld {
		return s, errTooManyHeld
	}
	edges := make([]graph.Edge, 0, j.Graph.Edges)
	if err := j.ReadShard(ctx, 0, 1, 1, func(block []graph.Edge) { edges = append(edges, block...) }); err != nil {
		return s, err
	}
	sign := 1.0
	if j.Method == MinCost {
		sign = -1
	}
	for i := range edges {
		edges[i].W *= sign
	}
	m, err := blossom.SolveLargest(ctx, j.Graph.Vertices, edges)
	if err != nil {
		return s, err
	}
	for e := range m.Edges() {
		m.Weight[e.U], m.Weight[e.V] = sign*e.W, sign*e.W
	}
	if s.Bound = m.Total(); !(math.Abs(s.Bound) <= math.MaxFloat64) {
		return s, ingest.ErrOverflow
	}
	s.Passes, s.Stored, s.Optimal, s.Stop = 1, j.Graph.Edges, true, ""
	return j.adopt(ctx, s, m, PhaseExact)
}
