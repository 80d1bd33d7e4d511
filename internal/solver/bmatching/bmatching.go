// Package bmatching solves matchings with capacities on two-sided graphs, in memory.
//
//	primal: max Σ w(e)·x(e)  with  x(δ(v)) ≤ b(v),  0 ≤ x ≤ 1
//	dual:   min Σ b(v)·y(v) + Σ max(0, w(uv) − y(u) − y(v))  with  y ≥ 0
//
// The two are equal, and the primal has a whole optimum. Heaviest solves it with an auction.
// Largest first finds the most pairs, and then the heaviest among those matchings.
//
// No vertex is ever copied, so a capacity costs only as much as the pairs that use it.
// Arithmetic is in 64-bit integers: see grid for what that means for fractions.
package bmatching

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/interrupt"
)

// Graph is a two-sided graph. Each edge's U is on one side and its V on the other, and no pair is repeated.
type Graph struct {
	Capacity []int32 // by vertex
	Edges    []graph.Edge
}

// Start is a guess at the answer. Any guess is safe.
type Start struct {
	Held  []bool    // by edge: a matching; may be nil
	Price []float64 // by vertex; may be nil
}

// Result is a matching, and a dual that proves it for the weights as they were rounded.
type Result struct {
	Held  []bool    // by edge
	Price []float64 // by vertex

	// Largest sets these. Price is then the dual for the weights with Bonus added to each.
	Bonus float64
	Cover []float64 // the dual for weights of 1
}

// Heaviest returns a matching that is within epsilon of the heaviest. Weights must be positive.
// Unless epsilon is 0, the dual may prove a little less than that.
func Heaviest(ctx context.Context, g Graph, epsilon float64) (Result, error) {
	stop := interrupt.Watch(ctx)
	defer stop.Close()

	// The side with fewer seats bids, so that few bidders are driven out altogether.
	s := sale{Graph: g, epsilon: epsilon, bids: g.scarcerSide()}
	result := s.run(stop)
	return result, ctx.Err()
}

func (g Graph) degrees() []int32 {
	degree := make([]int32, len(g.Capacity))
	for _, e := range g.Edges {
		degree[e.U]++
		degree[e.V]++
	}
	return degree
}

// scarcerSide marks the vertices of the side that could take fewer pairs.
func (g Graph) scarcerSide() []bool {
	isLeft := make([]bool, len(g.Capacity))
	for _, e := range g.Edges {
		isLeft[e.U] = true
	}

	surplus := 0 // of the left side
	for v, degree := range g.degrees() {
		if isLeft[v] {
			surplus += int(min(degree, g.Capacity[v]))
		} else {
			surplus -= int(min(degree, g.Capacity[v]))
		}
	}

	if surplus > 0 {
		for v := range isLeft {
			isLeft[v] = !isLeft[v]
		}
	}
	return isLeft
}
